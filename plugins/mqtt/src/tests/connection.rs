use super::*;

#[test]
fn the_login_is_framed_as_the_specification_says() {
    let mut rig = Rig::new(network());
    rig.host.set_setting("MQTT_USERNAME", "me");
    rig.host.set_sealed("MQTT_PASSWORD", "pässword");
    rig.devices();
    let login = &rig.server.borrow().login;
    assert_eq!(login[..14], *b"\x10\x2d\0\x04MQTT\x04\xc2\0\x3c\0\x12");
    assert_eq!(login[32..], *"\0\x02me\0\x09pässword".as_bytes());
}

#[test]
fn a_wrong_setting_is_named() {
    for (key, value, named) in [
        ("MQTT_URL", "http://broker.local:1883", "mqtt://HOST:1883"),
        ("MQTT_URL", "mqtt://me:secret@broker.local", "MQTT_PASSWORD"),
        ("MQTT_CERTIFICATE", "/etc/ca.crt", "SHA-256"),
        ("MQTT_ZIGBEE_TOPIC", "zigbee2mqtt/#", "without + or #"),
        ("MQTT_ZIGBEE_TOPIC", "zigbee/", "no devices under zigbee,"),
    ] {
        let mut rig =
            Rig::new(json!({"zigbee2mqtt/bridge/devices": [], "zigbee/bridge/groups": []}));
        rig.host.set_setting("MQTT_URL", "MQTTS://[fd00::1]/");
        rig.host.set_setting(key, value);
        let error = rig.mqtt.discover(None).unwrap_err();
        assert!(error.message.contains(named), "{error}");
    }
}

#[test]
fn an_outage_is_named_once_and_keeps_the_devices_but_not_their_states() {
    type Fault = fn(&Rig);
    let faults: [(Fault, &str); 4] = [
        (|rig| rig.host.close_connections(), "was lost"),
        (|_| {}, "stopped answering"),
        (|rig| rig.host.push_tcp(b"HTTP/1.1 400"), "not MQTT"),
        (|rig| rig.host.push_tcp(b"\x30\xff\xff\xff\x7f"), "over 96 megabytes"),
    ];
    for (fault, cause) in faults {
        let mut rig = Rig::new(network());
        let devices = rig.devices();
        rig.publish("zigbee2mqtt/front door", json!({"state": "LOCK"}));
        assert_eq!(rig.act("Hall Switch Left", "turn_on", ()), "underway");
        *rig.server.borrow_mut() = Server { is_stalled: true, ..Server::default() };
        fault(&rig);
        let news = rig.wait(120);
        assert!(matches!(failures(&news)[..], [why] if why.contains(cause)), "{news:?}");
        assert_eq!(words(&news), ["unavailable"; 10]);
        rig.server.borrow_mut().is_stalled = false;
        assert_eq!(words(&rig.wait(20)), ["unknown"; 10]);
        assert_eq!(rig.devices(), devices);
        assert!(matches!(&rig.host.logs()[..], [line] if line.contains(cause)), "{cause}");
    }
}
