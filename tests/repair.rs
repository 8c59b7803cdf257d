//! Taking back and changing what was just said, and the kitchen's small jobs.

use jarvis_test_support::Home;
use jarvis_test_support::served::Served;
use serde_json::json;

#[test]
fn the_wrong_device_is_put_back_and_the_right_one_moves() {
    let home = Home::new();
    home.ask("switch on the desk lamp");
    home.ask("no, the kitchen light");
    assert_eq!([home.state("Desk Lamp"), home.state("Kitchen Light")], ["off", "on"]);
    home.ask("that is far too bright, undo it");
    assert_eq!(home.state("Kitchen Light"), "off");
}

#[test]
fn undoing_a_lock_is_asked_about() {
    let home = Home::new();
    home.converse(&[
        ("lock the front door", "Locked"),
        ("undo that", "Do you want me to unlock the Front Door?"),
        ("no", "Okay."),
    ]);
    assert_eq!(home.state("Front Door"), "locked");
}

#[test]
fn steps_add_up_and_units_are_converted() {
    Home::new().converse(&[
        ("set the thermostat to 17", "17 degrees"),
        ("knock the thermostat up three degrees", "20 degrees"),
        ("again", "23 degrees"),
        ("put it back", "20 degrees"),
        ("make it 77 fahrenheit", "25 degrees"),
        ("close the bedroom blind by 30 percent", "70 percent"),
    ]);
}

#[test]
fn timers_are_spared_renamed_restarted_and_replaced() {
    Home::new().converse(&[
        ("start a rice timer for 12 hours and a leek one for 4 hours", "Leek timer set"),
        ("scrap every timer apart from the rice", "Cancelled the leek timer."),
        ("call the rice timer supper", "is now the supper timer"),
        ("take 5 hours off it", "7 hours"),
        ("restart it", "12 hours"),
        ("set a timer for three quarters of an hour", "45 minutes"),
        ("no, make it twenty minutes", "20 minutes"),
        ("what timers are running", "You have 2 timers."),
        ("start a stopwatch", "Started the stopwatch."),
        ("how long has the stopwatch been going", "The stopwatch is running"),
    ]);
}

#[test]
fn alarms_move_and_repeat_by_any_rule() {
    Home::new().converse(&[
        ("wake me at 6-20 am on weekdays", "6:20 AM every weekday"),
        ("push my alarm back a quarter of an hour", "6:35 AM"),
        ("actually undo that", "6:20 AM"),
        ("remind me on the first Monday of each month at 8 am to read the meter", "1st Monday"),
        ("move the meter reminder to 9", "9 AM"),
        ("what are my reminders", "at 9 AM on the 1st Monday of every month"),
    ]);
}

#[test]
fn a_list_gets_back_what_was_cleared() {
    Home::new().converse(&[
        ("add oats and jam to the shopping list", "Added"),
        ("clear the shopping list except the jam", "1 item: jam"),
        ("take that back", "Put oats back"),
    ]);
}

#[test]
fn the_options_of_a_question_are_buttons() {
    let home = Home::new();
    let served = Served::start(&home);
    let api = served.key("member");
    let asked = api.post("/api/v1/turns", json!({"text": "open the cover"})).ok();
    let buttons = asked["answers"][0]["buttons"].as_array().unwrap();
    let curtain = buttons.iter().find(|it| it["label"] == "Living Room Curtain").unwrap();
    let done = api.post("/api/v1/turns", json!({"button": curtain["action"]})).ok();
    assert_eq!(done["reply"], "Opening the Living Room Curtain.");
}
