//! The `mqtt` package against a real mosquitto, with a simulated Zigbee2MQTT on it.

use std::fs;
use std::process::Command;

use jarvis_test_support::hubs::{eventually, free_port, until_it_says};
use jarvis_test_support::served::{Events, Served};
use jarvis_test_support::simulator::Simulator;
use jarvis_test_support::{Home, assert_contains, run};
use serde_json::{Value, json};

use crate::listening::kitchen::Kitchen;

const PASSWORD: &str = "zebra \"crossing\" é";
const LOGIN: [&str; 3] = ["--login", "jarvis", PASSWORD];

/// Dropping a simulator stops it.
struct Network {
    home: Home,
    port: String,
    bridge: Simulator,
    broker: Option<Simulator>,
}

impl Network {
    fn start(broker_options: &[&str], bridge_options: &[&str]) -> Self {
        Self::of(Home::new(), broker_options, bridge_options)
    }

    fn of(home: Home, broker_options: &[&str], bridge_options: &[&str]) -> Self {
        let port = free_port();
        let start =
            |name, options: &[&str]| Simulator::start(&home, name, &[&[&*port], options].concat());
        let (broker, bridge) =
            (start("mosquitto.py", broker_options), start("zigbee2mqtt.py", bridge_options));
        home.jarvis(&["pantry", "install", "mqtt", "--yes"]).ok();
        let network = Self { home, port, bridge, broker: Some(broker) };
        network.set("MQTT_URL", &format!("mqtt://127.0.0.1:{}", network.port));
        network
    }

    fn set(&self, key: &str, value: &str) {
        self.home.pipe(&["secret", "set", "mqtt", key], value).ok();
    }

    /// Scans until what is printed holds these words.
    #[track_caller]
    fn scan_says(&self, words: &str) {
        until_it_says(words, || {
            let output = self.home.jarvis(&["devices", "scan"]);
            output.stdout + &output.stderr
        });
    }
}

fn last_command(bridge: &mut Simulator) -> String {
    let commands = bridge.report()["commands"].as_array().cloned().unwrap();
    commands
        .last()
        .map_or_else(String::new, |it| format!("{} {}", it["device"].as_str().unwrap(), it["set"]))
}

#[track_caller]
fn until_state(events: &mut Events, device: &str, state: &str) {
    let is_it = |event: &Value| event["device"] == device && event["state"] == state;
    assert!(events.0.any(|event| is_it(&event)), "{device} never was {state}");
}

#[test]
fn sentences_work_zigbee_devices_and_discovered_ones() {
    let mut network = Network::start(&[], &[]);
    let config =
        json!({"~": "shed/heater", "name": "Shed Heater", "stat_t": "~/state", "cmd_t": "~/state"});
    network.bridge.set(json!({"publish": {"homeassistant/switch/shed/heater/config": config}}));
    network.scan_says("mqtt");
    let Network { home, bridge, .. } = &mut network;
    for (sentence, reply, command) in [
        ("is the hallway light on", "off", ""),
        ("turn on the kitchen ceiling", "Turned on", r#"kitchen/ceiling {"state":"ON"}"#),
        (
            "set the hallway light to 50 percent",
            "50",
            r#"hallway_light {"brightness":127,"state":"ON"}"#,
        ),
        ("turn on the porch switch right", "Turned on", r#"porch switch {"state_right":"ON"}"#),
        ("turn off the cooking lights", "Turned off", r#"cooking lights {"state":"OFF"}"#),
        (
            "set the study radiator to 21 degrees",
            "21",
            r#"study/radiator {"current_heating_setpoint":21}"#,
        ),
        ("turn on the shed heater", "Turned on", ""),
    ] {
        assert_contains(home.ask(sentence), reply);
        assert_eq!(last_command(bridge), command, "{sentence}");
    }
    bridge.set(json!({"unplugged": ["kitchen/ceiling"], "timeout": 0.2}));
    assert_contains(
        home.jarvis(&["ask", "turn on the kitchen ceiling"]).stdout,
        "It did not answer.",
    );
    let offline = json!({"zigbee2mqtt/hallway_light/availability": {"state": "offline"}});
    bridge.set(json!({"publish": offline}));
    until_it_says("unavailable", || home.state("Hallway Light"));
    assert_contains(home.jarvis(&["ask", "turn off the hallway light"]).stdout, "It is offline.");
}

#[test]
fn a_command_spoken_to_a_satellite_switches_a_zigbee_light_and_is_answered_there() {
    let mut network = Network::of(Home::with_models(), &[], &[]);
    network.scan_says("mqtt");
    let mut kitchen = Kitchen::open(&network.home);
    assert_contains(kitchen.command("turn on the hallway light"), "Hallway Light");
    until_it_says(r#"hallway_light {"state":"ON"}"#, || last_command(&mut network.bridge));
}

#[test]
fn a_password_and_the_broker_s_own_certificate_are_asked_for_and_used() {
    let secure = free_port();
    let network = Network::start(&[&LOGIN[..], &["--tls", &secure]].concat(), &LOGIN);
    network.scan_says("wants a user name and password");
    network.set("MQTT_USERNAME", "jarvis");
    network.set("MQTT_PASSWORD", "a wrong one");
    network.scan_says("refused the user name or password");
    network.set("MQTT_PASSWORD", PASSWORD);
    network.scan_says("14");

    network.set("MQTT_URL", &format!("mqtt://127.0.0.1:{secure}"));
    network.scan_says("must start with mqtts://");
    network.set("MQTT_URL", &format!("mqtts://127.0.0.1:{secure}"));
    network.scan_says("certificate is not trusted");
    network.set("MQTT_CERTIFICATE", &"0".repeat(64));
    network.scan_says("not the one that was pinned");
    let mut openssl = Command::new("openssl");
    openssl.args(["x509", "-noout", "-fingerprint", "-sha256", "-in"]);
    network.set(
        "MQTT_CERTIFICATE",
        &run(openssl.arg(network.home.scratch().join("broker.crt")), "").ok(),
    );
    until_it_says("Turned on", || {
        network.home.jarvis(&["ask", "turn on the kitchen ceiling"]).stdout
    });
}

#[test]
fn a_password_that_a_device_repeats_is_not_read() {
    let mut network = Network::start(&LOGIN, &LOGIN);
    network.set("MQTT_USERNAME", "jarvis");
    network.set("MQTT_PASSWORD", PASSWORD);
    let config = json!({"name": "Gossip", "stat_t": "gossip"});
    let said =
        json!({"homeassistant/sensor/gossip/config": config, "gossip": format!("<{PASSWORD}>")});
    network.bridge.set(json!({"publish": said}));
    network.scan_says("15");
    assert_eq!(network.home.state("Gossip"), format!("<{}>", "*".repeat(PASSWORD.len())));
}

#[test]
fn a_running_host_follows_changes_and_outlives_its_broker() {
    const DOOR: &str = "binary_sensor.0x00158d0000000009_contact";
    let mut network = Network::start(&[], &[]);
    network.scan_says("14");
    let Network { home, port, bridge, broker } = &mut network;
    let served = Served::with(home, &["--silent"]);
    let api = served.key("owner");
    let mut events = api.stream("GET", "/api/v1/events", Value::Null);
    let hears_the_door = |bridge: &mut Simulator, events: &mut Events| {
        until_it_says("off", || {
            bridge.set(json!({"reports": {"garage door": {"contact": true}}}));
            home.state(DOOR)
        });
        bridge.set(json!({"reports": {"garage door": {"contact": false}}}));
        until_state(events, DOOR, "on");
    };
    hears_the_door(bridge, &mut events);
    for _ in 0..2 {
        bridge.set(json!({"reports": {"bedside button": {"action": "single"}}}));
        until_state(&mut events, "event.0x00158d000000000b_action", "single");
    }

    bridge.set(json!({"rename": ["hallway_light", "landing/lamp"], "remove": "washing machine"}));
    eventually(|| match api.get("/api/v1/devices?states=false").ok().to_string() {
        listed if listed.contains("Landing Lamp") && !listed.contains("Washing") => Ok(()),
        listed => Err(listed),
    });

    let pid = fs::read_to_string(home.scratch().join("mosquitto.pid")).unwrap();
    run(Command::new("kill").args(["-STOP", pid.trim()]), "").ok();
    until_state(&mut events, DOOR, "unavailable");
    *broker = None;
    assert_contains(home.jarvis(&["ask", "turn on the landing lamp"]).stdout, "MQTT broker");
    *broker = Some(Simulator::start(home, "mosquitto.py", &[port]));
    hears_the_door(bridge, &mut events);
    let log = home.jarvis(&["plugin", "logs", "mqtt"]).ok();
    assert_eq!(log.matches("has stopped answering").count(), 1, "{log}");
}

#[test]
fn five_thousand_devices_are_listed_with_all_that_is_retained() {
    const LAST: &str = "room 99/lamp 4998";
    let mut network = Network::start(&[], &["--devices", "5000", "--changes", "200"]);
    network.bridge.set(json!({"publish": {format!("zigbee2mqtt/{LAST}/availability"): "offline"}}));
    network.scan_says("5014");
    until_it_says("unavailable", || network.home.state("Room 99 Lamp 4998"));
}
