//! What the house says unasked: announcements, alerts and ringing alarms.

mod push;
mod relay;
mod ringing;
mod rooms;

use std::num::NonZeroU32;

use jarvis_store::ActiveAlert;
use jarvis_types::Alert;
use serde::{Deserialize, Serialize};

pub(crate) use self::push::Pusher;
use self::relay::Notice;
pub(crate) use self::relay::Relay;
pub(crate) use self::ringing::Ringer;
pub use self::ringing::alarm_tone;
pub use self::rooms::RoomClaim;
pub(crate) use self::rooms::Rooms;
use crate::{Assistant, Event, Result};

/// `[alerts]` in `config.toml`.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Options {
    /// How long an alarm rings when nobody stops it.
    pub ring_seconds: NonZeroU32,
    /// A topic's address. Without one, nothing is pushed.
    #[serde(deserialize_with = "push::topic_url")]
    pub ntfy_url: Option<String>,
    /// The least urgent alerts that are pushed.
    pub push_from: Option<Priority>,
}

impl Default for Options {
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
    fn of(alert: &Alert) -> Self {
        serde_json::from_value(alert.priority.as_str().into()).unwrap_or_default()
    }
}

impl Assistant {
    /// Most urgent first.
    pub fn alerts(&self) -> Result<Vec<ActiveAlert>> {
        Ok(self.store.alerts()?)
    }

    /// Stores an alert, and announces it unless it only repeats itself.
    pub fn raise_alert(&self, package: &str, alert: Alert) -> Result<()> {
        if self.store.raise_alert(package, &alert)? {
            self.broadcast(Notice::Alert { package: package.to_owned(), alert });
        }
        Ok(())
    }

    /// For whoever raised the alert, once its cause is gone.
    pub fn withdraw_alert(&self, package: &str, id: &str) -> Result<()> {
        if self.store.withdraw_alert(package, id)? {
            self.events.send(&Event::AlertsChanged);
        }
        Ok(())
    }

    /// For a person who has seen the alert. Says whether there was one.
    pub fn dismiss_alert(&self, package: &str, id: &str) -> Result<bool> {
        let existed = self.store.dismiss_alert(package, id)?;
        if existed {
            self.broadcast(Notice::AlertsChanged);
        }
        Ok(existed)
    }

    /// With no room, it is said in all of them.
    pub(crate) fn announce(&self, room: Option<String>, text: String) {
        self.broadcast(Notice::Announcement { room, text });
    }
}
