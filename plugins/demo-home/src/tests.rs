use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::{DemoHome, home};

fn act(id: &str, action: &str, value: Value) -> Result<Option<DeviceState>> {
    DemoHome.control(&home::find(id)?.0, &Action::new(action).with_value(value))
}

fn state(id: &str) -> DeviceState {
    DemoHome.state(&home::find(id).unwrap().0).unwrap().unwrap()
}

#[test]
fn every_action_changes_some_device() {
    let _host = FakeHost::new();
    let actions = "turn_on turn_off open close set_position lock unlock set_brightness brighten dim \
        set_color set_color_temperature set_speed set_temperature set_volume volume_up \
        volume_down mute unmute pause play next previous start stop dock set_mode set_preset \
        set_source set_tilt oscillate seek skip";
    let devices = DemoHome.discover(None).unwrap();
    for action in actions.split_whitespace() {
        let value = match action {
            "set_color" => json!("red"),
            "set_mode" => json!("cool"),
            "set_preset" => json!("eco"),
            "set_source" => json!("HDMI 1"),
            _ => json!(25),
        };
        let mut able = devices.iter().filter(|device| device.can(action));
        let changed = able.any(|device| {
            let before = state(&device.id);
            act(&device.id, action, value.clone()).unwrap();
            state(&device.id) != before
        });
        assert!(changed, "{action}");
    }
}

#[test]
fn a_light_keeps_its_brightness_while_off() {
    let _host = FakeHost::new();
    act("light.desk_lamp", "set_brightness", json!(35)).unwrap();
    act("light.desk_lamp", "set_brightness", json!(0)).unwrap();
    assert_eq!(state("light.desk_lamp").state, "off");
    act("light.desk_lamp", "turn_on", Value::Null).unwrap();
    assert_eq!(state("light.desk_lamp").number("brightness"), Some(35.0));
}

#[test]
fn scenes_move_other_devices() {
    let _host = FakeHost::new();
    assert_eq!(state("lock.front_door").state, "unlocked");
    act("scene.movie_night", "turn_on", Value::Null).unwrap();
    assert_eq!(state("light.standing_light").state, "on");
    act("script.bedtime", "turn_on", Value::Null).unwrap();
    assert_eq!(state("light.standing_light").state, "off");
    assert_eq!(state("lock.front_door").state, "locked");
}

#[test]
fn an_impossible_action_is_refused() {
    let _host = FakeHost::new();
    assert!(act("lock.front_door", "dim", Value::Null).unwrap_err().is("unsupported"));
    assert!(act("light.desk_lamp", "set_brightness", json!("red")).is_err());
    assert_eq!(state("light.desk_lamp").state, "off");
}
