//! Notices that stay until they are dismissed or expire.

use crate::{Result, Timestamp, host};

/// A notice for the household.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alert {
    /// Raising an id again replaces the earlier alert.
    pub id: String,
    pub message: String,
    pub priority: Priority,
    pub room: Option<String>,
    pub expires: Option<Timestamp>,
    /// Only their phones are told of it.
    pub person: Option<String>,
    /// Labels and their actions.
    pub buttons: Vec<(String, String)>,
}

/// How urgent an [`Alert`] is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Priority {
    Low,
    #[default]
    Normal,
    High,
    /// Sounds an alarm.
    Ring,
}

impl Priority {
    pub fn as_str(self) -> &'static str {
        ["low", "normal", "high", "ring"][self as usize]
    }
}

impl Alert {
    pub fn new(id: impl Into<String>, message: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            message: message.into(),
            priority: Priority::Normal,
            room: None,
            expires: None,
            person: None,
            buttons: Vec::new(),
        }
    }

    #[must_use]
    pub fn with_priority(self, priority: Priority) -> Self {
        Self { priority, ..self }
    }

    #[must_use]
    pub fn in_room(self, room: Option<String>) -> Self {
        Self { room, ..self }
    }

    #[must_use]
    pub fn for_person(self, person: Option<String>) -> Self {
        Self { person, ..self }
    }

    /// It may have two. A press goes to [`Cards::press`](crate::Cards::press), and dismisses it.
    #[must_use]
    pub fn with_button(mut self, label: impl Into<String>, action: impl Into<String>) -> Self {
        self.buttons.push((label.into(), action.into()));
        self
    }

    #[must_use]
    pub fn expiring(self, at: Timestamp) -> Self {
        Self { expires: Some(at), ..self }
    }
}

/// Needs `notify = true`.
pub fn raise(alert: &Alert) -> Result<()> {
    host::raise_alert(alert)
}

/// Removes one of the package's own alerts. Needs `notify = true`.
pub fn dismiss(id: &str) -> Result<()> {
    host::dismiss_alert(id)
}

/// Fails as [`raise`] would for want of its permission. Ask before promising to ring.
pub fn check_permission() -> Result<()> {
    dismiss("")
}

/// Every package's alerts, most urgent first. Needs `read-alerts = true`.
pub fn active() -> Result<Vec<Alert>> {
    host::active_alerts()
}
