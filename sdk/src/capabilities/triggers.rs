//! Routines that start when something happens. For commands. Needs `triggers = true`.
//!
//! ```no_run
//! # use jarvis_sdk::prelude::*;
//! jarvis_sdk::triggers::add(&json!({
//!     "when": [{"device": "cover.garage_door", "state": "open"}],
//!     "steps": [{"sentence": "turn on the hallway light"}],
//! }))?;
//! # Ok::<(), Error>(())
//! ```

use crate::{Result, Value, host};

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trigger {
    /// The routine's name.
    pub id: String,
    /// When it starts and what it does, as a sentence.
    pub description: String,
    /// Why it will not start, if it won't.
    pub hindrance: Option<String>,
    /// This package made it, and may remove it.
    pub is_own: bool,
}

/// `routine` has these keys of a routine's file: `when`, `if`, `once`, `steps`, `reply` and `notify`.
///
/// This fails with `unconfirmed` at first. Pass that on: the host says the trigger back, and on
/// "yes" runs the whole command again.
pub fn add(routine: &Value) -> Result<Trigger> {
    host::add_trigger(routine)
}

/// Every routine that has a `when`, whoever made it.
pub fn all() -> Result<Vec<Trigger>> {
    host::all_triggers()
}

/// Fails with `denied` for one that the package did not make.
pub fn remove(id: &str) -> Result<()> {
    host::remove_trigger(id)
}
