//! A routine's `[[when]]` and `[[if]]` tables: what starts it, and what must then be so.

use std::time::Duration;

use jiff::civil::{Time, Weekday};
use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;

use super::check::{Check, Wanted};
use crate::arguments::day_number;
use crate::config::Config;
use crate::sun::Sun;

const MAX_DEVICES: usize = 100;
const LONGEST_OFFSET: SignedDuration = SignedDuration::from_hours(12);
const LONGEST_WAIT: SignedDuration = SignedDuration::from_hours(30 * 24);

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum When {
    /// The check comes to hold of any of its devices, and goes on holding for so long.
    Device(Check, Duration),
    Sun(Sun, SignedDuration),
    At(Time),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Condition {
    /// It holds of all its devices.
    Device(Check),
    /// After and before. They may lie either side of midnight.
    Hours(Option<Time>, Option<Time>),
    Days(Vec<Weekday>),
    Dark(bool),
}

/// The keys of both tables, so that one in the wrong table can be told where it belongs.
#[derive(Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Written {
    device: Option<Names>,
    attribute: Option<String>,
    state: Option<String>,
    not: Option<String>,
    above: Option<Number>,
    below: Option<Number>,
    #[serde(rename = "for")]
    lasting: Option<String>,
    sun: Option<Sun>,
    offset: Option<String>,
    at: Option<String>,
    after: Option<String>,
    before: Option<String>,
    days: Option<Names>,
    dark: Option<bool>,
}

#[derive(PartialEq, Deserialize)]
#[serde(untagged, expecting = "this should be a name in quotes, or a list of them")]
enum Names {
    One(String),
    Several(Vec<String>),
}

#[derive(PartialEq, Deserialize)]
#[serde(untagged, expecting = "this should be a number")]
enum Number {
    Plain(f64),
    Quoted(String),
}

impl Written {
    pub fn trigger(mut self) -> Result<When, String> {
        let when = if let Some(check) = self.check()? {
            let lasting = length("for", self.lasting.take(), LONGEST_WAIT)?;
            When::Device(check, lasting.try_into().map_err(|_| "`for` cannot be negative")?)
        } else if let Some(sun) = self.sun.take() {
            When::Sun(sun, length("offset", self.offset.take(), LONGEST_OFFSET)?)
        } else {
            When::At(time("at", self.at.take())?.ok_or(TRIGGER_KEYS)?)
        };
        (self == Self::default()).then_some(when).ok_or_else(|| TRIGGER_KEYS.to_owned())
    }

    pub fn conditions(mut self) -> Result<Vec<Condition>, String> {
        let mut all = Vec::from_iter(self.check()?.map(Condition::Device));
        let hours = (time("after", self.after.take())?, time("before", self.before.take())?);
        all.extend((hours != (None, None)).then_some(Condition::Hours(hours.0, hours.1)));
        if let Some(days) = self.days.take() {
            let days: Option<Vec<_>> = days.all().iter().map(|day| weekday(day)).collect();
            let days = days.filter(|days| !days.is_empty());
            all.push(Condition::Days(
                days.ok_or("`days` should be a list of days from mon to sun")?,
            ));
        }
        all.extend(self.dark.take().map(Condition::Dark));
        let is_sound = self == Self::default() && !all.is_empty();
        is_sound.then_some(all).ok_or_else(|| CONDITION_KEYS.to_owned())
    }

    fn check(&mut self) -> Result<Option<Check>, String> {
        let Some(devices) = self.device.take().map(Names::all) else { return Ok(None) };
        if !(1..=MAX_DEVICES).contains(&devices.len()) {
            return Err(format!("`device` should name 1 to {MAX_DEVICES} devices"));
        }
        let word = |text: String| match text.trim().trim_end_matches('.').to_lowercase() {
            word if ["", "unavailable", "unknown"].contains(&word.as_str()) => {
                Err("give a state that the device has while it can be reached, such as \"on\"")
            }
            word => Ok(word),
        };
        let wanted = match (
            self.state.take(),
            self.not.take(),
            self.above.take(),
            self.below.take(),
        ) {
            (Some(state), None, None, None) => Wanted::Is(word(state)?),
            (None, Some(state), None, None) => Wanted::IsNot(word(state)?),
            (None, None, Some(limit), None) => Wanted::Above(limit.read("above")?),
            (None, None, None, Some(limit)) => Wanted::Below(limit.read("below")?),
            _ => return Err("a `device` needs one of `state`, `not`, `above` and `below`".into()),
        };
        let attribute = self.attribute.take().map(|name| name.trim().to_lowercase());
        Ok(Some(Check { devices, attribute, wanted }))
    }
}

const TRIGGER_KEYS: &str = "a [[when]] has a `device` with what it is to be and perhaps `for`, or \
    `sun` and perhaps `offset`, or `at`; conditions go in an [[if]]";
const CONDITION_KEYS: &str = "an [[if]] has a `device` with what it is to be, `after`, `before`, \
    `days` or `dark`; `for`, `sun`, `offset` and `at` go in a [[when]]";

impl When {
    /// For one that the clock starts. In Unix milliseconds.
    pub fn next_after(&self, instant: i64, config: &Config) -> Option<i64> {
        match *self {
            Self::Device(..) => None,
            Self::Sun(sun, offset) => {
                let offset = offset.as_secs() * 1000;
                Some(config.location?.next(sun, instant - offset)? + offset)
            }
            Self::At(time) => {
                let today = Timestamp::from_millisecond(instant).ok()?;
                let today = today.to_zoned_datetime(config.zone()).date();
                let times = [today, today.tomorrow().ok()?]
                    .into_iter()
                    .filter_map(|day| day.to_datetime(time).to_zoned_datetime(config.zone()).ok());
                times.map(|at| at.timestamp().as_millisecond()).find(|&at| at > instant)
            }
        }
    }
}

impl Names {
    fn all(self) -> Vec<String> {
        match self {
            Self::One(name) => vec![name],
            Self::Several(names) => names,
        }
    }
}

impl Number {
    fn read(self, key: &str) -> Result<f64, String> {
        let number = match self {
            Self::Plain(number) => Some(number),
            Self::Quoted(text) => text.trim().parse().ok(),
        };
        number.filter(|it| it.is_finite()).ok_or_else(|| format!("`{key}` should be a number"))
    }
}

fn length(key: &str, text: Option<String>, most: SignedDuration) -> Result<SignedDuration, String> {
    let Some(text) = text else { return Ok(SignedDuration::ZERO) };
    let length = text.trim().to_lowercase().parse().ok();
    length.filter(|length| (-most..=most).contains(length)).ok_or_else(|| {
        let hours = most.as_hours();
        format!("`{key}` should be a length like \"90s\" or \"1h 30m\", of at most {hours} hours")
    })
}

fn time(key: &str, text: Option<String>) -> Result<Option<Time>, String> {
    let read = |text: String| {
        let text = text.trim();
        Time::strptime("%H:%M", text).or_else(|_| Time::strptime("%H:%M:%S", text))
    };
    let wrong = |_| format!("`{key}` should be a time of day like \"07:30\" or \"22:00\"");
    text.map(read).transpose().map_err(wrong)
}

fn weekday(name: &str) -> Option<Weekday> {
    Weekday::from_monday_zero_offset(day_number(name)? as i8).ok()
}
