//! Past turns and dictations, for as long as the home keeps them.

use std::sync::Arc;

use jarvis_store::TurnRecord;

use crate::error::{Error, Result};
use crate::home::Home;

pub struct History {
    pub(crate) home: Arc<Home>,
}

impl History {
    /// The latest turns that contain every word of `search`, oldest first, and only of one tier or
    /// one id where that is given.
    pub fn search(
        &self,
        tier: Option<&str>,
        id: Option<i64>,
        search: &str,
        limit: usize,
    ) -> Result<Vec<TurnRecord>> {
        self.forget_old().unwrap_or_else(|error| log::warn!("{error}"));
        Ok(self.home.store.history(tier, id, search, limit)?)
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
