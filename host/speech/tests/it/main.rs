mod hearing;
mod transcription;
mod voices;

use std::path::PathBuf;

use jarvis_audio::Clip;
use jarvis_speech::{Transcriber, TranscriberOptions};

fn model(name: &str) -> PathBuf {
    let folder = std::env::var_os("JARVIS_MODELS").expect("no JARVIS_MODELS: run scripts/test");
    let path = PathBuf::from(folder).join(name);
    assert!(path.exists(), "{path:?} is missing: run scripts/test");
    path
}

fn tiny() -> Transcriber {
    Transcriber::load(&model("ggml-tiny.bin"), &TranscriberOptions::default()).unwrap()
}

/// With the careful model, as a home has it.
fn usual() -> Transcriber {
    let careful_model = Some(model("ggml-base.bin"));
    let options = TranscriberOptions { careful_model, ..Default::default() };
    Transcriber::load(&model("ggml-tiny.bin"), &options).unwrap()
}

/// In lower case, without punctuation.
fn heard(transcriber: &mut Transcriber, clip: &Clip) -> String {
    let text = transcriber.transcribe(clip).unwrap().text;
    text.to_lowercase().replace(|c: char| c.is_ascii_punctuation(), "")
}
