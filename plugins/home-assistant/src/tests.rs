//! What the real Home Assistant of `tests/home_assistant.rs` is too old, or too well, to show.

use std::cell::RefCell;
use std::rc::Rc;

use jarvis_sdk::testing::FakeHost;
use jarvis_sdk::websocket::Message;

use super::*;

/// Answers each command with what `results` holds under its type, and never a call of a service.
struct Hub {
    host: FakeHost,
    results: Rc<RefCell<Value>>,
    heard: Rc<RefCell<Vec<Value>>>,
}

impl Hub {
    fn new() -> Self {
        let state = |id| json!({"entity_id": id, "state": "off", "attributes": {}});
        let exposed = json!({"conversation": true});
        let results = Rc::new(RefCell::new(json!({
            "get_config": {"state": "RUNNING", "unit_system": {"temperature": "°C"}},
            "get_states": [state("light.reading_nook"), state("switch.pump"), state("fan.attic")],
            "homeassistant/expose_entity/list": {
                "exposed_entities": {"light.reading_nook": exposed, "fan.attic": exposed},
            },
            "homeassistant/expose_new_entities/get": {"expose_new": true},
            "config/entity_registry/get_entries": {"light.reading_nook": {
                "device_id": "d1",
                "aliases": [null, "Snug"],
                "options": {"conversation": {"should_expose": true}},
            }},
            "config/device_registry/list": [{"id": "d1", "area_id": "study"}],
            "config/area_registry/list": [{"area_id": "study", "name": "Study", "floor_id": "up"}],
            "config/floor_registry/list": [{"floor_id": "up", "name": "Upstairs"}],
        })));
        let hub = Self { host: FakeHost::new(), results, heard: Rc::default() };
        hub.host.set_setting("HA_REST_URL", "https://Home.example/lovelace/0");
        hub.host.set_sealed("HA_API_KEY", "token");
        let (results, heard) = (hub.results.clone(), hub.heard.clone());
        hub.host.on_websocket(move |url, message| {
            assert_eq!(url, "wss://home.example/api/websocket");
            let Some(message) = message else {
                return vec![text(json!({"type": "auth_required"}))];
            };
            let command: Value = serde_json::from_slice(message.as_bytes()).unwrap();
            heard.borrow_mut().push(command.clone());
            answer(&command, &results.borrow()).into_iter().map(text).collect()
        });
        hub
    }

    fn count(&self, kind: &str) -> usize {
        self.heard.borrow().iter().filter(|command| command["type"] == kind).count()
    }
}

fn answer(command: &Value, results: &Value) -> Option<Value> {
    let id = &command["id"];
    Some(match command["type"].as_str()? {
        "auth" if command["access_token"] == "token" => {
            json!({"type": "auth_ok", "ha_version": "2026.3.1"})
        }
        "auth" => json!({"type": "auth_invalid"}),
        "call_service" | "ping" => return None,
        "subscribe_entities" => json!({"id": id, "type": "event", "event": {"a": {
            "light.reading_nook": {"s": "on", "a": {"brightness": 255}},
            "fan.attic": {"s": "off", "a": {}},
            "alarm_control_panel.house": {"s": "armed_away", "a": {}},
        }}}),
        kind if results[kind] == "forbidden" => {
            json!({"id": id, "type": "result", "success": false, "error": {"code": "unauthorized"}})
        }
        kind => json!({"id": id, "type": "result", "success": true, "result": results[kind]}),
    })
}

fn text(message: Value) -> Message {
    Message::Text(message.to_string())
}

#[test]
fn a_recent_version_gives_floors_and_lists_only_what_is_exposed() -> Result<()> {
    let hub = Hub::new();
    let devices = HomeAssistant::default().discover(None)?;
    assert_eq!(ids(&devices), ["fan.attic", "light.reading_nook"]);
    let Device { name, area, floor, aliases, .. } = &devices[1];
    assert_eq!(
        json!([name, area, floor, aliases]),
        json!(["reading nook", "Study", "Upstairs", ["Snug"]])
    );

    for kind in ["homeassistant/expose_entity/list", "homeassistant/expose_new_entities/get"] {
        hub.results.borrow_mut()[kind] = json!("forbidden");
    }
    assert_eq!(ids(&HomeAssistant::default().discover(None)?), ["light.reading_nook"]);
    Ok(())
}

#[test]
fn it_is_not_asked_when_another_address_is_scanned() -> Result<()> {
    let hub = Hub::new();
    assert_eq!(HomeAssistant::default().discover(Some("home.example:56700"))?, []);
    assert_eq!(hub.count("auth"), 0);
    assert_eq!(HomeAssistant::default().discover(Some("home.example:443"))?.len(), 2);
    Ok(())
}

#[test]
fn slow_calls_share_one_wait_and_only_their_failures_are_reported() -> Result<()> {
    let (hub, mut manager) = (Hub::new(), HomeAssistant::default());
    let devices = manager.discover(None)?;
    let start = clock::monotonic();
    let outcomes = manager.control_all(&devices, &Action::new("turn_on"));
    assert_eq!((hub.count("call_service"), clock::monotonic() - start), (2, PATIENCE));
    assert!(outcomes.into_iter().all(|it| it.state == Ok(Some(DeviceState::underway()))));
    assert_eq!(manager.poll()?.failures, []);

    let last = hub.heard.borrow().last().unwrap()["id"].as_u64().unwrap();
    hub.host.push_websocket(text(json!({"id": last - 1, "type": "result", "success": true})));
    hub.host
        .push_websocket(text(json!({"id": last, "type": "result", "error": {"message": "No"}})));
    let failure = ("light.reading_nook".to_owned(), "Home Assistant refused: No.".to_owned());
    assert_eq!(manager.poll()?.failures, [failure]);
    assert!(manager.underway.is_empty());

    manager.control_all(&devices[..1], &Action::new("turn_on"));
    hub.host.advance(Duration::from_secs(121));
    assert_eq!(manager.poll()?.failures, [("fan.attic".into(), "It did not answer.".into())]);
    manager.control_all(&devices[..1], &Action::new("turn_on"));
    hub.host.push_websocket(Message::Binary(vec![0xff]));
    assert!(manager.poll()?.failures[0].1.contains("can't tell whether it was done"));
    Ok(())
}

#[test]
fn a_panel_that_ignores_its_code_is_not_called_disarmed() -> Result<()> {
    let (hub, mut manager) = (Hub::new(), HomeAssistant::default());
    let panel = [Device::new("alarm_control_panel.house", "House", "alarm_control_panel")];
    let outcome = manager.control_all(&panel, &Action::new("disarm")).remove(0);
    assert_eq!(outcome.state?, Some(DeviceState::underway()));
    let id = hub.heard.borrow().last().unwrap()["id"].clone();
    hub.host.push_websocket(text(json!({"id": id, "type": "result", "success": true})));
    assert_eq!(manager.poll()?.failures, []);
    hub.host.advance(Duration::from_secs(21));
    assert!(manager.poll()?.failures[0].1.contains("HA_ALARM_CODE"));
    Ok(())
}

#[test]
fn every_change_and_every_press_is_reported_in_order() -> Result<()> {
    let (hub, mut manager) = (Hub::new(), HomeAssistant::default());
    manager.discover(None)?;
    manager.poll()?;
    let button = json!({"event.bell": {"s": "10:00", "a": {"event_type": "single"}}});
    hub.host.push_websocket(text(json!({"type": "event", "event": {"a": button}})));
    for (id, state) in [
        ("fan.attic", "on"),
        ("event.bell", "10:01"),
        ("fan.attic", "off"),
        ("event.bell", "10:02"),
    ] {
        let change = json!({id: {"+": {"s": state}}});
        hub.host.push_websocket(text(json!({"type": "event", "event": {"c": change}})));
    }
    let states: Vec<_> = manager.poll()?.states.into_iter().map(|(_, it)| it.state).collect();
    assert_eq!(states, ["on", "single", "off", "single"]);
    Ok(())
}

#[test]
fn numbers_that_held_the_code_are_dropped_and_texts_are_kept() {
    let hidden = r##"{"lc": 17.5#9, "a": [#, -#.#e3, true], "é": "\"#1\\", "n": 2}"##;
    let mended = r##"{"lc": null, "a": [null, null, true], "é": "\"#1\\", "n": 2}"##;
    assert_eq!(mend::numbers(hidden, "#"), mended);
}

#[test]
fn polling_reports_changes_and_replaces_a_dead_connection() -> Result<()> {
    let (hub, mut manager) = (Hub::new(), HomeAssistant::default());
    assert!(manager.poll()?.devices_changed);
    manager.discover(None)?;
    assert_eq!(manager.poll()?.states.len(), 3);
    let change = json!({"light.reading_nook": {"+": {"s": "off"}, "-": {"a": ["brightness"]}}});
    hub.host.push_websocket(text(json!({"type": "event", "event": {"c": change}})));
    assert_eq!(manager.poll()?.states, [("light.reading_nook".into(), DeviceState::new("off"))]);

    hub.host.advance(Duration::from_secs(21));
    assert!(!manager.poll()?.devices_changed);
    assert_eq!((hub.count("ping"), hub.count("auth")), (1, 1));
    hub.host.advance(Duration::from_secs(21));
    assert!(manager.poll()?.devices_changed);
    hub.host.push_websocket(Message::Binary(vec![0xff, 0]));
    manager.poll()?;
    assert_eq!(hub.count("auth"), 3);
    Ok(())
}

#[test]
fn a_half_started_hub_gives_no_list_and_is_asked_again() -> Result<()> {
    let (hub, mut manager) = (Hub::new(), HomeAssistant::default());
    hub.results.borrow_mut()["get_config"]["state"] = json!("STARTING");
    assert!(manager.discover(None).unwrap_err().message.contains("still starting"));
    assert!(manager.poll()?.devices_changed);
    Ok(())
}

#[test]
fn a_refused_token_is_not_tried_over_and_over() -> Result<()> {
    let (hub, mut manager) = (Hub::new(), HomeAssistant::default());
    hub.host.set_sealed("HA_API_KEY", "revoked");
    for _ in 0..5 {
        manager.poll()?;
        assert!(manager.discover(None).unwrap_err().message.contains("refused the access token"));
        hub.host.advance(Duration::from_secs(3_600));
    }
    assert_eq!(hub.count("auth"), 1);
    assert!(manager.discover(Some("home.example")).is_err());
    assert_eq!(hub.count("auth"), 2);
    Ok(())
}

#[test]
fn a_blank_name_and_a_level_past_full_are_mended() -> Result<()> {
    let hub = Hub::new();
    hub.results.borrow_mut()["get_states"][2]["attributes"] = json!({"friendly_name": " "});
    assert_eq!(HomeAssistant::default().discover(None)?[0].name, "attic");
    let radio = Entity::new("media_player.radio", &json!("on"), &json!({"volume_level": 40}));
    assert_eq!(radio.reading("").number("volume"), Some(100.0));
    Ok(())
}

#[test]
fn a_thermostat_names_its_range_only_if_it_gives_both_ends() {
    let refusal = |mut attributes: Value| {
        attributes["supported_features"] = 1.into();
        let thermostat = Entity::new("climate.hall", &json!("heat"), &attributes);
        let too_cold = Action::new("set_temperature").with_value(2);
        services::call(&thermostat, &too_cold).unwrap_err().message
    };
    let both = json!({"min_temp": 7, "max_temp": 35.5});
    assert_eq!(refusal(both), "It goes from 7 to 35.5 degrees.");
    assert_eq!(refusal(json!({"min_temp": 7})), "It can't go that far.");
}
