//! Setting an alarm or a reminder.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{Countdown, context, message};
use serde::{Deserialize, Serialize};

use crate::book::{Book, MOST_ENTRIES};
use crate::english;
use crate::entry::{self, Entry, Kind};
use crate::rule::{Rule, Unit};
use crate::say::{self, Calendar};

const LONGEST_TEXT: usize = 300;

/// Kept while the user is asked for the time.
#[derive(Serialize, Deserialize)]
struct DayAlone {
    day: Date,
    text: Option<String>,
}

pub fn add(
    kind: Kind,
    text: Option<String>,
    when: When,
    repeat: Option<Weekdays>,
    rule: Option<String>,
    request: &Request,
) -> Result<Response> {
    check_text(text.as_deref())?;
    alerts::check_permission().with_context(|| message!("could-not-ring"))?;
    let (now, calendar) = (clock::now(), Calendar::now()?);
    let days = repeat.map(|Weekdays(days)| days).unwrap_or_default();
    let repeat: Vec<Weekday> = Weekday::ALL.into_iter().filter(|day| days.contains(day)).collect();
    let When::At(moment) = when else {
        let (day, _) = entry::span(&when);
        let question =
            say::what_time((repeat.is_empty() && rule.is_none()).then_some(day), calendar);
        return Ok(Response::question("time", question).metadata(json!(DayAlone { day, text })));
    };
    let next = match request.metadata() {
        Some(DayAlone { day, text: asked })
            if asked == text && english::is_time_alone(&request.text) =>
        {
            clock::resolve(day, moment.time)?
        }
        _ => moment.timestamp(),
    };
    let first = clock::local(next)?.date;
    let read = |rule: String| {
        Rule::read(&rule, repeat.clone(), first)
            .ok_or_else(|| Error::invalid(message!("unknown-repeat")))
    };
    let (rule, repeat) = match rule.map(read).transpose()? {
        Some((rule, days)) => {
            (Some(rule).filter(|it| (it.unit, it.interval) != (Unit::Week, 1)), days)
        }
        None => (None, repeat),
    };
    let is_periodic = rule.is_some_and(|rule| rule.unit == Unit::Minute);
    let is_delay =
        is_periodic || (rule.is_none() && repeat.is_empty() && english::is_delay(&request.text));
    let (id, room, skips) = (random::id(), request.room.clone(), Vec::new());
    let countdown = is_delay.then(Countdown::begin);
    let mut new = Entry {
        id,
        kind,
        text,
        time: moment.time,
        repeat,
        rule,
        skips,
        room,
        person: context::current().person,
        next,
        countdown,
        since: now,
    };
    new.next = new
        .repeat_after(if is_periodic { now.max(Timestamp(next.0 - 1)) } else { now })?
        .unwrap_or(next);
    if new.next < now {
        return Err(Error::ask("time", message!("already-past")));
    }

    Book::revise(|book| {
        let is_same =
            |old: &Entry| *old == Entry { id: old.id.clone(), since: old.since, ..new.clone() };
        if book.entries.iter().any(is_same) {
            return Ok(Response::done(say::already_set(&new, calendar)));
        }
        if book.entries.len() >= MOST_ENTRIES {
            return Err(Error::limit(message!("too-many", most = MOST_ENTRIES)));
        }
        book.entries.push(new.clone());
        Ok(Response::done(say::set(&new, calendar)).data(json!(new)))
    })
}

pub fn check_text(text: Option<&str>) -> Result<()> {
    match text {
        Some(text) if text.len() > LONGEST_TEXT => {
            Err(Error::limit(message!("too-wordy", most = LONGEST_TEXT)))
        }
        _ => Ok(()),
    }
}
