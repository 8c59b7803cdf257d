//! The `home-assistant` package against the real Home Assistant, read back from its side.

use std::env;
use std::process::Command;

use jarvis_test_support::hubs::{eventually, free_port, until_it_says};
use jarvis_test_support::simulator::Simulator;
use jarvis_test_support::{Home, OpenChat, assert_contains, project};
use serde_json::{Value, json};

/// A sentence, the entity that it changes, and an attribute with its value afterwards.
#[rustfmt::skip]
const ORDERS: &[(&str, &str, &str, &str)] = &[
    ("set the bed light to 40 percent", "light.bed_light", "brightness", "102"),
    ("brighten the bed light", "light.bed_light", "brightness", "153"),
    ("dim the bed light", "light.bed_light", "brightness", "102"),
    ("make the bed light blue", "light.bed_light", "rgb_color", "[0,0,255]"),
    ("set the bed light to 2500 kelvin", "light.bed_light", "color_temp_kelvin", "2500"),
    ("turn on curfew", "light.bed_light", "state", "off"),
    ("activate sunrise", "light.bed_light", "state", "on"),
    ("turn off the decorative lights", "switch.decorative_lights", "state", "off"),
    ("set the ceiling fan to 100 percent", "fan.ceiling_fan", "percentage", "100"),
    ("open the kitchen window", "cover.kitchen_window", "state", "open"),
    ("close the kitchen window", "cover.kitchen_window", "state", "closed"),
    ("set the hall window to 20 percent", "cover.hall_window", "current_position", "20"),
    ("open the sprinkler", "valve.sprinkler", "state", "open"),
    ("set the sprinkler to 30 percent", "valve.sprinkler", "current_position", "30"),
    ("close the sprinkler", "valve.sprinkler", "state", "closed"),
    ("unlock the front door", "lock.front_door", "state", "unlocked"),
    ("set the hvac to 19 degrees", "climate.hvac", "temperature", "19.0"),
    ("set the ecobee to 20 degrees", "climate.ecobee", "target_temp_high", "21.5"),
    ("turn off the hvac", "climate.hvac", "state", "off"),
    ("set the walkman volume to 50 percent", "media_player.walkman", "volume_level", "0.5"),
    ("turn up the volume on the walkman", "media_player.walkman", "volume_level", "0.6"),
    ("turn down the volume on the walkman", "media_player.walkman", "volume_level", "0.5"),
    ("mute the walkman", "media_player.walkman", "is_volume_muted", "true"),
    ("unmute the walkman", "media_player.walkman", "is_volume_muted", "false"),
    ("next track on the walkman", "media_player.walkman", "media_track", "2"),
    ("previous track on the walkman", "media_player.walkman", "media_track", "1"),
    ("pause the walkman", "media_player.walkman", "state", "paused"),
    ("resume the walkman", "media_player.walkman", "state", "playing"),
    ("start the vacuum", "vacuum.0_ground_floor", "state", "cleaning"),
    ("stop the vacuum", "vacuum.0_ground_floor", "state", "idle"),
    ("dock the vacuum", "vacuum.0_ground_floor", "state", "returning"),
    ("start the mower", "lawn_mower.mower", "state", "mowing"),
    ("turn off the mower", "lawn_mower.mower", "state", "paused"),
    ("dock the mower", "lawn_mower.mower", "state", "docked"),
];

fn start(home: &Home, port: &str) -> Simulator {
    let python = env::var_os("JARVIS_TEST_HOME_ASSISTANT");
    let mut command =
        Command::new(python.expect("JARVIS_TEST_HOME_ASSISTANT is unset: run scripts/test"));
    command.arg("-B").arg(project().join("tests/simulators/real_home_assistant.py"));
    Simulator::spawn(command.arg(port).arg(home.scratch().join("hass")))
}

/// Starting Home Assistant is slow, so one run goes through everything.
#[test]
fn sentences_drive_the_real_home_assistant() {
    let (home, port) = (Home::new(), free_port());
    let mut hass = start(&home, &port);
    set_up(&home, &mut hass, &port);
    only_what_is_exposed_is_listed(&home, &mut hass);
    single_turns_work_and_are_truthful(&home, &mut hass);

    let mut chat = home.open_chat();
    every_action_reaches_its_service(&mut chat, &mut hass);
    hass.set(json!({"states": {"light.ceiling_lights": "off"}}));
    until_it_says("No,", || chat.say("are the ceiling lights on"));
    hass.set(json!({"aliases": {"light.bed_light": "Glow Worm"}}));
    until_it_says("Glow Worm", || home.jarvis(&["devices", "state", "light.bed_light"]).ok());

    drop(hass);
    assert_contains(chat.say("turn on the bed light"), "Home Assistant did not answer");
    let mut hass = start(&home, &port);
    // Only a rescan after reconnecting, with nobody asking, can bring this one in.
    until_it_says("vacuum.1_first_floor", || home.jarvis(&["devices", "list"]).ok());
    until_it_says("Turned on", || chat.say("turn on the bed light"));
    assert_eq!(hass.report()["light.bed_light"]["state"], "on");
}

fn set_up(home: &Home, hass: &mut Simulator, port: &str) {
    home.jarvis(&["pantry", "install", "home-assistant", "--yes"]).ok();
    assert_contains(home.jarvis(&["devices", "list"]).ok(), "HA_REST_URL");
    let set = |key, value: &str| home.pipe(&["secret", "set", "home-assistant", key], value).ok();
    set("HA_REST_URL", &format!("http://127.0.0.1:{port}/"));
    set("HA_API_KEY", "not-the-token");
    let refusal = until_it_says("refused the access token", || scan(home, port));
    assert_contains(refusal, "`jarvis secret set home-assistant HA_API_KEY`");
    until_it_says("refused the access token", || home.jarvis(&["devices", "list"]).stderr);
    set("HA_API_KEY", hass.report()["token"].as_str().unwrap());
}

fn scan(home: &Home, port: &str) -> String {
    home.jarvis(&["devices", "scan", "--at", &format!("127.0.0.1:{port}")]).stdout
}

fn only_what_is_exposed_is_listed(home: &Home, hass: &mut Simulator) {
    let mut exposed = json!({
        "media_player.walkman": true, "valve.sprinkler": true, "lawn_mower.mower": true,
        "switch.ac": false,
    });
    for spare in ["1_first_floor", "2_second_floor", "3_third_floor", "4_fourth_floor"] {
        exposed[format!("vacuum.{spare}")] = json!(false);
    }
    hass.set(json!({"exposed": exposed, "aliases": {"light.kitchen_lights": "Worktop"}}));
    let listed = eventually(|| {
        let listed = home.json(&["devices", "list"])["devices"].take();
        let is_ready = find(&listed, "light.kitchen_lights")["state"] == "on";
        if is_ready { Ok(listed) } else { Err(listed.to_string()) }
    });
    let kitchen = find(&listed, "light.kitchen_lights");
    assert_eq!((&kitchen["area"], &kitchen["aliases"]), (&json!("Kitchen"), &json!(["Worktop"])));
    assert_eq!(find(&listed, "cover.garage_door")["actions"], json!(["open", "close"]));
    assert_eq!(find(&listed, "sensor.outside_temperature")["attributes"]["unit"], "°C");
    // Hidden by choice, hidden by default, and of the demo home.
    for absent in ["switch.ac", "media_player.bedroom", "light.desk_lamp"] {
        assert_eq!(find(&listed, absent), &Value::Null);
    }
}

fn find<'a>(listed: &'a Value, id: &str) -> &'a Value {
    listed.as_array().unwrap().iter().find(|device| device["id"] == id).unwrap_or(&Value::Null)
}

fn single_turns_work_and_are_truthful(home: &Home, hass: &mut Simulator) {
    let says = |sentence, words| {
        until_it_says(words, || {
            let output = home.jarvis(&["ask", sentence]);
            output.stdout + &output.stderr
        })
    };
    says("turn off the worktop", "Turned off");
    assert_eq!(hass.report()["light.kitchen_lights"]["state"], "off");
    let reply = says("turn on all the lights", "didn't work for the Beacon. It did not answer.");
    assert_contains(reply, "Turned on");
    assert_eq!(hass.report()["light.kitchen_lights"]["state"], "on");
    says("make the beacon red", "Beacon can't");
    says("lock the poorly installed door", "is still locking");

    hass.set(json!({
        "states": {"light.office_rgbw_lights": "unavailable"},
        "exposed": {"fan.living_room_fan": false},
    }));
    says("turn off the lights in the office", "has no contact with it");
    says("turn on the living room fan", "no longer exposes it");
    assert_eq!(hass.report()["fan.living_room_fan"]["state"], "off");
}

fn every_action_reaches_its_service(chat: &mut OpenChat, hass: &mut Simulator) {
    for &(sentence, entity, attribute, expected) in ORDERS {
        // With this reply nothing was sent, so even a step may be asked for again.
        let reply = eventually(|| match chat.say(sentence) {
            reply if reply.contains("Home Assistant did not answer") => Err(reply),
            reply => Ok(reply),
        });
        eventually(|| match hass.report()[entity][attribute].to_string() {
            now if now.trim_matches('"') == expected => Ok(()),
            now => Err(format!("{attribute} is {now} after {sentence:?} and {reply:?}")),
        });
    }
}
