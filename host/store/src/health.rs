//! How each plugin has behaved: its first run, its faults and its denied calls.

use rusqlite::{Connection, params};
use serde::Serialize;

use crate::database::{row, rows};
use crate::{Result, Store, now_ms};

const KEPT_DENIALS: i64 = 20;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Health {
    pub initialized: bool,
    /// Faults since the last call that ended well.
    pub faults: u32,
    pub last_fault: Option<String>,
    pub last_fault_at: Option<i64>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, schemars::JsonSchema)]
pub struct Denial {
    /// Unix milliseconds.
    pub at: i64,
    pub message: String,
}

impl Store {
    pub fn health(&self, package: &str, digest: &str) -> Result<Health> {
        health(&self.read(), package, digest)
    }

    pub fn change_health(
        &self,
        package: &str,
        digest: &str,
        change: impl FnOnce(&mut Health),
    ) -> Result<Health> {
        self.write(|transaction| {
            let mut health = health(transaction, package, digest)?;
            change(&mut health);
            let Health { initialized, faults, last_fault, last_fault_at } = &health;
            transaction.execute(
                "INSERT OR REPLACE INTO plugin_health VALUES (?, ?, ?, ?, ?, ?)",
                params![package, digest, initialized, faults, last_fault, last_fault_at],
            )?;
            Ok(health)
        })
    }

    pub fn record_denial(&self, package: &str, message: &str) -> Result<()> {
        self.write(|transaction| {
            let sql = "INSERT OR REPLACE INTO denials VALUES (?, ?, ?)";
            transaction.execute(sql, params![package, message, now_ms()])?;
            transaction.execute(
                "DELETE FROM denials WHERE rowid IN (
                     SELECT rowid FROM denials WHERE package = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
                params![package, KEPT_DENIALS],
            )?;
            Ok(())
        })
    }

    /// Newest first.
    pub fn denials(&self, package: &str) -> Result<Vec<Denial>> {
        let sql = "SELECT at, message FROM denials WHERE package = ? ORDER BY rowid DESC";
        rows(&self.read(), sql, [package], |row| {
            Ok(Denial { at: row.get(0)?, message: row.get(1)? })
        })
    }
}

fn health(connection: &Connection, package: &str, digest: &str) -> Result<Health> {
    let sql = "SELECT initialized, faults, last_fault, last_fault_at FROM plugin_health
               WHERE package = ? AND digest = ?";
    let health = row(connection, sql, [package, digest], |row| {
        Ok(Health {
            initialized: row.get(0)?,
            faults: row.get(1)?,
            last_fault: row.get(2)?,
            last_fault_at: row.get(3)?,
        })
    })?;
    Ok(health.unwrap_or_default())
}
