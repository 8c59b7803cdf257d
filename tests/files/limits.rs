//! The limits in `docs/limits.md`, at and just past each. `saved.rs` tries those on files' sizes.

use std::fs::{self, File};

use jarvis_audio::{Clip, SPEECH_RATE};
use serde_json::{Value, json};

use super::kinds;
use jarvis_test_support::{Home, assert_contains};

#[test]
fn a_line_a_sentence_and_a_room() {
    let home = (kinds::REQUESTS.home)();
    let line = |over: usize| {
        let request = json!({"text": "what time is it"}).to_string();
        format!("{request}{}", " ".repeat((64 << 10) - request.len() + over))
    };
    let sentence = |over: usize| json!({"text": "é".repeat(2_000 + over)}).to_string();
    let room = |over: usize| json!({"text": "hello", "room": "é".repeat(100 + over)}).to_string();
    let requests = [line(0), line(1), sentence(0), sentence(1), room(0), room(1)];
    let plans = home.pipe(&["plan", "--home", "den.json"], requests.join("\r\n")).ok();
    let errors: Vec<Value> =
        plans.lines().map(|plan| plan.parse::<Value>().unwrap()["error"].take()).collect();
    assert_eq!(errors.len(), requests.len());
    for (pair, limit) in errors.chunks(2).zip(["64 KiB", "2000 characters", "100 characters"]) {
        assert_eq!(pair[0], Value::Null);
        assert_contains(pair[1].to_string(), limit);
    }
    let far_too_long = "a".repeat(101);
    assert_contains(home.jarvis(&["ask", "hello", "--room", &far_too_long]).fails(2), "100");
}

#[test]
fn steps_phrases_and_routines() {
    let home = Home::new();
    let routine = |phrases: usize, steps: usize| {
        let steps = "[[steps]]\nsentence = 'hello'\n".repeat(steps);
        format!("phrases = [{}]\n{steps}", "'good night',".repeat(phrases))
    };
    home.write("home/routines/a-full.toml", routine(50, 50));
    home.write("home/routines/a-phrases.toml", routine(51, 50));
    home.write("home/routines/a-steps.toml", routine(50, 51));
    for number in 3..1_000 {
        home.write(&format!("home/routines/b-{number}.toml"), routine(0, 1));
    }
    let errors = || {
        let routines = home.json(&["routines"]);
        let errors = routines.as_array().unwrap().iter().filter_map(|it| it["error"].as_str());
        errors.map(str::to_owned).collect::<Vec<_>>()
    };
    let at_the_limit = errors();
    assert_eq!(at_the_limit.len(), 2, "{at_the_limit:?}");
    assert_contains(&at_the_limit[0], "at most 50 phrases");
    assert_contains(&at_the_limit[1], "1 to 50 [[steps]]");
    home.write("home/routines/c.toml", routine(0, 1));
    assert_contains(
        &errors()[2],
        "c.toml: this file and those after it are over the limit of 1000",
    );
}

#[test]
fn a_spoken_turn() {
    let home = Home::with_models();
    let ask = |seconds: usize| {
        let silence = Clip::new(vec![0.0; seconds * SPEECH_RATE as usize], SPEECH_RATE);
        silence.write_wav(&home.scratch().join("quiet.wav")).unwrap();
        home.jarvis(&["ask", "--audio", "quiet.wav"])
    };
    ask(60).ok();
    assert_contains(ask(61).fails(1), "the limit of 60 seconds");
}

#[test]
fn the_files_of_a_package() {
    let home = (kinds::SENTENCES.home)();
    let install = || home.jarvis(&["pantry", "install", "--local", "words", "--yes"]);
    for number in 1..256 {
        home.write(&format!("words/routines/{number}.toml"), "[[steps]]\nsentence = 'hello'");
    }
    install().ok();
    home.write("words/README.md", "Words");
    assert_contains(install().fails(1), "at most 256 files");
}

/// Reading any of these whole would never end, or take a terabyte.
#[test]
fn endless_and_huge_input_is_refused_unread() {
    let home = (kinds::SENTENCES.home)();
    let refusal = |args: &[&str]| home.jarvis(args).fails(1);
    assert_contains(refusal(&["plan", "--home", "/dev/zero"]), "the limit of 16 MiB");
    assert_contains(refusal(&["transcribe", "/dev/zero"]), "the limit of 64 MiB");
    let mut set = home.command(&["secret", "set", "jarvis", "NTFY_TOKEN"]);
    let refused = set.stdin(File::open("/dev/zero").unwrap()).output().unwrap();
    assert_contains(String::from_utf8_lossy(&refused.stderr), "the limit of 64 KiB");

    for (name, args, limit) in [
        ("words/plugin.wasm", &["pantry", "install", "--local", "words"][..], "64 MiB"),
        ("pantry.lock", &["pantry", "install", "--lock", "pantry.lock"], "1 MiB"),
        ("home/config.toml", &["config"], "256 KiB"),
    ] {
        let path = home.scratch().join(name);
        File::create(&path).unwrap().set_len(1 << 40).unwrap();
        assert_contains(refusal(args), &format!("the limit of {limit}"));
        fs::remove_file(path).unwrap();
    }
}
