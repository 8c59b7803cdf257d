//! Transcription and voices.

mod error;
mod hearing;
mod sentences;
mod transcriber;
mod voice;
mod wake_word;
mod whisper;

pub use error::Error;
pub use hearing::{Expectation, Overheard};
pub use sentences::SentenceSplitter;
pub use transcriber::{AlignedWord, Alignment, Transcriber, TranscriberOptions, Transcript};
pub use voice::{Engine, MAX_SPOKEN_CHARACTERS, Voice, VoiceOptions};
pub use wake_word::WakeWord;
