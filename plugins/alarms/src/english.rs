//! Everything that this plugin says or reads in English.

use jarvis_sdk::english::{count, date, day, has_any, list, sentence, time, words};
use jarvis_sdk::prelude::*;

use crate::entry::{self, Entry, Kind};

pub const ABOUT_WHAT: &str = "What should I remind you about?";
pub const ALREADY_PAST: &str = "That time has already passed. For when instead?";
pub const TOO_MANY: &str = "There are too many alarms and reminders already. Cancel one first.";
pub const TOO_WORDY: &str = "That's too much for me to remember. Try fewer words.";
pub const ALSO: &str = "There's also";
pub const NO_MORE: &str = "That's all of them";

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

fn trimmed(said: &str, openers: &[&str], closers: &[&str]) -> Option<String> {
    let is_any = |word: &str, set: &[&str]| set.iter().any(|one| word.eq_ignore_ascii_case(one));
    let mut words: Vec<&str> = said.trim_end_matches(['.', '!']).split_whitespace().collect();
    words.pop_if(|last| is_any(last, closers));
    let kept: Vec<&str> = words.into_iter().skip_while(|word| is_any(word, openers)).collect();
    (!kept.is_empty()).then(|| kept.join(" "))
}

/// The name alone: "my gym alarm" gives "gym".
pub fn label(said: &str) -> Option<String> {
    let openers = ["for", "about", "to", "the", "my", "a", "an"];
    trimmed(said, &openers, &["alarm", "alarms", "reminder", "reminders"])
}

/// A reminder's text, turned to address the user: "to call my bank" gives "call your bank".
pub fn errand(said: &str) -> Option<String> {
    let said = trimmed(said, &["to", "about", "that", "of"], &["please"])?;
    let mut previous = String::new();
    let turned = said.split(' ').map(|word| {
        let lower = word.to_lowercase();
        let word = match (previous.as_str(), lower.as_str()) {
            (_, "my") => "your",
            (_, "i" | "me") => "you",
            (_, "i'm") => "you're",
            (_, "i've") => "you've",
            (_, "myself") => "yourself",
            ("i", "am") => "are",
            ("i", "was") => "were",
            _ => word,
        };
        previous = lower;
        word
    });
    Some(turned.collect::<Vec<_>>().join(" "))
}

pub fn names_a_day(said: &str) -> bool {
    const DAYS: &str = "today tonight tomorrow monday tuesday wednesday thursday friday saturday \
        sunday january february march april june july august september october november december";
    words(said).iter().any(|word| DAYS.split(' ').any(|day| day == word.trim_end_matches('s')))
}

pub fn is_time_alone(said: &str) -> bool {
    !names_a_day(said) && !has_any(said, &["seconds", "minute", "minutes", "hour", "hours"])
}

pub fn means_silence(said: &str) -> bool {
    has_any(said, &["stop", "silence", "dismiss", "quiet"])
}

pub fn means_for_good(said: &str) -> bool {
    has_any(said, &["every", "repeating", "recurring", "weekly", "daily", "permanently"])
}

fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Alarm => "alarm",
        Kind::Reminder => "reminder",
    }
}

/// "every weekday" or "tomorrow".
fn days(entry: &Entry, calendar: Calendar) -> String {
    match entry.repeat.as_slice() {
        [] => calendar.next_day(entry),
        days if days == Weekday::ALL => "every day".to_owned(),
        days if days == &Weekday::ALL[..5] => "every weekday".to_owned(),
        days => format!("every {}", list(days.iter().map(|day| day.name()))),
    }
}

fn when(entry: &Entry, calendar: Calendar) -> String {
    format!("{} {}", time(entry.time), days(entry, calendar))
}

/// "7 AM gym alarm", or a reminder by its text.
fn name(entry: &Entry) -> String {
    match (entry.kind, &entry.text) {
        (Kind::Reminder, Some(text)) => format!("reminder \"{text}\""),
        (_, Some(label)) => format!("{} {label} alarm", time(entry.time)),
        (_, None) => format!("{} alarm", time(entry.time)),
    }
}

fn full_name(entry: &Entry, calendar: Calendar) -> String {
    match entry.kind {
        Kind::Alarm => format!("{} {}", name(entry), days(entry, calendar)),
        Kind::Reminder => format!("{} at {}", name(entry), when(entry, calendar)),
    }
}

/// The shortest name that tells it from the others.
pub fn option(entry: &Entry, among: &[Entry], calendar: Calendar) -> String {
    let is_shared = among.iter().any(|other| other.id != entry.id && name(other) == name(entry));
    if is_shared { full_name(entry, calendar) } else { name(entry) }
}

pub fn details(entry: &Entry, calendar: Calendar) -> String {
    let mut when = when(entry, calendar);
    if let Some(&skip) = entry.skips.iter().find(|skip| skip.days_since(calendar.today) >= 0) {
        let others = if entry.skips.len() > 1 { " and some other days" } else { "" };
        when = format!("{when} except {}{others}", day(skip, calendar.today));
    }
    match (entry.kind, &entry.text) {
        (Kind::Reminder, Some(text)) => format!("\"{text}\" at {when}"),
        (_, Some(label)) => format!("{label} at {when}"),
        (_, None) => when,
    }
}

pub fn what_time(on: Option<Date>, calendar: Calendar) -> String {
    let on = on.map(|on| format!(" {}", day(on, calendar.today))).unwrap_or_default();
    format!("At what time{on}?")
}

pub fn set(entry: &Entry, calendar: Calendar) -> String {
    let when = when(entry, calendar);
    sentence(&match (entry.kind, &entry.text) {
        (Kind::Reminder, Some(text)) => format!("I'll remind you at {when}: {text}"),
        (_, Some(label)) => format!("{label} alarm set for {when}"),
        (_, None) => format!("alarm set for {when}"),
    })
}

pub fn already_set(entry: &Entry, calendar: Calendar) -> String {
    format!("You already have the {}.", full_name(entry, calendar))
}

pub fn you_have(kind: Kind, amount: usize, when: Option<&When>, calendar: Calendar) -> String {
    let today = calendar.today;
    let period = match when.map(entry::span) {
        None => String::new(),
        Some((first, last)) if first == last => format!(" {}", day(first, today)),
        Some((first, last)) => format!(" from {} to {}", date(first, today), date(last, today)),
    };
    match amount {
        0 => format!("You have no {}s{period}", noun(kind)),
        _ => format!("You have {}{period}:", count(amount, noun(kind))),
    }
}

pub fn listing(opening: &str, lines: &[String], has_more: bool) -> String {
    let more = if has_more { " Say \"more\" for the rest." } else { "" };
    sentence(&format!("{opening} {}", list(lines))) + more
}

fn names(entries: &[Entry], calendar: Calendar) -> String {
    match entries {
        [first, _, _, _, ..] => count(entries.len(), noun(first.kind)),
        _ => list(entries.iter().map(|entry| format!("the {}", full_name(entry, calendar)))),
    }
}

pub fn no_match(kind: Kind, entries: &[Entry], calendar: Calendar) -> String {
    match entries {
        [] => format!("You have no {}s.", noun(kind)),
        _ => format!("I can't find that {}. You have {}.", noun(kind), names(entries, calendar)),
    }
}

pub fn did_you_mean(entry: &Entry, calendar: Calendar) -> String {
    format!("Do you mean the {}?", full_name(entry, calendar))
}

pub fn confirm_cancel(kind: Kind, amount: usize) -> String {
    format!("Cancel {}?", count(amount, noun(kind)))
}

pub fn cancelled(entries: &[Entry], calendar: Calendar) -> String {
    format!("Cancelled {}.", names(entries, calendar))
}

pub fn skipped(entry: &Entry, skipped: &[Date], calendar: Calendar) -> String {
    let period = match skipped {
        [only] => day(*only, calendar.today),
        _ => format!("on {}", count(skipped.len(), "day")),
    };
    format!("I'll skip the {} {period}. It still repeats {}.", name(entry), days(entry, calendar))
}

pub fn silenced(kind: Kind, was_ringing: bool, next: Option<&Entry>, calendar: Calendar) -> String {
    let noun = noun(kind);
    let opening =
        if was_ringing { "Stopped.".to_owned() } else { format!("No {noun} is ringing.") };
    match next {
        Some(next) => {
            let (time, day) = (time(next.time), calendar.next_day(next));
            format!("{opening} Your next {noun} is at {time} {day}.")
        }
        None => opening,
    }
}

pub fn ringing(entry: &Entry) -> String {
    match (entry.kind, &entry.text) {
        (Kind::Reminder, Some(text)) => sentence(&format!("reminder: {text}")),
        _ => format!("This is your {}.", name(entry)),
    }
}

pub fn missed(entry: &Entry, calendar: Calendar) -> String {
    let day = calendar.next_day(entry);
    sentence(&match (entry.kind, &entry.text) {
        (Kind::Reminder, Some(text)) => {
            format!("you missed a reminder at {} {day}: {text}", time(entry.time))
        }
        _ => format!("you missed your {} {day}", name(entry)),
    })
}
