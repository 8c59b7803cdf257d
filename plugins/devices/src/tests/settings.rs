//! Modes, sources, numbers, panels and the like.

use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use super::control;
use crate::control::ControlDevice;
use crate::mode::SetDeviceMode;
use crate::query::GetDeviceState;

fn home() -> FakeHost {
    let host = FakeHost::new();
    let add = |name: &str, domain, actions: &str, state: &str, attributes: Value| {
        let device = Device::new(name, name, domain).with_actions(actions.split_whitespace());
        let state = serde_json::from_value(json!({"state": state, "attributes": attributes}));
        host.add_device(device, state.unwrap());
    };
    let modes = json!({"modes": ["heat", "heat_cool", "fan_only"], "presets": ["none", "eco"], "preset": "none"});
    add("Stat", "climate", "set_mode set_preset", "heat", modes);
    let player = json!({
        "sources": ["HDMI1", "HDMI 2", "Blu-ray", "Netflix"], "source": "Netflix",
        "title": "Low Tide", "artist": "The Buoys", "elapsed": 12,
    });
    add("TV", "media_player", "set_source seek skip", "playing", player);
    add("Radio", "media_player", "", "idle", json!({}));
    add("Wash", "select", "set_option", "unknown", json!({"options": ["Wool", "Quick 30"]}));
    add("Gain", "number", "set_value", "0.2", json!({"min": 0, "max": 1, "step": 0.1}));
    add("Tank", "water_heater", "set_temperature", "eco", json!({"target_temperature": 50}));
    add("Fan", "fan", "oscillate", "on", json!({"oscillating": false}));
    add("Blind", "cover", "set_tilt", "open", json!({"tilt": 70}));
    add("Panel", "alarm_control_panel", "arm_home disarm", "armed_home", json!({}));
    host
}

fn choose(host: &FakeHost, device: &str, choice: &str) -> Response {
    host.run::<SetDeviceMode>(json!({"devices": [device], "choice": choice})).unwrap()
}

#[test]
fn a_choice_is_found_in_any_of_the_devices_lists_and_sent_as_it_spells_it() {
    let host = home();
    for (device, said, action, value) in [
        ("Stat", "heating", "set_mode", "heat"),
        ("Stat", "auto", "set_mode", "heat_cool"),
        ("Stat", "heat and cool", "set_mode", "heat_cool"),
        ("Stat", "fan mode", "set_mode", "fan_only"),
        ("Stat", "Economy", "set_preset", "eco"),
        ("TV", "hdmi one", "set_source", "HDMI1"),
        ("TV", "blue ray", "set_source", "Blu-ray"),
        ("Wash", "quick", "set_option", "Quick 30"),
    ] {
        choose(&host, device, said);
        assert_eq!(
            host.actions().pop().unwrap().1,
            Action::new(action).with_value(value),
            "{said}"
        );
    }
}

#[test]
fn a_wrong_or_unclear_choice_gets_the_real_ones() {
    let host = home();
    assert_eq!(
        choose(&host, "TV", "HDMI 3").message,
        "The TV has no \"HDMI 3\". Do you want HDMI1, HDMI 2, Blu-ray or Netflix?"
    );
    assert_eq!(choose(&host, "TV", "hdmi").message, "Which one: HDMI1 or HDMI 2?");
    assert_eq!(choose(&host, "Radio", "FM").message, "The Radio can't be set to that.");
    let too_much = control(&host, &["Gain"], "set_value", json!(2));
    assert_eq!(too_much.message, "It goes from 0 to 1. What value?");
    assert!(host.actions().is_empty());
}

#[test]
fn each_is_said_back_and_can_be_undone() {
    let host = home();
    for (device, action, value, reply, back) in [
        (
            "Stat",
            "set_mode",
            json!("fan only"),
            "Set the Stat to fan only.",
            json!(["set_mode", "heat"]),
        ),
        ("Stat", "set_mode", json!("eco"), "Set the Stat to eco.", json!(["set_preset", "none"])),
        (
            "TV",
            "set_source",
            json!("hdmi 2"),
            "Switched the TV to HDMI 2.",
            json!(["set_source", "Netflix"]),
        ),
        ("TV", "rewind", json!(60), "Went back 1 minute on the TV.", json!(["skip", 60])),
        ("TV", "seek", json!(0), "Went back to the start on the TV.", json!(["seek", 12])),
        ("Gain", "set_value", json!("up"), "Set the Gain to 0.3.", json!(["set_value", 0.2])),
        (
            "Tank",
            "set_temperature",
            json!(60),
            "Set the Tank to 60 degrees.",
            json!(["set_temperature", 50]),
        ),
        ("Fan", "oscillate", json!(null), "Set the Fan oscillating.", json!(["oscillate", false])),
        (
            "Blind",
            "set_tilt",
            json!("down"),
            "Tilted the Blind to 50 percent.",
            json!(["set_tilt", 70]),
        ),
        ("Panel", "disarm", json!(null), "Disarmed the Panel.", json!(["arm_home", null])),
    ] {
        let response = control(&host, &[device], action, value);
        assert_eq!(response.message, reply);
        ControlDevice::undo(response.undo.unwrap(), &Request::new("")).unwrap();
        let (_, Action { name, value, .. }) = host.actions().pop().unwrap();
        assert_eq!(json!([name, value]), back);
    }
}

#[test]
fn each_can_be_asked_about() {
    let host = home();
    for (devices, (key, value), answer) in [
        (&["Stat"][..], ("attribute", "mode"), "The Stat is set to heat."),
        (&["Stat"], ("state", "eco mode"), "No, the Stat is set to heat."),
        (&["TV"], ("state", "netflix"), "Yes, the TV is set to Netflix."),
        (&["Radio", "TV"], ("attribute", "title"), "The TV is playing Low Tide by The Buoys."),
        (&["Wash"], ("attribute", "choices"), "The Wash has Wool and Quick 30."),
        (&["Tank"], ("state", "on"), "Yes, the Tank is on."),
        (&["Fan"], ("state", "oscillating"), "No, the Fan is not oscillating."),
        (&["Blind"], ("attribute", "tilt"), "The Blind is tilted to 70 percent."),
        (&["Panel"], ("state", "armed"), "Yes, the Panel is armed."),
        (&["Panel"], ("state", "disarmed"), "No, the Panel is armed in home mode."),
    ] {
        let response = host.run::<GetDeviceState>(json!({"devices": devices, key: value}));
        assert_eq!(response.unwrap().message, answer);
    }
}
