use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::ModelError;

/// The job that a model does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Speech,
    Embedding,
    Llm,
    Voice,
}

impl Role {
    pub const ALL: [Role; 4] = [Role::Speech, Role::Embedding, Role::Llm, Role::Voice];

    /// The role's key in `config.toml`, and its word on the command line.
    pub fn as_str(self) -> &'static str {
        match self {
            Role::Speech => "speech",
            Role::Embedding => "embedding",
            Role::Llm => "llm",
            Role::Voice => "voice",
        }
    }

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Role::Speech => "speech model",
            Role::Embedding => "embedding model",
            Role::Llm => "language model",
            Role::Voice => "voice",
        }
    }

    pub(crate) fn with_format(self) -> &'static str {
        match self {
            Role::Speech => "a speech model (Whisper, ggml)",
            Role::Embedding => "an embedding model (GGUF)",
            Role::Llm => "a language model (GGUF)",
            Role::Voice => "a voice (Piper, ONNX)",
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}

impl FromStr for Role {
    type Err = ModelError;

    fn from_str(word: &str) -> Result<Self, ModelError> {
        let found = Role::ALL.into_iter().find(|role| role.as_str().eq_ignore_ascii_case(word));
        found.ok_or_else(|| ModelError::UnknownRole(word.to_owned()))
    }
}
