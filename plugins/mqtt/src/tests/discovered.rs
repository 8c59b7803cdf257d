use super::*;

/// As ESPHome, Z-Wave JS UI and Tasmota word theirs.
pub fn announced() -> Value {
    let esp = json!({"ids": "a4cf12", "name": "attic-node", "sa": "Loft"});
    let value = "{{ value_json.value }}";
    json!({
        "homeassistant/light/attic-node/strip/config": {
            "schema": "json", "supported_color_modes": ["color_temp", "rgb"], "name": "Strip", "dev": esp,
            "stat_t": "attic/strip/state", "cmd_t": "attic/strip/command", "avty_t": "attic/status",
            "uniq_id": "ESPlightstrip",
        },
        "attic/strip/state": {"state": "ON", "brightness": 51, "color_mode": "rgb", "color": {"r": 0, "g": 0, "b": 255}},
        "homeassistant/fan/attic-node/fan/config": {
            "~": "attic/fan", "name": "Fan", "dev": esp, "stat_t": "~/state", "cmd_t": "~/command",
            "pct_cmd_t": "~/level", "spd_rng_max": 3, "osc_cmd_t": "~/swing",
        },
        "homeassistant/sensor/attic-node/uptime/config": {"stat_t": "attic/uptime", "ent_cat": "diagnostic"},
        "homeassistant/light/nodeID_4/dimmer/config": {
            "name": "Hall Dimmer", "command_topic": "zwave/4/set", "state_topic": "zwave/4/value",
            "state_value_template": r#"{{ "OFF" if value_json.value == 0 else "ON" }}"#,
            "brightness_command_topic": "zwave/4/set", "brightness_state_topic": "zwave/4/value",
            "brightness_scale": 99, "brightness_value_template": value, "on_command_type": "brightness",
            "rgb_command_topic": "zwave/4/color",
            "rgb_command_template": "{{ {'red': red, 'green': green, 'blue': blue}|to_json }}",
            "availability_mode": "all",
            "availability": [
                {"topic": "zwave/4/status", "payload_available": "true", "payload_not_available": "false",
                 "value_template": "{{'true' if value_json.value else 'false'}}"},
                {"topic": "zwave/status", "value_template": "{{'online' if value_json.value else 'offline'}}"},
            ],
        },
        "zwave/4/value": {"time": 1, "value": 50},
        "homeassistant/switch/nodeID_5/switch/config": {
            "name": "Pump", "payload_on": true, "payload_off": false, "value_template": value,
            "state_topic": "zwave/5/value", "command_topic": "zwave/5/set",
        },
        "zwave/5/value": {"value": true},
        "homeassistant/climate/nodeID_6/climate/config": {
            "name": "Heat Pump", "modes": ["off", "heat", "cool"], "mode_command_topic": "zwave/6/mode/set",
            "mode_state_topic": "zwave/6/mode", "temperature_command_topic": "zwave/6/target/set",
            "mode_state_template": r#"{{ {0: "off", 1: "heat", 2: "cool"}[value_json.value] | default('off') }}"#,
        },
        "zwave/6/mode": {"value": 2},
        "homeassistant/light/A1B2C3_LI_1/config": {
            "name": "Bulb", "stat_t": "tele/bulb/STATE", "stat_val_tpl": "{{value_json.POWER}}",
            "cmd_t": "cmnd/bulb/POWER", "hs_cmd_t": "cmnd/bulb/HSBColor", "hs_stat_t": "tele/bulb/STATE",
            "hs_val_tpl": "{{value_json.HSBColor.split(',')[0:2]|join(',')}}",
        },
        "tele/bulb/STATE": {"POWER": "ON", "HSBColor": "120,100,40"},
        "homeassistant/device/shed/config": {
            "dev": {"name": "Shed"}, "o": {"name": "own"}, "stat_t": "shed/state",
            "cmps": {
                "a": {"p": "sensor", "dev_cla": "temperature", "unit_of_meas": "°C", "val_tpl": "{{ value_json.t | float | round(1) }}"},
                "b": {"p": "alarm_control_panel", "name": "Alarm", "cmd_t": "shed/alarm", "val_tpl": "{{ value_json.alarm }}", "cmd_tpl": "{\"do\": \"{{ action }}\"}"},
                "c": {"p": "cover", "name": "Vent", "pl_stop": null, "cmd_t": "shed/vent", "tilt_cmd_t": "shed/tilt", "tilt_max": 180},
                "d": {"p": "select", "name": "Programme", "ops": ["Frost_Guard", "Dry"], "cmd_t": "shed/programme"},
                "e": {"p": "number", "name": "Delay", "min": 0, "max": 10, "cmd_t": "shed/delay"},
                "f": {"p": "binary_sensor", "dev_cla": "motion", "stat_t": "shed/pir", "off_dly": 5},
                "g": {"p": "event", "name": "Bell", "stat_t": "shed/bell", "val_tpl": "{\"event_type\": \"{{ value }}\"}"},
                "h": {"p": "sensor", "name": "Loop", "val_tpl": "{% for a in value %}{{ a }}{% endfor %}"},
            },
        },
        "shed/state": {"t": "4.26", "alarm": "armed_away"},
        "tasmota/discovery/DC4F22AABBCC/config": {
            "dn": "Porch", "fn": ["Porch Heater", null, null, "Porch Lantern"], "hn": "porch", "t": "porch", "ft": "%prefix%/%topic%/",
            "tp": ["cmnd", "stat", "tele"], "onln": "Online", "ofln": "Offline", "state": ["OFF", "ON", "TOGGLE", "HOLD"],
            "rl": [1, 3, 3, 2, 0], "lt_st": 2, "so": {"4": 0}, "sho": [0],
        },
        "tasmota/discovery/DC4F22AABBCC/sensors": {"sn": {"Time": "", "ENERGY": {"Power": 0}}, "ver": 1},
        "tele/porch/SENSOR": {"ENERGY": {"Power": 41}},
    })
}

#[test]
fn states_are_read_through_their_templates() {
    let mut rig = Rig::new(announced());
    for (name, state, attributes) in [
        ("Attic Node Strip", "on", json!({"brightness": 20, "color": "blue"})),
        ("Hall Dimmer", "on", json!({"brightness": 51})),
        ("Pump", "on", json!({})),
        ("Heat Pump", "cool", json!({"modes": ["off", "heat", "cool"]})),
        ("Bulb", "on", json!({"color": "green"})),
        ("Shed Temperature", "4.3", json!({"unit": "°C"})),
        ("Shed Alarm", "armed_away", json!({})),
        ("Shed Loop", "unknown", json!({})),
        ("Porch Power", "41", json!({"unit": "W"})),
    ] {
        assert_eq!(rig.state(name), json!({"state": state, "attributes": attributes}), "{name}");
    }
    assert_eq!(rig.device("Attic Node Fan").area.as_deref(), Some("Loft"));
    assert!(!rig.device("Shed Vent").can("stop"));
    assert!(rig.devices().iter().all(|device| !device.id.contains("uptime")));
}

#[test]
fn actions_go_to_their_topics() {
    let mut rig = Rig::new(announced());
    for (name, action, value, expected) in [
        (
            "Attic Node Strip",
            "dim",
            json!(10),
            r#"attic/strip/command {"brightness":26,"state":"ON"}"#,
        ),
        ("Attic Node Fan", "set_speed", json!(66), "attic/fan/command ON; attic/fan/level 2"),
        ("Attic Node Fan", "oscillate", json!(false), "attic/fan/swing oscillate_off"),
        ("Hall Dimmer", "set_brightness", json!(100), "zwave/4/set 99"),
        (
            "Hall Dimmer",
            "set_color",
            json!("red"),
            r#"zwave/4/set 50; zwave/4/color {"blue": 0, "green": 0, "red": 255}"#,
        ),
        ("Pump", "turn_off", Value::Null, "zwave/5/set false"),
        ("Heat Pump", "set_mode", json!("heat"), "zwave/6/mode/set heat"),
        ("Heat Pump", "set_temperature", json!(21.0), "zwave/6/target/set 21"),
        ("Bulb", "set_color", json!("blue"), "cmnd/bulb/HSBColor 240,100; cmnd/bulb/POWER ON"),
        ("Shed Alarm", "disarm", Value::Null, r#"shed/alarm {"do": "DISARM"}"#),
        ("Shed Vent", "set_tilt", json!(50), "shed/tilt 90"),
        ("Shed Programme", "set_option", json!("frost guard"), "shed/programme Frost_Guard"),
        ("Shed Delay", "set_value", json!(2.5), "shed/delay 2.5"),
        ("Porch Heater", "turn_on", Value::Null, "cmnd/porch/POWER1 ON"),
        (
            "Porch Lantern",
            "set_color_temperature",
            json!(2500),
            "cmnd/porch/POWER4 ON; cmnd/porch/CT 400",
        ),
        ("Porch 1", "close", Value::Null, "cmnd/porch/Backlog ShutterClose1; cmnd/porch/STATUS 10"),
    ] {
        assert_eq!(rig.sent(name, action, value), expected);
    }
}

#[test]
fn what_cannot_report_a_change_is_not_waited_for() {
    let mut rig = Rig::new(announced());
    assert_eq!(rig.act("Pump", "turn_on", ()), "on");
    assert_eq!(rig.act("Shed Vent", "set_tilt", 10), "sent");
    rig.answer("stat/porch/RESULT", json!({"Shutter1": {"Position": 90, "Direction": -1}}));
    assert_eq!(rig.act("Porch 1", "close", ()), "closing");
    rig.server.borrow_mut().is_stalled = true;
    assert_eq!(rig.act("Pump", "turn_on", ()), "underway");
}

#[test]
fn devices_fade_go_offline_and_leave() {
    let mut rig = Rig::new(announced());
    rig.wait(4);
    assert_eq!(words(&rig.publish("shed/pir", json!("ON"))), ["on"]);
    assert_eq!(words(&rig.wait(6)), ["off"]);
    assert_eq!(words(&rig.publish("shed/bell", json!("ring"))), ["ring"]);
    assert_eq!(words(&rig.publish("zwave/status", json!({"value": false}))), ["unavailable"]);
    assert_eq!(words(&rig.publish("zwave/4/status", json!({"value": true}))), ["unavailable"]);
    rig.devices();
    assert!(rig.publish("homeassistant/device/shed/config", json!("")).devices_changed);
    assert!(rig.devices().iter().all(|device| !device.name.starts_with("Shed")));
}
