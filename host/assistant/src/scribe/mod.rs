//! Writing down speech of any length: dictation, and recordings.

mod cues;
mod dictation;
mod formats;
#[cfg(test)]
mod fuzz;
mod likeness;
mod music;
mod polish;
mod reader;
mod recordings;
mod service;
mod vocabulary;

pub use self::cues::Cue;
pub use self::dictation::Dictation;
pub use self::formats::{Format, Transcription};
pub use self::reader::ScribeOptions;
pub use self::service::Scribe;
