//! What the router makes of a sentence.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A command's arguments by parameter name, in the forms that [`crate::ParameterType`] gives.
pub type Arguments = serde_json::Map<String, serde_json::Value>;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Call {
    pub command: String,
    #[serde(default)]
    pub arguments: Arguments,
    /// The parameter that is missing or ambiguous. Nothing runs until the user has answered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ask: Option<String>,
}

impl Call {
    /// The texts among its arguments and their lists, such as the ids of devices.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let values = self.arguments.values();
        let values =
            values.flat_map(|it| it.as_array().map_or(std::slice::from_ref(it), |all| all));
        values.filter_map(serde_json::Value::as_str)
    }
}

/// The part of the router that decided.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tier {
    Template,
    PreRoute,
    Similarity,
    Llm,
    /// The sentence answered a question or continued the previous turn.
    Conversation,
    /// No command claimed the sentence, or there were no words.
    #[default]
    None,
}

impl Tier {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Template => "template",
            Self::PreRoute => "pre-route",
            Self::Similarity => "similarity",
            Self::Llm => "llm",
            Self::Conversation => "conversation",
            Self::None => "none",
        }
    }
}

/// What would be done for one utterance.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub heard: String,
    pub calls: Vec<Call>,
    pub tier: Tier,
    pub ms: f64,
}
