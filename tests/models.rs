//! `jarvis models`, with real model files and a hub on loopback.

use std::os::unix::fs::{FileExt, symlink};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, thread};

use jarvis_test_support::hub_server::{Answer, Hub};
use jarvis_test_support::{Home, Output, assert_contains};
use serde_json::Value;

const TINY: &str = "ggml-tiny.bin";
const BASE: &str = "ggml-base.bin";
const MINILM: &str = "all-MiniLM-L6-v2.gguf";
const SMOLLM: &str = "SmolLM2-135M-Instruct-Q8_0.gguf";
const VOICE_NAME: &str = "ljspeech";
const VOICE: &str = "en_US-ljspeech-medium.onnx";
const VOICE_SETTINGS: &str = "en_US-ljspeech-medium.onnx.json";
const REPOSITORY: &str = "repositories/sentence-transformers/all-MiniLM-L6-v2";

fn real(name: &str) -> Vec<u8> {
    fs::read(jarvis_test_support::models().join(name))
        .expect("a model is missing: run scripts/test")
}

/// A file of the embedding model's repository, or of the voice's.
fn published(name: &str) -> Vec<u8> {
    real(&if name.contains(".onnx") { name.to_owned() } else { format!("{REPOSITORY}/{name}") })
}

fn stored(home: &Home, name: &str) -> PathBuf {
    home.scratch().join("models").join(name)
}

fn home_with(names: &[&str]) -> Home {
    let home = Home::new();
    fs::create_dir(stored(&home, "")).unwrap();
    for name in names {
        symlink(jarvis_test_support::models().join(name), stored(&home, name)).unwrap();
    }
    home
}

/// `jarvis models pull`, for which pip has no index.
fn pull_command(home: &Home, hub: &Hub, names: &[&str]) -> Command {
    let mut command = home.command(&[&["models", "pull"], names].concat());
    command.env_remove("JARVIS_OFFLINE").env("JARVIS_HUB", &hub.url);
    command.env("PIP_NO_INDEX", "1");
    command
}

fn pull(home: &Home, hub: &Hub, names: &[&str]) -> Output {
    jarvis_test_support::run(&mut pull_command(home, hub, names), "")
}

fn in_use(home: &Home) -> Vec<String> {
    marked(home, "in_use")
}

fn marked(home: &Home, mark: &str) -> Vec<String> {
    let list = home.json(&["models"]);
    let used = list["models"].as_array().unwrap().iter().filter(|model| model[mark] == true);
    used.map(|model| model["name"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn an_empty_folder_lists_what_can_be_pulled() {
    let home = Home::new();
    let output = home.jarvis(&["models"]);
    assert_contains(&output.stderr, "`jarvis models pull`");
    assert_contains(output.ok(), "qwen3-4b");
    assert!(in_use(&home).is_empty());
    assert_contains(home.jarvis(&["models", "pull", "enormous"]).fails(4), "jarvis models list");
}

#[test]
fn offline_a_pull_says_what_to_bring_and_an_import_converts_it() {
    let home = Home::new();
    let refusal = home.jarvis(&["models", "pull"]).fails(7);
    for part in ["JARVIS_OFFLINE", "whisper-tiny", "whisper-base", "all-MiniLM", "import FOLDER"] {
        assert_contains(&refusal, part);
    }
    assert_contains(home.jarvis(&["models", "import", "."]).fails(4), "holds no model");

    let repository = jarvis_test_support::models().join(REPOSITORY);
    let imported = home.json(&["models", "import", repository.to_str().unwrap()]);
    assert_eq!(imported["models"][0]["name"], "minilm");
    assert_eq!(in_use(&home), ["minilm"]);
}

#[test]
fn a_pull_that_failed_carries_on_where_it_stopped() {
    static IS_MENDED: AtomicBool = AtomicBool::new(false);
    let hub = Hub::start(|name, offset| match offset {
        0 => Answer::Broken(published(name), 1_000_000),
        _ if IS_MENDED.load(Ordering::SeqCst) => Answer::File(published(name)),
        _ => Answer::Page(503),
    });
    let home = Home::new();
    assert_contains(pull(&home, &hub, &["embedding"]).fails(7), "status 503");
    assert!(!stored(&home, MINILM).exists());

    IS_MENDED.store(true, Ordering::SeqCst);
    assert_contains(pull(&home, &hub, &["embedding"]).ok(), "in use");
    assert_eq!(hub.offsets(), [0, 0, 0, 1_000_000, 1_000_000]);
    assert_eq!(home.json(&["models", "verify"])["models"][0]["verdict"], "pinned");
}

#[test]
fn two_processes_download_a_model_once() {
    static GATE: Mutex<()> = Mutex::new(());
    let closed = GATE.lock().unwrap();
    let hub = Hub::start(|name, _| GATE.lock().map(|_| Answer::File(published(name))).unwrap());
    let home = Home::new();
    let start = || {
        let mut command = pull_command(&home, &hub, &["embedding"]);
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut notes =
            std::io::BufRead::lines(std::io::BufReader::new(child.stderr.take().unwrap()));
        let first_note = notes.next().unwrap().unwrap();
        thread::spawn(move || notes.count());
        (child, first_note)
    };
    let (first, second) = (start(), start());
    drop(closed);
    for ((mut child, note), expected) in [(first, "Downloading"), (second, "Waiting")] {
        assert!(child.wait().unwrap().success());
        assert_contains(note, expected);
    }
    assert_eq!(hub.offsets(), [0, 0, 0]);
}

#[test]
fn bytes_with_another_checksum_are_not_installed() {
    let hub = Hub::start(|name, _| Answer::File(vec![1; published(name).len()]));
    let home = Home::new();
    assert_contains(pull(&home, &hub, &["minilm"]).fails(7), "pinned SHA-256");
    assert!(!stored(&home, MINILM).exists());
}

#[test]
fn a_bare_pull_gets_only_what_is_lacking_or_broken_and_survives_without_piper() {
    let hub = Hub::start(|name, _| Answer::File(published(name)));
    let home = home_with(&[BASE]);
    fs::write(stored(&home, MINILM), "<html>Sign in</html>").unwrap();
    let output = pull(&home, &hub, &[]);
    assert_contains(&output.stderr, "Replies will be spoken by espeak-ng");
    assert_contains(&output.stderr, "jarvis models pull llm");
    output.ok();
    assert_eq!(hub.offsets().len(), 5);
    assert_eq!(in_use(&home), ["base", "minilm", VOICE_NAME]);
}

#[test]
fn a_home_of_the_first_release_keeps_its_models_and_is_offered_only_base() {
    let home = home_with(&[MINILM]);
    home.write("models/piper/bin/piper", "");
    for (model, old_name) in [
        (TINY, "ggml-tiny.en.bin"),
        (SMOLLM, "SmolLM2-135M-Instruct.Q4_1.gguf"),
        (VOICE, "en_US-joe-medium.onnx"),
        (VOICE_SETTINGS, "en_US-joe-medium.onnx.json"),
    ] {
        symlink(jarvis_test_support::models().join(model), stored(&home, old_name)).unwrap();
    }
    assert_eq!(in_use(&home), ["tiny.en", "minilm", "joe"]);
    assert_contains(home.jarvis(&["doctor"]).ok(), "jarvis models pull base");

    let hub = Hub::start(|_, _| Answer::Page(503));
    pull(&home, &hub, &[]).fails(7);
    let [asked] = &hub.paths()[..] else { panic!("{:?}", hub.paths()) };
    assert_contains(asked, "/openai/whisper-base/");
}

#[test]
fn the_careful_model_can_be_selected_or_turned_off() {
    let home = home_with(&[TINY, BASE, MINILM]);
    let select = |model| home.jarvis(&["models", "select", "careful-speech", model]);
    assert_eq!(marked(&home, "careful"), ["base"]);
    assert_contains(home.jarvis(&["doctor"]).ok(), BASE);
    assert_contains(select("minilm").fails(3), "is an embedding model");
    select("none").ok();
    assert!(marked(&home, "careful").is_empty());

    select(BASE).ok();
    assert_eq!(home.json(&["config"])["models"]["careful-speech"], "base");
    assert_eq!(in_use(&home)[0], "tiny");
    home.jarvis(&["models", "remove", "base"]).ok();
    assert_eq!(home.json(&["config"])["models"]["careful-speech"], Value::Null);

    home.jarvis(&["config", "set", "models.careful-speech", "small"]).ok();
    assert_contains(home.jarvis(&["doctor"]).fails(3), "jarvis models pull small");
    assert_contains(home.jarvis(&["models", "pull"]).fails(7), "whisper-small");
}

#[test]
fn a_selection_is_checked_kept_and_dropped_with_its_model() {
    let home = home_with(&[TINY, BASE, SMOLLM]);
    let select = |words: &[&str]| home.jarvis(&[&["models", "select"], words].concat());
    assert_contains(select(&["speech", "smollm2-135m"]).fails(3), "is a language model");
    assert_contains(select(&["small.en"]).fails(3), "jarvis models pull small.en");
    select(&["auto"]).fails(2);
    assert_eq!(in_use(&home), ["tiny"]);
    select(&["smollm2-135m"]).ok();
    assert_eq!(in_use(&home), ["tiny", "smollm2-135m"]);

    select(&[BASE]).ok();
    assert_eq!(home.json(&["config"])["models"]["speech"], "base");
    assert_eq!(in_use(&home)[0], "base");
    select(&["speech", "auto"]).ok();
    assert_eq!(in_use(&home)[0], "tiny");

    select(&["speech", "base"]).ok();
    home.jarvis(&["models", "remove", "base"]).ok();
    assert_eq!(home.json(&["config"])["models"]["speech"], Value::Null);
}

#[test]
fn a_file_can_be_selected_where_it_is_or_imported() {
    let home = Home::new();
    let mut mine = real(MINILM);
    mine[30_000_000] ^= 1;
    home.write("my model.gguf", &mine);
    home.jarvis(&["models", "select", "my model.gguf"]).ok();
    assert!(in_use(&home)[0].starts_with('/') && in_use(&home)[0].ends_with("/my model.gguf"));

    let imported = home.json(&["models", "import", "my model.gguf"]);
    assert_eq!(imported["models"][0]["role"], "embedding");
    assert_contains(home.jarvis(&["models", "verify"]).ok(), "unchanged");
    let file = fs::File::options().write(true).open(stored(&home, "my model.gguf")).unwrap();
    file.write_all_at(b"rot", 20_000_000).unwrap();
    assert_contains(home.jarvis(&["models", "verify"]).fails(3), "is damaged");

    home.write("half.gguf", &mine[..mine.len() / 2]);
    assert_contains(home.jarvis(&["models", "import", "half.gguf"]).fails(3), "cut short");
    assert!(!stored(&home, "half.gguf").exists());
}
