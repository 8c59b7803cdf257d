//! Settings that only rooms have, and what a removed package leaves behind.

use jarvis_test_support::served::{Served, wait_for};
use jarvis_test_support::{Home, assert_contains};
use serde_json::{Value, json};

use super::{log, transit};

fn set_for(home: &Home, room: &str, stops: &str) -> String {
    let output = home.pipe(&["secret", "set", "transit", "STOPS", "--room", room], stops);
    assert_eq!(output.status, 0, "{output:#?}");
    output.stderr
}

#[test]
fn an_agent_runs_for_each_room_that_has_its_settings() {
    let home = Home::new();
    home.install("tests/plugins/transit");
    assert_contains(home.jarvis(&["agents", "run", "transit"]).fails(5), "secret set");
    set_for(&home, "Kitchen", "2");
    set_for(&home, "Bedroom", "3");
    assert_contains(log(&home), "gave 2 stops");

    let served = Served::start(&home);
    let has_run = || home.jarvis(&["agents", "--json"]).ok().contains(r#""last_run":1"#);
    wait_for(|| has_run().then_some(()));
    drop(served);
    let context = home.jarvis(&["agents", "run", "transit"]).ok();
    assert_contains(&context, "Bedroom has 3 stops.");
    assert_contains(&context, "Kitchen has 2 stops.");
    // A person in no room is not given some room's value.
    assert_contains(home.jarvis(&["ask", "transit step hello"]).fails(5), "secret set");
}

#[test]
fn a_room_that_the_home_does_not_know_is_saved_with_a_warning() {
    let home = transit(1);
    assert_contains(set_for(&home, "Kitchn", "2"), "no room called Kitchn. Did you mean Kitchen?");
    assert!(!set_for(&home, "kitchen", "2").contains("warning"));
    assert_contains(set_for(&home, "Boathouse", "2"), "It knows ");
    home.jarvis(&["pair", "key", "speaker", "--room", "Boathouse"]).ok();
    assert!(!set_for(&home, "Boathouse", "2").contains("warning"));
}

#[test]
fn a_removed_package_s_alerts_go_with_it() {
    let home = transit(1);
    let is_shown = || home.jarvis(&["alerts"]).ok().contains("The tram is late.");
    home.ask("transit step alert");
    assert!(is_shown());
    home.jarvis(&["pantry", "remove", "jokes"]).ok();
    assert!(is_shown());
    home.jarvis(&["pantry", "remove", "transit"]).ok();
    assert!(!is_shown());

    home.install("tests/plugins/transit");
    home.ask("transit step alert");
    assert!(is_shown());
    let served = Served::start(&home);
    let owner = served.key("owner");
    owner.send("DELETE", "/api/v1/packages/transit", Value::Null).ok();
    assert_eq!(owner.get("/api/v1/alerts").ok()["alerts"], json!([]));
}
