//! A short-lived queue through which one process reaches the speakers of another.

use rusqlite::params;

use crate::database::rows;
use crate::{Result, Store, now_ms};

const KEPT_MS: i64 = 60_000;

impl Store {
    pub fn post_notice(&self, origin: &str, notice: &str) -> Result<()> {
        self.write(|transaction| {
            let sql = "INSERT INTO notices VALUES (NULL, ?, ?, ?)";
            transaction.execute(sql, params![now_ms(), origin, notice])?;
            Ok(())
        })
    }

    /// Each notice with its number and origin, oldest first.
    pub fn notices_after(&self, number: i64) -> Result<Vec<(i64, String, String)>> {
        let sql = "SELECT id, origin, notice FROM notices WHERE id > ? ORDER BY id";
        rows(&self.read(), sql, [number], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))
    }

    pub fn forget_old_notices(&self) -> Result<()> {
        let (old, bounds) = ("FROM notices WHERE abs(? - at) > ?", [now_ms(), KEPT_MS]);
        let connection = self.read();
        if connection.prepare_cached(&format!("SELECT 1 {old}"))?.exists(bounds)? {
            connection.execute(&format!("DELETE {old}"), bounds)?;
        }
        Ok(())
    }
}
