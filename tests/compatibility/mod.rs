//! Today's Jarvis against what each release froze. See `docs/compatibility.md`.

mod answers;
mod contract;
mod release;
mod routes;
mod stored;

use std::fs;

use jarvis_builder::{Builder, TARGET_DIR_VARIABLE};
use jarvis_test_support::{Home, assert_contains};
use release::{Release, files};
use ring::digest::{SHA256, digest};

#[test]
fn the_fixtures_are_as_they_were_frozen() {
    for release in Release::all() {
        let line = |file: &String| {
            let hash = digest(&SHA256, &fs::read(release.path(file)).unwrap());
            let hash: String = hash.as_ref().iter().map(|byte| format!("{byte:02x}")).collect();
            format!("{hash}  {file}")
        };
        let frozen = release.text("SHA256SUMS");
        let found = files(&release.path(""));
        let found: Vec<_> = found.iter().filter(|file| *file != "SHA256SUMS").map(line).collect();
        let changed = found.iter().find(|line| !frozen.contains(*line));
        let lost = frozen.lines().find(|line| !found.iter().any(|found| found == line));
        assert_eq!((changed, lost), (None, None), "{release} may never change");
    }
}

#[test]
fn every_released_verb_and_flag_is_still_there() {
    let home = Home::new();
    for release in Release::all() {
        for line in release.text("verbs.txt").lines() {
            let (verb, words) = line.split_once(':').unwrap();
            let asked: Vec<_> = verb.split(' ').skip(1).chain(["-h"]).collect();
            let help = home.jarvis(&asked).ok();
            let offered: Vec<_> = help.split(|it: char| " \n,.[]".contains(it)).collect();
            for word in words.split_whitespace() {
                assert!(offered.contains(&word), "`{verb}` had {word} in {release}");
            }
        }
    }
}

/// `sdk/tests/it/released.rs` compiles them all, but natively and without their Cargo.toml.
#[test]
fn a_released_plugins_folder_still_builds() {
    for release in Release::all() {
        let home = Home::new();
        release.copy("source/witness-agent", &home.scratch().join("agent"));
        home.write(
            "agent/Cargo.lock",
            fs::read(jarvis_test_support::project().join("Cargo.lock")).unwrap(),
        );
        // As that release left it, with a file that today's SDK no longer has.
        release.copy("wit", &home.scratch().join("agent/.jarvis/wit"));
        home.write("agent/.jarvis/wit/moved.wit", release.text("wit/types.wit"));

        let mut build = home.command(&["plugin", "build", "agent"]);
        build.env(TARGET_DIR_VARIABLE, Builder::for_tests().unwrap().target_dir());
        assert_contains(jarvis_test_support::run(&mut build, "").ok(), "witness-agent");
    }
}
