//! What the host asks of a language model, wherever it runs.

use std::time::Duration;

use crate::{Cancel, ChatMessage, Error, Family, Tool, ToolCall};

/// Smaller models write well-formed calls that are too often the wrong ones.
pub(crate) const FEWEST_PARAMETERS_FOR_TOOLS: u64 = 1_000_000_000;

pub trait Provider: Send + Sync {
    fn info(&self) -> &ModelInfo;

    /// Answers the last message. `on_text` gets the reply piece by piece, without any thinking.
    fn chat(
        &self,
        messages: &[ChatMessage],
        options: &Options,
        on_text: &mut dyn FnMut(&str),
        cancel: &Cancel,
    ) -> Result<Reply, Error>;

    /// Picks the calls that the last message asks for, or none. Each call names one of `tools` and
    /// fits its schema; if the model writes one that does not, the result is
    /// [`Error::BadToolCall`] and none of them is returned.
    fn choose_tool(
        &self,
        messages: &[ChatMessage],
        tools: &[Tool],
        cancel: &Cancel,
    ) -> Result<Choice, Error>;
}

#[derive(Debug, Clone, PartialEq)]
pub struct ModelInfo {
    pub name: String,
    pub family: Family,
    /// Unknown for a server's model, as is the context.
    pub parameters: Option<u64>,
    pub context_tokens: Option<usize>,
}

impl ModelInfo {
    /// A server's model is trusted, since the user chose it.
    pub fn is_fit_for_tools(&self) -> bool {
        self.parameters.is_none_or(|count| count >= FEWEST_PARAMETERS_FOR_TOOLS)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Options {
    pub max_tokens: usize,
    /// From 0, which always takes the likeliest token, to 2.
    pub temperature: f32,
    pub seed: Option<u32>,
}

impl Default for Options {
    fn default() -> Self {
        Self { max_tokens: 256, temperature: 0.4, seed: None }
    }
}

impl Options {
    pub(crate) const FOR_TOOLS: Self = Self { max_tokens: 384, temperature: 0.0, seed: None };

    /// Plugins choose these numbers, so they can be anything.
    pub(crate) fn within_bounds(&self) -> Self {
        Self {
            max_tokens: self.max_tokens.clamp(1, 8192),
            temperature: if self.temperature > 0.0 { self.temperature.min(2.0) } else { 0.0 },
            seed: self.seed,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Reply {
    pub text: String,
    pub stop: Stop,
    pub usage: Usage,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Finished,
    Length,
    /// The model was saying the same thing over and over.
    Repetition,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Choice {
    /// Empty when the model declined.
    pub calls: Vec<ToolCall>,
    pub usage: Usage,
}

/// What a call cost. Counts that a server does not report are 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Usage {
    pub prompt_tokens: usize,
    /// The part of the prompt that did not have to be read again.
    pub cached_tokens: usize,
    pub output_tokens: usize,
    /// Old messages left out to make the prompt fit.
    pub dropped_messages: usize,
    pub prefill: Duration,
    pub decode: Duration,
}
