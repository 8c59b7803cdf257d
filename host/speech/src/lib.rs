//! Transcription and voices.

mod error;
mod sentences;
mod transcriber;
mod voice;

pub use error::Error;
pub use sentences::SentenceSplitter;
pub use transcriber::{Transcriber, TranscriberOptions, Transcript};
pub use voice::{Engine, MAX_SPOKEN_CHARACTERS, Voice, VoiceOptions};
