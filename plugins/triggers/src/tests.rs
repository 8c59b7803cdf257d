use jarvis_sdk::testing::FakeHost;

use super::*;

const HOUR: Duration = Duration::from_secs(3600);

fn home() -> FakeHost {
    let host = FakeHost::new();
    let add = |id: &str, name, class: &str, state| {
        let device = Device::new(id, name, id.split('.').next().unwrap());
        host.add_device(device.with_class(class).with_area("Cellar"), state);
    };
    add("switch.washer", "Washer", "outlet", DeviceState::new("on").with("power", 900));
    add("switch.dryer", "Dryer", "outlet", DeviceState::new("on"));
    add("sensor.dryer", "Dryer Power", "power", DeviceState::new("1.2").with("unit", "kW"));
    add("switch.pump", "Pump", "outlet", DeviceState::new("on"));
    add("sensor.air", "Air", "temperature", DeviceState::new("12").with("unit", "°C"));
    add("climate.heating", "Heating", "", DeviceState::new("heat").with("temperature", 19));
    add("binary_sensor.door", "Door", "door", DeviceState::new("off"));
    host
}

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}

#[test]
fn each_request_watches_what_tells_best() {
    let host = home();
    let stops = |id| json!({"devices": [id], "state": "stopped"});
    for (arguments, when) in [
        (
            stops("switch.washer"),
            json!({"device": ["switch.washer"], "attribute": "power", "below": 5.0, "for": "3m"}),
        ),
        (stops("switch.dryer"), json!({"device": ["sensor.dryer"], "below": 0.005, "for": "3m"})),
        (stops("switch.pump"), json!({"device": ["switch.pump"], "state": "off"})),
        (
            json!({"place": "Cellar", "below": 41, "unit": "fahrenheit"}),
            json!({"device": ["sensor.air"], "below": 5.0}),
        ),
    ] {
        host.reply::<MakeTrigger>(arguments);
        let routine = host.triggers().pop().unwrap();
        assert_eq!((&routine["when"], &routine["once"]), (&json!([when]), &json!(true)));
    }
    assert_eq!(host.triggers()[0]["reply"], "The Washer has stopped.");
    assert!(
        host.run::<MakeTrigger>(json!({"devices": ["switch.pump"], "state": "locked"})).is_err()
    );
}

#[test]
fn deleting_asks_which_and_spares_what_was_written_by_hand() {
    let host = home();
    host.add_trigger("mine", "Whenever the Hatch opens, I'll ring.");
    for state in ["on", "off"] {
        host.reply::<MakeTrigger>(json!({"devices": ["switch.pump"], "state": state}));
    }
    assert!(host.reply::<DeleteTrigger>(json!({"which": "pump"})).ends_with("Which one?"));
    assert!(host.run::<DeleteTrigger>(json!({"which": "hatch"})).unwrap_err().is("denied"));
    assert_eq!(host.reply::<DeleteTrigger>(json!({"all": true})), "Shall I delete 2 triggers?");
    assert_eq!(host.reply::<DeleteTrigger>(json!({"all": true})), "I've deleted 2 triggers.");
    assert!(host.reply::<ListTriggers>(json!({})).starts_with("There is one trigger."));
}

#[test]
fn the_past_is_told_as_far_as_it_was_seen() {
    let host = home();
    let opened = || {
        host.reply::<GetDeviceHistory>(json!({"devices": ["binary_sensor.door"], "state": "open"}))
    };
    let heated = || {
        host.reply::<GetDeviceHistory>(
            json!({"devices": ["climate.heating"], "state": "on", "lasting": true}),
        )
    };
    assert!(opened().starts_with("I have no record of that."));
    assert_eq!(heated(), "The Heating is on, but I didn't see since when.");
    for (door, heating) in [("off", "heat"), ("on", "auto"), ("off", "heat")] {
        host.change_device("binary_sensor.door", DeviceState::new(door));
        host.change_device("climate.heating", DeviceState::new(heating));
        host.advance(HOUR);
    }
    assert_eq!(opened(), "The Door opened at 1 PM today.");
    assert_eq!(heated(), "The Heating has been on for at least 3 hours.");
    host.restart_watch();
    assert!(opened().ends_with("before 3 PM today, so I may have missed a change."));
}
