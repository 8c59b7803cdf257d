use std::time::Duration;

use jarvis_network::Reach;
use serde::{Deserialize, Serialize};

use crate::Family;

/// Not `Debug`, so that the key cannot end up in a log.
#[derive(Clone, PartialEq)]
pub struct RemoteSettings {
    /// Such as `http://127.0.0.1:11434/v1`.
    pub url: String,
    pub model: String,
    pub api_key: Option<String>,
    pub tool_calls: ToolCalls,
    /// The format of text tool calls. Guessed from the model's name unless given.
    pub family: Option<Family>,
    /// For the whole answer.
    pub timeout: Duration,
    pub reach: Reach,
}

impl RemoteSettings {
    pub fn new(url: impl Into<String>, model: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            model: model.into(),
            api_key: None,
            tool_calls: ToolCalls::default(),
            family: None,
            timeout: Duration::from_secs(60),
            reach: Reach::default(),
        }
    }
}

/// How tools are offered to a server.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ToolCalls {
    /// Native, and text while the server refuses that.
    #[default]
    Auto,
    /// In the request's `tools`.
    Native,
    /// Described in the system message.
    Text,
}
