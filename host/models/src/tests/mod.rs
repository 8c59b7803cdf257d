//! Real model files, whole and spoiled, and a hub on loopback.

mod checks;
mod choices;
mod conversions;
mod downloads;
mod folder;

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::{Models, Progress, Role};

const TINY: &str = "ggml-tiny.bin";
const BASE: &str = "ggml-base.bin";
const MINILM: &str = "all-MiniLM-L6-v2.gguf";
const SMOLLM: &str = "SmolLM2-135M-Instruct-Q8_0.gguf";
const VOICE_NAME: &str = "ljspeech";
const VOICE: &str = "en_US-ljspeech-medium.onnx";
const VOICE_SETTINGS: &str = "en_US-ljspeech-medium.onnx.json";
const ONE_OF_EACH: [(&str, Role); 4] =
    [(TINY, Role::Speech), (MINILM, Role::Embedding), (SMOLLM, Role::Llm), (VOICE, Role::Voice)];

fn real(name: &str) -> PathBuf {
    let path = Path::new(&std::env::var_os("JARVIS_MODELS").unwrap_or_default()).join(name);
    assert!(path.is_file(), "{name} is not in JARVIS_MODELS; run scripts/test");
    path
}

fn quiet(_: Progress) {}

#[track_caller]
fn only<T>(mut outcomes: Vec<T>) -> T {
    assert_eq!(outcomes.len(), 1);
    outcomes.remove(0)
}

fn folder_with(names: &[&str]) -> (TempDir, Models) {
    let folder = tempfile::tempdir().unwrap();
    for name in names {
        symlink(real(name), folder.path().join(name)).unwrap();
    }
    let models = Models::new(folder.path());
    (folder, models)
}

fn copy_start(name: &str, length: u64, to: &Path) {
    let mut start = File::open(real(name)).unwrap().take(length);
    io::copy(&mut start, &mut File::create_new(to).unwrap()).unwrap();
}

fn length_of(path: &Path) -> u64 {
    fs::metadata(path).unwrap().len()
}
