//! Repeats beyond a set of weekdays, read from the part of iCalendar's rules that people say.

use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

const LONGEST_INTERVAL: u32 = 1_440;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Unit {
    Minute,
    Day,
    Week,
    Month,
    Year,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rule {
    pub unit: Unit,
    pub interval: u32,
    /// The first day, from which the intervals count.
    pub start: Date,
    /// Which day of the month, or which of its weekdays if there are any. The last is -1.
    pub rank: i8,
}

impl Rule {
    /// The rule and its weekdays, starting with the first day from `from` that suits it.
    pub fn read(text: &str, mut days: Vec<Weekday>, from: Date) -> Option<(Self, Vec<Weekday>)> {
        let text = text.trim().to_uppercase();
        let mut rule =
            Self { unit: Unit::Day, interval: 1, start: from, rank: from.day.cast_signed() };
        let (mut scale, mut has_rank) = (None, false);
        for part in text.trim_start_matches("RRULE:").split(';') {
            match part.split_once('=')? {
                ("FREQ", "MINUTELY") => (rule.unit, scale) = (Unit::Minute, Some(1)),
                ("FREQ", "HOURLY") => (rule.unit, scale) = (Unit::Minute, Some(60)),
                ("FREQ", "DAILY") => (rule.unit, scale) = (Unit::Day, Some(1)),
                ("FREQ", "WEEKLY") => (rule.unit, scale) = (Unit::Week, Some(1)),
                ("FREQ", "MONTHLY") => (rule.unit, scale) = (Unit::Month, Some(1)),
                ("FREQ", "YEARLY") => (rule.unit, scale) = (Unit::Year, Some(1)),
                ("INTERVAL", count) => rule.interval = count.parse().ok()?,
                ("BYMONTHDAY", rank) => rule.rank = rank.parse().ok()?,
                ("BYDAY", list) => {
                    for day in list.split(',') {
                        let (rank, code) = day.split_at_checked(day.len().checked_sub(2)?)?;
                        let is_it = |day: &Weekday| day.code()[..2].eq_ignore_ascii_case(code);
                        days.push(Weekday::ALL.into_iter().find(is_it)?);
                        if !rank.is_empty() {
                            (rule.rank, has_rank) = (rank.parse().ok()?, true);
                        }
                    }
                }
                _ => return None,
            }
        }
        rule.interval =
            rule.interval.checked_mul(scale?).filter(|it| (1..=LONGEST_INTERVAL).contains(it))?;
        match rule.unit {
            Unit::Week if days.is_empty() => days.push(from.weekday()),
            Unit::Month if !has_rank && !days.is_empty() => return None,
            Unit::Year if !days.is_empty() => return None,
            _ => {}
        }
        let days: Vec<Weekday> =
            Weekday::ALL.into_iter().filter(|day| days.contains(day)).collect();
        let suits = |start: &Date| Self { start: *start, ..rule }.falls_on(*start, &days);
        let start = (0..=366).map(|ahead| from.add_days(ahead)).find(suits)?;
        Some((Self { start, ..rule }, days))
    }

    pub fn falls_on(self, day: Date, weekdays: &[Weekday]) -> bool {
        let (start, interval) = (self.start, i64::from(self.interval));
        let monday = |day: Date| day.add_days(-(day.weekday() as i64));
        let months =
            i64::from(day.year - start.year) * 12 + i64::from(day.month) - i64::from(start.month);
        let (number, is_last) =
            (day.day.cast_signed(), |step| day.add_days(step).month != day.month);
        let is_the_day = match weekdays {
            // A month that has no 31st uses its last day.
            [] => number == self.rank || (is_last(1) && (self.rank == -1 || self.rank > number)),
            _ => (number + 6) / 7 == self.rank || (self.rank == -1 && is_last(7)),
        };
        (weekdays.is_empty() || weekdays.contains(&day.weekday()))
            && match self.unit {
                Unit::Minute => true,
                Unit::Day => day.days_since(start) % interval == 0,
                Unit::Week => monday(day).days_since(monday(start)) / 7 % interval == 0,
                Unit::Month => months % interval == 0 && is_the_day,
                Unit::Year => months % (12 * interval) == 0 && is_the_day,
            }
    }

    /// More days than can lie between two of its turns.
    pub fn longest_gap(self) -> i64 {
        let days = match self.unit {
            Unit::Minute => return 7,
            Unit::Day | Unit::Week => 7,
            // A month with a fifth Monday may be a while in coming.
            Unit::Month | Unit::Year => 366,
        };
        days * i64::from(self.interval)
    }
}
