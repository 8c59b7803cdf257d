//! All the alarms and reminders, as they are stored, and what a change of the clock does to them.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{ClockChange, Reversal, context};
use serde::{Deserialize, Serialize};

use crate::entry::{Entry, Kind};
use crate::say::{self, Calendar};

const KEY: &str = "v1/entries";
pub const MOST_ENTRIES: usize = 100;

/// For this long after it rings, "cancel the alarm" silences it instead.
const RINGS_FOR_MS: i64 = 10 * 60 * 1000;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Book {
    pub entries: Vec<Entry>,
    rung: Vec<Entry>,
    /// The one that "it" means.
    pub latest: Option<String>,
    /// Those that ring once and that the clock jumped past. They come back if it does.
    overtaken: Vec<Entry>,
    /// The time zone in which the entries' instants were worked out.
    zone: String,
}

impl Book {
    pub fn load() -> Result<Self> {
        let mut book: Self = storage::get(KEY)?.unwrap_or_default();
        book.follow_zone()?;
        Ok(book)
    }

    /// Changes the entries as one step, whatever other calls are doing.
    pub fn change<R>(mut change: impl FnMut(&mut Self) -> Result<R>) -> Result<R> {
        let jobs = |book: &Self| {
            let is_waiting = !book.entries.is_empty() || !book.overtaken.is_empty();
            book.entries.iter().map(Entry::job).chain(is_waiting.then(ClockChange::job)).collect()
        };
        schedule::update(
            KEY,
            |book: &mut Self| book.follow_zone().and_then(|()| change(book)),
            jobs,
        )
    }

    /// The same, for a change that the user can undo.
    pub fn revise(mut change: impl FnMut(&mut Self) -> Result<Response>) -> Result<Response> {
        Self::change(|book| {
            let before = book.entries.clone();
            let response = change(book)?;
            let changed = book.entries.iter().rfind(|entry| !before.contains(entry));
            book.latest = changed.map(|entry| entry.id.clone()).or(book.latest.take());
            Ok(Reversal::offer(&before, &book.entries, response))
        })
    }

    pub fn undo(note: Value) -> Result<Response> {
        let Reversal { removed, restored } =
            Self::change(|book| Reversal::apply(note.clone(), &mut book.entries))?;
        let restored: Vec<Entry> = restored.into_iter().map(|(_, entry)| entry).collect();
        Ok(Response::done(match restored.is_empty() {
            true => say::cancelled(&removed, Calendar::now()?),
            false => say::restored(&restored, Calendar::now()?),
        }))
    }

    /// Gives a job to any entry that an earlier version left without one.
    pub fn mend() -> Result<()> {
        if Self::load()?.entries.is_empty() { Ok(()) } else { Self::change(|_| Ok(())) }
    }

    /// Seven in the morning stays seven in the morning.
    fn follow_zone(&mut self) -> Result<()> {
        let old = std::mem::replace(&mut self.zone, clock::home_zone());
        for entry in self.entries.iter_mut().filter(|_| old != self.zone) {
            if entry.countdown.is_some() {
                entry.time = clock::local(entry.next)?.time;
            } else {
                let then =
                    clock::local_in(&old, entry.next).or_else(|_| clock::local(entry.next))?;
                entry.next = clock::resolve(then.date, entry.time)?;
            }
        }
        Ok(())
    }

    pub fn follow_clock(&mut self, change: ClockChange) -> Result<()> {
        let now = clock::now();
        // A clock that is behind the day on which one was set proves nothing.
        let is_back = |entry: &mut Entry| entry.since <= now && now < entry.next;
        for entry in self.overtaken.extract_if(.., is_back).collect::<Vec<_>>() {
            if self.entries.iter().all(|other| other.id != entry.id) {
                alerts::dismiss(&entry.id)?;
                self.entries.push(entry);
            }
        }
        for entry in &mut self.entries {
            if let Some(countdown) = &mut entry.countdown {
                countdown.follow(change, &mut entry.next);
                entry.time = clock::local(entry.next)?.time;
            } else if entry.repeats() {
                // One that has just rung does not ring again for a clock that was a little fast.
                let has_just_rung = (0..RINGS_FOR_MS).contains(&entry.since.millis_since(now));
                let sooner = entry.repeat_after(if has_just_rung { entry.since } else { now })?;
                entry.next = sooner.map_or(entry.next, |sooner| sooner.min(entry.next));
            } else if entry.next <= now {
                self.overtaken.retain(|other| other.id != entry.id);
                self.overtaken.push(entry.clone());
            }
        }
        self.overtaken.drain(..self.overtaken.len().saturating_sub(MOST_ENTRIES));
        Ok(())
    }

    /// The asker's own and the household's, soonest first.
    pub fn all(&self, kind: Kind) -> Vec<Entry> {
        let person = context::current().person;
        let fits = |entry: &&Entry| entry.kind == kind && entry.is_for(person.as_deref());
        let mut all: Vec<_> = self.entries.iter().filter(fits).cloned().collect();
        all.sort_by_key(|entry| entry.next);
        all
    }

    pub fn take_if_due(&mut self, id: &str, now: Timestamp) -> Result<Option<Entry>> {
        let due = self.entries.extract_if(.., |entry| entry.id == id && entry.next <= now).next();
        due.map(|mut entry| entry.catch_up(now).map(|()| entry)).transpose()
    }

    pub fn note_rung(&mut self, entry: &Entry, now: Timestamp) {
        self.rung.retain(|entry| is_recent(entry, now));
        self.rung.push(entry.clone());
    }

    pub fn take_ringing(&mut self, fits: impl Fn(&Entry) -> bool, now: Timestamp) -> Vec<Entry> {
        self.rung.extract_if(.., |entry| fits(entry) && is_recent(entry, now)).collect()
    }
}

fn is_recent(rung: &Entry, now: Timestamp) -> bool {
    now.millis_since(rung.next).abs() < RINGS_FOR_MS
}
