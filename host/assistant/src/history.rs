//! Past turns and dictations, for as long as the home keeps them.

use std::sync::Arc;

use jarvis_store::{TurnQuery, TurnRecord, now_ms};
use jarvis_types::Origin;

use crate::error::{Error, Result};
use crate::home::Home;

const TAP: &str = "tap";

pub struct History {
    pub(crate) home: Arc<Home>,
}

impl History {
    /// The latest that fit, oldest first.
    pub fn search(&self, query: TurnQuery) -> Result<Vec<TurnRecord>> {
        self.forget_old().unwrap_or_else(|error| log::warn!("{error}"));
        Ok(self.home.store.history(query)?)
    }

    /// For something that was done by touch. It has been done, so a failure is only logged.
    pub fn note_tap(&self, origin: &Origin, control: String, reply: String) {
        let tap = TurnRecord { heard: control, reply, tier: TAP.to_owned(), ..record_of(origin) };
        self.add(&tap).unwrap_or_else(|error| log::warn!("{error}"));
    }

    /// Returns how many turns were forgotten.
    pub fn clear(&self) -> Result<usize> {
        self.home.states.write()?;
        Ok(self.home.store.clear_history()?)
    }

    pub fn forget(&self, id: i64) -> Result<()> {
        let missing = || Error::NotFound(format!("There is no entry {id}. See `jarvis history`."));
        self.home.store.forget_turn(id)?.then_some(()).ok_or_else(missing)
    }

    pub(crate) fn add(&self, turn: &TurnRecord) -> Result<()> {
        if self.home.config.history.keep_days > 0 {
            self.home.store.save_turn(turn)?;
        }
        self.forget_old()
    }

    fn forget_old(&self) -> Result<()> {
        self.home.store.forget_turns_before(self.home.config.history.oldest_kept())?;
        Ok(())
    }
}

/// A record with who, where and when.
pub(crate) fn record_of(origin: &Origin) -> TurnRecord {
    let Origin { room, person, via, .. } = origin.clone();
    TurnRecord { at: now_ms(), room, person, via, ..TurnRecord::default() }
}
