//! Conversations and the command lifecycle, through real components.

use jarvis_assistant::{Assistant, Input, Paths, Request, TurnTaker};
use jarvis_test_support::{Home, assert_contains};
use jarvis_types::hearing::{Clarity, Heard};
use serde_json::json;

fn post_office() -> Home {
    let home = Home::new();
    home.install("tests/plugins/post-office");
    home
}

#[test]
fn a_missing_argument_is_asked_for_checked_and_corrected() {
    let replies = post_office().chat(&["send a parcel", "Atlantis", "bristol"]);
    assert!(replies[0].ends_with('?'), "{replies:?}");
    assert_eq!(replies[1..], ["Aberdeen or Bristol?", "To Bristol, second class."]);
}

#[test]
fn a_question_can_be_dropped_or_talked_over() {
    let home = post_office();
    assert_eq!(home.chat(&["send a parcel", "never mind"])[1], "Okay.");
    home.chat(&["send a parcel", "turn on the kitchen light"]);
    assert_eq!(home.state("Kitchen Light"), "on");
}

#[test]
fn plan_runs_the_hooks_but_not_the_command() {
    let home = post_office();
    let plan = home.pipe(&["plan"], r#"{"text": "zzp aberdeen"}"#).ok();
    let plan: serde_json::Value = serde_json::from_str(&plan).unwrap();
    assert_eq!(plan["tier"], "pre-route");
    assert_eq!(
        plan["calls"],
        json!([{"command": "send_parcel", "arguments": {"town": "aberdeen", "class": "second"}}])
    );
}

#[test]
fn buttons_are_pressed_by_name_and_get_the_hidden_metadata() {
    let home = post_office();
    let turn = home.json(&["ask", "zzp bristol"]);
    assert_eq!(turn["answers"][0]["buttons"][0]["label"], "Stamp it");
    assert!(!turn.to_string().contains("barcode"));
    assert_eq!(home.ask("stamp it"), "Did stamp; labelled: true.");
    assert_eq!(home.chat(&["zzp bristol", "never mind"])[1], "Cancelled.");
}

#[test]
fn a_chunked_reply_goes_on_until_it_ends_and_can_be_repeated() {
    let replies =
        post_office().chat(&["read out the postcards", "more", "say that again", "more", "more"]);
    assert_eq!(replies[..4], ["Postcard 1.", "Postcard 2.", "Postcard 2.", "Postcard 3."]);
    assert!(!replies[4].contains("Postcard"), "{replies:?}");
}

#[test]
fn a_plugin_is_initialized_once_and_its_data_is_read_out() {
    let home = post_office();
    for _ in 0..2 {
        assert_eq!(home.ask("give me the sorting report"), "counter: 1, times opened: 1.");
    }
}

#[test]
fn clearing_history_forgets_what_it_refers_to() {
    let home = post_office();
    let replies =
        home.chat(&["turn on the desk lamp", "shut the post office counter", "turn it off"]);
    assert_eq!(replies[1], "Closed.\u{FFFD}[2J");
    assert_eq!(home.state("Desk Lamp"), "on");
}

#[test]
fn separate_asks_from_one_room_are_one_conversation() {
    let home = Home::new();
    home.ask("turn on the desk lamp");
    home.jarvis(&["ask", "--room", "Garage", "turn it off"]);
    assert_eq!(home.state("Desk Lamp"), "on");
    home.ask("turn it off");
    assert_eq!(home.state("Desk Lamp"), "off");
}

#[test]
fn nothing_runs_while_a_question_is_open() {
    let home = Home::new();
    let turn = home.json(&["ask", "lock my front door and turn on the light"]);
    assert_eq!(turn["awaits_answer"], true, "{turn}");
    assert_eq!(home.state("Front Door"), "unlocked");
    home.ask("the kitchen one");
    assert_eq!([home.state("Front Door"), home.state("Kitchen Light")], ["locked", "on"]);
}

#[test]
fn a_doubtful_unlock_waits_for_a_yes() {
    let home = Home::new();
    home.ask("lock my front door");
    for (answer, state) in [("no", "locked"), ("yes", "unlocked")] {
        assert_contains(home.ask("unlock the frunt door"), "?");
        assert_eq!(home.state("Front Door"), "locked");
        home.ask(answer);
        assert_eq!(home.state("Front Door"), state);
    }
}

#[test]
fn agreeing_to_words_said_back_is_not_consent_to_unlock_and_consent_must_be_clear() {
    let home = Home::new();
    home.ask("lock my front door");
    home.write("home/phrases.toml", "[means]\n\"honey I'm back\" = \"unlock the front door\"");
    let assistant = Assistant::open(Paths { home: home.path() }).unwrap();
    for (text, clarity, reply, state) in [
        ("Honey, I'm back.", Clarity::Doubtful, "Did you say", "locked"),
        ("Yes.", Clarity::Clear, "Front Door?", "locked"),
        ("Yes.", Clarity::Likely, "say that again", "locked"),
        ("Yes.", Clarity::Clear, "Front Door", "unlocked"),
    ] {
        let input = Input::Heard(Heard { text: text.to_owned(), clarity });
        let turn = assistant
            .turns
            .take(Request::new(input, Default::default(), Some("hall".to_owned())))
            .unwrap();
        assert_contains(&turn.reply, reply);
        assert_eq!(home.state("Front Door"), state);
    }
}

#[test]
fn a_phrase_or_an_alias_works_at_once_in_a_running_chat() {
    let home = Home::new();
    let mut chat = home.open_chat();
    chat.say("what time is it");
    home.write(
        "home/phrases.toml",
        "\u{FEFF}[means]\r\n\"rise and shine\" = \"turn on the coffee maker\"\r\n",
    );
    home.jarvis(&["devices", "edit", "Desk Lamp", "--alias", "Lighthouse"]).ok();
    chat.say("rise and shine");
    chat.say("turn on the lighthouse");
    assert_eq!([home.state("Coffee Maker"), home.state("Desk Lamp")], ["on", "on"]);
}
