//! Routines that have been stopped.

use crate::database::row;
use crate::{Result, Store};

impl Store {
    pub fn stop_routine(&self, name: &str, stamp: &str, reason: &str) -> Result<()> {
        let sql = "INSERT OR REPLACE INTO routine_stops VALUES (?, ?, ?)";
        self.read().execute(sql, [name, stamp, reason])?;
        Ok(())
    }

    /// Why it was stopped, if that was while its file had this stamp.
    pub fn routine_stop(&self, name: &str, stamp: &str) -> Result<Option<String>> {
        let sql = "SELECT reason FROM routine_stops WHERE name = ? AND stamp = ?";
        row(&self.read(), sql, [name, stamp], |row| Ok(row.get(0)?))
    }
}
