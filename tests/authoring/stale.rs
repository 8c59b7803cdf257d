//! `publish` signs no component that is older than its source.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use jarvis_test_support::{Home, Output, assert_contains};

use super::{edit, plugin};

fn publish(home: &Home, folder: &str) -> Output {
    home.jarvis(&["pantry", "publish", folder, "--dry-run"])
}

fn date(home: &Home, file: &str, seconds_ago: u64) {
    let file = File::options().write(true).open(home.scratch().join(file)).unwrap();
    file.set_modified(SystemTime::now() - Duration::from_secs(seconds_ago)).unwrap();
}

/// For a plugin that has just been built: only the contents of its code count.
pub fn assert_judged_by_content(home: &Home, folder: &str, source: &str) {
    let file = format!("{folder}/{source}");
    let built_from = fs::read_to_string(home.scratch().join(&file)).unwrap();
    home.write(&file, built_from.replacen('\n', "\n\n", 1));
    date(home, &file, 86_400);
    assert_contains(publish(home, folder).fails(1), &format!("stale: {source} has changed"));

    home.write(&file, built_from);
    home.write(&format!("{folder}/README.md"), "New words.");
    edit(home, &format!("{folder}/plugin.toml"), "0.1.0", "0.1.1");
    assert_contains(publish(home, folder).ok(), "0.1.1 passes");
}

#[test]
fn rust_is_judged_by_content_and_with_no_record_by_time() {
    let home = Home::new();
    plugin(&home, &["new", "fresh"]).ok();
    plugin(&home, &["build", "fresh"]).ok();
    fs::rename(home.scratch().join("fresh"), home.scratch().join("moved")).unwrap();
    assert_judged_by_content(&home, "moved", "src/lib.rs");

    // As Jarvis 0.1.0 left it.
    fs::remove_file(home.scratch().join("moved/.jarvis/built.json")).unwrap();
    let refusal = publish(&home, "moved").fails(1);
    assert_contains(&refusal, "src/lib.rs is newer");
    assert_contains(&refusal, "jarvis plugin build");

    fs::remove_file(home.scratch().join("moved/Cargo.toml")).unwrap();
    assert_contains(publish(&home, "moved").fails(1), "your own tools");
    date(&home, "moved/src/lib.rs", 86_400);
    let passed = publish(&home, "moved");
    assert_contains(&passed.stderr, "no record");
    passed.ok();
}
