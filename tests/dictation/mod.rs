//! Dictation and transcription, through the real binary.

#[cfg(target_os = "linux")]
mod desktop;
mod files;

/// In lower case and without punctuation, which Whisper is free to choose.
fn words(text: &str) -> String {
    let letters = text.to_lowercase().replace(|c: char| !c.is_alphanumeric() && c != ' ', " ");
    letters.split_whitespace().collect::<Vec<_>>().join(" ")
}
