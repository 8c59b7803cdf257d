//! `config.toml`. Every key is optional.

use std::num::NonZeroUsize;

use jarvis_language::{Family, ToolCalls};
use jarvis_models::Role;
use jarvis_store::KeyPlace;
use jarvis_types::text;
use jiff::tz::TimeZone;
use serde::de::{DeserializeOwned, Error as _, IntoDeserializer};
use serde::{Deserialize, Deserializer, Serialize};
use toml_edit::{DocumentMut, Item, Table, Value};

use crate::{Error, Paths, Result, files};

const MAX_BYTES: usize = 256 << 10;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    /// Where this machine is, for turns that name no room.
    pub room: Option<String>,
    #[serde(deserialize_with = "known_zone")]
    pub time_zone: Option<String>,
    pub threads: Option<NonZeroUsize>,
    pub models: ModelChoices,
    pub audio: Audio,
    pub listening: crate::ListeningConfig,
    pub dictation: crate::DictationConfig,
    pub wyoming: crate::WyomingConfig,
    pub llm: Llm,
    pub alerts: crate::alerts::Options,
    pub history: History,
    pub server: crate::hosting::ServerConfig,
    pub vault: Vault,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ModelChoices {
    pub speech: Option<String>,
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
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Llm {
    #[serde(deserialize_with = "in_any_case")]
    pub provider: Option<Provider>,
    pub url: Option<String>,
    pub model: Option<String>,
    #[serde(deserialize_with = "in_any_case")]
    pub family: Option<Family>,
    #[serde(deserialize_with = "in_any_case")]
    pub tool_calls: Option<ToolCalls>,
    pub context_tokens: Option<NonZeroUsize>,
    pub timeout_seconds: Option<u64>,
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

impl Default for History {
    fn default() -> Self {
        Self { keep_days: 30 }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Vault {
    /// Where the first key goes.
    #[serde(deserialize_with = "in_any_case")]
    pub key: Option<KeyPlace>,
}

impl Config {
    pub fn load(paths: &Paths) -> Result<Self> {
        Self::parse(&read(paths)?).map_err(|error| Error::file(&paths.config(), error))
    }

    /// Changes one key, such as `models.speech`, or with no value removes it. Comments stay.
    pub fn set(paths: &Paths, key: &str, value: Option<&str>) -> Result<()> {
        let (path, key) = (paths.config(), standard_key(key));
        let document: DocumentMut =
            read(paths)?.parse().map_err(|error| Error::file(&path, error))?;
        let with = |value: Option<Value>| -> Result<String> {
            let mut document = document.clone();
            put(document.as_table_mut(), &key, value);
            let text = document.to_string();
            match Self::parse(&text) {
                Ok(_) => Ok(text),
                Err(error) => Err(Error::Invalid(format!("Cannot set {key}: {}.", error.cause))),
            }
        };
        // `30` is a number for `history.keep-days`, and a name for `room`.
        let text = match value.map(|value| (value.parse::<Value>(), value)) {
            Some((Ok(typed), plain)) => with(Some(typed)).or_else(|_| with(Some(plain.into()))),
            Some((Err(_), plain)) => with(Some(plain.into())),
            None => with(None),
        }?;
        files::replace(&path, text.as_bytes())
    }

    pub fn zone(&self) -> TimeZone {
        let chosen = self.time_zone.as_deref().and_then(|name| TimeZone::get(name).ok());
        chosen.unwrap_or_else(TimeZone::system)
    }

    fn parse(text: &str) -> Result<Self, text::TextError> {
        text::from_toml(text.as_bytes())
    }
}

/// The file's text, with its keys in lower case and hyphens for underscores.
fn read(paths: &Paths) -> Result<String> {
    let path = paths.config();
    let bytes = files::read_up_to(&path, MAX_BYTES)?.unwrap_or_default();
    let text = text::decode(&bytes).map_err(|error| Error::file(&path, error))?;
    let standard_line = |line: &str| {
        let (key, rest) = line.split_at(line.find(['=', '#', '"', '\'']).unwrap_or(line.len()));
        standard_key(key) + rest
    };
    Ok(text.split_inclusive('\n').map(standard_line).collect())
}

fn standard_key(key: &str) -> String {
    key.to_ascii_lowercase().replace('_', "-")
}

fn put(table: &mut dyn toml_edit::TableLike, key: &str, value: Option<Value>) {
    match (key.split_once('.'), value) {
        (Some((name, rest)), value) => {
            let inner = table.entry(name).or_insert(Item::Table(Table::new()));
            if !inner.is_table_like() {
                *inner = Item::Table(Table::new());
            }
            if let Some(inner) = inner.as_table_like_mut() {
                put(inner, rest, value);
            }
        }
        (None, Some(mut value)) => {
            let item = table.entry(key).or_insert(Item::None);
            if let Some(old) = item.as_value() {
                value.decor_mut().clone_from(old.decor());
            }
            *item = Item::Value(value);
        }
        (None, None) => drop(table.remove(key)),
    }
}

pub(crate) fn in_any_case<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    from: D,
) -> Result<Option<T>, D::Error> {
    let name = String::deserialize(from)?.trim().to_lowercase();
    T::deserialize(name.into_deserializer()).map(Some)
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
