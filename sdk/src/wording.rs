//! Lists, numbers and times that read well aloud, in the language of the package's [`messages`].
//!
//! ```
//! use jarvis_sdk::wording;
//!
//! assert_eq!(wording::list(["milk", "eggs", "tea"]), "milk, eggs and tea");
//! assert_eq!(wording::duration(5400), "1 hour and 30 minutes");
//! ```
//!
//! [`messages`]: crate::messages

use crate::{Date, Time, Weekday, message};

/// "a, b and c".
pub fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    join(owned(items), |first, second| message!("jarvis-list-and", first, second))
}

/// "a, b or c".
pub fn alternatives(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    join(owned(items), |first, second| message!("jarvis-list-or", first, second))
}

/// "a, b, c", for a list that goes on.
pub fn series(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let items = owned(items);
    if items.len() < 2 { items.concat() } else { items.join(&message!("jarvis-list-separator")) }
}

fn owned(items: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    items.into_iter().map(|item| item.as_ref().to_owned()).collect()
}

fn join(mut items: Vec<String>, last_two: fn(&str, &str) -> String) -> String {
    if let [.., first, second] = &mut items[..] {
        *first = last_two(first, second);
        items.pop();
    }
    series(items)
}

/// A number with at most so many decimals, and no trailing zeros.
pub fn number(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    match text.split_once('.') {
        Some((whole, fraction)) => message!("jarvis-decimal", whole, fraction),
        None if text == "-0" => "0".to_owned(),
        None => text.to_owned(),
    }
}

/// "1 hour and 30 minutes".
pub fn duration(seconds: u64) -> String {
    let (days, hours, minutes) = (seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60);
    let has_seconds = seconds == 0 || !seconds.is_multiple_of(60);
    let parts = [
        (days > 0).then(|| message!("jarvis-days", count = days)),
        (hours > 0).then(|| message!("jarvis-hours", count = hours)),
        (minutes > 0).then(|| message!("jarvis-minutes", count = minutes)),
        has_seconds.then(|| message!("jarvis-seconds", count = seconds % 60)),
    ];
    list(parts.into_iter().flatten())
}

/// "7 AM", "10:30 PM".
pub fn time(time: Time) -> String {
    let Time { hour, minute, .. } = time;
    let (hour12, minutes) = ((hour + 11) % 12 + 1, format!("{minute:02}"));
    message!("jarvis-time", hour, hour12, minute, minutes, afternoon = hour >= 12)
}

/// "1st", "22nd".
pub fn ordinal(number: u32) -> String {
    message!("jarvis-ordinal", number)
}

/// "Friday".
pub fn weekday(weekday: Weekday) -> String {
    message!("jarvis-weekday", weekday)
}

/// "March 1st", with the year if it is not that of `today`.
pub fn date(date: Date, today: Date) -> String {
    let Date { year, month, day } = date;
    let month = (u32::from(month) + 11) % 12 + 1;
    match year == today.year {
        true => message!("jarvis-date", month, day),
        false => message!("jarvis-date-with-year", year, month, day),
    }
}

/// "today", "tomorrow", "on Friday" within the week, else "on March 20th".
pub fn day(day: Date, today: Date) -> String {
    match day.days_since(today) {
        -1 => message!("jarvis-yesterday"),
        0 => message!("jarvis-today"),
        1 => message!("jarvis-tomorrow"),
        2..=6 => message!("jarvis-on-weekday", weekday = day.weekday()),
        _ => message!("jarvis-on-date", date = date(day, today)),
    }
}

/// The text with a capital first letter.
pub fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The text with a capital first letter, and a full stop unless it has its own ending.
pub fn sentence(text: &str) -> String {
    let text = text.trim();
    let stop = if text.ends_with(['.', '?', '!']) { "" } else { "." };
    capitalized(text) + stop
}
