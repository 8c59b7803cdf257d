//! The phone app, in Chromium. This prepares a home; the tests themselves start from `main.js`.

use jarvis_test_support::sound;
use std::process::Command;

use jarvis_test_support::author::Author;
use jarvis_test_support::{Home, project};

#[test]
fn the_app_works_in_a_browser() {
    assert!(project().join("node_modules").exists(), "no Node packages: run scripts/test");
    let home = Home::with_models();
    home.install("tests/plugins/post-office");
    home.jarvis(&["config", "set", "vault.key", "file"]).ok();

    let author = Author::new(&[]);
    author.publish(0, "");
    let heir = author.home.jarvis(&["pantry", "key", "--key", "heir"]).ok();
    let replace = ["pantry", "key", "replace", "greeter", "--registry=shop", "--to", heir.trim()];
    author.home.jarvis(&replace).ok();
    author.home.write("greeter/CHANGELOG.md", "## 1.0.0\n- Night flags");
    author.write(1, "[permissions]\nstorage = true\n");
    author.home.jarvis(&["pantry", "publish", "greeter", "--registry=shop", "--key=heir"]).ok();
    home.jarvis(&["pantry", "registry", "add", author.shop().to_str().unwrap()]).ok();
    home.jarvis(&["pantry", "review", "greeter", "--stars", "4", "Bright flags"]).ok();

    // Chromium's fake microphone plays this each time it is opened.
    let speech = sound::spoken(home.scratch(), "open the garage door");
    let speech = sound::converted(&speech, "-af adelay=300,apad=pad_dur=3 -ar 48000", "mic.wav");

    let jarvis = home.command(&[]);
    let mut node = Command::new("node");
    node.arg(project().join("tests/phone/main.js")).current_dir(home.scratch());
    node.env("JARVIS_TEST_BINARY", jarvis.get_program()).env("JARVIS_TEST_SPEECH", speech);
    for (name, value) in jarvis.get_envs() {
        match value {
            Some(value) => node.env(name, value),
            None => node.env_remove(name),
        };
    }
    jarvis_test_support::run(&mut node, "").ok();
}
