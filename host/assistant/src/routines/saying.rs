//! What starts a routine, in words.

use std::time::Duration;

use jiff::civil::Time;

use super::check::{Check, Wanted};
use super::file::Routine;
use super::when::{Condition, When};
use crate::devices::{Household, spoken_name};
use crate::sun::Sun;
use crate::wording::{self, say};

/// More names than this are too many to listen to.
const MOST_NAMED: usize = 6;

pub(crate) struct Saying<'a> {
    pub household: &'a Household,
    pub language: &'a str,
}

impl Saying<'_> {
    /// "Whenever the Garage Door opens, if it is dark". `None` for a routine with no `when`.
    pub fn occasion(&self, routine: &Routine) -> Option<String> {
        let language = self.language;
        let triggers =
            self.either(routine.when.iter().map(|when| self.when(when, routine.once)))?;
        let conditions =
            wording::list(language, routine.conditions.iter().map(|it| self.condition(it)));
        Some(match conditions.is_empty() {
            true => triggers,
            false => say!(language, "occasion-if", when = triggers, conditions = conditions),
        })
    }

    /// The same with what it does, as a sentence.
    pub fn sentence(&self, routine: &Routine, mut deeds: Vec<String>) -> Option<String> {
        let language = self.language;
        let tells = routine.notify && !routine.reply.is_empty();
        deeds.extend(
            tells.then(|| say!(language, "deed-tell", reply = routine.reply.trim_end_matches('.'))),
        );
        let (occasion, deeds) = (self.occasion(routine)?, wording::list(language, deeds));
        let sentence = say!(language, "trigger", occasion = occasion, deeds = deeds);
        let mut letters = sentence.chars();
        Some(letters.next()?.to_uppercase().chain(letters).collect())
    }

    pub fn names(&self, names: &[String]) -> Vec<String> {
        let find = |name: &String| self.household.shown(name).ok();
        let named = if names.len() > MOST_NAMED { MOST_NAMED - 2 } else { names.len() };
        let all: Vec<_> = names[..named].iter().filter_map(find).collect();
        let spoken =
            |name| find(name).map_or(name.clone(), |it| spoken_name(it, &all, self.language));
        let others = names.len() - named;
        let others = (others > 0).then(|| say!(self.language, "other-devices", count = others));
        names[..named].iter().map(spoken).chain(others).collect()
    }

    fn when(&self, when: &When, once: bool) -> String {
        let language = self.language;
        match when {
            When::Device(check, lasting) => {
                let subject = self.subject(check, self.either(self.names(&check.devices)));
                let event = match &check.wanted {
                    _ if !lasting.is_zero() => {
                        let (state, length) = (self.state(check), self.length(*lasting));
                        say!(language, "event-lasted", state = state, length = length)
                    }
                    Wanted::Is(state) => say!(language, "event-is", state = state),
                    Wanted::IsNot(state) => say!(language, "event-is-not", state = state),
                    _ => say!(language, "event-crosses", state = self.state(check)),
                };
                say!(language, "when-device", once = once, subject = subject, event = event)
            }
            When::Sun(sun, offset) => {
                let (rises, length) = (*sun == Sun::Sunrise, self.length(offset.unsigned_abs()));
                let side = ["before", "at", "after"][(offset.signum() + 1) as usize];
                let time = say!(language, "sun-time", rises = rises, side = side, length = length);
                say!(language, "when-time", once = once, time = time)
            }
            When::At(time) => {
                let time = say!(language, "clock-time", time = self.time(*time));
                say!(language, "when-time", once = once, time = time)
            }
        }
    }

    fn condition(&self, condition: &Condition) -> String {
        let language = self.language;
        match condition {
            Condition::Device(check) => {
                let names = wording::list(language, self.names(&check.devices));
                let (subject, count) = (self.subject(check, Some(names)), check.devices.len());
                say!(
                    language,
                    "if-device",
                    subject = subject,
                    count = count,
                    state = self.state(check)
                )
            }
            Condition::Hours(after, before) => {
                let [after, before] = [after, before].map(|it| it.map(|time| self.time(time)));
                match (after, before) {
                    (Some(after), None) => say!(language, "if-after", time = after),
                    (None, before) => say!(language, "if-before", time = before),
                    (after, before) => say!(language, "if-between", after = after, before = before),
                }
            }
            Condition::Days(days) => {
                let has = |number| days.iter().any(|day| day.to_monday_one_offset() == number);
                if (1..=7).all(|number| has(number) == (number <= 5)) {
                    return say!(language, "if-weekday");
                }
                let day = |day: &jiff::civil::Weekday| {
                    let code = format!("{day:?}")[..3].to_lowercase();
                    say!(language, "jarvis-weekday", weekday = code)
                };
                say!(language, "if-days", days = self.either(days.iter().map(day)))
            }
            Condition::Dark(is_dark) => say!(language, "if-dark", dark = is_dark),
        }
    }

    fn subject(&self, check: &Check, names: Option<String>) -> Option<String> {
        let Some(attribute) = &check.attribute else { return names };
        let attribute = attribute.replace('_', " ");
        Some(say!(self.language, "attribute-of", attribute = attribute, devices = names))
    }

    fn state(&self, check: &Check) -> String {
        match &check.wanted {
            Wanted::Is(state) => state.replace('_', " "),
            Wanted::IsNot(state) => {
                say!(self.language, "state-not", state = state.replace('_', " "))
            }
            Wanted::Above(limit) => say!(self.language, "state-above", limit = limit.to_string()),
            Wanted::Below(limit) => say!(self.language, "state-below", limit = limit.to_string()),
        }
    }

    fn either(&self, items: impl IntoIterator<Item = String>) -> Option<String> {
        wording::alternatives(self.language, items)
    }

    fn length(&self, length: Duration) -> String {
        let (language, all) = (self.language, length.as_secs());
        let (hours, minutes, seconds) = (all / 3600, all / 60 % 60, all % 60);
        let parts = [
            (hours > 0).then(|| say!(language, "jarvis-hours", count = hours)),
            (minutes > 0).then(|| say!(language, "jarvis-minutes", count = minutes)),
            (seconds > 0 || all == 0).then(|| say!(language, "jarvis-seconds", count = seconds)),
        ];
        wording::list(language, parts.into_iter().flatten())
    }

    fn time(&self, time: Time) -> String {
        let (hour, minute) = (time.hour(), time.minute());
        let (hour12, minutes) = ((hour + 11) % 12 + 1, format!("{minute:02}"));
        say!(
            self.language,
            "jarvis-time",
            hour = hour,
            hour12 = hour12,
            minute = minute,
            minutes = minutes,
            afternoon = hour >= 12
        )
    }
}
