//! The `harmony` and `apple` packages against simulators, and those against the reference clients.
//!
//! Each test has a network of its own, so the simulators use the real devices' ports.

use jarvis_test_support::lan::eventually;
use jarvis_test_support::namespace::{LAN_ADDRESS, isolated};
use jarvis_test_support::simulator::{Simulator, script};
use jarvis_test_support::{Home, assert_contains, run};
use serde_json::{Value, json};

const LOOPBACK: &str = "127.0.0.1";
const PIN: &str = "0427\n";

fn home_with(package: &str) -> Home {
    let home = Home::new();
    home.jarvis(&["pantry", "install", package, "--yes"]).ok();
    home
}

/// `name: state` for each device.
fn listed(home: &Home) -> Vec<String> {
    let line = |device: &Value| format!("{}: {}", device["name"], device["state"]).replace('"', "");
    home.json(&["devices", "list"])["devices"].as_array().unwrap().iter().map(line).collect()
}

fn hub(home: &Home, address: &str) -> Simulator {
    Simulator::start(home, "harmony_hub.py", &[address])
}

fn apple_tv(home: &Home, address: &str, port: &str) -> Simulator {
    Simulator::start(home, "apple_tv.py", &[address, port])
}

#[test]
fn aioharmony_accepts_the_simulated_hub() {
    isolated(|| {
        let home = Home::new();
        let mut hub = hub(&home, LOOPBACK);
        run(&mut script(&home, "harmony_client.py", &[LOOPBACK]), "").ok();
        assert_eq!(hub.report()["emitted"], json!(["Amplifier VolumeUp", "channel 101"]));
    });
}

#[test]
fn sentences_work_a_harmony_hub() {
    isolated(|| {
        let home = home_with("harmony");
        let mut hub = hub(&home, LOOPBACK);
        home.jarvis(&["devices", "scan", "--at", "127.0.0.1:8088"]).ok();
        let mut chat = home.open_chat();
        let mut check = |sentence: &str, reply: &str, activity: &str, emitted: &[&str]| {
            let said = chat.say(sentence);
            let expected = json!({"activity": activity, "emitted": emitted, "held": []});
            assert_eq!(hub.report(), expected, "{sentence}: {said}");
            assert_contains(said, reply);
        };
        check("volume up", "Nothing is on", "-1", &[]);
        check("watch", "", "-1", &[]);
        check("Watch TV", "Started Watch TV", "32", &[]);
        check("volume up", "Turned up", "32", &["Samsung TV VolumeUp"]);
        check("channel 101", "Channel 101", "32", &["channel 101"]);
        check("switch the TV to channel twelve", "Channel 12", "32", &["channel 12"]);
        check("channel up", "Pressed channel up", "32", &["Cable Box ChannelUp"]);
        check("next channel", "Pressed channel up", "32", &["Cable Box ChannelUp"]);
        check("press OK", "Pressed ok", "32", &["Cable Box Select"]);
        check("press OK three times", "Pressed ok 3 times", "32", &["Cable Box Select"; 3]);
        check("hit select a couple of times", "2 times", "32", &["Cable Box Select"; 2]);
        check("skip ahead two channels", "2 times", "32", &["Cable Box ChannelUp"; 2]);
        check("go up two channels", "2 times", "32", &["Cable Box ChannelUp"; 2]);
        check("hold OK for one second", "Held ok for a second", "32", &["Cable Box Select held"]);
        check("press and hold play", "for 2 seconds", "32", &["Cable Box Play held"]);
        check("press OK 50 times", "from 1 to 20 times", "32", &[]);
        check("hold volume up for a minute", "1 to 3 seconds", "32", &[]);
        check("pause the TV", "Paused", "32", &["Cable Box Pause"]);
        check("press eject", "Watch TV has no eject button", "32", &[]);
        check("turn off Listen to Records", "Turned off", "32", &[]);
        check("listen to records", "Started Listen to Records", "31", &[]);
        check("turn the volume down by 2", "Turned down", "31", &["Amplifier VolumeDown"; 2]);
        check("mute", "Muted", "31", &["Amplifier Mute"]);
        check("channel 5", "Listen to Records has no channels", "31", &[]);
        check("press input phono on the amplifier", "Pressed", "31", &["Amplifier InputPhono"]);
        check("turn off the Samsung TV", "Turned off", "31", &["Samsung TV PowerOff"]);
        check("turn on the cable box", "can't", "31", &[]);
        check("run night mode", "Started Night Mode", "31", &["sequence 5"]);
        check("turn off the TV", "Turned off", "-1", &[]);
        check("turn on the TV", "Turned on", "32", &[]);
        check("watch TV and put on channel 3", "Channel 3", "32", &["channel 3"]);
        let states = [
            "Harmony Hub: on",
            "Listen to Records: off",
            "Watch TV: on",
            "Samsung TV: unknown",
            "Amplifier: unknown",
            "Cable Box: unknown",
            "Night Mode: unknown",
        ];
        assert_eq!(listed(&home), states);
    });
}

#[test]
fn a_hub_found_by_multicast_may_babble_refuse_fall_silent_and_restart() {
    isolated(|| {
        let home = home_with("harmony");
        let mut first = hub(&home, LAN_ADDRESS);
        home.jarvis(&["devices", "scan"]).ok();
        let mut chat = home.open_chat();
        first.set(json!({"mode": "noisy", "activity": "31"}));
        assert_contains(chat.say("mute"), "Muted");
        assert_eq!(first.set(json!({"mode": "refusing"}))["emitted"], json!(["Amplifier Mute"]));
        assert_contains(chat.say("mute"), "refused: Command not found");
        for mode in ["garbage", "silent"] {
            first.set(json!({"mode": mode}));
            assert_contains(
                home.ask_and_wait("volume up"),
                "Harmony Hub. The Harmony hub did not answer",
            );
        }
        assert_contains(chat.say("channel 3"), "The Harmony hub did not answer");
        first.set(json!({"mode": "normal"}));
        assert_contains(chat.say("watch TV"), "Started");

        drop(first);
        let mut second = hub(&home, LAN_ADDRESS);
        second.set(json!({"activity": "32"}));
        assert_contains(chat.say("volume up"), "Turned up");
        assert_eq!(second.report()["emitted"], json!(["Samsung TV VolumeUp"]));
    });
}

#[test]
fn pyatv_accepts_the_simulated_apple_tv() {
    isolated(|| {
        let home = Home::new();
        let mut tv = apple_tv(&home, LOOPBACK, "49153");
        run(&mut script(&home, "apple_client.py", &[LOOPBACK]), "").ok();
        let done = ["wake", "play", "pause", "next", "previous", "sleep"];
        assert_eq!(tv.report(), json!({"done": done, "remotes": 1}));
    });
}

#[test]
fn an_apple_tv_is_paired_and_then_obeys() {
    isolated(|| {
        let home = home_with("apple");
        let mut tv = apple_tv(&home, LOOPBACK, "49153");
        home.jarvis(&["devices", "scan", "--at", LOOPBACK]).ok();
        let pair = ["devices", "pair", "apple", LOOPBACK];
        let mut chat = home.open_chat();
        assert_contains(chat.say("turn on the TV"), &pair.join(" "));
        assert_contains(home.pipe(&pair, "1111\n").fails(5), "not the PIN");
        assert_eq!(tv.report()["remotes"], 0);
        assert_contains(home.pipe(&pair, format!("42\n{PIN}")).ok(), "Paired with Cinema");
        assert!(!home.jarvis(&["secret", "list"]).ok().contains("own_secret"));
        assert_eq!(listed(&home), ["Cinema: off", "Workshop Pod: unknown"]);

        for (sentence, done, state) in [
            ("turn on the TV", "wake", "paused"),
            ("resume", "play", "playing"),
            ("next track", "next", "playing"),
            ("previous track", "previous", "playing"),
            ("pause the Apple TV", "pause", "paused"),
            ("turn off the Cinema", "sleep", "off"),
        ] {
            let said = chat.say(sentence);
            assert_eq!(tv.report()["done"], json!([done]), "{sentence}: {said}");
            assert_contains(chat.say("what is the state of the Cinema"), state);
        }
        assert_contains(chat.say("pause the HomePod"), "can't");
        tv.set(json!({"mode": "reticent"}));
        assert_eq!(home.state("Cinema"), "unknown");
    });
}

#[test]
fn an_apple_tv_may_babble_fall_silent_restart_and_forget() {
    isolated(|| {
        let home = home_with("apple");
        let mut first = apple_tv(&home, LOOPBACK, "49153");
        home.pipe(&["devices", "pair", "apple", LOOPBACK], PIN).ok();
        let mut chat = home.open_chat();
        first.set(json!({"mode": "silent"}));
        assert_contains(home.ask_and_wait("pause"), "Cinema. The Apple TV did not answer");
        for (mode, reply) in [
            ("idle", "refused: Nothing is playing"),
            ("garbage", "could not be understood"),
            ("impostor", "not the Apple TV that was paired"),
            ("normal", "Paused"),
        ] {
            assert_eq!(first.set(json!({"mode": mode}))["done"], json!([]));
            assert_contains(chat.say("pause"), reply);
        }

        drop(first);
        let mut second = apple_tv(&home, LOOPBACK, "49154");
        let said = chat.say("next track");
        assert_eq!(
            eventually("next", || second.report()["done"].to_string()),
            r#"["next"]"#,
            "{said}"
        );
        home.write("apple-tv.json", "{}");
        assert_contains(home.jarvis(&["devices", "state", "Cinema"]).ok(), "not paired");
    });
}

#[test]
fn an_apple_tv_may_have_to_be_woken_and_be_slow_or_quiet() {
    isolated(|| {
        let home = home_with("apple");
        let dormant = || Simulator::start(&home, "apple_tv.py", &[LOOPBACK, "49153", "dormant"]);
        let first = dormant();
        home.pipe(&["devices", "pair", "apple", LOOPBACK], PIN).ok();
        drop(first);

        let mut tv = dormant();
        tv.set(json!({"delay": 0.5}));
        assert_contains(home.jarvis(&["ask", "turn on the TV"]).ok(), "Turned on");
        assert_eq!(tv.set(json!({"delay": 0, "mode": "quiet"}))["done"], json!(["wake"]));
        assert_contains(home.jarvis(&["ask", "next track"]).ok(), "Skipped");
        assert_eq!(tv.report()["done"], json!(["next"]));
    });
}

#[test]
fn a_scan_by_multicast_finds_apple_tvs_and_homepods_alone() {
    isolated(|| {
        let home = home_with("apple");
        let _tv = apple_tv(&home, LAN_ADDRESS, "49153");
        home.jarvis(&["devices", "scan"]).ok();
        assert_eq!(listed(&home), ["Cinema: unavailable", "Workshop Pod: unknown"]);
    });
}
