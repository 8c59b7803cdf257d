use super::*;

pub const CEILING: &str = "zigbee2mqtt/kitchen/ceiling";

fn expose(kind: &str, name: &str, access: u8, rest: Value) -> Value {
    let mut expose = json!({"type": kind, "name": name, "property": name, "access": access});
    expose.as_object_mut().unwrap().extend(rest.as_object().cloned().unwrap_or_default());
    expose
}

fn listed(address: &str, name: &str, exposes: Value) -> Value {
    json!({"ieee_address": address, "friendly_name": name, "definition": {"vendor": "Acme", "exposes": exposes}})
}

fn on_off(property: &str) -> Value {
    expose(
        "binary",
        "state",
        7,
        json!({"property": property, "value_on": "ON", "value_off": "OFF"}),
    )
}

fn bulb(address: &str, name: &str) -> Value {
    let features = [
        on_off("state"),
        expose("numeric", "brightness", 7, json!({"value_max": 254})),
        expose("numeric", "color_temp", 7, json!({"value_min": 250, "value_max": 454})),
        expose("composite", "color_xy", 7, json!({"property": "color"})),
    ];
    listed(address, name, json!([{"type": "light", "features": features}]))
}

pub fn network() -> Value {
    let gang = |side: &str| json!({"type": "switch", "endpoint": side, "features": [on_off(&format!("state_{side}"))]});
    let choice =
        |name, access, values: &[&str]| expose("enum", name, access, json!({"values": values}));
    let whole = |kind, features: &[Value]| json!([{"type": kind, "features": features}]);
    let valve = [
        expose("numeric", "current_heating_setpoint", 7, json!({"value_min": 5, "value_max": 30})),
        choice("system_mode", 7, &["off", "auto", "heat"]),
        choice("preset", 3, &["eco", "boost"]),
    ];
    let blind = [
        choice("state", 3, &["OPEN", "CLOSE", "STOP"]),
        expose("numeric", "position", 7, json!({})),
    ];
    let lock = [
        expose("binary", "state", 7, json!({"value_on": "LOCK", "value_off": "UNLOCK"})),
        choice("lock_state", 1, &["not_fully_locked", "locked", "unlocked"]),
    ];
    let contact = expose("binary", "contact", 1, json!({"value_on": false, "value_off": true}));
    let members = ["0x01", "0x02"].map(|address| json!({"ieee_address": address, "endpoint": 1}));
    json!({
        "zigbee2mqtt/bridge/state": {"state": "online"},
        "zigbee2mqtt/bridge/devices": [
            {"ieee_address": "0x00", "friendly_name": "Coordinator", "definition": null},
            bulb("0x01", "kitchen/ceiling"),
            bulb("0x02", "kitchen_counter_lamp"),
            listed("0x03", "hall switch", json!([gang("left"), gang("right")])),
            listed("0x04", "upstairs/study/radiator", whole("climate", &valve)),
            listed("0x05", "study blind", whole("cover", &blind)),
            listed("0x06", "front door", whole("lock", &lock)),
            listed("0x07", "study window", json!([contact, expose("numeric", "linkquality", 1, json!({}))])),
            listed("0x0008", "0x0008", json!([choice("action", 1, &["single", "double"])])),
        ],
        "zigbee2mqtt/bridge/groups": [
            {"id": 1, "friendly_name": "cooking", "members": members, "scenes": [{"id": 4, "name": "supper"}]},
        ],
        "homeassistant/light/0x01/light/config":
            {"name": null, "command_topic": format!("{CEILING}/set"), "device": {"identifiers": ["zigbee2mqtt_0x01"]}},
    })
}

#[test]
fn each_device_is_listed_once_with_its_room() {
    let listed = Rig::new(network()).devices().into_iter();
    let listed: Vec<_> = listed
        .map(|it| format!("{} {} in {}", it.id, it.name, it.area.unwrap_or_default()))
        .collect();
    let expected = [
        "binary_sensor.0x07_contact Study Window in Study",
        "climate.0x04 Study Radiator in Study",
        "cover.0x05 Study Blind in Study",
        "event.0x0008_action Acme 0008 in ",
        "light.0x01 Kitchen Ceiling in Kitchen",
        "light.0x02 Kitchen Counter Lamp in Kitchen",
        "light.group_1 Cooking in Kitchen",
        "lock.0x06 Front Door in ",
        "scene.group_1_scene_4 Cooking Supper in Kitchen",
        "switch.0x03_left Hall Switch Left in Hall",
        "switch.0x03_right Hall Switch Right in Hall",
    ];
    assert_eq!(listed, expected);
}

#[test]
fn an_opener_is_named_as_one_and_offers_no_other_way_in() {
    let flag = |name| expose("binary", name, 3, json!({"value_on": true, "value_off": false}));
    let mut opener = listed("0x01", "relay", json!([flag("trigger"), flag("hold_open")]));
    opener["definition"]["description"] = "Garage door opener".into();
    let devices = Rig::new(json!({"zigbee2mqtt/bridge/devices": [opener]})).devices();
    assert!(matches!(&devices[..], [it] if it.name == "Relay Garage Door" && it.can("turn_on")));
}

#[test]
fn rooms_are_guessed_from_names() {
    for (path, expected) in [
        ("lights/kitchen", "Kitchen Lights/Kitchen/"),
        ("snug/lights/reading", "Snug Reading/Snug/"),
        ("home/first_floor/master_bedroom/lamp", "Master Bedroom Lamp/Master Bedroom/First Floor"),
        ("Küche/Küche Decke", "Küche Decke/Küche/"),
        ("lamp-living-room", "Lamp Living Room/Living Room/"),
        ("Guest bathroom TV", "Guest Bathroom TV/Guest Bathroom/"),
        ("sensors/freezer", "Freezer//"),
    ] {
        let english::Whereabouts { name, area, floor } = english::whereabouts(path);
        assert_eq!(
            format!("{name}/{}/{}", area.unwrap_or_default(), floor.unwrap_or_default()),
            expected
        );
    }
}

#[test]
fn actions_are_worded_as_the_exposes_say() {
    let mut rig = Rig::new(network());
    for (name, action, value, expected) in [
        (
            "Kitchen Ceiling",
            "set_brightness",
            json!(50),
            r#"ceiling/set {"brightness":127,"state":"ON"}"#,
        ),
        ("Kitchen Ceiling", "set_color", json!("warm white"), r#"{"color_temp":370,"state":"ON"}"#),
        (
            "Kitchen Ceiling",
            "set_color",
            json!("red"),
            r#"{"color":{"x":0.6401,"y":0.33},"state":"ON"}"#,
        ),
        ("Hall Switch Right", "turn_off", Value::Null, r#"hall switch/set {"state_right":"OFF"}"#),
        ("Study Radiator", "set_temperature", json!(20.5), r#"{"current_heating_setpoint":20.5}"#),
        ("Study Radiator", "turn_on", Value::Null, r#"{"system_mode":"heat"}"#),
        ("Study Radiator", "set_preset", json!("Boost"), r#"{"preset":"boost"}"#),
        ("Study Blind", "stop", Value::Null, r#"{"state":"STOP"}"#),
        ("Cooking Supper", "turn_on", Value::Null, r#"cooking/set {"scene_recall":4}"#),
    ] {
        let sent = rig.sent(name, action, value);
        assert!(sent.ends_with(expected), "{sent}");
    }
    assert_eq!(rig.act("Study Radiator", "set_temperature", 35), "It goes from 5 to 30.");
    assert_eq!(rig.act("Study Radiator", "set_mode", "cool"), "It has no setting called cool.");
    assert!(rig.act("Kitchen Ceiling", "set_color_temperature", 6500).contains("4"));
}

#[test]
fn a_group_names_its_members_so_that_it_is_not_driven_beside_them() {
    let mut rig = Rig::new(network());
    assert_eq!(rig.device("Cooking").details, json!({"members": ["light.0x01", "light.0x02"]}));
    assert_eq!(rig.sent("Cooking", "turn_off", ()), r#"zigbee2mqtt/cooking/set {"state":"OFF"}"#);
}

#[test]
fn changes_presses_and_availability_are_told() {
    let mut rig = Rig::new(network());
    rig.devices();
    for (topic, payload, expected) in [
        ("study window", json!({"contact": false}), &["on"][..]),
        ("study window", json!({"contact": false, "linkquality": 3}), &[]),
        ("study window", json!("{garbage"), &[]),
        ("study window/availability", json!("offline"), &["unavailable"]),
        ("study window/availability", json!({"state": "online"}), &["on"]),
        ("0x0008", json!({"action": "single"}), &["single"]),
        ("0x0008", json!({"action": ""}), &[]),
        ("0x0008", json!({"action": "single"}), &["single"]),
        ("0x0008/availability", json!("online"), &[]),
    ] {
        assert_eq!(
            words(&rig.publish(&format!("zigbee2mqtt/{topic}"), payload)),
            expected,
            "{topic}"
        );
    }
    rig.publish("zigbee2mqtt/bridge/state", json!({"state": "offline"}));
    assert_eq!(rig.act("Kitchen Ceiling", "turn_on", ()), "It is offline.");
}

#[test]
fn devices_are_asked_for_their_states_one_at_a_time_and_once() {
    let mut rig = Rig::new(network());
    rig.devices();
    rig.wait(1);
    assert_eq!(rig.server.borrow().published.len(), 1);
    rig.wait(60);
    let asked = &rig.server.borrow().published;
    assert!(
        asked.len() == 8 && asked.iter().all(|(topic, _)| topic.ends_with("/get")),
        "{asked:?}"
    );
}

#[test]
fn a_renamed_device_keeps_its_id_and_its_state() {
    let mut rig = Rig::new(network());
    rig.answer(
        CEILING,
        json!({"state": "ON", "brightness": 127, "color_temp": 370, "color_mode": "color_temp"}),
    );
    let lit = json!({"state": "on", "attributes": {"brightness": 50, "color_temperature": 2700}});
    assert_eq!(rig.state("Kitchen Ceiling"), lit);
    assert!(!rig.publish("zigbee2mqtt/bridge/devices", json!("[{]")).devices_changed);
    assert!(
        rig.publish("zigbee2mqtt/bridge/devices", json!([bulb("0x01", "hall/pendant")]))
            .devices_changed
    );
    assert_eq!(
        (rig.device("Hall Pendant").id, rig.state("Hall Pendant")),
        ("light.0x01".to_owned(), lit)
    );
    assert_eq!(rig.devices().iter().filter(|it| !it.id.contains("group")).count(), 1);
}
