//! Past turns, and conversations that are still open.

use jarvis_types::Call;
use rusqlite::params;
use serde::{Deserialize, Serialize};

use crate::database::{named, row};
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
    /// Who asked, where that is known.
    pub person: Option<String>,
    /// The phone or key that it came from.
    pub via: Option<String>,
    pub outcome: TurnOutcome,
}

#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum TurnOutcome {
    #[default]
    Done,
    /// Its reply was a question.
    Asked,
    /// It was understood, and a command failed.
    Failed,
    /// No command was found for it.
    Missed,
}

/// Which turns are wanted. What is left out does not narrow them.
#[derive(Debug, Clone, Copy, Default)]
pub struct TurnQuery<'a> {
    pub tier: Option<&'a str>,
    pub id: Option<i64>,
    /// Only those with a lower id.
    pub before: Option<i64>,
    pub outcome: Option<TurnOutcome>,
    /// Each word must be in the request or the reply, or be a command or who asked.
    pub search: &'a str,
    pub limit: usize,
}

impl TurnRecord {
    /// The `tier` of a dictation, whose `heard` is the raw words and `reply` the finished text.
    pub const DICTATION: &str = "dictation";
}

impl Store {
    /// Returns its id.
    pub fn save_turn(&self, turn: &TurnRecord) -> Result<i64> {
        let TurnRecord { id: _, at, room, heard, reply, tier, calls, reason, ms, .. } = turn;
        let (calls, outcome) = (serde_json::to_string(calls)?, serde_json::to_value(turn.outcome)?);
        let (person, via, outcome) = (&turn.person, &turn.via, outcome.as_str());
        let connection = self.read();
        connection.execute(
            "INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![at, room, heard, reply, tier, calls, reason, ms, person, via, outcome],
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

    /// The latest that fit, oldest first.
    pub fn history(&self, query: TurnQuery) -> Result<Vec<TurnRecord>> {
        let TurnQuery { tier, id, before, outcome, search, limit } = query;
        let words: Vec<String> = search.split_whitespace().map(folded).collect();
        let connection = self.read();
        let mut statement = connection.prepare_cached(
            "SELECT id, at, room, heard, reply, tier, calls, reason, ms, person, via, outcome
             FROM history WHERE (?1 IS NULL OR tier = ?1) AND (?2 IS NULL OR id = ?2) AND id < ?3
             ORDER BY id DESC",
        )?;
        let mut cursor = statement.query(params![tier, id, before.unwrap_or(i64::MAX)])?;
        let mut turns = Vec::new();
        while turns.len() < limit
            && let Some(row) = cursor.next()?
        {
            let turn = TurnRecord {
                id: row.get(0)?,
                at: row.get(1)?,
                room: row.get(2)?,
                heard: row.get(3)?,
                reply: row.get(4)?,
                tier: row.get(5)?,
                calls: serde_json::from_str(&row.get::<_, String>(6)?)?,
                reason: row.get(7)?,
                ms: row.get(8)?,
                person: row.get(9)?,
                via: row.get(10)?,
                outcome: named(row, 11)?,
            };
            let who = turn.person.as_ref().or(turn.via.as_ref()).map_or("", String::as_str);
            let text = folded(&format!("{}\n{}\n{who}", turn.heard, turn.reply));
            let is_command = |word: &String| turn.calls.iter().any(|call| call.command == *word);
            if outcome.is_none_or(|outcome| outcome == turn.outcome)
                && words.iter().all(|word| text.contains(word) || is_command(word))
            {
                turns.push(turn);
            }
        }
        turns.reverse();
        Ok(turns)
    }

    /// Differs whenever any process has added or forgotten a turn.
    pub fn history_stamp(&self) -> Result<(i64, i64)> {
        let sql = "SELECT coalesce((SELECT min(id) FROM history), 0),
                          coalesce((SELECT max(id) FROM history), 0)";
        Ok(row(&self.read(), sql, [], |row| Ok((row.get(0)?, row.get(1)?)))?.unwrap_or_default())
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

/// Without capitals, curly apostrophes or the accents of Latin letters, which people don't type.
fn folded(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for letter in text.chars().flat_map(char::to_lowercase) {
        match letter {
            '’' | '‘' => folded.push('\''),
            '\u{300}'..='\u{36f}' => {}
            'À'..='ɏ' => folded.push_str(deunicode::deunicode_char(letter).unwrap_or_default()),
            _ => folded.push(letter),
        }
    }
    folded
}
