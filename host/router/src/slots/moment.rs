//! Finding dates and times in words. `calendar` turns them into real ones.

use std::cmp::Reverse;

use serde::Deserialize;

use super::clock::{Clock, clocks};
use super::duration::durations;
use super::number::{Readings, cardinals, longest, ordinal};
use crate::clause::Clause;
use crate::language::Role;

const DAY: i64 = 86_400;
const MOST_PARTS: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stretch {
    Week,
    Weekend,
    Month,
    /// So many days, from today.
    Days,
}

/// A day of a month, or with `weekday` the `day`th such weekday in it (-1 is the last).
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
pub struct Holiday {
    pub month: i8,
    pub day: i8,
    pub weekday: Option<i8>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Day {
    FromToday(i64),
    /// The weekday, and 1 after "next" or -1 after "last".
    Weekday(i8, i8),
    OfMonth(i8),
    OfYear(Holiday),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Year {
    Numbered(i16),
    FromNow(i16),
}

/// What was said about a point or stretch of time.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Moment {
    pub day: Option<Day>,
    /// So many days after that one.
    pub days_on: i64,
    pub stretch: Option<(Stretch, i64)>,
    pub year: Option<Year>,
    /// The hour in the middle of the part of the day.
    pub period: Option<i64>,
    pub clock: Option<Clock>,
    /// Seconds from now.
    pub delay: Option<i64>,
    /// A lone number, which is a time only where one is expected.
    pub bare: bool,
}

impl Moment {
    pub fn of_clock(hour: i64, minutes: i64) -> Self {
        Self { clock: Some(Clock { hour, minutes, exact: true }), ..Self::default() }
    }

    /// With this time of day, unless it has its own.
    pub fn at(self, hour: i64, minutes: i64) -> Self {
        let is_day = self.day.is_some() && self.period.is_none();
        Self {
            clock: self.clock.or(is_day.then_some(Clock { hour, minutes, exact: true })),
            ..self
        }
    }

    /// Both together, unless they say the same thing twice.
    pub fn merge(self, other: Self) -> Option<Self> {
        fn one<T>(a: Option<T>, b: Option<T>) -> Option<Option<T>> {
            if a.is_some() && b.is_some() { None } else { Some(a.or(b)) }
        }
        let merged = Self {
            day: one(self.day, other.day)?,
            days_on: self.days_on + other.days_on,
            stretch: one(self.stretch, other.stretch)?,
            year: one(self.year, other.year)?,
            period: one(self.period, other.period)?,
            clock: one(self.clock, other.clock)?,
            delay: one(self.delay, other.delay)?,
            bare: (self.bare && other == Self::default())
                || (other.bare && self == Self::default()),
        };
        let placed = merged.day.is_some() || merged.clock.is_some() || merged.stretch.is_some();
        (merged.delay.is_none() || !placed).then_some(merged)
    }
}

pub fn moments(clause: &Clause, at: usize) -> Readings<Moment> {
    let mut readings = Vec::new();
    extend(clause, at, Moment::default(), MOST_PARTS, &mut readings);
    readings
}

fn extend(clause: &Clause, from: usize, so_far: Moment, left: usize, out: &mut Readings<Moment>) {
    let (mut at, mut announced) = (from, false);
    loop {
        for (end, part) in parts(clause, at, announced) {
            if let Some(moment) = so_far.merge(part).filter(|&moment| !out.contains(&(end, moment)))
            {
                out.push((end, moment));
                if left > 1 {
                    extend(clause, end, moment, left - 1, out);
                }
            }
        }
        announced |= clause.is(Role::ClockLink, at);
        match clause.language.after_any(&[Role::TimeLink, Role::ClockLink], &clause.tokens, at) {
            Some(end) if end <= from + 3 => at = end,
            _ => return,
        }
    }
}

/// What single things can be said of a time at `at`. After "at", a number is `announced` as one.
fn parts(clause: &Clause, at: usize, announced: bool) -> Readings<Moment> {
    if !clause.language.may_start_moment(&clause.tokens, at) {
        return Vec::new();
    }
    let mut parts = dates(clause, at);
    parts.extend(relative(clause, at));
    parts.extend(clocks(clause, at).into_iter().map(|(end, clock, bare)| {
        (end, Moment { clock: Some(clock), bare: bare && !announced, ..Moment::default() })
    }));
    parts
}

/// "in ten minutes", "two days ago", "the next three days".
fn relative(clause: &Clause, at: usize) -> Readings<Moment> {
    let none = Moment::default();
    let shifted = |seconds: i64| match seconds % DAY {
        0 => Moment { day: Some(Day::FromToday(seconds / DAY)), ..none },
        _ => Moment { delay: Some(seconds), ..none },
    };
    let mut readings = Vec::new();
    let within = clause.after(Role::Within, at);
    let during = clause.after(Role::During, at);
    for (end, seconds) in durations(clause, within.or(during).unwrap_or(at)) {
        if let Some(end) = clause.after(Role::FromNow, end) {
            readings.push((end, shifted(seconds)));
        } else if let Some(end) = clause.after(Role::Ago, end) {
            readings.push((end, shifted(-seconds)));
        }
        // "A week on Thursday".
        let linked = clause.language.after_any(&[Role::TimeLink, Role::From], &clause.tokens, end);
        if seconds % (7 * DAY) == 0 {
            let days = dates(clause, linked.unwrap_or(end)).into_iter();
            let later = days
                .filter(|(_, day)| matches!(day.day, Some(Day::Weekday(..) | Day::FromToday(_))));
            readings
                .extend(later.map(|(end, day)| (end, Moment { days_on: seconds / DAY, ..day })));
        }
        if during.is_some() && seconds >= DAY {
            readings.push((end, Moment { stretch: Some((Stretch::Days, seconds / DAY)), ..none }));
        } else if within.or(during).is_some() {
            readings.push((end, shifted(seconds)));
        }
    }
    readings
}

fn dates(clause: &Clause, at: usize) -> Readings<Moment> {
    let (language, tokens) = (clause.language, &clause.tokens[..]);
    let none = Moment::default();
    let on = |day| Moment { day: Some(day), ..none };
    let mut found = Vec::new();
    found.extend(
        language.days.all_at(tokens, at).map(|(end, &n)| (end, on(Day::FromToday(n as i64)))),
    );
    found.extend(
        language.holidays.all_at(tokens, at).map(|(end, &day)| (end, on(Day::OfYear(day)))),
    );
    if let Some((end, &stretch)) =
        language.stretches.at(tokens, at).filter(|(end, _)| !tokens[end - 1].plural || end - at > 1)
    {
        found.push((end, Moment { stretch: Some(stretch), ..none }));
    }
    if let Some((end, &hour)) = language.periods.at(tokens, at) {
        found.push((end, Moment { period: Some(hour as i64), ..none }));
    }
    if let Some((end, &years)) = language.years.at(tokens, at) {
        found.push((end, Moment { year: Some(Year::FromNow(years as i16)), ..none }));
    }
    let next = clause.after(Role::Next, at).map(|end| (end, 1));
    let (start, shift) =
        next.or(clause.after(Role::Previous, at).map(|end| (end, -1))).unwrap_or((at, 0));
    if let Some((end, &weekday)) =
        language.weekdays.at(tokens, start).filter(|_| !tokens[start].plural)
    {
        found.push((end, on(Day::Weekday(weekday as i8, shift))));
        // In "Friday the third of May" the date decides.
        let date = language.skip(&[Role::TimeLink], tokens, end);
        found.extend(numbered_dates(clause, date));
    }
    found.extend(numbered_dates(clause, at));
    found
}

/// "the third", "3 May", "May the third 2027", "2027-05-03".
fn numbered_dates(clause: &Clause, at: usize) -> Readings<Moment> {
    let (language, tokens) = (clause.language, &clause.tokens[..]);
    let day_at = |at| {
        let day =
            ordinal(language, tokens, at).or_else(|| longest(cardinals(language, tokens, at)));
        day.filter(|(_, day)| (1.0..=31.0).contains(day) && day.fract() == 0.0)
    };
    let linked = |at| language.skip(&[Role::TimeLink], tokens, at);
    let date = |month: f64, day: f64, year: Option<f64>| Moment {
        day: Some(Day::OfYear(Holiday { month: month as i8, day: day as i8, weekday: None })),
        year: year.map(|year| Year::Numbered(year as i16)),
        ..Moment::default()
    };
    let mut found = Vec::new();
    if let Some([year, dash, month, _, day]) = tokens.get(at..at + 5)
        && (year.text.len(), dash.text.as_str()) == (4, "-")
        && let (Ok(year), Ok(month), Ok(day)) =
            (year.text.parse(), month.text.parse(), day.text.parse())
    {
        found.push((at + 5, date(month, day, Some(year))));
    }
    let month_first = language
        .months
        .at(tokens, at)
        .and_then(|(after, &month)| day_at(linked(after)).map(|(end, day)| (end, month, day)));
    let day_first = day_at(at).and_then(|(after, day)| {
        language.months.at(tokens, linked(after)).map(|(end, &month)| (end, month, day))
    });
    if let Some((end, month, day)) = month_first.or(day_first) {
        let mut years = cardinals(language, tokens, end);
        for (after, century) in years.clone() {
            let rest = longest(cardinals(language, tokens, after));
            years.extend(rest.map(|(end, rest)| (end, century * 100.0 + rest)));
        }
        years.retain(|(_, year)| (1600.0..2400.0).contains(year));
        // The longest comes first, or the end of a year would be read as a time of day.
        years.sort_by_key(|(end, _)| Reverse(*end));
        found.extend(years.into_iter().map(|(end, year)| (end, date(month, day, Some(year)))));
        found.push((end, date(month, day, None)));
    } else if let Some((end, day)) = ordinal(language, tokens, at).filter(|(_, day)| *day <= 31.0) {
        // "the second floor" is no date.
        let bare = clause.is_content(end) && clocks(clause, end).is_empty();
        found.push((end, Moment { day: Some(Day::OfMonth(day as i8)), bare, ..Moment::default() }));
    }
    found
}
