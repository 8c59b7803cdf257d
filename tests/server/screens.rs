//! The routes behind the phone's screens.

use serde_json::{Value, json};

use jarvis_test_support::served::{Served, wait_for};
use jarvis_test_support::{Home, assert_contains};

fn find<'a>(list: &'a Value, key: &str, value: &str) -> &'a Value {
    list.as_array().unwrap().iter().find(|item| item[key] == value).unwrap()
}

#[test]
fn a_turn_streams_its_parts_and_is_remembered() {
    let home = Home::new();
    let served = Served::start(&home);
    let api = served.key("owner");
    let mut events = api.stream("GET", "/api/v1/events", Value::Null);
    let asked = json!({"text": "set a timer for 1 second", "room": "Kitchen"});
    let parts: Vec<Value> = api.stream("POST", "/api/v1/turns", asked).0.collect();
    assert_eq!(parts[0]["calls"][0]["command"], "set_timer");
    assert_eq!(parts[1]["event"], "reply");
    assert_eq!(parts.last().unwrap()["event"], "turn");
    assert_eq!(events.next("state")["state"], "thinking");
    assert!(events.next("answered")["stages"]["understand"].is_number());

    let alert = wait_for(|| api.get("/api/v1/alerts").ok()["alerts"].get(0).cloned());
    let id: String =
        url::form_urlencoded::byte_serialize(alert["id"].as_str().unwrap().as_bytes()).collect();
    api.send("DELETE", &format!("/api/v1/alerts/timers/{id}"), Value::Null).ok();
    assert_eq!(api.get("/api/v1/alerts").ok()["alerts"], json!([]));

    find(&api.get("/api/v1/commands").ok()["commands"], "name", "read_list");
    api.post("/api/v1/commands/add_to_list", json!({"arguments": {"item": "oats"}})).ok();
    let list = api.post("/api/v1/commands/read_list", json!({"quiet": true})).ok();
    assert_contains(list["answers"][0]["data"].to_string(), "oats");
    api.post("/api/v1/commands/fly", json!({})).refused(404);

    let turns = api.get("/api/v1/history").ok()["turns"].clone();
    assert_eq!((turns.as_array().unwrap().len(), &turns[0]["room"]), (2, &json!("Kitchen")));
    api.send("DELETE", "/api/v1/history", Value::Null).ok();
    assert_eq!(home.json(&["history"]), json!([]));
}

#[test]
fn the_hosts_own_voice_is_understood() {
    let home = Home::with_models();
    let served = Served::start(&home);
    let api = served.key("member");
    let speech = api.post("/api/v1/speech", json!({"text": "What time is it?"}));
    assert_eq!(speech.header("content-type"), "audio/wav");
    let turn = api.raw("POST", "/api/v1/turns/audio", &[], &speech.bytes).ok();
    assert_eq!(turn["calls"][0]["command"], "get_current_time", "{turn}");
}

#[test]
fn devices_are_listed_driven_and_edited() {
    let home = Home::new();
    let served = Served::start(&home);
    let api = served.key("owner");
    let mut events = api.stream("GET", "/api/v1/events", Value::Null);
    let listed = api.get("/api/v1/devices").ok();
    let id = find(&listed["devices"], "domain", "light")["id"].as_str().unwrap();
    let path = format!("/api/v1/devices/{id}");
    let act = |action: &str| api.post(&format!("{path}/actions"), json!({"action": action}));
    for state in ["on", "off"] {
        assert_eq!(act(&format!("turn_{state}")).ok()["state"], state);
        assert_eq!(events.next("device-state")["state"], state);
    }
    assert_eq!(home.state(id), "off");
    act("unlock").refused(400);

    let edited = api.send("PATCH", &path, json!({"name": "Beacon", "aliases": ["glow"]})).ok();
    assert_eq!((&edited["name"], &edited["state"]), (&json!("Beacon"), &json!("off")));
    assert_eq!(home.state("glow"), "off");
    api.send("PATCH", &path, json!({"hidden": true})).ok();
    act("turn_on").refused(404);
    assert_eq!(
        find(&api.get("/api/v1/devices?states=false").ok()["devices"], "id", id)["hidden"],
        true
    );
    assert_ne!(api.send("PATCH", &path, json!({"reset": true})).ok()["name"], "Beacon");

    // An address is named, so that nothing is broadcast.
    let address = served.url.trim_start_matches("http://");
    let reports = api.post("/api/v1/device-scans", json!({"at": address})).ok();
    find(&reports["reports"], "manager", "demo-home");
    api.post("/api/v1/device-pairings", json!({"package": "nothing", "address": address}))
        .refused(404);
}

#[test]
fn a_package_is_installed_only_as_it_was_shown() {
    let home = Home::new();
    let served = Served::start(&home);
    let (api, path) = (served.key("owner"), "/api/v1/packages/lists");
    api.send("DELETE", &format!("{path}?purge=true"), Value::Null).ok();
    let hits = api.get("/api/v1/pantry?search=shopping+list&refresh=true").ok();
    assert_eq!(find(&hits["hits"], "name", "lists")["installed"], false);

    let install = |body| api.post(&format!("{path}/install"), body);
    let plan = install(json!({})).ok();
    find(&plan["steps"][0]["asks"], "id", "storage");
    install(json!({"accept": "something else"})).refused(409);
    assert_eq!(api.get(path).ok()["installed"], false);
    let mut events = api.stream("GET", "/api/v1/events", Value::Null);
    assert_eq!(install(json!({"accept": plan["plan"]})).ok()["done"], true);
    events.next("packages-changed");
    assert_contains(home.ask("add oats to the shopping list"), "oats");

    api.send("PATCH", path, json!({"revoke": "storage", "pinned": true})).ok();
    assert_eq!(find(&api.get(path).ok()["grants"], "id", "storage")["granted"], false);
    assert_eq!(
        find(&api.get("/api/v1/packages").ok()["packages"], "name", "lists")["pinned"],
        true
    );
    assert_eq!(api.post("/api/v1/package-updates", json!({})).ok()["steps"], json!([]));
}

#[test]
fn a_routine_is_checked_saved_and_run() {
    let home = Home::new();
    let served = Served::start(&home);
    let (api, path) = (served.key("owner"), "/api/v1/routines/sums");
    let text = "phrases = ['do my sums']\n[[steps]]\nsentence = 'what is six times seven'\n";
    assert_contains(api.send("PUT", path, json!({"text": "steps = 3"})).refused(400), "line 1");
    api.send("PUT", path, json!({"text": text})).ok();
    assert_eq!(api.get(path).ok()["text"], text);
    find(&api.get("/api/v1/routines").ok()["routines"], "name", "sums");
    assert_contains(api.post(path, json!({})).ok()["reply"].to_string(), "42");
    api.send("DELETE", path, Value::Null).ok();
    api.post(path, json!({})).refused(404);
}

#[test]
fn a_turn_that_waits_for_a_model_can_be_cancelled_by_its_asker_alone() {
    let silent_model = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/v1", silent_model.local_addr().unwrap());
    let home = Home::new();
    home.write(
        "home/config.toml",
        format!("[llm]\nprovider = 'server'\nmodel = 'm'\nurl = '{url}'\ntimeout-seconds = 600"),
    );
    let served = Served::start(&home);
    let (api, other) = (served.key("member"), served.key("owner"));
    let mut turn = api.stream("POST", "/api/v1/turns", json!({"text": "why do whales sing"}));
    silent_model.set_nonblocking(true).unwrap();
    let _waiting = wait_for(|| silent_model.accept().ok());
    assert_eq!(other.send("DELETE", "/api/v1/turns", Value::Null).ok()["cancelled"], 0);
    assert_eq!(api.send("DELETE", "/api/v1/turns", Value::Null).ok()["cancelled"], 1);
    assert_eq!(turn.next("turn")["reply"], "");
}
