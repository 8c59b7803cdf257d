//! Carries announcements between the processes of one home, through its database. That reaches
//! `jarvis chat` and `jarvis listen`, which ring alarms but serve no API.

use std::sync::LazyLock;

use jarvis_store::now_ms;
use jarvis_types::Alert;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::events::Event;
use crate::home::Home;

/// A process id alone is not enough when containers share a home.
static THIS_PROCESS: LazyLock<String> =
    LazyLock::new(|| format!("{}:{}", std::process::id(), now_ms()));

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Notice {
    Announcement { room: Option<String>, text: String },
    Alert { package: String, alert: Alert },
    AlertsChanged,
}

impl From<Notice> for Event {
    fn from(notice: Notice) -> Self {
        match notice {
            Notice::Announcement { room, text } => Self::Announcement { room, text },
            Notice::Alert { package, alert } => Self::Alert { package, alert },
            Notice::AlertsChanged => Self::AlertsChanged,
        }
    }
}

pub(super) fn broadcast(home: &Home, notice: Notice) {
    let text = serde_json::to_string(&notice).unwrap_or_default();
    home.events.send(&notice.into());
    if home.paths.is_host_running()
        && let Err(error) = home.store.post_notice(&THIS_PROCESS, &text)
    {
        log::warn!("{error}");
    }
}

pub(crate) struct Relay {
    last_seen: i64,
}

impl Relay {
    /// What was said before now is not repeated.
    pub fn new(home: &Home) -> Result<Self> {
        let last = home.store.notices_after(0)?.pop();
        Ok(Self { last_seen: last.map_or(0, |(number, ..)| number) })
    }

    pub fn tick(&mut self, home: &Home) -> Result<()> {
        for (number, origin, text) in home.store.notices_after(self.last_seen)? {
            self.last_seen = number;
            if origin != *THIS_PROCESS
                && let Ok(notice) = serde_json::from_str::<Notice>(&text)
            {
                home.events.send(&notice.into());
            }
        }
        Ok(home.store.forget_old_notices()?)
    }
}
