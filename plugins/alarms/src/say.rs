//! Choosing and filling in the messages about alarms and reminders.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::{date, day, list, sentence, time, weekday};

use crate::entry::{self, Entry, Kind};

/// What days are spoken of in relation to.
#[derive(Clone, Copy)]
pub struct Calendar {
    today: Date,
}

impl Calendar {
    pub fn now() -> Result<Self> {
        Ok(Self { today: clock::today()? })
    }

    fn next_day(self, entry: &Entry) -> String {
        entry.next_day().map(|next| day(next, self.today)).unwrap_or_default()
    }
}

/// The `$form`, `$text` and `$time` of the messages about one entry.
fn parts(entry: &Entry) -> (&'static str, Option<&str>, String) {
    let form = match (entry.kind, &entry.text) {
        (Kind::Reminder, Some(_)) => "reminder",
        (_, Some(_)) => "labelled",
        (_, None) => "alarm",
    };
    (form, entry.text.as_deref(), time(entry.time))
}

/// "every weekday" or "tomorrow".
fn days(entry: &Entry, calendar: Calendar) -> String {
    match entry.repeat.as_slice() {
        [] => calendar.next_day(entry),
        days if days == Weekday::ALL => message!("every-day"),
        days if days == &Weekday::ALL[..5] => message!("every-weekday"),
        days => message!("every", weekdays = list(days.iter().copied().map(weekday))),
    }
}

fn name(entry: &Entry) -> String {
    let (form, text, time) = parts(entry);
    message!("name", form, text, time)
}

fn full_name(entry: &Entry, calendar: Calendar) -> String {
    let (form, text, time) = parts(entry);
    message!("full-name", form, text, time, days = days(entry, calendar))
}

/// The shortest name that tells it from the others.
pub fn option(entry: &Entry, among: &[Entry], calendar: Calendar) -> String {
    let own = name(entry);
    let mut alike = among.iter().filter(|other| other.id != entry.id && other.text == entry.text);
    if alike.any(|other| name(other) == own) { full_name(entry, calendar) } else { own }
}

pub fn details(entry: &Entry, calendar: Calendar) -> String {
    let mut days = days(entry, calendar);
    if let Some(&skip) = entry.skips.iter().find(|skip| skip.days_since(calendar.today) >= 0) {
        days = message!("except", days, day = day(skip, calendar.today), count = entry.skips.len());
    }
    let (form, text, time) = parts(entry);
    message!("details", form, text, time, days)
}

pub fn what_time(on: Option<Date>, calendar: Calendar) -> String {
    match on {
        Some(on) => message!("what-time-on", day = day(on, calendar.today)),
        None => message!("what-time"),
    }
}

pub fn set(entry: &Entry, calendar: Calendar) -> String {
    let (form, text, time) = parts(entry);
    sentence(&message!("set", form, text, time, days = days(entry, calendar)))
}

pub fn already_set(entry: &Entry, calendar: Calendar) -> String {
    message!("already-set", kind = entry.kind, name = full_name(entry, calendar))
}

pub fn you_have(
    kind: Kind,
    count: usize,
    entries: String,
    when: Option<&When>,
    calendar: Calendar,
) -> String {
    let today = calendar.today;
    let period = match when.map(entry::span) {
        None => return message!("you-have", kind, count, entries),
        Some((first, last)) if first == last => day(first, today),
        Some((first, last)) => {
            message!("period", first = date(first, today), last = date(last, today))
        }
    };
    message!("you-have-within", kind, count, entries, period)
}

fn names(entries: &[Entry], calendar: Calendar) -> String {
    let named =
        |entry: &Entry| message!("definite", kind = entry.kind, name = full_name(entry, calendar));
    match entries {
        [first, _, _, _, ..] => message!("counted", kind = first.kind, count = entries.len()),
        _ => list(entries.iter().map(named)),
    }
}

pub fn no_match(kind: Kind, entries: &[Entry], calendar: Calendar) -> String {
    match entries {
        [] => you_have(kind, 0, String::new(), None, calendar),
        _ => message!("no-match", kind, names = names(entries, calendar)),
    }
}

pub fn did_you_mean(entry: &Entry, calendar: Calendar) -> String {
    message!("did-you-mean", kind = entry.kind, name = full_name(entry, calendar))
}

pub fn cancelled(entries: &[Entry], calendar: Calendar) -> String {
    message!("cancelled", names = names(entries, calendar))
}

pub fn skipped(entry: &Entry, skipped: &[Date], calendar: Calendar) -> String {
    let day = skipped.first().map(|first| day(*first, calendar.today));
    let (name, days) = (name(entry), days(entry, calendar));
    message!("skipped", kind = entry.kind, name, count = skipped.len(), day, days)
}

pub fn silenced(kind: Kind, was_ringing: bool, next: Option<&Entry>, calendar: Calendar) -> String {
    let opening = if was_ringing { message!("stopped") } else { message!("none-ringing", kind) };
    let Some(next) = next else { return opening };
    let next = message!("next", kind, time = time(next.time), day = calendar.next_day(next));
    format!("{opening} {next}")
}

pub fn ringing(entry: &Entry) -> String {
    let (form, text, time) = parts(entry);
    sentence(&message!("ringing", form, text, time))
}

pub fn missed(entry: &Entry, calendar: Calendar) -> String {
    let (form, text, time) = parts(entry);
    sentence(&message!("missed", form, text, time, day = calendar.next_day(entry)))
}
