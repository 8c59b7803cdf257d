//! Carries announcements between the processes of one home, so that what `jarvis ask` announces
//! is heard wherever `jarvis serve` has a speaker.

use std::sync::LazyLock;

use jarvis_store::now_ms;
use jarvis_types::Alert;
use serde::{Deserialize, Serialize};

use crate::{Assistant, Event, Result};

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

impl Assistant {
    pub(super) fn broadcast(&self, notice: Notice) {
        let text = serde_json::to_string(&notice).unwrap_or_default();
        self.events.send(&notice.into());
        if Self::is_host_running(&self.paths)
            && let Err(error) = self.store.post_notice(&THIS_PROCESS, &text)
        {
            log::warn!("{error}");
        }
    }
}

pub(crate) struct Relay {
    last_seen: i64,
}

impl Relay {
    /// What was said before now is not repeated.
    pub fn new(assistant: &Assistant) -> Result<Self> {
        let last = assistant.store.notices_after(0)?.pop();
        Ok(Self { last_seen: last.map_or(0, |(number, ..)| number) })
    }

    pub fn tick(&mut self, assistant: &Assistant) -> Result<()> {
        for (number, origin, text) in assistant.store.notices_after(self.last_seen)? {
            self.last_seen = number;
            if origin != *THIS_PROCESS
                && let Ok(notice) = serde_json::from_str::<Notice>(&text)
            {
                assistant.events.send(&notice.into());
            }
        }
        Ok(assistant.store.forget_old_notices()?)
    }
}
