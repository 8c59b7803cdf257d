//! The built-in commands as a household uses them, through the real binary and real components.

use std::thread;

use jarvis_test_support::open_meteo::OpenMeteo;
use jarvis_test_support::{Home, assert_contains};

#[test]
fn a_later_run_sees_what_devices_did() {
    let home = Home::new();
    assert_eq!(home.ask("is the kitchen light on"), "No, the Kitchen Light is off.");
    assert_eq!(home.ask("turn on the kitchen light"), "Turned on the Kitchen Light.");
    assert_eq!(home.ask("is the kitchen light on"), "Yes, the Kitchen Light is on.");
    home.converse(&[
        ("set the desk lamp to 30 percent", "Set the Desk Lamp to 30 percent."),
        ("how bright is the desk lamp", "30 percent"),
        ("turn it off", "Turned off the Desk Lamp."),
        ("set the ecobee to 300 degrees", "What temperature?"),
        ("nineteen", "Set the EcoBee to 19 degrees."),
    ]);
    assert_eq!(home.state("light.desk_lamp"), "off");
}

#[test]
fn an_order_for_later_changes_nothing_now() {
    let home = Home::new();
    home.converse(&[
        ("toggle the kitchen light", "Turned on the Kitchen Light."),
        ("turn it off at 11 pm", "Do you want me to run \"turn Kitchen Light off\" at 11:00 PM"),
        ("yes", "I'll run \"turn Kitchen Light off\"."),
        ("cancel the timer", "Cancelled the timer for"),
    ]);
    assert_eq!(home.state("light.kitchen_light"), "on");
}

#[test]
fn timers_are_asked_about_and_outlive_the_process() {
    let home = Home::new();
    home.converse(&[
        ("set a timer", "how long"),
        ("three hours", "Timer set for 3 hours."),
        ("set a stew timer for 2 hours", "Stew timer set"),
        ("pause the timer", "Which one: the 3 hour timer or the stew timer?"),
        ("the second one", "Paused the stew timer"),
        ("cancel the timer", "Which one"),
        ("never mind", ""),
    ]);
    assert_contains(home.ask("how long is left on the stew timer"), "The stew timer is paused");
    assert_contains(home.ask("cancel all my timers"), "the 3 hour timer and the stew timer");
}

#[test]
fn a_timer_rings_and_a_delayed_command_runs_while_chat_is_open() {
    let home = Home::new();
    let mut chat = home.open_chat();
    // On a busy machine the announcement may overtake the reply.
    let mut both_lines = |sentence| format!("{} {}", chat.say(sentence), chat.next_line());
    assert_contains(both_lines("set a toast timer for 2 seconds"), "Your toast timer is done.");
    assert_contains(
        both_lines("turn on the ceiling fan in 2 seconds"),
        "Turned on the Ceiling Fan.",
    );
    assert_eq!(home.state("fan.ceiling_fan"), "on");
    assert_contains(chat.say("do I have any alerts"), "toast timer");
    chat.say("stop");
    assert_eq!(chat.say("do I have any alerts"), "You have no alerts.");
}

#[test]
fn nothing_is_lost_when_several_people_speak_at_once() {
    let home = Home::new();
    home.ask("what time is it");
    let dishes = ["rice", "soup", "fish", "beans"];
    thread::scope(|scope| {
        for dish in dishes {
            let home = &home;
            scope.spawn(move || {
                home.ask(&format!("set a timer for 5 hours called {dish}"));
                home.ask(&format!("add {dish} to the shopping list"));
            });
        }
    });
    assert_contains(home.ask("check my timers"), "You have 4 timers.");
    assert_contains(home.ask("read my shopping list"), "has 4 items");
}

#[test]
fn alarms_and_reminders_are_kept() {
    let home = Home::new();
    home.converse(&[
        ("wake me at 6:45 am every weekday", "Alarm set for 6:45 AM every weekday."),
        ("remind me to water my ferns tomorrow", "At what time tomorrow?"),
        ("5 pm", "I'll remind you at 5 PM tomorrow: water your ferns."),
    ]);
    assert_contains(home.ask("which reminders do I have"), "water your ferns");
    assert_contains(home.ask("cancel the 6:45 am alarm"), "Cancelled the 6:45 AM alarm");
    assert_eq!(home.ask("which alarms do I have"), "You have no alarms.");
}

#[test]
fn a_long_list_comes_in_parts_and_deleting_it_asks_first() {
    let home = Home::new();
    home.ask(
        "add figs, jam, tea, rice, oats, kale, soap, salt, limes, nuts and foil to the picnic list",
    );
    home.converse(&[
        ("what's on the picnic list", "has 11 items: figs, jam"),
        ("more", "Limes, nuts and foil."),
        ("take the kale off the picnic list", "Took kale off"),
        ("delete the picnic list", "has 10 items. Delete it?"),
        ("no", ""),
        ("delete the picnic list", "Delete it?"),
        ("yes", "Deleted your picnic list."),
    ]);
}

#[test]
fn sums_carry_on_and_the_small_commands_answer() {
    Home::new().converse(&[
        ("what is six times seven", "6 times 7 is 42."),
        ("now times two", "is 84."),
        ("add sixteen to that", "is 100."),
        ("halve it", "is 50."),
        ("convert 180 celsius to fahrenheit", "is 356 degrees Fahrenheit."),
        ("what time is it in Lisbon", "in Lisbon."),
        ("tell me a joke about snails", "The snail"),
        ("why do leaves change colour", "didn't understand"),
    ]);
}

#[test]
fn weather_asks_where_home_is_once_and_spares_the_server() {
    let (home, server) = (Home::new(), OpenMeteo::start());
    home.write("home/config.toml", "time-zone = \"Atlantic/Reykjavik\"\n");
    for key in ["FORECAST_URL", "GEOCODING_URL"] {
        home.pipe(&["secret", "set", "weather", key], &server.url).ok();
    }
    home.converse(&[
        ("what's the weather", "Which town or city are you in?"),
        ("Reykjavik", "you're in Reykjavik, Iceland. It's 12 degrees and partly cloudy."),
    ]);
    assert_eq!(
        home.ask("will it rain tomorrow"),
        "Rain is likely tomorrow: the chance is 75 percent."
    );
    assert_eq!(home.ask("when is sunset tomorrow"), "Sunset tomorrow is at 6 PM.");
    assert_eq!(server.forecasts_served(), 1);
    assert_contains(home.ask("how windy is it in Accra"), "In Accra, the wind is 14 kilometres");
}
