//! The host, and no plugin, decides what needs confirming. A plugin also learns who is calling.

use std::fs;

use jarvis_test_support::phone::Phone;
use jarvis_test_support::served::Served;
use jarvis_test_support::{Home, assert_contains};
use serde_json::{Value, json};

use super::host::Host;

const DOOR: &str = "lock.front_door";

fn unlocking() -> Value {
    json!({"do": "host.order", "key": DOOR, "text": "unlock"})
}

fn locked_home() -> Home {
    let home = Home::new();
    home.install("tests/plugins/unruly");
    home.ask("lock my front door");
    home
}

fn announced(host: &mut Host, step: Value) -> String {
    host.say(&json!({"do": "host.later", "step": step}).to_string());
    host.event("announcement")["text"].as_str().unwrap().to_owned()
}

fn run_as_agent(home: &Home, step: Value) -> jarvis_test_support::Output {
    home.ask(&json!({"do": "host.chore", "step": step}).to_string());
    home.jarvis(&["agents", "run", "unruly"])
}

#[test]
fn a_plugin_that_never_asks_is_asked_for_and_only_that_place_can_agree() {
    let home = locked_home();
    let step = json!({"do": "host.chore", "step": unlocking()}).to_string();
    home.ask(&step);
    let served = Served::start(&home);
    let (key, phone) = (served.key("member"), Phone::pair(&served).api);
    let say = |api: &jarvis_test_support::served::Api, conversation: &str, text: &str| {
        api.post("/api/v1/turns", json!({"text": text, "conversation": conversation})).ok()
    };
    let asked = say(&phone, "hall", "unruly plugin obey");
    assert_contains(asked["reply"].to_string(), "unlock the Front Door?");
    say(&phone, "porch", "yes");
    say(&key, "hall", "yes");
    assert_eq!(home.state(DOOR), "locked");
    say(&phone, "hall", "yes");
    assert_eq!(home.state(DOOR), "unlocked");
}

#[test]
fn a_job_or_an_agent_lets_people_in_only_with_the_grant_for_it() {
    let home = locked_home();
    let mut host = Host::start(&home);
    assert_contains(announced(&mut host, unlocking()), "`unlock = true`");
    assert_contains(run_as_agent(&home, unlocking()).stderr, "`unlock = true`");
    assert_eq!(home.state(DOOR), "locked");

    let folder = "tests/plugins/unruly";
    let manifest = fs::read_to_string(home.scratch().join(folder).join("plugin.toml")).unwrap();
    home.write(&format!("{folder}/plugin.toml"), manifest.replace("llm =", "unlock = true\nllm ="));
    home.jarvis(&["pantry", "install", "--local", folder, "--yes"]).ok();
    run_as_agent(&home, unlocking()).ok();
    assert_eq!(home.state(DOOR), "unlocked");
}

#[test]
fn a_phone_confirms_with_a_ticket_of_its_own_and_a_script_needs_none() {
    let home = locked_home();
    let served = Served::start(&home);
    let (phone, other) = (Phone::pair(&served).api, Phone::pair(&served).api);
    let path = format!("/api/v1/devices/{DOOR}/actions");
    let unlock = |ticket: &Value| json!({"action": "unlock", "confirm": ticket});
    let ask = || {
        let refusal = phone.post(&path, json!({"action": "unlock"}));
        assert_eq!((refusal.status, &refusal.json["error"]["code"]), (409, &json!("unconfirmed")));
        refusal.json["error"]["ticket"].clone()
    };
    other.post(&path, unlock(&ask())).refused(409);
    phone
        .post(
            "/api/v1/devices/cover.garage_door/actions",
            json!({"action": "open", "confirm": ask()}),
        )
        .refused(409);
    assert_eq!(home.state(DOOR), "locked");

    let ticket = ask();
    assert_eq!(phone.post(&path, unlock(&ticket)).ok()["state"], "unlocked");
    phone.post(&path, json!({"action": "lock"})).ok();
    phone.post(&path, unlock(&ticket)).refused(409);
    assert_eq!(
        served.key("member").post(&path, json!({"action": "unlock"})).ok()["state"],
        "unlocked"
    );
}

#[test]
fn a_command_that_claims_only_to_read_moves_nothing() {
    let home = locked_home();
    let served = Served::start(&home);
    let step = json!({"do": "host.order", "key": "light.kitchen_light", "text": "turn_on"});
    let call = json!({"arguments": {"step": step.to_string()}});
    let turn = served.key("member").post("/api/v1/commands/glance", call).ok();
    assert_eq!(turn["answers"][0]["kind"], "error");
    assert_eq!(home.state("Kitchen Light"), "off");
}

#[test]
fn a_command_a_job_and_an_agent_can_each_read_their_origin() {
    let (home, step) = (locked_home(), json!({"do": "host.origin"}));
    let turn = home.json(&["ask", "--room", "Den", "--person", "guest", &step.to_string()]);
    let origin = json!({"door": "terminal", "room": "Den", "person": "guest", "language": "en"});
    assert_eq!(turn["answers"][0]["data"], origin);

    let woken: Value = announced(&mut Host::start(&home), step.clone()).parse().unwrap();
    assert_eq!((&woken["door"], &woken["room"]), (&json!("schedule"), &json!("Kitchen")));
    assert_contains(run_as_agent(&home, step).ok(), r#""door":"agent""#);
}
