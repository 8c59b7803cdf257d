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

/// What a person, a phone or a key may do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Member,
    Owner,
    Child,
    Guest,
}

impl Role {
    pub fn as_str(self) -> &'static str {
        ["member", "owner", "child", "guest"][self as usize]
    }

    /// It never lets anyone into the home, whatever is confirmed.
    pub fn is_restricted(self) -> bool {
        matches!(self, Self::Child | Self::Guest)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Origin {
    pub door: Door,
    pub room: Option<String>,
    /// It grants nothing.
    pub person: Option<String>,
    /// That of the credential which the request came with.
    pub role: Option<Role>,
    /// The name of that phone or key.
    pub via: Option<String>,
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
        Self { door, room, person: None, role: None, via: None, language: ENGLISH.to_owned() }
    }

    pub fn is_restricted(&self) -> bool {
        self.role.is_some_and(Role::is_restricted)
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
