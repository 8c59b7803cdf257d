//! The `[alerts]` table of `config.toml`.

use std::num::NonZeroU32;

use jarvis_types::Alert;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use ureq::http::Uri;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct AlertsConfig {
    /// How long an alarm rings when nobody stops it.
    pub ring_seconds: NonZeroU32,
    /// A topic's address. Without one, nothing is pushed.
    #[serde(deserialize_with = "topic_url")]
    pub ntfy_url: Option<String>,
    /// The least urgent alerts that are pushed.
    pub push_from: Option<Priority>,
}

impl Default for AlertsConfig {
    fn default() -> Self {
        let ring_seconds = const { NonZeroU32::new(600).unwrap() };
        Self { ring_seconds, ntfy_url: None, push_from: None }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Priority {
    Low,
    #[default]
    Normal,
    High,
    Ring,
}

impl Priority {
    pub fn of(alert: &Alert) -> Self {
        serde_json::from_value(alert.priority.as_str().into()).unwrap_or_default()
    }
}

fn topic_url<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    let url = String::deserialize(from)?.trim().trim_end_matches('/').to_owned();
    let is_topic = url.parse::<Uri>().is_ok_and(|uri| {
        matches!(uri.scheme_str(), Some("http" | "https"))
            && uri.authority().is_some_and(|server| !server.as_str().contains('@'))
            && uri.path().len() > 1
    });
    let wanted = "give a topic's address with no password in it, like https://ntfy.sh/TOPIC";
    if is_topic { Ok(Some(url)) } else { Err(D::Error::custom(wanted)) }
}
