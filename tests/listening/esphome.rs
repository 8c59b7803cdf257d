//! ESPHome satellites, against a simulator that `aioesphomeapi` accepts.

use std::process::Command;
use std::thread;
use std::time::Duration;

use jarvis_test_support::namespace::{LAN_ADDRESS, isolated};
use jarvis_test_support::simulator::script;
use jarvis_test_support::sound::wait_until;
use jarvis_test_support::{Home, assert_contains};
use serde_json::{Value, json};

use super::kitchen::{KEY, Kitchen, satellite};
use super::{Running, text_of};

const OTHER_KEY: &str = "Hx4dHBsaGRgXFhUUExIREA8ODQwLCgkIBwYFBAMCAQA=";

fn warning(kitchen: &Kitchen) -> String {
    let is_warning = |line: &Value| line.as_str().is_some_and(|it| it.contains("satellite in"));
    kitchen.host.next(is_warning).to_string()
}

/// The HTTP status, which is `000` if nothing answers.
fn fetch(url: &str, from: &str) -> String {
    let options = ["-s", "-o", "/dev/null", "-w", "%{http_code}", "--noproxy", "*", "--interface"];
    let output = Command::new("curl").args(options).args([from, url]).output().unwrap();
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn aioesphomeapi_accepts_the_simulator() {
    let home = Home::new();
    for key in [&[][..], &[KEY]] {
        let (mut satellite, address) = satellite(&home, &[&["127.0.0.1"], key].concat());
        let port = address.rsplit(':').next().unwrap();
        let client =
            Running::start(&mut script(&home, "esphome_client.py", &[&[port], key].concat()));
        satellite.event("subscribed");
        satellite.tell(json!({"press": 0}));
        let expected = json!({
            "event": "done", "features": 125, "wake_words": ["okay_nabu"], "chunk_bytes": 1024,
            "entities": ["LED Ring", "Mute", "Wake sound", "Player"],
        });
        assert_eq!(client.event("done"), expected);
        assert_eq!(satellite.event("timer")["name"], "tea");
    }
}

#[test]
fn a_spoken_command_switches_a_device_and_a_question_needs_no_wake_word() {
    let home = Home::with_models();
    let mut kitchen = Kitchen::open(&home);
    assert_contains(kitchen.command("Turn on the light"), "Kitchen Light");
    assert_eq!(home.state("light.kitchen_light"), "on");

    kitchen.wake_and_say(&["Set a timer", "Five minutes"]);
    assert_contains(text_of(&kitchen.sound()), "how long");
    assert_eq!(kitchen.satellite.event("timer")["seconds"], 300);
    kitchen.satellite.event("idle");

    kitchen.command("Set the volume to 20 percent");
    assert_eq!(home.json(&["rooms"])[0]["state"]["attributes"]["volume"], 20);
}

#[test]
fn a_run_ends_when_nothing_is_said_and_half_a_command_is_not_obeyed() {
    let home = Home::with_models();
    let mut kitchen = Kitchen::open(&home);
    kitchen.wake_and_say(&[]);
    kitchen.satellite.event("listening");
    home.ask("announce that dinner is ready");
    kitchen.satellite.event("idle");
    assert_contains(text_of(&kitchen.sound()), "dinner is ready");
    kitchen.satellite.event("idle");

    let half =
        super::recording(&home, "half.wav", &super::talk(&home, &[("Turn on the light", 0.0)]));
    kitchen.satellite.tell(json!({"trouble": "weak signal", "say": [half], "press": 0}));
    kitchen.satellite.event("idle");
    kitchen.satellite.tell(json!({"trouble": null, "press": 2}));
    assert_eq!(kitchen.satellite.event("error")["code"], "wake-engine-missing");
    assert_contains(warning(&kitchen), "leaves its wake word to the host");
    assert_eq!(home.state("light.kitchen_light"), "off");
}

#[test]
fn a_timer_is_shown_and_its_ring_is_stopped_from_either_side() {
    let home = Home::new();
    let mut kitchen = Kitchen::open(&home);
    let ask = |room, text| home.jarvis(&["ask", "--room", room, text]).ok();
    let timer = |kitchen: &Kitchen| {
        let timer = kitchen.satellite.event("timer");
        json!([timer["change"], timer["name"], timer["left"].as_u64().unwrap().div_ceil(300) * 5])
    };
    ask("Bedroom", "set a nap timer for 30 minutes");
    ask("Kitchen", "set a pasta timer for 10 minutes");
    assert_eq!(timer(&kitchen), json!(["STARTED", "pasta", 10]));
    ask("Kitchen", "add 5 minutes to the pasta timer");
    assert_eq!(timer(&kitchen), json!(["UPDATED", "pasta", 15]));
    kitchen.satellite.tell(json!({"restart": true}));
    assert_eq!(timer(&kitchen), json!(["STARTED", "pasta", 15]));
    ask("Kitchen", "cancel the pasta timer");
    assert_eq!(timer(&kitchen)[0], "CANCELLED");

    let ring = |kitchen: &Kitchen| {
        ask("Kitchen", "set a timer for 1 second");
        while kitchen.sound()["seconds"].as_f64() < Some(5.0) {}
    };
    ring(&kitchen);
    home.jarvis(&["alerts", "dismiss", "--all"]).ok();
    kitchen.satellite.event("hushed");
    ring(&kitchen);
    // A sound that ends at once is taken to have failed.
    thread::sleep(Duration::from_secs(1));
    assert_eq!(home.json(&["alerts"])[0]["priority"], "ring");
    kitchen.satellite.tell(json!({"press": 0}));
    wait_until("the alarm is silenced", || home.json(&["alerts"]) == json!([]));
}

#[test]
fn a_sound_is_only_for_its_satellite_and_only_for_a_while() {
    let home = Home::new();
    let mut kitchen = Kitchen::open(&home);
    kitchen.satellite.tell(json!({"trouble": "firewall"}));
    home.ask("announce that dinner is ready");
    kitchen.satellite.event("unplayed");
    assert_contains(warning(&kitchen), "esphome.sound-port");

    home.ask("announce that dinner is getting cold");
    let url = kitchen.satellite.event("unplayed")["url"].as_str().unwrap().to_owned();
    assert_eq!(fetch(&url, "127.0.0.2"), "000");
    assert_eq!(fetch(&url.replace(".flac", "A.flac"), "127.0.0.1"), "404");
    assert_eq!(fetch(&url, "127.0.0.1"), "200");
    wait_until("it is withdrawn", || fetch(&url, "127.0.0.1") == "000");
}

#[test]
fn volume_mutes_and_the_wake_word_are_set_from_the_command_line() {
    let home = Home::new();
    let kitchen = Kitchen::open(&home);
    let set = |options: &[&str]| home.jarvis(&[&["rooms", "set", "kitchen"], options].concat());
    wait_until("it has told its state", || home.jarvis(&["rooms"]).ok().contains("Okay Nabu"));
    let row = set(&["--volume", "35", "--microphone", "off", "--wake-word", "hey jarvis"]).ok();
    assert_contains(row, "connected, \"Hey Jarvis\", volume 35, microphone off");
    assert_eq!(kitchen.satellite.event("player")["volume"], 0.35);
    assert_eq!(kitchen.satellite.event("microphone")["muted"], true);
    assert_contains(set(&["--speaker", "off"]).ok(), "speaker off");
    assert_eq!(kitchen.satellite.event("player")["muted"], true);
    assert_contains(set(&["--wake-word", "Computer"]).fails(2), "Okay Nabu, Hey Jarvis");

    drop(kitchen);
    assert_contains(set(&["--volume", "1"]).fails(7), "not connected");
    home.jarvis(&["rooms", "remove", "kitchen"]).ok();
    assert_eq!(home.json(&["rooms"]), json!([]));
}

#[test]
fn a_satellite_gives_way_to_another_player_in_its_room() {
    let home = Home::new();
    for room in ["Living Room", "Cellar"] {
        let (_satellite, address) = satellite(&home, &["127.0.0.1"]);
        home.jarvis(&["rooms", "add", room, &address]).ok();
    }
    for (text, room, is_meant) in [
        ("volume up", "Cellar", true),
        ("what's playing", "Cellar", false),
        ("volume up", "Living Room", false),
        ("mute", "Living Room", false),
        ("turn up the satellite", "Living Room", true),
        ("mute the microphone", "Living Room", true),
    ] {
        let plan = home.pipe(&["plan"], json!({"text": text, "room": room}).to_string()).ok();
        assert_contains(&plan, "devices");
        assert_eq!(plan.contains("\"satellite."), is_meant, "{text}: {plan}");
    }
}

#[test]
fn a_wrong_missing_or_needless_key_is_named_and_nothing_is_added() {
    let home = Home::new();
    let (_locked, locked) = satellite(&home, &["127.0.0.1", KEY]);
    let (_open, open) = satellite(&home, &["127.0.0.1"]);
    let add = |address, key| home.pipe(&["rooms", "add", "Den", address, "--key"], key);
    assert_contains(add(&locked, OTHER_KEY).fails(7), "the key is wrong");
    assert_contains(add(&locked, "hunter2").fails(2), "44 characters");
    assert_contains(add(&open, KEY).fails(7), "does not encrypt");
    assert_contains(home.jarvis(&["rooms", "add", "Den", &locked]).fails(7), "no key is set");
    assert_eq!(home.json(&["rooms"]), json!([]));

    home.jarvis(&["rooms", "add", "Den", &open]).ok();
    add(&locked, &format!("\u{FEFF}\"{KEY}\"\r\n")).ok();
    assert_eq!(home.json(&["rooms"])[1]["device"], "satellite.den_2");
    for file in std::fs::read_dir(home.path()).unwrap() {
        let bytes = std::fs::read(file.unwrap().path()).unwrap_or_default();
        assert!(!String::from_utf8_lossy(&bytes).contains(KEY));
    }
}

#[test]
fn a_satellite_in_trouble_is_survived_and_each_cause_is_named_once() {
    let home = Home::new();
    let mut kitchen = Kitchen::open(&home);
    kitchen.satellite.tell(json!({"restart": true, "trouble": "garbage"}));
    assert_contains(warning(&kitchen), "closed the connection");
    assert_contains(warning(&kitchen), "cannot be decrypted");
    for _ in 0..2 {
        kitchen.satellite.event("subscribed");
    }
    kitchen.satellite.tell(json!({"restart": true, "trouble": "held", "key": OTHER_KEY}));
    assert_contains(warning(&kitchen), "the key is wrong");
    home.pipe(&["rooms", "add", "Kitchen", &kitchen.address, "--key"], OTHER_KEY).ok();
    assert_contains(warning(&kitchen), "another server");
    kitchen.satellite.tell(json!({"trouble": "stall"}));
    assert_contains(warning(&kitchen), "stopped answering");
    kitchen.satellite.tell(json!({"trouble": null}));
    wait_until("it is back", || home.state("satellite.kitchen") == "standby");
    home.ask("announce that all is well");
    assert_contains(text_of(&kitchen.sound()), "all is well");
}

#[test]
fn a_satellite_is_found_by_mdns_and_added_by_its_name_if_that_is_within_reach() {
    isolated(|| {
        let home = Home::new();
        let (satellite, at) = satellite(&home, &[LAN_ADDRESS, KEY]);
        let address = at.replace(LAN_ADDRESS, "voice-0a1b2c.local");
        let add = |address| home.pipe(&["rooms", "add", "Hall", address, "--key"], KEY);
        home.jarvis(&["config", "set", "network.reach", "loopback"]).ok();
        for refused in [home.jarvis(&["rooms", "find"]), add(&address), add(&at)] {
            assert_contains(refused.fails(7), "network.reach");
        }

        home.jarvis(&["config", "set", "network.reach", "local"]).ok();
        let found = json!({
            "name": "Voice 0a1b2c", "address": address, "project": "Simulated.Voice", "needs_key": true,
        });
        wait_until("it is found", || home.json(&["rooms", "find"]) == json!([found]));
        add(&address).ok();
        let _host =
            Running::start(&mut home.command(&["serve", "--bind", "127.0.0.1:0", "--silent"]));
        satellite.event("subscribed");
        home.ask("announce that it works");
        assert_contains(satellite.event("sound")["url"].as_str().unwrap(), LAN_ADDRESS);
    });
}
