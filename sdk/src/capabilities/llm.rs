//! The language model, which has no tools in these calls. Needs `llm = true`.
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! # let host = jarvis_sdk::testing::FakeHost::new();
//! # host.answer_llm("Biscuit");
//! let name = llm::complete(
//!     &[llm::Message::system("Answer in one word."), llm::Message::user("Name a hamster.")],
//!     llm::Options::default().with_max_tokens(8),
//! )?;
//! # Ok::<(), Error>(())
//! ```

use serde::Serialize;

use crate::{Result, host};

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    pub role: &'static str,
    pub content: String,
}

impl Message {
    pub fn system(content: impl Into<String>) -> Self {
        Self { role: "system", content: content.into() }
    }

    pub fn user(content: impl Into<String>) -> Self {
        Self { role: "user", content: content.into() }
    }

    pub fn assistant(content: impl Into<String>) -> Self {
        Self { role: "assistant", content: content.into() }
    }
}

/// What is left out is the host's choice.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Options {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_tokens: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub temperature: Option<f64>,
}

impl Options {
    #[must_use]
    pub fn with_max_tokens(self, most: u32) -> Self {
        Self { max_tokens: Some(most), ..self }
    }

    #[must_use]
    pub fn with_temperature(self, temperature: f64) -> Self {
        Self { temperature: Some(temperature), ..self }
    }
}

/// The answer to one prompt.
pub fn ask(prompt: impl Into<String>) -> Result<String> {
    complete(&[Message::user(prompt)], Options::default())
}

pub fn complete(messages: &[Message], options: Options) -> Result<String> {
    host::complete(messages, options)
}

/// Answers `text` in the light of the conversation so far. The answer is spoken while it is being
/// written; return it as the response's message and it is not spoken again.
pub fn converse(instructions: &str, text: &str) -> Result<String> {
    host::converse(instructions, text)
}
