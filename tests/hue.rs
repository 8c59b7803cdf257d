//! The `hue` package against a simulated bridge, which the real aiohue also accepts.

use jarvis_test_support::hubs::{free_port, until_it_says};
use jarvis_test_support::simulator::{Simulator, script};
use jarvis_test_support::{Home, assert_contains, run};
use serde_json::{Value, json};

fn start(home: &Home, port: &str, certificate: &str) -> Simulator {
    Simulator::start(home, "hue_bridge.py", &[port, certificate])
}

/// Both streams, whether or not it succeeds.
fn said(home: &Home, args: &[&str]) -> String {
    let output = home.jarvis(args);
    output.stdout + &output.stderr
}

fn pair(home: &Home, address: &str) {
    let mut seen = String::new();
    until_it_says("Paired with", || {
        seen += &said(home, &["devices", "pair", "hue", address]);
        seen.clone()
    });
    assert_contains(seen, "Press the round button");
}

/// The last command, where the bridge heard any.
fn last_put(report: &Value) -> Option<&str> {
    let heard = report["heard"].as_array().unwrap().iter().filter_map(Value::as_str);
    heard.filter_map(|request| request.strip_prefix("PUT ")).next_back()
}

#[test]
fn the_real_aiohue_accepts_the_simulator() {
    let (home, port) = (Home::new(), free_port());
    let mut bridge = start(&home, &port, "first.pem");
    let output = run(&mut script(&home, "hue_client.py", &[&format!("127.0.0.1:{port}")]), "");
    assert!(!output.stderr.contains("aiohue"), "{output:#?}");
    let is_on: Value = serde_json::from_str(&output.ok()).unwrap();
    assert_eq!([&is_on["Larder"], &is_on["Desk Lamp"], &is_on["Fountain"]], [true, true, false]);
    let now = bridge.report();
    assert_eq!(now["Sink"]["dimming"]["brightness"], 80);
    assert_eq!(now["Counter"]["color"]["xy"], json!({"x": 0.2, "y": 0.7}));
    assert_eq!(now["Island"]["color_temperature"]["mirek"], 250);
}

#[test]
fn a_paired_bridge_obeys_and_its_mishaps_are_survived() {
    let (home, port) = (Home::new(), free_port());
    let address = format!("127.0.0.1:{port}");
    let mut bridge = start(&home, &port, "first.pem");
    home.jarvis(&["pantry", "install", "hue", "--yes"]).ok();
    let cure = format!("`jarvis devices pair hue {address}`");
    until_it_says(&cure, || said(&home, &["devices", "scan", "--at", &address]));
    pair(&home, &address);
    until_it_says("8 devices", || said(&home, &["devices", "scan", "--at", &address]));
    until_it_says("Turned on", || said(&home, &["ask", "turn on the fountain"]));
    assert_eq!(bridge.report()["Fountain"]["on"]["on"], true);

    let mut chat = home.open_chat();
    let mut says = |sentence: &str, words: &str| until_it_says(words, || chat.say(sentence));
    lights_rooms_and_scenes_obey(&mut says, &mut bridge);
    failures_are_named(&mut says, &mut bridge);

    let silence = "didn't work for the Desk Lamp. The Hue bridge did not answer.";
    bridge.set(json!({"is_silent": true}));
    home.expect("turn off the desk lamp", silence);
    drop(bridge);
    says("turn on the desk lamp", silence);
    let mut bridge = start(&home, &port, "first.pem");
    says("turn on the desk lamp", "Turned on");
    assert_eq!(bridge.report()["Desk Lamp"]["on"]["on"], true);

    drop(bridge);
    let mut bridge = start(&home, &port, "second.pem");
    assert_contains(says("turn on the desk lamp", "certificate is not the one"), &cure);
    until_it_says("certificate is not the one", || {
        said(&home, &["devices", "scan", "--at", &address])
    });
    assert_eq!(bridge.report()["heard"], json!([]), "the key went to another certificate");
    pair(&home, &address);
    says("turn on the desk lamp", "Turned on");

    bridge.set(json!({"key": "revoked"}));
    assert_contains(says("turn off the desk lamp", "has forgotten Jarvis"), &cure);
}

fn lights_rooms_and_scenes_obey(
    says: &mut impl FnMut(&str, &str) -> String,
    bridge: &mut Simulator,
) {
    says("turn on the kitchen lights", "Turned on");
    let now = bridge.report();
    assert_eq!(last_put(&now), Some("grouped_light"));
    let is_on = ["Counter", "Island", "Sink", "Larder", "Desk Lamp"].map(|it| &now[it]["on"]["on"]);
    assert_eq!(is_on, [true, true, true, true, false]);

    says("set the desk lamp to 30 percent", "Set the Desk Lamp to 30");
    assert_eq!(bridge.report()["Desk Lamp"]["dimming"]["brightness"], 30.0);
    says("dim the desk lamp", "Dimmed");
    assert!(bridge.report()["Desk Lamp"]["dimming"]["brightness"].as_f64().unwrap() <= 10.0);
    says("make the desk lamp green", "to green");
    assert!(bridge.report()["Desk Lamp"]["color"]["xy"]["y"].as_f64().unwrap() > 0.55);
    says("what colour is the desk lamp", "is green");
    says("set the desk lamp to 2200 kelvin", "to 2200 kelvin");
    assert_eq!(bridge.report()["Desk Lamp"]["color_temperature"]["mirek"], 454);
    says("set the desk lamp to 9000 kelvin", "goes from 2200 to 6500 kelvin");
    says("make the shelf lamp red", "Shelf Lamp can't");

    says("activate twilight", "Started Twilight");
    assert_eq!(bridge.report()["Shelf Lamp"]["dimming"]["brightness"], 12.0);

    // Every light but the plug: the home's group would switch that too.
    bridge.set(json!({"busy_answers": 2}));
    says("turn off all the lights", "Turned off 6 lights");
    let now = bridge.report();
    let is_on = ["Counter", "Shelf Lamp", "Fountain"].map(|it| &now[it]["on"]["on"]);
    assert_eq!(is_on, [false, false, true]);
}

fn failures_are_named(says: &mut impl FnMut(&str, &str) -> String, bridge: &mut Simulator) {
    bridge.set(json!({"doubted": ["Larder", "Desk Lamp"]}));
    for lights in ["desk lamp", "kitchen lights"] {
        let reply = says(&format!("turn off the {lights}"), "Turned off");
        assert!(!reply.contains("didn't work"), "{reply}");
    }
    bridge.set(json!({"unpowered": ["Larder", "Shelf Lamp"]}));
    for (room, lamp) in [("kitchen", "Larder"), ("study", "Shelf Lamp")] {
        let named = format!("didn't work for the {lamp}. The Hue bridge has no contact with it.");
        assert_contains(says(&format!("turn on the {room} lights"), &named), "Turned on");
    }
    says("is the shelf lamp on", "can't get the state");

    for garbage in ["", "<html>", "[1]", r#"{"data": 5, "errors": 5}"#] {
        bridge.set(json!({"garbage": garbage}));
        says("turn off the desk lamp", "made no sense");
    }
    bridge.set(json!({"garbage": null}));
}
