//! Alarms and reminders, as they are stored, and when they ring.

use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

const KEY: &str = "v1/entries";

/// For this long after it rings, "cancel the alarm" silences it instead.
const RINGS_FOR_MS: i64 = 10 * 60 * 1000;

/// How far ahead a span of days is searched.
const LONGEST_SPAN: i64 = 366;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Alarm,
    Reminder,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub id: String,
    pub kind: Kind,
    /// An alarm's label, or what to be reminded of.
    pub text: Option<String>,
    /// On the wall clock, so that repeats keep it across daylight saving.
    pub time: Time,
    /// Empty for one that rings once.
    pub repeat: Vec<Weekday>,
    /// Days on which a repeating one stays quiet.
    pub skips: Vec<Date>,
    pub room: Option<String>,
    pub next: Timestamp,
}

impl Entry {
    pub fn repeats(&self) -> bool {
        !self.repeat.is_empty()
    }

    pub fn next_day(&self) -> Result<Date> {
        Ok(clock::local(self.next)?.date)
    }

    fn repeats_on(&self, day: Date) -> bool {
        self.repeat.contains(&day.weekday()) && !self.skips.contains(&day)
    }

    /// The first repeat after an instant.
    pub fn repeat_after(&self, instant: Timestamp) -> Result<Option<Timestamp>> {
        let first = clock::local(instant)?.date;
        let days = (0..=7 * (1 + self.skips.len() as i64)).map(|ahead| first.add_days(ahead));
        for day in days.filter(|day| self.repeats_on(*day)) {
            let at = clock::resolve(day, self.time)?;
            if at > instant {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// After days with the host off, only the latest repeat counts: it may be this very minute.
    fn catch_up(&mut self, now: Timestamp) -> Result<()> {
        while let Some(later) = self.repeat_after(self.next)?.filter(|later| *later <= now) {
            self.next = later;
        }
        let today = clock::local(now)?.date;
        self.skips.retain(|day| day.days_since(today) >= 0);
        Ok(())
    }

    /// The days of `when` on which it is still to ring.
    pub fn days_within(&self, when: &When) -> Result<Vec<Date>> {
        let (first, last) = span(when);
        let next = self.next_day()?;
        let days = (0..=last.days_since(first).min(LONGEST_SPAN)).map(|n| first.add_days(n));
        let rings = |day: &Date| *day == next || day.days_since(next) > 0 && self.repeats_on(*day);
        Ok(days.filter(rings).collect())
    }

    pub fn is_at(&self, time: Time) -> bool {
        (self.time.hour, self.time.minute) == (time.hour, time.minute)
    }

    fn job(&self) -> Job {
        Job::new(&self.id, self.next).in_room(self.room.clone())
    }
}

pub fn span(when: &When) -> (Date, Date) {
    match *when {
        When::At(moment) => (moment.date, moment.date),
        When::Day(day) => (day, day),
        When::Days(first, last) => (first, last),
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Book {
    pub entries: Vec<Entry>,
    rung: Vec<Entry>,
}

impl Book {
    pub fn load() -> Result<Self> {
        Ok(storage::get(KEY)?.unwrap_or_default())
    }

    /// Changes the entries as one step, whatever other calls are doing.
    pub fn change<R>(change: impl FnMut(&mut Self) -> Result<R>) -> Result<R> {
        schedule::update(KEY, change, |book: &Self| book.entries.iter().map(Entry::job).collect())
    }

    /// Soonest first.
    pub fn all(&self, kind: Kind) -> Vec<Entry> {
        let mut all: Vec<_> = self.entries.iter().filter(|one| one.kind == kind).cloned().collect();
        all.sort_by_key(|entry| entry.next);
        all
    }

    pub fn take_if_due(&mut self, id: &str, now: Timestamp) -> Result<Option<Entry>> {
        let due = self.entries.extract_if(.., |entry| entry.id == id && entry.next <= now).next();
        due.map(|mut entry| entry.catch_up(now).map(|()| entry)).transpose()
    }

    pub fn note_rung(&mut self, entry: &Entry, now: Timestamp) {
        self.rung.retain(|entry| now.millis_since(entry.next) < RINGS_FOR_MS);
        self.rung.push(entry.clone());
    }

    pub fn take_ringing(&mut self, kind: Kind, now: Timestamp) -> Vec<Entry> {
        let is_recent = |entry: &Entry| now.millis_since(entry.next) < RINGS_FOR_MS;
        self.rung.extract_if(.., |entry| entry.kind == kind && is_recent(entry)).collect()
    }
}
