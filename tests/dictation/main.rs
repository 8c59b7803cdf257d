//! Dictation and transcription, through the real binary.

#[cfg(target_os = "linux")]
mod desktop;
mod files;
#[path = "../support/served.rs"]
mod served;
#[path = "../support/sound.rs"]
mod sound;
#[path = "../support/mod.rs"]
mod support;

/// In lower case and without punctuation, which Whisper is free to choose.
fn words(text: &str) -> String {
    let letters = text.to_lowercase().replace(|c: char| !c.is_alphanumeric() && c != ' ', " ");
    letters.split_whitespace().collect::<Vec<_>>().join(" ")
}
