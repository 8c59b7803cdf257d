//! What plugins leave for people and for the language model: alerts and agents' context.

use jarvis_types::Alert;
use rusqlite::params;

use crate::database::rows;
use crate::{Result, Store, now_ms};

/// Beyond this a package's oldest alerts go, so that a new alarm can always ring.
const MAX_ALERTS: i64 = 100;

impl Store {
    pub fn raise_alert(&self, package: &str, alert: &Alert) -> Result<()> {
        let Alert { id, message, priority, room, expires } = alert;
        self.write(|transaction| {
            transaction.execute(
                "INSERT OR REPLACE INTO alerts VALUES (?, ?, ?, ?, ?, ?, ?)",
                params![package, id, message, priority, room, expires, now_ms()],
            )?;
            transaction.execute(
                "DELETE FROM alerts WHERE expires <= ?3 OR rowid IN (
                     SELECT rowid FROM alerts WHERE package = ?1 ORDER BY rowid DESC LIMIT -1 OFFSET ?2)",
                params![package, MAX_ALERTS, now_ms()],
            )?;
            Ok(())
        })
    }

    pub fn dismiss_alert(&self, package: &str, id: &str) -> Result<()> {
        self.read().execute("DELETE FROM alerts WHERE package = ? AND id = ?", [package, id])?;
        Ok(())
    }

    /// Dismisses the alarms raised since a time.
    pub fn silence_alarms(&self, since: i64) -> Result<()> {
        self.read()
            .execute("DELETE FROM alerts WHERE priority = 'ring' AND raised >= ?", [since])?;
        Ok(())
    }

    pub fn has_alarms(&self, since: i64) -> Result<bool> {
        let sql = "SELECT 1 FROM alerts WHERE priority = 'ring' AND raised >= ?";
        Ok(self.read().prepare_cached(sql)?.exists([since])?)
    }

    /// Most urgent first, then newest first.
    pub fn alerts(&self) -> Result<Vec<Alert>> {
        let sql = "SELECT id, message, priority, room, expires FROM alerts
                   WHERE expires IS NULL OR expires > ?
                   ORDER BY CASE priority WHEN 'ring' THEN 0 WHEN 'high' THEN 1 WHEN 'low' THEN 3 ELSE 2 END,
                            raised DESC";
        rows(&self.read(), sql, [now_ms()], |row| {
            Ok(Alert {
                id: row.get(0)?,
                message: row.get(1)?,
                priority: row.get(2)?,
                room: row.get(3)?,
                expires: row.get(4)?,
            })
        })
    }

    pub fn set_agent_context(
        &self,
        package: &str,
        agent: &str,
        context: Option<&str>,
    ) -> Result<()> {
        let connection = self.read();
        match context {
            Some(context) => connection.execute(
                "INSERT OR REPLACE INTO agent_context VALUES (?, ?, ?)",
                [package, agent, context],
            ),
            None => connection.execute(
                "DELETE FROM agent_context WHERE package = ? AND agent = ?",
                [package, agent],
            ),
        }?;
        Ok(())
    }

    /// Each context with its package's name.
    pub fn agent_contexts(&self) -> Result<Vec<(String, String)>> {
        let sql = "SELECT package, context FROM agent_context ORDER BY package, agent";
        rows(&self.read(), sql, [], |row| Ok((row.get(0)?, row.get(1)?)))
    }
}
