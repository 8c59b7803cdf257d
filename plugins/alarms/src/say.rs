//! Choosing and filling in the messages about alarms and reminders.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::{
    capitalized, date, day, duration, list, ordinal, sentence, time, weekday,
};

use crate::entry::{self, Entry, Kind};
use crate::rule::{Rule, Unit};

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
    let next = entry.countdown.and_then(|_| clock::local(entry.next).ok());
    (form, entry.text.as_deref(), time(next.map_or(entry.time, |next| next.time)))
}

/// "every weekday" or "tomorrow".
fn days(entry: &Entry, calendar: Calendar) -> String {
    if let Some(rule) = entry.rule {
        return message!(
            "starting",
            repeat = by_rule(rule, &entry.repeat),
            day = calendar.next_day(entry)
        );
    }
    match entry.repeat.as_slice() {
        [] => calendar.next_day(entry),
        days if days == Weekday::ALL => message!("every-day"),
        days if days == &Weekday::ALL[..5] => message!("every-weekday"),
        days => message!("every", weekdays = list(days.iter().copied().map(weekday))),
    }
}

fn by_rule(Rule { unit, interval, rank, .. }: Rule, days: &[Weekday]) -> String {
    let weekdays = list(days.iter().copied().map(weekday));
    let every = match unit {
        Unit::Minute => message!("every-period", period = duration(u64::from(interval) * 60)),
        _ => message!("every-interval", unit, interval),
    };
    let rank = if rank < 0 { message!("last") } else { ordinal(rank.unsigned_abs().into()) };
    match (unit, days) {
        (Unit::Month, []) => message!("on-day-of-month", every, rank),
        (Unit::Month, _) => message!("on-weekday-of-month", every, rank, weekdays),
        (Unit::Week, _) if interval == 2 => message!("every-other", weekdays),
        (_, []) => every,
        _ => message!("on-weekdays", every, weekdays),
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
    let (form, text, time) = parts(entry);
    message!("details", form, text, time, days = days_and_skips(entry, calendar))
}

/// Its title and its detail on the phone.
pub fn lines(entry: &Entry, calendar: Calendar) -> (String, String) {
    let (form, text, time) = parts(entry);
    let text = text.map(capitalized);
    (message!("card-entry", form, text, time), capitalized(&days_and_skips(entry, calendar)))
}

fn days_and_skips(entry: &Entry, calendar: Calendar) -> String {
    let mut days = days(entry, calendar);
    let skips: Vec<Date> =
        entry.skips.iter().copied().filter(|skip| *skip >= calendar.today).collect();
    if let Some(&skip) = skips.first() {
        days = message!("except", days, day = day(skip, calendar.today), count = skips.len());
    }
    days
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

pub fn restored(entries: &[Entry], calendar: Calendar) -> String {
    message!("restored", names = names(entries, calendar))
}

pub fn changed(old: &Entry, new: &Entry, calendar: Calendar) -> String {
    match old.text == new.text {
        true => {
            let (form, text, time) = parts(new);
            message!("moved", form, text, time, days = days(new, calendar))
        }
        false => message!("renamed", old = name(old), new = name(new)),
    }
}

pub fn snoozed(seconds: i64) -> String {
    message!("snoozed", length = duration(seconds.unsigned_abs()))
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
