//! What a user hears when a plugin fails, and what its author reads.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use jarvis_test_support::served::Served;
use jarvis_test_support::{assert_contains, run};
use serde_json::Value;

use super::{failure, log, transit};

#[test]
fn a_user_hears_a_plain_sentence_and_the_log_has_the_cause_and_its_place() {
    let home = transit(1);
    for (step, heard, cause) in [
        ("parse", "Sorry, something went wrong.", "expected value at line 1"),
        ("explain", "The timetable could not be read.", "expected value at line 1"),
        ("panic", "Sorry, the transit plugin ran into a problem.", "no depot"),
    ] {
        let before = log(&home).len();
        assert_eq!(failure(&home, step), heard);
        let log = log(&home).split_off(before);
        let line = log.lines().find(|line| line.contains(cause)).expect(&log);
        assert_contains(line, " error ");
        assert_contains(line, "transit/src/lib.rs:");
    }
    assert_eq!(failure(&home, "refuse"), "The depot is shut.");
    assert_contains(log(&home), "transit_step: The depot is shut.");
}

#[test]
fn a_log_is_private_holds_no_secret_or_control_character_and_goes_with_a_purge() {
    let home = transit(1);
    home.pipe(&["secret", "set", "transit", "PASS"], "marzipan").ok();
    home.ask("transit step marzipan");
    let entries = home.json(&["plugin", "logs", "transit"]);
    let last = entries.as_array().unwrap().last().unwrap();
    assert_eq!(last["message"], "\u{FFFD}[2Jtransit step [hidden]");
    assert!(last["level"] == "warn" && last["at"].is_i64(), "{last}");
    let file = home.path().join(".logs/transit.log");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);

    let mut in_its_folder = home.command(&["plugin", "logs"]);
    in_its_folder.current_dir(home.scratch().join("tests/plugins/transit"));
    assert_eq!(run(&mut in_its_folder, "").ok(), log(&home));
    assert_contains(home.jarvis(&["plugin", "logs"]).fails(2), "Name a package");
    home.jarvis(&["plugin", "logs", "../jarvis"]).fails(2);

    home.jarvis(&["pantry", "remove", "transit"]).ok();
    assert_contains(log(&home), "[hidden]");
    home.jarvis(&["pantry", "remove", "transit", "--purge"]).ok();
    assert!(!file.exists());
    home.jarvis(&["plugin", "logs", "transit"]).fails(4);
}

#[test]
fn a_running_host_s_plugin_can_be_followed() {
    let home = transit(1);
    let _served = Served::start(&home);
    let mut follower = home.command(&["plugin", "logs", "transit", "--follow", "--json"]);
    let mut follower = follower.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(follower.stdout.take().unwrap()).lines();
    let mut next = || serde_json::from_str::<Value>(&lines.next().unwrap().unwrap()).unwrap();
    let first = next();
    failure(&home, "panic");
    let second = next();
    follower.kill().unwrap();
    follower.wait().unwrap();
    assert_eq!(first["message"], "gave 1 stops");
    assert_contains(second["message"].to_string(), "no depot");
}
