//! Transcription and voices.

mod error;
mod sentences;
mod transcriber;
mod voice;
mod wake_word;

pub use error::Error;
pub use sentences::SentenceSplitter;
pub use transcriber::{Expectation, Overheard, Transcriber, TranscriberOptions, Transcript};
pub use voice::{Engine, MAX_SPOKEN_CHARACTERS, Voice, VoiceOptions};
pub use wake_word::WakeWord;
