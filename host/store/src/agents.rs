//! How each agent's last run went, and the context that it left for the language model.

use rusqlite::params;

use crate::database::{row, rows};
use crate::{Result, Store, now_ms};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AgentRun {
    /// Unix milliseconds.
    pub ended: i64,
    /// Runs that have failed since the last that didn't.
    pub failures: u32,
    pub error: Option<String>,
}

impl Store {
    pub fn last_agent_run(&self, package: &str, agent: &str) -> Result<Option<AgentRun>> {
        let sql = "SELECT ended, failures, error FROM agent_runs WHERE package = ? AND agent = ?";
        row(&self.read(), sql, [package, agent], |row| {
            Ok(AgentRun { ended: row.get(0)?, failures: row.get(1)?, error: row.get(2)? })
        })
    }

    pub fn record_agent_run(&self, package: &str, agent: &str, error: Option<&str>) -> Result<()> {
        self.read().execute(
            "INSERT INTO agent_runs VALUES (?1, ?2, ?3, ?4 IS NOT NULL, ?4)
             ON CONFLICT DO UPDATE
             SET ended = ?3, failures = iif(?4 IS NULL, 0, failures + 1), error = ?4",
            params![package, agent, now_ms(), error],
        )?;
        Ok(())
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
