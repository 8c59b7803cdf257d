//! Everything that this plugin says or reads in English.

use jarvis_sdk::english::{capitalized, count, day, duration, list, sentence, time};
use jarvis_sdk::prelude::*;

use crate::select::Which;
use crate::timer::Timer;

pub const BAD_LENGTH: &str = "A timer can run from a second to a week. For how long?";
pub const BAD_TIME: &str = "That has to be within the next week. At what time?";
pub const AT_WHAT_TIME: &str = "At what time?";
pub const DO_WHAT: &str = "What should I do then?";
pub const TOO_LONG: &str = "A timer can't run for more than a week.";
pub const TOO_MANY: &str = "There are too many timers already. Cancel one first.";
pub const TOO_WORDY: &str = "That's too much for a timer to remember. Try fewer words.";

/// The name alone: "the pasta timer" gives "pasta".
pub fn label(said: &str) -> Option<String> {
    let mut words: Vec<&str> = said.split_whitespace().collect();
    let is_any = |word: &str, set: &[&str]| set.iter().any(|one| word.eq_ignore_ascii_case(one));
    words.pop_if(|last| is_any(last, &["timer", "timers"]));
    let name = words.into_iter().skip_while(|word| is_any(word, &["for", "the", "my", "a", "an"]));
    Some(name.collect::<Vec<_>>().join(" ")).filter(|name| !name.is_empty())
}

/// "5 minute", as in "the 5 minute timer".
fn length(seconds: u64) -> String {
    let said = duration(seconds).replace(',', "");
    let words = said.split(' ').filter(|word| *word != "and");
    words.map(|word| word.trim_end_matches('s')).collect::<Vec<_>>().join(" ")
}

/// "pasta timer", with its room if the timers are in several.
pub fn name(timer: &Timer, among: &[Timer]) -> String {
    let name = match (&timer.label, &timer.then) {
        (Some(label), _) => format!("{label} timer"),
        (None, Some(then)) => format!("timer for \"{then}\""),
        (None, None) => format!("{} timer", length(timer.length)),
    };
    match &timer.room {
        Some(room) if among.iter().any(|other| other.room != timer.room) => {
            format!("{name} in the {room}")
        }
        _ => name,
    }
}

fn names(timers: &[Timer], among: &[Timer]) -> String {
    match timers.len() {
        ..=3 => list(timers.iter().map(|timer| format!("the {}", name(timer, among)))),
        many => count(many, "timer"),
    }
}

/// Seconds matter less as the end gets further away.
fn roughly(seconds: u64) -> String {
    duration(if seconds >= 3600 { (seconds + 30) / 60 * 60 } else { seconds })
}

pub fn after(seconds: i64) -> String {
    format!("in {}", duration(seconds.unsigned_abs()))
}

pub fn at(moment: DateTime, today: Date) -> String {
    format!("at {} {}", time(moment.time), day(moment.date, today))
}

pub fn started(timer: &Timer, when: &str) -> String {
    let length = duration(timer.length);
    match (&timer.then, &timer.label) {
        (Some(then), _) => format!("{}, I'll run \"{then}\".", capitalized(when)),
        (None, Some(label)) => sentence(&format!("{label} timer set for {length}")),
        (None, None) => format!("Timer set for {length}."),
    }
}

pub fn confirm_later(then: &str, when: &str) -> String {
    format!("Shall I run \"{then}\" {when}?")
}

pub fn confirm_cancel(timers: usize) -> String {
    format!("Cancel {}?", count(timers, "timer"))
}

pub fn cancelled(timers: &[Timer], among: &[Timer]) -> String {
    format!("Cancelled {}.", names(timers, among))
}

pub fn silenced(timers: &[Timer]) -> String {
    format!("Stopped {}.", names(timers, &[]))
}

pub fn adjusted(name: &str, change: i64, left: u64) -> String {
    let (amount, left) = (duration(change.unsigned_abs()), roughly(left));
    match change {
        ..0 => format!("Took {amount} off the {name}. It has {left} left."),
        _ => format!("Added {amount} to the {name}. It has {left} left."),
    }
}

pub fn too_short(name: &str, left: u64) -> String {
    format!("The {name} has only {} left, so I didn't change it.", roughly(left))
}

pub fn switched(name: &str, paused: bool, was_already: bool, left: u64) -> String {
    let left = roughly(left);
    match (paused, was_already) {
        (true, false) => format!("Paused the {name} with {left} left."),
        (false, false) => format!("Resumed the {name} with {left} left."),
        (true, true) => format!("The {name} is already paused, with {left} left."),
        (false, true) => format!("The {name} is already running, with {left} left."),
    }
}

pub fn status(timers: &[&Timer], among: &[Timer], now: Timestamp) -> String {
    let each = timers.iter().map(|timer| {
        let name = name(timer, among);
        match timer.seconds_left(now) {
            left if timer.is_paused() => {
                format!("The {name} is paused with {} left.", roughly(left))
            }
            0 => format!("The {name} is done."),
            left => format!("The {name} has {} left.", roughly(left)),
        }
    });
    let total = (timers.len() > 1).then(|| format!("You have {} timers.", timers.len()));
    total.into_iter().chain(each).collect::<Vec<_>>().join(" ")
}

pub fn none(which: &Which, timers: &[Timer]) -> String {
    if timers.is_empty() {
        return "You have no timers.".to_owned();
    }
    let kind = which.length.map(length).into_iter().chain(which.label.clone());
    let kind: String = kind.map(|word| word + " ").collect();
    let place = which.area.as_ref().map(|area| format!(" in the {area}")).unwrap_or_default();
    format!("There's no {kind}timer{place}. You have {}.", names(timers, timers))
}

pub fn ringing(timer: &Timer) -> String {
    format!("Your {} is done.", name(timer, &[]))
}

pub fn missed(timer: &Timer, late: Duration) -> String {
    let ago = duration(late.as_secs() / 60 * 60);
    match &timer.then {
        Some(then) => format!("I missed \"{then}\", which was due {ago} ago, and didn't run it."),
        None => format!("You missed your {}. It ended {ago} ago.", name(timer, &[])),
    }
}
