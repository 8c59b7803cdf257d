//! On whose behalf something is done.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The language that everything falls back on.
pub const ENGLISH: &str = "en";

/// The way by which a request came in. `wit/host.wit` tells them apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Door {
    Voice,
    Terminal,
    Api,
    Mcp,
    Dictation,
    Routine,
    Plugin,
    Schedule,
    Agent,
    #[default]
    Host,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Origin {
    pub door: Door,
    pub room: Option<String>,
    /// As the caller says. It grants nothing.
    pub person: Option<String>,
    /// A language tag.
    pub language: String,
}

impl Door {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Voice => "voice",
            Self::Terminal => "terminal",
            Self::Api => "api",
            Self::Mcp => "mcp",
            Self::Dictation => "dictation",
            Self::Routine => "routine",
            Self::Plugin => "plugin",
            Self::Schedule => "schedule",
            Self::Agent => "agent",
            Self::Host => "host",
        }
    }
}

impl Origin {
    pub fn new(door: Door, room: Option<String>) -> Self {
        Self { door, room, person: None, language: ENGLISH.to_owned() }
    }

    /// With the language that someone has named, if they have.
    pub fn speaking(self, language: Option<&str>) -> Result<Self, &'static str> {
        let Some(tag) = language.map(|tag| tag.trim().to_lowercase().replace('_', "-")) else {
            return Ok(self);
        };
        let is_subtag = |part: &str| {
            (2..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric())
        };
        match tag.len() <= 35 && tag.split('-').all(is_subtag) {
            true => Ok(Self { language: tag, ..self }),
            false => Err("A language is a tag such as en or pt-BR."),
        }
    }
}

impl Default for Origin {
    fn default() -> Self {
        Self::new(Door::Host, None)
    }
}
