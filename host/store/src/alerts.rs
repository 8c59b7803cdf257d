//! Notices that stay until they are dismissed or expire.

use jarvis_types::Alert;
use rusqlite::params;
use serde::Serialize;

use crate::database::rows;
use crate::{Result, Store, now_ms};

/// Beyond this a package's oldest alerts go, so that a new alarm can always ring.
const MAX_ALERTS: i64 = 100;
/// After a longer gap the same alert is news again, as one that comes every day is.
const SAME_NEWS_MS: i64 = 20 * 3_600_000;

#[derive(Debug, Clone, PartialEq, Serialize, schemars::JsonSchema)]
pub struct ActiveAlert {
    pub package: String,
    /// Unix milliseconds.
    pub raised: i64,
    #[serde(skip)]
    pub pushed: bool,
    #[serde(flatten)]
    pub alert: Alert,
}

impl ActiveAlert {
    /// Differs each time that the alert is news.
    pub fn mark(&self) -> String {
        format!("{}/{}/{}", self.package, self.raised, self.alert.id)
    }
}

impl Store {
    /// Says whether the alert is news. One that only repeats itself just gets its new expiry.
    pub fn raise_alert(&self, package: &str, alert: &Alert) -> Result<bool> {
        let Alert { id, message, priority, room, expires, person, buttons } = alert;
        let (now, buttons) = (now_ms(), serde_json::to_string(buttons)?);
        self.write(|transaction| {
            transaction.execute("DELETE FROM alerts WHERE expires <= ?", [now])?;
            if expires.is_some_and(|expires| expires <= now) {
                let sql = "DELETE FROM alerts WHERE package = ? AND id = ?";
                transaction.execute(sql, [package, id])?;
                return Ok(false);
            }
            let repeats = transaction.execute(
                "UPDATE alerts SET expires = ?6, repeated = ?7
                 WHERE package = ?1 AND id = ?2 AND message = ?3 AND priority = ?4 AND room IS ?5
                   AND abs(?7 - repeated) < ?8 AND person IS ?9",
                params![package, id, message, priority, room, expires, now, SAME_NEWS_MS, person],
            )?;
            if repeats > 0 {
                return Ok(false);
            }
            transaction.execute(
                "INSERT OR REPLACE INTO alerts VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?7, 0, 0, ?8, ?9)",
                params![package, id, message, priority, room, expires, now, person, buttons],
            )?;
            transaction.execute(
                "DELETE FROM alerts WHERE rowid IN (
                     SELECT rowid FROM alerts WHERE package = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
                params![package, MAX_ALERTS],
            )?;
            Ok(true)
        })
    }

    /// Forgets an alert altogether. Says whether there was one.
    pub fn withdraw_alert(&self, package: &str, id: &str) -> Result<bool> {
        let sql = "DELETE FROM alerts WHERE package = ? AND id = ?";
        Ok(self.read().execute(sql, [package, id])? > 0)
    }

    /// A person has seen it, so it stays away while its package repeats it. An alarm may ring again.
    pub fn dismiss_alert(&self, package: &str, id: &str) -> Result<bool> {
        self.write(|transaction| {
            let this = "package = ? AND id = ? AND NOT dismissed";
            let silence = format!("DELETE FROM alerts WHERE {this} AND priority = 'ring'");
            let hide = format!("UPDATE alerts SET dismissed = 1 WHERE {this}");
            let run = |sql: &str| transaction.execute(sql, [package, id]);
            Ok(run(&silence)? + run(&hide)? > 0)
        })
    }

    /// Ends an alarm's ringing, and leaves it as an urgent alert.
    pub fn quiet_alarm(&self, package: &str, id: &str) -> Result<()> {
        let sql = "UPDATE alerts SET priority = 'high', buttons = '[]'
                   WHERE package = ? AND id = ? AND priority = 'ring'";
        self.read().execute(sql, [package, id])?;
        Ok(())
    }

    pub fn mark_pushed(
        &self,
        ActiveAlert { package, raised, alert, .. }: &ActiveAlert,
    ) -> Result<()> {
        let sql = "UPDATE alerts SET pushed = 1 WHERE package = ? AND id = ? AND raised = ?";
        self.read().execute(sql, params![package, alert.id, raised])?;
        Ok(())
    }

    /// Most urgent first, then newest first.
    pub fn alerts(&self) -> Result<Vec<ActiveAlert>> {
        let sql = "SELECT id, message, priority, room, expires, package, raised, pushed,
                          person, buttons FROM alerts
                   WHERE NOT dismissed AND (expires IS NULL OR expires > ?)
                   ORDER BY CASE priority WHEN 'ring' THEN 0 WHEN 'high' THEN 1 WHEN 'low' THEN 3 ELSE 2 END,
                            raised DESC";
        rows(&self.read(), sql, [now_ms()], |row| {
            let alert = Alert {
                id: row.get(0)?,
                message: row.get(1)?,
                priority: row.get(2)?,
                room: row.get(3)?,
                expires: row.get(4)?,
                person: row.get(8)?,
                buttons: serde_json::from_str(&row.get::<_, String>(9)?)?,
            };
            Ok(ActiveAlert {
                package: row.get(5)?,
                raised: row.get(6)?,
                pushed: row.get(7)?,
                alert,
            })
        })
    }
}
