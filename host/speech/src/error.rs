use std::path::PathBuf;

use crate::{Engine, MAX_SPOKEN_CHARACTERS};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Build(#[from] jarvis_ggml::Error),
    #[error("The speech model {path:?} cannot be read: {cause}. Get it with `jarvis models pull`.")]
    ModelUnreadable { path: PathBuf, cause: std::io::Error },
    #[error(
        "{0:?} is not a Whisper model in whisper.cpp's format. Get one with `jarvis models pull`."
    )]
    NotWhisper(PathBuf),
    #[error(
        "The speech model {0:?} is cut short or damaged. Get it again with `jarvis models pull`."
    )]
    ModelDamaged(PathBuf),
    #[error("Whisper knows no language {0:?}. Use a code such as \"en\" or \"de\", or \"auto\".")]
    UnknownLanguage(String),
    #[error(
        "The speech model {path:?} understands only English. For {language:?}, select a \
         multilingual one from `jarvis models`."
    )]
    EnglishOnly { path: PathBuf, language: String },
    #[error("Speech recognition failed: {0}")]
    Whisper(#[from] whisper_rs::WhisperError),
    #[error("No voice is installed. Install espeak-ng, or get Piper with `jarvis models pull`.")]
    NoVoice,
    #[error("{engine} could not speak: {cause}")]
    Voice { engine: Engine, cause: String },
    #[error("The text is too long to speak: the limit is {MAX_SPOKEN_CHARACTERS} characters.")]
    TextTooLong,
}
