//! Model families, which differ in how they were trained to write a tool call.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", try_from = "String")]
pub enum Family {
    /// Qwen too: JSON between `<tool_call>` tags.
    Hermes,
    /// Bare JSON with `parameters`.
    Llama3,
    /// Calls after `[TOOL_CALLS]`.
    Mistral,
    /// Bare or fenced JSON with `parameters`.
    Gemma,
    /// Bare or fenced JSON with `arguments`.
    Generic,
}

impl Family {
    pub const ALL: [Self; 5] =
        [Self::Hermes, Self::Llama3, Self::Mistral, Self::Gemma, Self::Generic];

    /// The template says more than the name: a fine-tune often keeps the name of its base.
    pub(crate) fn detect(name: &str, template: &str) -> Self {
        let markers = [
            ("<tool_call>", Self::Hermes),
            ("<|start_header_id|>", Self::Llama3),
            ("[INST]", Self::Mistral),
            ("<start_of_turn>", Self::Gemma),
        ];
        let names = [
            ("hermes", Self::Hermes),
            ("qwen", Self::Hermes),
            ("llama3", Self::Llama3),
            ("stral", Self::Mistral),
            ("mixtral", Self::Mistral),
            ("gemma", Self::Gemma),
        ];
        let name = plain(name);
        let by_marker = markers.into_iter().find(|(marker, _)| template.contains(marker));
        let found = by_marker.or_else(|| names.into_iter().find(|(word, _)| name.contains(word)));
        found.map_or(Self::Generic, |(_, family)| family)
    }

    /// The key under which a call holds its arguments.
    pub(crate) fn arguments_key(self) -> &'static str {
        match self {
            Self::Llama3 | Self::Gemma => "parameters",
            Self::Hermes | Self::Mistral | Self::Generic => "arguments",
        }
    }
}

fn plain(name: &str) -> String {
    name.to_lowercase().replace([' ', '-', '_'], "")
}

impl fmt::Display for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Hermes => "hermes",
            Self::Llama3 => "llama3",
            Self::Mistral => "mistral",
            Self::Gemma => "gemma",
            Self::Generic => "generic",
        })
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{0:?} is not a model family; use qwen, hermes, llama3, mistral, gemma or generic")]
pub struct UnknownFamily(String);

impl FromStr for Family {
    type Err = UnknownFamily;

    fn from_str(text: &str) -> Result<Self, UnknownFamily> {
        let name = plain(text).replace("qwen", "hermes");
        let found = Self::ALL.into_iter().find(|family| family.to_string() == name);
        found.ok_or_else(|| UnknownFamily(text.to_owned()))
    }
}

impl TryFrom<String> for Family {
    type Error = UnknownFamily;

    fn try_from(text: String) -> Result<Self, UnknownFamily> {
        text.parse()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_template_decides_and_then_the_name() {
        assert_eq!(Family::detect("Llama-3.1-Tuned", "..<tool_call>.."), Family::Hermes);
        for (name, family) in [
            ("Hermes-3-Llama-3.1-8B", Family::Hermes),
            ("qwen3:4b", Family::Hermes),
            ("Meta Llama 3.2", Family::Llama3),
            ("Ministral-8B", Family::Mistral),
            ("gemma3:12b", Family::Gemma),
            ("smollm2", Family::Generic),
        ] {
            assert_eq!(Family::detect(name, ""), family);
        }
    }

    #[test]
    fn names_are_read_as_people_write_them() {
        assert_eq!("Qwen".parse::<Family>().unwrap(), Family::Hermes);
        assert_eq!("Llama 3".parse::<Family>().unwrap(), Family::Llama3);
        assert!("gpt".parse::<Family>().unwrap_err().to_string().contains("generic"));
    }
}
