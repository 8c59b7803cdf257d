mod settings;

use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::control::ControlDevice;
use crate::query::GetDeviceState;

fn home() -> FakeHost {
    let host = FakeHost::new();
    let add = |device, state| host.add_device(device, DeviceState::new(state));
    let lamp = DeviceState::new("on").with("brightness", 40);
    host.add_device(Device::new("lamp", "Lamp", "light"), lamp);
    add(Device::new("bulb", "Bulb", "light").with_actions(["turn_on", "turn_off"]), "off");
    add(Device::new("fan1", "Fan", "fan").with_area("Den"), "off");
    add(Device::new("fan2", "Fan", "fan").with_area("Loft"), "on");
    add(Device::new("lock", "Back Door", "lock"), "locked");
    add(Device::new("garage", "Left Bay", "cover").with_class("garage"), "closed");
    add(Device::new("blind", "Blind", "cover").with_class("blind"), "open");
    add(Device::new("relay", "Drive Gate", "switch"), "off");
    add(Device::new("window", "Skylight", "binary_sensor").with_class("window"), "on");
    add(Device::new("guest", "Guest", "person"), "not_home");
    let heat = DeviceState::new("heat").with("temperature", 19.5).with("target_temperature", 21);
    host.add_device(Device::new("heat", "Thermostat", "climate"), heat.with("unit", "°C"));
    host.add_device(
        Device::new("damp", "Damp", "sensor"),
        DeviceState::new("61").with("unit", "%"),
    );
    host
}

fn control(host: &FakeHost, devices: &[&str], action: &str, value: Value) -> Response {
    host.run::<ControlDevice>(json!({"devices": devices, "action": action, "value": value}))
        .unwrap()
}

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}

#[test]
fn replies_say_what_was_done() {
    let host = home();
    let say = |devices, action, value| control(&host, devices, action, value).message;
    assert_eq!(say(&["lamp"], "set_brightness", json!("half")), "Set the Lamp to 50 percent.");
    assert_eq!(host.actions()[0].1, Action::new("set_brightness").with_value(json!(50)));
    assert_eq!(
        say(&["fan1", "fan2"], "turn_on", Value::Null),
        "Turned on the Den Fan and the Loft Fan."
    );
    assert_eq!(say(&["heat"], "set_temperature", json!("up")), "Set the Thermostat to 22 degrees.");
    assert_eq!(say(&["blind"], "turn_off", Value::Null), "Closing the Blind.");
}

#[test]
fn toggling_turns_all_off_if_any_is_on() {
    let host = home();
    let toggle = |devices| control(&host, devices, "toggle", Value::Null);
    assert_eq!(toggle(&["bulb"]).message, "Turned on the Bulb.");
    assert_eq!(toggle(&["fan1", "fan2"]).message, "Turned off the Den Fan and the Loft Fan.");
    assert_eq!(toggle(&["blind"]).message, "Closing the Blind.");
    host.add_device(Device::new("mute", "Relay", "switch"), DeviceState::new("unknown"));
    assert!(host.run::<ControlDevice>(json!({"devices": ["mute"], "action": "toggle"})).is_err());
}

#[test]
fn devices_that_fail_or_cannot_are_named() {
    let host = home();
    assert_eq!(
        control(&host, &["lamp", "bulb"], "dim", Value::Null).message,
        "Dimmed the Lamp. The Bulb can't be dimmed."
    );
    host.fail_device("lamp", Error::timeout("It took too long."));
    assert_eq!(
        control(&host, &["lamp", "bulb"], "turn_on", Value::Null).message,
        "Turned on the Bulb. That didn't work for the Lamp. It took too long."
    );
    assert_eq!(control(&host, &["lamp"], "turn_on", Value::Null).kind, ResponseKind::Error);
}

#[test]
fn a_missing_or_impossible_value_is_asked_for_and_nothing_runs() {
    let host = home();
    for (device, action, value, question) in [
        ("lamp", "set_brightness", Value::Null, "How bright?"),
        ("lamp", "set_brightness", json!(150), "It goes from 0 to 100 percent. How bright?"),
        ("lamp", "set_color", json!(3), "What colour?"),
        ("heat", "set_temperature", json!(70), "It goes from 4 to 35 degrees. What temperature?"),
    ] {
        let response = control(&host, &[device], action, value);
        assert_eq!((response.kind, &*response.message), (ResponseKind::Question, question));
    }
    assert!(host.run::<ControlDevice>(json!({"devices": ["lamp", "x"], "action": "dim"})).is_err());
    assert!(host.actions().is_empty());
}

#[test]
fn nothing_is_done_before_the_host_has_the_users_word() {
    let host = home();
    for (device, action) in [("lock", "unlock"), ("garage", "open"), ("relay", "turn_on")] {
        host.guard_device(device, action);
    }
    let doubtful = |devices: &[&str], action| {
        let arguments = json!({"devices": devices, "action": action});
        host.run_with::<ControlDevice>(arguments, Request::new("").uncertain())
    };
    let refusal = devices::control(&["lock".to_owned()], &Action::new("unlock")).unwrap_err();
    assert!(refusal.is("unconfirmed"));
    for (devices, action) in [
        (&["lock"][..], "unlock"),
        (&["garage"], "toggle"),
        (&["bulb", "garage"], "turn_on"),
        (&["blind", "relay"], "turn_on"),
    ] {
        assert_eq!(doubtful(devices, action).unwrap_err(), refusal, "{action} {devices:?}");
    }
    assert!(host.actions().is_empty());
    assert_eq!(control(&host, &["lock"], "unlock", Value::Null).message, "Unlocked the Back Door.");
    assert_eq!(
        control(&host, &["bulb", "garage"], "turn_on", Value::Null).message,
        "Turned on the Bulb. Opening the Left Bay."
    );
}

#[test]
fn the_plugin_leaves_all_confirming_to_the_host() {
    let unlock = json!({"devices": ["lock"], "action": "unlock"});
    let response = home().run_with::<ControlDevice>(unlock, Request::new("").uncertain());
    assert_eq!(response.unwrap().message, "Unlocked the Back Door.");
}

#[test]
fn questions_are_answered_in_kind_and_change_nothing() {
    let host = home();
    let lights = ["lamp", "bulb"];
    for (arguments, answer) in [
        (json!({"devices": ["lock"], "state": "unlocked"}), "No, the Back Door is locked."),
        (json!({"devices": ["window"], "state": "open"}), "Yes, the Skylight is open."),
        (json!({"devices": lights, "state": "on", "question": "any"}), "Yes, the Lamp is on."),
        (json!({"devices": lights, "state": "on", "question": "all"}), "No, the Bulb is off."),
        (json!({"devices": lights, "state": "off", "question": "which"}), "The Bulb is off."),
        (json!({"devices": lights, "state": "on", "question": "count"}), "1 light is on."),
        (json!({"devices": lights, "state": "on"}), "The Lamp is on. The Bulb is off."),
        (json!({"devices": lights, "question": "count"}), "There are 2 lights."),
        (json!({"devices": ["bulb", "fan1"]}), "The Bulb and the Fan are off."),
        (json!({"devices": ["lamp"], "attribute": "brightness"}), "The Lamp is at 40 percent."),
        (json!({"devices": ["lamp"], "attribute": "color"}), "The Lamp doesn't report its colour."),
        (json!({"devices": ["damp"], "attribute": "humidity"}), "The Damp is 61 percent."),
        (json!({"devices": ["guest"], "question": "where"}), "Guest is away."),
        (
            json!({"devices": ["heat"]}),
            "The Thermostat reads 19.5 degrees and is set to 21 degrees.",
        ),
    ] {
        assert_eq!(host.run::<GetDeviceState>(arguments).unwrap().message, answer);
    }
    assert!(host.actions().is_empty());
}

#[test]
fn a_silent_lock_is_not_called_locked() {
    let host = home();
    host.add_device(Device::new("shed", "Shed", "lock"), DeviceState::new("unavailable"));
    let all = json!({"devices": ["lock", "shed"], "state": "locked", "question": "all"});
    assert_eq!(
        host.run::<GetDeviceState>(all).unwrap().message,
        "The Back Door is locked. I can't get the state of the Shed."
    );
}
