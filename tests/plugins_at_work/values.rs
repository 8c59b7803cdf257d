//! The values that a plugin gives, from its first run to the database.

use std::fs;

use jarvis_store::Store;
use jarvis_test_support::phone::Phone;
use jarvis_test_support::served::{Served, wait_for};
use jarvis_test_support::{Home, assert_contains};
use jarvis_types::KnownValue;
use serde_json::json;

use super::{failure, log, transit};

fn list(home: &Home, name: &str) -> Vec<KnownValue> {
    Store::open(&home.path()).unwrap().values("transit", name).unwrap()
}

#[test]
fn fifty_thousand_are_there_before_the_first_sentence_and_one_more_changes_nothing() {
    let home = transit(50_000);
    let stops = list(&home, "stop");
    assert_eq!((stops.len(), &*stops[49_999].value), (50_000, "de:08111:6118:49999"));
    assert_eq!(stops[7].names[0], "Central Station, platform 7");

    let output = home.pipe(&["secret", "set", "transit", "STOPS"], "50001");
    assert_eq!(output.status, 0);
    assert_contains(output.stderr, "50000 values in a package, not 50001");
    assert_contains(log(&home), "limit: There may be 50000");
    assert!(list(&home, "stop") == stops);
}

#[test]
fn each_limit_gives_its_numbers_and_a_secret_stays_out() {
    let home = transit(2);
    assert_contains(failure(&home, "wordy"), "16 names for one value, not 17");
    assert_contains(failure(&home, "long"), "512 bytes, not 513. See entry 2");
    assert_contains(failure(&home, "blank"), "blank");
    assert_contains(failure(&home, "flood"), "not 300000");
    assert_eq!(list(&home, "stop").len(), 2);
    home.pipe(&["secret", "set", "transit", "PASS"], "marzipan").ok();
    home.ask("transit step blurt");
    assert_eq!(list(&home, "pass")[0].value, "[hidden]");
}

#[test]
fn they_are_in_a_backup_come_again_with_an_update_and_go_with_a_purge() {
    let (home, other) = (transit(3), Home::new());
    let backup = home.scratch().join("home.backup");
    home.pipe(&["backup", backup.to_str().unwrap()], "a long passphrase").ok();
    other.pipe(&["restore", backup.to_str().unwrap()], "a long passphrase").ok();
    assert_eq!(list(&other, "stop").len(), 3);

    let manifest = home.scratch().join("tests/plugins/transit/plugin.toml");
    fs::write(&manifest, fs::read_to_string(&manifest).unwrap().replace("0.1.0", "0.2.0")).unwrap();
    home.jarvis(&["pantry", "install", "--local", "tests/plugins/transit", "--yes"]).ok();
    assert_eq!(log(&home).matches("gave 3 stops").count(), 2);

    home.jarvis(&["pantry", "remove", "transit", "--purge"]).ok();
    assert_eq!(list(&home, "stop"), []);
}

#[test]
fn a_host_tries_again_what_failed_and_a_phone_s_save_brings_new_values() {
    let home = transit(50_001);
    let served = Served::start(&home);
    wait_for(|| (log(&home).matches("not 50001").count() > 1).then_some(()));

    let phone = Phone::pair(&served);
    let edit = json!([{"package": "transit", "key": "STOPS", "value": "4"}]);
    assert_eq!(phone.change(phone.snapshot("transit").0, edit)[0]["status"], "applied");
    assert_eq!(list(&home, "stop").len(), 4);
    assert_eq!(log(&home).matches("gave 4 stops").count(), 1);
}
