//! Typed slots: where a value of each kind can end, and what it then is.

mod calendar;
mod clock;
mod duration;
mod moment;
mod number;
mod recurrence;
mod weekdays;

use std::ops::Range;

pub use calendar::{Calendar, read_back, written};
pub use duration::durations;
use jarvis_types::ParameterType;
pub use moment::{Holiday, Moment, Stretch, moments};
pub use number::{cardinals, longest, numbers, ordinal};
pub use recurrence::period_of;
use serde::Deserialize;
use serde_json::Value;

use crate::clause::Clause;
use crate::home::Home;
use crate::language::Role;

const LONGEST_NAME: usize = 5;

/// How a slot's words are read: a parameter's type, or a narrower one that a sentence asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Devices,
    /// A device's full name, as text.
    DeviceName,
    Area,
    Duration,
    NegativeDuration,
    DateTime,
    Weekdays,
    /// A repeat that weekdays cannot give, as text.
    Recurrence,
    Number,
    Percent,
    Color,
    Value,
    /// Only the phrases listed under `values`.
    Choice,
    Text,
    /// A few words with no grammar in them: a label, a town.
    Name,
    /// Text that keeps any "and" in it, even before something that sounds like a command.
    Message,
    /// Words that are themselves a request to do something.
    Command,
    NumericText,
    List,
}

impl From<ParameterType> for Kind {
    fn from(kind: ParameterType) -> Self {
        match kind {
            ParameterType::Devices => Self::Devices,
            ParameterType::Area => Self::Area,
            ParameterType::Duration => Self::Duration,
            ParameterType::DateTime => Self::DateTime,
            ParameterType::Weekdays => Self::Weekdays,
            ParameterType::Number => Self::Number,
            ParameterType::Percent => Self::Percent,
            ParameterType::Color => Self::Color,
            ParameterType::Value => Self::Value,
            ParameterType::Choice | ParameterType::Boolean => Self::Choice,
            ParameterType::Text => Self::Text,
            ParameterType::NumericText => Self::NumericText,
            ParameterType::List => Self::List,
        }
    }
}

impl Kind {
    pub const COUNT: usize = Self::List as usize + 1;

    /// Whether it takes words of any sort, which makes a match less telling.
    pub fn is_free(self) -> bool {
        use Kind::*;
        matches!(self, Text | Name | Message | Command | NumericText | List)
    }
}

pub fn json_number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}

/// Whether a time or a duration starts at `at`.
pub fn is_time(clause: &Clause, at: usize) -> bool {
    moments(clause, at).iter().any(|(_, moment)| !moment.bare) || !durations(clause, at).is_empty()
}

fn is_clock_or_duration(clause: &Clause, at: usize) -> bool {
    let is_clock = |(_, moment): &(usize, Moment)| moment.clock.is_some() && !moment.bare;
    let is_number = clause.language.may_start_number(&clause.tokens, at);
    is_number && (!durations(clause, at).is_empty() || moments(clause, at).iter().any(is_clock))
}

/// Reads slots out of one clause.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub clause: &'a Clause<'a>,
    pub home: &'a Home,
    pub room: Option<&'a str>,
}

impl Reader<'_> {
    /// The values of a self-contained kind that start at `at`.
    pub fn values(&self, kind: Kind, at: usize) -> Vec<(usize, Value)> {
        fn each<T>(found: Vec<(usize, T)>, json: impl Fn(T) -> Value) -> Vec<(usize, Value)> {
            found.into_iter().map(|(end, value)| (end, json(value))).collect()
        }
        let clause = self.clause;
        match kind {
            Kind::Duration => each(durations(clause, at), Value::from),
            Kind::NegativeDuration => each(durations(clause, at), |seconds| (-seconds).into()),
            Kind::Weekdays => {
                each(weekdays::weekdays(clause, at), |days| weekdays::names(days).into())
            }
            Kind::Recurrence => each(recurrence::recurrences(clause, at), Value::from),
            Kind::Number => {
                each([numbers(clause, at), number::by_digits(clause, at)].concat(), json_number)
            }
            Kind::Percent => each(number::percentages(clause, at), json_number),
            Kind::Color => {
                let shaded =
                    clause.after(Role::Shade, at).and_then(|at| clause.after(Role::Color, at));
                let ends = shaded.into_iter().chain(clause.after(Role::Color, at));
                ends.map(|end| (end, crate::words::join(&clause.tokens[at..end]).into())).collect()
            }
            Kind::Value => [Kind::Number, Kind::Percent, Kind::Color]
                .map(|kind| self.values(kind, at))
                .concat(),
            Kind::Area => {
                each(self.home.area_at(clause, at, self.room).into_iter().collect(), Value::from)
            }
            Kind::DeviceName => {
                each(self.home.names_at(clause, at), |id| self.home.device(id).name.clone().into())
            }
            _ => Vec::new(),
        }
    }

    /// Where a slot of this kind that starts at `at` can end.
    pub fn ends(&self, kind: Kind, at: usize) -> Vec<usize> {
        let clause = self.clause;
        let mut ends: Vec<usize> = match kind {
            Kind::DateTime => moments(clause, at).into_iter().map(|(end, _)| end).collect(),
            Kind::Name if !clause.is_content(at) || is_clock_or_duration(clause, at) => Vec::new(),
            Kind::Name => {
                let inner = |&at: &usize| {
                    clause.is_content(at) || clause.is(Role::Of, at) || clause.is(Role::And, at)
                };
                // "Ate minutes" is a misheard length.
                let is_units = |at: usize| {
                    let unit = clause.language.units.at(&clause.tokens, at);
                    clause.tokens[at].plural && unit.is_some_and(|(_, &seconds)| seconds <= 60.0)
                };
                let words = (at..clause.len()).take(LONGEST_NAME).take_while(inner);
                let digits = at + usize::from(clause.tokens[at].is_digits());
                let number = longest(numbers(clause, at)).map_or(digits, |(end, _)| end);
                words
                    .filter(|&last| last >= number && clause.is_content(last) && !is_units(last))
                    .map(|last| last + 1)
                    .collect()
            }
            Kind::NumericText => {
                let first = (at..clause.len()).find(|&at| !numbers(clause, at).is_empty());
                first.map(|first| (first + 1..=clause.len()).collect()).unwrap_or_default()
            }
            kind if kind.is_free() => (clause.past_fillers(at) + 1..=clause.len()).collect(),
            _ => self.values(kind, at).into_iter().map(|(end, _)| end).collect(),
        };
        ends.sort_unstable();
        ends.dedup();
        ends
    }

    /// The value of exactly these words. Devices and dates need more than the words.
    pub fn value(&self, kind: Kind, range: Range<usize>) -> Option<Value> {
        let clause = self.clause;
        match kind {
            Kind::NumericText => Some(number::with_digits(clause, range).into()),
            Kind::List => Some(self.items(range).into()),
            kind if kind.is_free() => Some(clause.quote(range).into()),
            _ => {
                let mut values = self.values(kind, range.start).into_iter();
                values.find(|(end, _)| *end == range.end).map(|(_, value)| value)
            }
        }
    }

    /// What these separate runs of words say together: "tomorrow" ... "at five".
    pub fn moment(&self, ranges: &[Range<usize>]) -> Option<Moment> {
        let with = |so_far: Moment, range: &Range<usize>| {
            let readings = moments(self.clause, range.start).into_iter();
            readings.filter(|(end, _)| *end == range.end).find_map(|(_, part)| so_far.merge(part))
        };
        // Runs that touch are read as one if they can be, so that a year is not a time of day.
        let whole = match ranges {
            [first, second] if first.end == second.start => {
                with(Moment::default(), &(first.start..second.end))
            }
            _ => None,
        };
        whole.or_else(|| ranges.iter().try_fold(Moment::default(), with))
    }

    fn items(&self, range: Range<usize>) -> Vec<String> {
        let clause = self.clause;
        let (mut items, mut start) = (Vec::new(), range.start);
        for at in range.start..=range.end {
            let link = clause.after(Role::And, at).filter(|_| at < range.end);
            if at >= start && (at == range.end || link.is_some() || clause.tokens[at].after_pause) {
                items.push(clause.quote(start..at));
                start = link.unwrap_or(at).min(range.end);
            }
        }
        items.retain(|item| !item.is_empty());
        items
    }
}
