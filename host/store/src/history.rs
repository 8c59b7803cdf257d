//! Past turns, and conversations that are still open.

use jarvis_types::Call;
use rusqlite::params;
use serde::Serialize;

use crate::database::row;
use crate::{Result, Store, now_ms};

#[derive(Debug, Clone, Default, PartialEq, Serialize, schemars::JsonSchema)]
pub struct TurnRecord {
    /// Assigned when the turn is saved.
    pub id: i64,
    /// Unix milliseconds.
    pub at: i64,
    pub room: Option<String>,
    pub heard: String,
    pub reply: String,
    pub tier: String,
    pub calls: Vec<Call>,
    /// Why the router decided as it did.
    pub reason: String,
    pub ms: f64,
}

impl TurnRecord {
    /// The `tier` of a dictation, whose `heard` is the raw words and `reply` the finished text.
    pub const DICTATION: &str = "dictation";
}

impl Store {
    /// Returns its id.
    pub fn save_turn(&self, turn: &TurnRecord) -> Result<i64> {
        let TurnRecord { id: _, at, room, heard, reply, tier, calls, reason, ms } = turn;
        let connection = self.read();
        connection.execute(
            "INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![at, room, heard, reply, tier, serde_json::to_string(calls)?, reason, ms],
        )?;
        Ok(connection.last_insert_rowid())
    }

    pub fn amend_turn(&self, id: i64, heard: &str, reply: &str) -> Result<()> {
        let sql = "UPDATE history SET heard = ?, reply = ? WHERE id = ?";
        self.read().execute(sql, params![heard, reply, id])?;
        Ok(())
    }

    /// Says whether there was such a turn.
    pub fn forget_turn(&self, id: i64) -> Result<bool> {
        let count = self.read().execute("DELETE FROM history WHERE id = ?", [id])?;
        self.erase_old_pages();
        Ok(count > 0)
    }

    /// The latest turns that contain every word of `search`, oldest first, and only of one tier or
    /// one id where that is given.
    pub fn history(
        &self,
        tier: Option<&str>,
        id: Option<i64>,
        search: &str,
        limit: usize,
    ) -> Result<Vec<TurnRecord>> {
        // SQLite's own matching folds only ASCII letters.
        let words: Vec<String> = search.split_whitespace().map(str::to_lowercase).collect();
        let connection = self.read();
        let mut statement = connection.prepare_cached(
            "SELECT id, at, room, heard, reply, tier, calls, reason, ms FROM history
             WHERE (?1 IS NULL OR tier = ?1) AND (?2 IS NULL OR id = ?2) ORDER BY id DESC",
        )?;
        let mut cursor = statement.query(params![tier, id])?;
        let mut turns = Vec::new();
        while turns.len() < limit
            && let Some(row) = cursor.next()?
        {
            let (heard, reply, calls): (String, String, String) =
                (row.get(3)?, row.get(4)?, row.get(6)?);
            let text = format!("{heard}\n{reply}").to_lowercase();
            let calls: Vec<Call> = serde_json::from_str(&calls)?;
            let is_command = |word: &String| calls.iter().any(|call| call.command == *word);
            if words.iter().all(|word| text.contains(word) || is_command(word)) {
                turns.push(TurnRecord {
                    id: row.get(0)?,
                    at: row.get(1)?,
                    room: row.get(2)?,
                    heard,
                    reply,
                    tier: row.get(5)?,
                    calls,
                    reason: row.get(7)?,
                    ms: row.get(8)?,
                });
            }
        }
        turns.reverse();
        Ok(turns)
    }

    /// Dictations are the user's own writing, so they stay until the user deletes them.
    pub fn forget_turns_before(&self, at: i64) -> Result<usize> {
        let sql = "DELETE FROM history WHERE at < ? AND tier != ?";
        Ok(self.read().execute(sql, params![at, TurnRecord::DICTATION])?)
    }

    /// Forgets every turn, conversation and past state, and returns how many turns there were.
    pub fn clear_history(&self) -> Result<usize> {
        let count = self.write(|transaction| {
            transaction.execute("DELETE FROM conversations", [])?;
            transaction.execute("DELETE FROM state_changes", [])?;
            Ok(transaction.execute("DELETE FROM history", [])?)
        })?;
        self.erase_old_pages();
        Ok(count)
    }

    /// The state of a conversation, unless it has expired.
    pub fn conversation(&self, id: &str) -> Result<Option<String>> {
        let sql = "SELECT state FROM conversations WHERE id = ? AND expires > ?";
        row(&self.read(), sql, params![id, now_ms()], |row| Ok(row.get(0)?))
    }

    pub fn save_conversation(&self, id: &str, state: &str, expires: i64) -> Result<()> {
        self.write(|transaction| {
            transaction.execute("DELETE FROM conversations WHERE expires <= ?", [now_ms()])?;
            let sql = "INSERT OR REPLACE INTO conversations VALUES (?, ?, ?)";
            transaction.execute(sql, params![id, state, expires])?;
            Ok(())
        })
    }
}
