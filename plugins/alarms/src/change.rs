//! Moving, renaming and snoozing.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::book::Book;
use crate::english;
use crate::entry::{Entry, Kind};
use crate::say::{self, Calendar};
use crate::select::Which;
use crate::set;

pub const SNOOZE_SECONDS: i64 = 9 * 60;
const LONGEST_SNOOZE: i64 = 24 * 3600;

/// Move an alarm to another time or day, or rename it.
#[derive(Arguments)]
pub struct ChangeAlarm {
    /// Its time or day until now.
    time: Option<When>,
    /// Its name until now.
    label: Option<String>,
    /// Its new time or day.
    to: Option<When>,
    /// How much later it should ring. Negative for earlier.
    by: Option<Seconds>,
    /// Its new name.
    name: Option<String>,
}

impl Command for ChangeAlarm {
    fn run(self, request: &Request) -> Result<Response> {
        let which = Which::new(Kind::Alarm, self.label, self.time, request);
        change(which, self.to, self.by, self.name.as_deref().and_then(english::label))
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Book::undo(note)
    }
}

/// Move a reminder to another time or day, or reword it.
#[derive(Arguments)]
pub struct ChangeReminder {
    /// Its time or day until now.
    time: Option<When>,
    /// What it is about.
    text: Option<String>,
    /// Its new time or day.
    to: Option<When>,
    /// How much later it should ring. Negative for earlier.
    by: Option<Seconds>,
    /// Its new text.
    name: Option<String>,
}

impl Command for ChangeReminder {
    fn run(self, request: &Request) -> Result<Response> {
        let which = Which::new(Kind::Reminder, self.text, self.time, request);
        change(which, self.to, self.by, self.name.as_deref().and_then(english::errand))
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Book::undo(note)
    }
}

/// Silence the alarm or reminder that has just rung, and have it ring again shortly.
#[derive(Arguments)]
pub struct SnoozeAlarm {
    /// For how long, if not nine minutes.
    seconds: Option<Seconds>,
}

impl Command for SnoozeAlarm {
    fn run(self, _: &Request) -> Result<Response> {
        let seconds = self.seconds.map_or(SNOOZE_SECONDS, |Seconds(seconds)| seconds);
        if !(1..=LONGEST_SNOOZE).contains(&seconds) {
            return Err(Error::ask("seconds", message!("bad-snooze")));
        }
        snooze(|_| true, seconds)
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Book::undo(note)
    }
}

pub fn snooze(is_meant: impl Fn(&Entry) -> bool, seconds: i64) -> Result<Response> {
    Book::revise(|book| {
        let ringing = book.take_ringing(&is_meant, clock::now());
        if ringing.is_empty() {
            return Ok(Response::error(message!("none-ringing", kind = Kind::Alarm)));
        }
        for entry in ringing {
            alerts::dismiss(&entry.id)?;
            book.entries.push(entry.once_in(seconds)?);
        }
        Ok(Response::done(say::snoozed(seconds)))
    })
}

fn change(
    mut which: Which,
    to: Option<When>,
    by: Option<Seconds>,
    text: Option<String>,
) -> Result<Response> {
    if to.is_none() && by.is_none() && text.is_none() {
        return Err(Error::ask("to", message!("move-to-when")));
    }
    set::check_text(text.as_deref())?;
    let (calendar, said) = (Calendar::now()?, which.said);
    let (before, after) = english::around_new_time(said);
    which.said = before;
    Book::revise(|book| {
        let found = match which.select(book, false, calendar)? {
            Ok(found) => found,
            Err(mut response) => {
                response.metadata["said"] = json!(said);
                return Ok(response);
            }
        };
        let mut replies = Vec::new();
        for entry in book.entries.iter_mut().filter(|entry| found.contains(entry)) {
            let old = entry.clone();
            entry.text = text.clone().or(entry.text.take());
            if let Some(Seconds(by)) = by {
                let moment = clock::local(entry.next.add_seconds(by))?;
                place(entry, moment.date, moment.time)?;
            } else if let Some(to) = to {
                let (day, time) = destination(entry, to, after)?;
                place(entry, day, time)?;
            }
            replies.push(say::changed(&old, entry, calendar));
        }
        Ok(Response::done(replies.join(" ")))
    })
}

/// What the words leave unsaid stays as it was: the day, the time, or the half of the day.
fn destination(entry: &Entry, to: When, words: &str) -> Result<(Date, Time)> {
    let When::At(DateTime { date, mut time, .. }) = to else { return Ok((to.date(), entry.time)) };
    if !english::fixes_half_of_day(words, time) && time.hour.abs_diff(entry.time.hour) > 6 {
        let other = (time.hour + 12) % 24;
        time.hour = if other.abs_diff(entry.time.hour) < 6 { other } else { time.hour };
    }
    let own_day = entry.next_day()?;
    let is_same_day = english::is_time_alone(words)
        && (clock::resolve(own_day, time)? > clock::now() || entry.repeats());
    Ok((if is_same_day { own_day } else { date }, time))
}

fn place(entry: &mut Entry, day: Date, time: Time) -> Result<()> {
    let now = clock::now();
    if entry.repeats() && day != entry.next_day()? {
        return Err(Error::invalid(message!("repeats-on-its-days", kind = entry.kind)));
    }
    (entry.time, entry.next, entry.countdown, entry.since) =
        (time, clock::resolve(day, time)?, None, now);
    entry.next = entry.repeat_after(now)?.unwrap_or(entry.next);
    if entry.next <= now {
        return Err(Error::ask("to", message!("already-past")));
    }
    Ok(())
}
