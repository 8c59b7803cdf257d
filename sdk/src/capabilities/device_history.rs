//! What the home's devices have done. Needs `devices = "read"`.
//!
//! An agent whose manifest has `on-change = ["lock"]` is run when a lock changes:
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! use jarvis_sdk::device_history;
//!
//! for change in device_history::unseen()? {
//!     if change.state.state == "jammed" {
//!         alerts::raise(&Alert::new(change.device, "A lock is jammed."))?;
//!     }
//! }
//! # Ok::<(), Error>(())
//! ```

use crate::{DeviceState, Result, Timestamp, host};

/// A state that a device came to have.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The device's id.
    pub device: String,
    pub at: Timestamp,
    pub state: DeviceState,
    /// It is the first report after a start or a reconnection, so the change may be older.
    pub is_first: bool,
}

/// The changes that the host remembers, newest first, and at most 1,000. A change of attributes
/// alone is not kept, and a number is kept once in a quarter of an hour.
pub fn changes(ids: &[String], since: Option<Timestamp>, limit: u32) -> Result<Vec<Change>> {
    host::state_changes(ids, since, limit)
}

/// Since when a host has run without a break. `None` if no host is running.
pub fn watched_since() -> Result<Option<Timestamp>> {
    host::watched_since()
}

/// For an agent with `on-change`: what has changed since its last run, oldest first.
pub fn unseen() -> Result<Vec<Change>> {
    host::unseen_changes()
}
