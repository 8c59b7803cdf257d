//! Things that outlast a turn: scheduled jobs, alerts and the messages of a conversation.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A package that keeps a job with this id is woken with it whenever the clock may have changed.
pub const CLOCK_CHANGED: &str = "clock-changed";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub id: String,
    /// Unix milliseconds.
    pub at: i64,
    pub room: Option<String>,
    pub payload: Value,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Alert {
    pub id: String,
    pub message: String,
    /// `low`, `normal`, `high` or `ring`.
    pub priority: String,
    pub room: Option<String>,
    /// Unix milliseconds.
    pub expires: Option<i64>,
    /// Whom it is for, if not the whole household.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub buttons: Vec<AlertButton>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct AlertButton {
    pub label: String,
    pub action: String,
}

impl Alert {
    pub fn new(id: impl Into<String>, message: impl Into<String>, priority: &str) -> Self {
        let (id, message, priority) = (id.into(), message.into(), priority.to_owned());
        Self { id, message, priority, room: None, expires: None, person: None, buttons: Vec::new() }
    }

    /// Someone who is not known, such as a voice in a room, is told of everybody's.
    pub fn is_for(&self, person: Option<&str>) -> bool {
        self.person.as_deref().zip(person).is_none_or(|(own, other)| own == other)
    }

    /// Anyone may stop what is ringing.
    pub fn is_shown_to(&self, person: Option<&str>) -> bool {
        self.priority == "ring" || self.is_for(person)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ChatMessage {
    /// `system`, `user` or `assistant`.
    pub role: String,
    pub content: String,
}

impl ChatMessage {
    pub fn system(content: impl Into<String>) -> Self {
        Self { role: "system".to_owned(), content: content.into() }
    }

    pub fn user(content: impl Into<String>) -> Self {
        Self { role: "user".to_owned(), content: content.into() }
    }

    pub fn assistant(content: impl Into<String>) -> Self {
        Self { role: "assistant".to_owned(), content: content.into() }
    }
}
