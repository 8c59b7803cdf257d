//! Choosing and filling in the messages about timers.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::{capitalized, duration, list};

use crate::select::Which;
use crate::timer::Timer;

/// "5 minute", as in "the 5 minute timer".
fn length(seconds: u64) -> String {
    let parts = [
        ("day", seconds / 86_400),
        ("hour", seconds / 3600 % 24),
        ("minute", seconds / 60 % 60),
        ("second", seconds % 60),
    ];
    let said =
        parts.into_iter().filter(|&(unit, count)| count > 0 || seconds == 0 && unit == "second");
    said.map(|(unit, count)| message!("length", unit, count)).collect::<Vec<_>>().join(" ")
}

/// "pasta timer", with its room if the timers are in several.
pub fn name(timer: &Timer, among: &[Timer]) -> String {
    let name = match (&timer.label, &timer.then) {
        (Some(label), _) => message!("name-by-label", label),
        (None, Some(then)) => message!("name-by-command", then),
        (None, None) => message!("name-by-length", length = length(timer.length)),
    };
    match &timer.room {
        Some(room) if among.iter().any(|other| other.room != timer.room) => {
            message!("name-in-room", name, room)
        }
        _ => name,
    }
}

pub fn names(timers: &[Timer], among: &[Timer]) -> String {
    match timers.len() {
        ..=3 => list(timers.iter().map(|timer| message!("definite", name = name(timer, among)))),
        count => message!("counted", count),
    }
}

/// Seconds matter less as the end gets further away.
pub fn roughly(seconds: u64) -> String {
    duration(if seconds >= 3600 { (seconds + 30) / 60 * 60 } else { seconds })
}

pub fn started(timer: &Timer, when: &str) -> String {
    let length = duration(timer.length);
    capitalized(&match (&timer.then, &timer.label) {
        (Some(then), _) => message!("will-run", then, when),
        (None, Some(label)) => message!("set-with-label", label, length),
        (None, None) => message!("set", length),
    })
}

pub fn adjusted(name: &str, change: i64, left: u64) -> String {
    let (amount, left) = (duration(change.unsigned_abs()), roughly(left));
    match change {
        ..0 => message!("shortened", name, amount, left),
        _ => message!("lengthened", name, amount, left),
    }
}

pub fn status(timers: &[&Timer], among: &[Timer], now: Timestamp) -> String {
    let each = timers.iter().map(|timer| {
        let name = name(timer, among);
        match timer.seconds_left(now) {
            left if timer.is_paused() => message!("is-paused", name, left = roughly(left)),
            0 => message!("is-done", name),
            left => message!("is-running", name, left = roughly(left)),
        }
    });
    let total = (timers.len() > 1).then(|| message!("you-have", count = timers.len()));
    total.into_iter().chain(each).collect::<Vec<_>>().join(" ")
}

pub fn none(which: &Which, timers: &[Timer]) -> String {
    if timers.is_empty() {
        return message!("you-have", count = 0);
    }
    let mut name = match (which.length.map(length), &which.label) {
        (Some(length), Some(label)) => message!("name-by-both", length, label),
        (Some(length), None) => message!("name-by-length", length),
        (None, Some(label)) => message!("name-by-label", label),
        (None, None) => message!("name-by-nothing"),
    };
    if let Some(is_paused) = which.paused {
        name = message!("name-by-state", name, is_paused);
    }
    if let Some(room) = &which.area {
        name = message!("name-in-room", name, room);
    }
    message!("no-match", name, names = names(timers, timers))
}

pub fn missed(timer: &Timer, late: Duration) -> String {
    let ago = duration(late.as_secs() / 60 * 60);
    match &timer.then {
        Some(then) => message!("missed-command", then, ago),
        None => message!("missed", name = name(timer, &[]), ago),
    }
}
