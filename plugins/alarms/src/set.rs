//! Setting an alarm or a reminder.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::english;
use crate::entry::{self, Book, Entry, Kind};
use crate::say::{self, Calendar};

const MOST_ENTRIES: usize = 100;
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
    request: &Request,
) -> Result<Response> {
    if text.as_ref().is_some_and(|text| text.len() > LONGEST_TEXT) {
        return Err(Error::limit(message!("too-wordy")));
    }
    let (now, calendar) = (clock::now(), Calendar::now()?);
    let days = repeat.map(|Weekdays(days)| days).unwrap_or_default();
    let repeat: Vec<Weekday> = Weekday::ALL.into_iter().filter(|day| days.contains(day)).collect();
    let When::At(moment) = when else {
        let (day, _) = entry::span(&when);
        let question = say::what_time(repeat.is_empty().then_some(day), calendar);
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
    let (id, room, skips) = (random::id(), request.room.clone(), Vec::new());
    let mut new = Entry { id, kind, text, time: moment.time, repeat, skips, room, next };
    new.next = new.repeat_after(now)?.unwrap_or(next);
    if new.next < now {
        return Err(Error::ask("time", message!("already-past")));
    }

    Book::change(|book| {
        if book.entries.iter().any(|old| *old == Entry { id: old.id.clone(), ..new.clone() }) {
            return Ok(Response::done(say::already_set(&new, calendar)));
        }
        if book.entries.len() >= MOST_ENTRIES {
            return Err(Error::limit(message!("too-many")));
        }
        book.entries.push(new.clone());
        Ok(Response::done(say::set(&new, calendar)).data(json!(new)))
    })
}
