//! An alarm or a reminder, and when it rings.

use jarvis_sdk::Countdown;
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::rule::{Rule, Unit};

/// How far ahead a span of days is searched.
const LONGEST_SPAN: i64 = 366;
const SKIPS_KEPT_DAYS: i64 = 30;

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
    /// With no rule either, it rings once.
    pub repeat: Vec<Weekday>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rule: Option<Rule>,
    /// Days on which a repeating one stays quiet.
    pub skips: Vec<Date>,
    pub room: Option<String>,
    /// Whose it is, if it was set by someone known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<String>,
    pub next: Timestamp,
    /// It was asked for "in ten minutes", so it keeps the time that is left and not its time of day.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub countdown: Option<Countdown>,
    /// When it was set or last rang. No turn before that was missed.
    #[serde(default)]
    pub since: Timestamp,
}

impl Entry {
    pub fn repeats(&self) -> bool {
        !self.repeat.is_empty() || self.rule.is_some()
    }

    /// Someone who is not known, such as a voice in a room, has everybody's.
    pub fn is_for(&self, person: Option<&str>) -> bool {
        self.person.as_deref().zip(person).is_none_or(|(own, other)| own == other)
    }

    pub fn next_day(&self) -> Result<Date> {
        Ok(clock::local(self.next)?.date)
    }

    fn repeats_on(&self, day: Date) -> bool {
        let falls = |rule: Rule| rule.falls_on(day, &self.repeat) && day >= rule.start;
        self.rule.map_or(self.repeat.contains(&day.weekday()), falls) && !self.skips.contains(&day)
    }

    fn period_ms(&self) -> Option<i64> {
        self.rule
            .filter(|rule| rule.unit == Unit::Minute)
            .map(|rule| i64::from(rule.interval) * 60_000)
    }

    /// The first repeat after an instant.
    pub fn repeat_after(&self, instant: Timestamp) -> Result<Option<Timestamp>> {
        let first = clock::local(instant)?.date;
        let first = self.rule.map_or(first, |rule| first.max(rule.start));
        let gap = self.rule.map_or(7, Rule::longest_gap);
        let days = (0..=gap * (1 + self.skips.len() as i64)).map(|ahead| first.add_days(ahead));
        for day in days.filter(|day| self.repeats_on(*day)) {
            let at = match self.period_ms() {
                Some(period) => {
                    let from = instant.max(Timestamp(clock::resolve(day, Time::default())?.0 - 1));
                    Timestamp(from.0 + period - from.millis_since(self.next).rem_euclid(period))
                }
                None => clock::resolve(day, self.time)?,
            };
            if at > instant
                && (self.period_ms().is_none() || self.repeats_on(clock::local(at)?.date))
            {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// After days with the host off, only the latest repeat counts: it may be this very minute.
    pub fn catch_up(&mut self, now: Timestamp) -> Result<()> {
        // The clock may have jumped from 1970.
        let gap_ms =
            self.period_ms().unwrap_or(self.rule.map_or(7, Rule::longest_gap) * 86_400_000);
        let mut from = self.next.max(Timestamp(now.0 - gap_ms - 3_600_000));
        while let Some(later) = self.repeat_after(from)?.filter(|later| *later <= now) {
            (self.next, from) = (later, later);
        }
        // Skips outlive their days, in case the clock is wrong.
        let today = clock::local(now)?.date;
        self.skips.retain(|day| today.days_since(*day) <= SKIPS_KEPT_DAYS);
        Ok(())
    }

    /// Rings once, after a delay.
    pub fn once_in(self, seconds: i64) -> Result<Self> {
        let (since, countdown) = (clock::now(), Some(Countdown::begin()));
        let (next, id) = (since.add_seconds(seconds), random::id());
        let time = clock::local(next)?.time;
        Ok(Self {
            id,
            time,
            repeat: Vec::new(),
            rule: None,
            skips: Vec::new(),
            next,
            countdown,
            since,
            ..self
        })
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

    pub fn job(&self) -> Job {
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
