//! The states that devices have had. The leading host numbers them, and decides which to keep.

use std::collections::BTreeMap;

use jarvis_types::StateChange;
use rusqlite::{Row, params};

use crate::database::{row, rows};
use crate::{Result, Store};

impl Store {
    pub fn save_state_changes(
        &self,
        added: &BTreeMap<i64, StateChange>,
        dropped: &[i64],
    ) -> Result<()> {
        self.write(|transaction| {
            let mut delete =
                transaction.prepare_cached("DELETE FROM state_changes WHERE id = ?")?;
            dropped.iter().try_for_each(|id| delete.execute([id]).map(drop))?;
            let sql = "INSERT OR REPLACE INTO state_changes VALUES (?, ?, ?, ?, ?)";
            let mut insert = transaction.prepare_cached(sql)?;
            for (id, StateChange { device, at, state, is_first }) in added {
                insert.execute(params![id, at, device, is_first, serde_json::to_string(state)?])?;
            }
            Ok(())
        })
    }

    /// Newest first.
    pub fn state_changes(
        &self,
        ids: &[String],
        since: i64,
        limit: u32,
    ) -> Result<Vec<StateChange>> {
        let sql = "SELECT * FROM state_changes
                   WHERE at >= ? AND device IN (SELECT value FROM json_each(?))
                   ORDER BY id DESC LIMIT ?";
        rows(&self.read(), sql, params![since, serde_json::to_string(ids)?, limit], change)
    }

    /// Each with its number, oldest first.
    pub fn visit_state_changes(&self, mut visit: impl FnMut(i64, StateChange)) -> Result<()> {
        let connection = self.read();
        let mut statement = connection.prepare("SELECT * FROM state_changes ORDER BY id")?;
        let mut cursor = statement.query([])?;
        while let Some(row) = cursor.next()? {
            visit(row.get(0)?, change(row)?);
        }
        Ok(())
    }

    pub fn forget_states_before(&self, at: i64) -> Result<()> {
        self.read().execute("DELETE FROM state_changes WHERE at < ?", [at])?;
        Ok(())
    }

    pub fn set_watched_since(&self, since: i64) -> Result<()> {
        self.read().execute("UPDATE state_watch SET since = ?", [since])?;
        Ok(())
    }

    pub fn watched_since(&self) -> Result<Option<i64>> {
        Ok(row(&self.read(), "SELECT since FROM state_watch", [], |row| Ok(row.get(0)?))?.flatten())
    }
}

fn change(row: &Row) -> Result<StateChange> {
    let state = serde_json::from_str(&row.get::<_, String>(4)?)?;
    Ok(StateChange { at: row.get(1)?, device: row.get(2)?, is_first: row.get(3)?, state })
}
