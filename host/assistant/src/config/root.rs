//! The whole of `config.toml`, and its smaller tables.

use std::env;
use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use jarvis_language::{Family, ToolCalls};
use jarvis_models::{Models, Role};
use jarvis_network::Reach;
use jarvis_store::KeyPlace;
use jarvis_types::text;
use jiff::tz::TimeZone;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use super::alerts::AlertsConfig;
use super::dictation::DictationConfig;
use super::listening::{ListeningConfig, WyomingConfig};
use super::satellites::EsphomeConfig;
use crate::error::{Error, Result};
use crate::files;
use crate::paths::Paths;
use crate::sun::Location;

const MAX_BYTES: usize = 256 << 10;
/// Each tag that a home may have, with the language's own name for itself.
pub const LANGUAGES: &[(&str, &str)] = &[("en", "English")];

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    /// Where this machine is, for turns that name no room.
    pub room: Option<String>,
    #[serde(deserialize_with = "known_zone")]
    pub time_zone: Option<String>,
    /// For the times of sunrise and sunset.
    pub location: Option<Location>,
    /// One of [`LANGUAGES`].
    #[serde(deserialize_with = "known_language")]
    pub language: Option<String>,
    pub threads: Option<NonZeroUsize>,
    pub models: ModelChoices,
    pub audio: Audio,
    pub listening: ListeningConfig,
    pub dictation: DictationConfig,
    pub esphome: EsphomeConfig,
    pub wyoming: WyomingConfig,
    pub network: Network,
    pub llm: Llm,
    pub alerts: AlertsConfig,
    pub history: History,
    pub server: ServerConfig,
    pub vault: Vault,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ModelChoices {
    pub speech: Option<String>,
    /// The larger Whisper that hears doubtful speech again, or `none`.
    pub careful_speech: Option<String>,
    pub embedding: Option<String>,
    pub llm: Option<String>,
    pub voice: Option<String>,
}

impl ModelChoices {
    pub fn get(&self, role: Role) -> Option<&str> {
        match role {
            Role::Speech => self.speech.as_deref(),
            Role::Embedding => self.embedding.as_deref(),
            Role::Llm => self.llm.as_deref(),
            Role::Voice => self.voice.as_deref(),
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Audio {
    pub microphone: Option<String>,
    pub speaker: Option<String>,
    /// Whether replies in a terminal are spoken.
    pub speak: bool,
}

impl Default for Audio {
    fn default() -> Self {
        Self { microphone: None, speaker: None, speak: true }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Network {
    pub reach: Reach,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Llm {
    pub provider: Option<Provider>,
    pub url: Option<String>,
    pub model: Option<String>,
    pub family: Option<Family>,
    pub tool_calls: Option<ToolCalls>,
    pub context_tokens: Option<NonZeroUsize>,
    pub timeout_seconds: Option<u64>,
}

impl Llm {
    /// Whether a model on this machine is all that can answer.
    pub fn is_embedded(&self) -> bool {
        self.provider.unwrap_or_default() == Provider::Embedded
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Provider {
    #[default]
    Embedded,
    Server,
    /// The embedded model, and the server for what that cannot do.
    Handoff,
    None,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct History {
    pub keep_days: u16,
}

impl History {
    /// In Unix milliseconds.
    pub(crate) fn oldest_kept(&self) -> i64 {
        jarvis_store::now_ms() - i64::from(self.keep_days) * 86_400_000
    }
}

impl Default for History {
    fn default() -> Self {
        Self { keep_days: 30 }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Vault {
    /// Where the first key goes.
    pub key: Option<KeyPlace>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ServerConfig {
    pub bind: Vec<SocketAddr>,
    /// What comes before `.local`.
    pub name: Option<String>,
    /// Where phones find the host, if a proxy or a name of the user's own is in between.
    pub url: Option<String>,
    /// PEM files, in place of the home's own authority.
    pub certificate: Option<PathBuf>,
    pub key: Option<PathBuf>,
}

impl Config {
    pub fn load(paths: &Paths) -> Result<Self> {
        Self::parse(&read(paths)?).map_err(|error| Error::file(&paths.config(), error))
    }

    pub fn model_folder(&self, paths: &Paths) -> Models {
        Models::from_env(paths.home.join("models")).within(self.network.reach)
    }

    pub fn zone(&self) -> TimeZone {
        let chosen = self.time_zone.as_deref().and_then(|name| TimeZone::get(name).ok());
        chosen.unwrap_or_else(TimeZone::system)
    }

    pub(super) fn parse(bytes: &[u8]) -> Result<Self, text::TextError> {
        let mut config: Self = text::from_toml(bytes)?;
        let room = config.room.as_deref().map(|room| room.trim_matches(text::is_blank));
        config.room = room.filter(|room| !room.is_empty()).map(str::to_owned);
        let Self { listening, server, .. } = &mut config;
        let paths = [&mut listening.keep_audio, &mut server.certificate, &mut server.key];
        for path in paths.into_iter().flatten() {
            if let (Ok(rest), Some(home)) = (path.strip_prefix("~"), env::home_dir()) {
                *path = home.join(rest);
            }
        }
        Ok(config)
    }
}

pub(super) fn read(paths: &Paths) -> Result<Vec<u8>> {
    Ok(files::read_up_to(&paths.config(), MAX_BYTES)?.unwrap_or_default())
}

fn known_zone<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    let name = String::deserialize(from)?;
    match TimeZone::get(name.trim()) {
        Ok(_) => Ok(Some(name.trim().to_owned())),
        Err(_) => Err(D::Error::custom(format!(
            "`{name}` is not a time zone; use a name like Europe/Berlin"
        ))),
    }
}

fn known_language<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    let (written, tags) = (String::deserialize(from)?, LANGUAGES.iter().map(|(tag, _)| *tag));
    let found = tags.clone().find(|tag| text::is_same_name(tag, &written));
    found.map(|tag| Some(tag.to_owned())).ok_or_else(|| {
        let tags = Vec::from_iter(tags).join(", ");
        D::Error::custom(format!("Jarvis does not speak `{written}`; it has {tags}"))
    })
}
