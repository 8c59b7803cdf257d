//! A command's request and response. `wit/exports.wit` documents each member.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct CommandRequest {
    pub text: String,
    pub room: Option<String>,
    pub conversation: String,
    pub language: String,
    pub certain: bool,
    pub previous: Option<Previous>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Previous {
    pub command: String,
    pub data: Value,
    pub metadata: Value,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Response {
    pub kind: ResponseKind,
    pub message: String,
    pub data: Value,
    pub metadata: Value,
    pub buttons: Vec<Button>,
    pub question: Option<Question>,
    pub clear_history: bool,
    /// The action that takes the command back.
    pub undo: Option<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ResponseKind {
    #[default]
    Success,
    FollowUp,
    Final,
    Chunked,
    Question,
    Confirm,
    Error,
}

impl ResponseKind {
    /// A kind from a later contract reads as plain success.
    pub fn from_name(name: &str) -> Self {
        serde_json::from_value(Value::from(name)).unwrap_or_default()
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Button {
    pub label: String,
    pub action: String,
    pub style: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub icon: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Question {
    pub parameter: String,
    pub options: Vec<String>,
}
