//! English that reads well aloud, and forgiving comparison of what people say.
//!
//! ```
//! use jarvis_sdk::english;
//!
//! assert_eq!(english::list(["milk", "eggs", "tea"]), "milk, eggs and tea");
//! assert_eq!(english::duration(5400), "1 hour and 30 minutes");
//! assert!(english::mentions("Boil the eggs", "egg"));
//! ```

use crate::{Date, Time};

/// "a, b and c".
pub fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    join(items, "and")
}

/// "a, b or c".
pub fn alternatives(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    join(items, "or")
}

fn join(items: impl IntoIterator<Item = impl AsRef<str>>, conjunction: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// "1 timer", "2 switches". For nouns with a regular plural.
pub fn count(amount: usize, noun: &str) -> String {
    let ending = match amount {
        1 => "",
        _ if ["s", "x", "ch", "sh"].iter().any(|ending| noun.ends_with(ending)) => "es",
        _ => "s",
    };
    format!("{amount} {noun}{ending}")
}

/// A number with at most so many decimals, and no trailing zeros.
pub fn number(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

/// "1 hour and 30 minutes".
pub fn duration(seconds: u64) -> String {
    let parts = [
        (seconds / 86_400, "day"),
        (seconds / 3600 % 24, "hour"),
        (seconds / 60 % 60, "minute"),
        (seconds % 60, "second"),
    ];
    let said = parts.iter().filter(|(amount, _)| *amount > 0);
    match seconds {
        0 => count(0, "second"),
        _ => list(said.map(|&(amount, unit)| count(amount as usize, unit))),
    }
}

/// "7 AM", "10:30 PM".
pub fn time(time: Time) -> String {
    let hour = (time.hour + 11) % 12 + 1;
    let half = if time.hour < 12 { "AM" } else { "PM" };
    match time.minute {
        0 => format!("{hour} {half}"),
        minute => format!("{hour}:{minute:02} {half}"),
    }
}

/// "1st", "22nd".
pub fn ordinal(number: u32) -> String {
    let ending = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{ending}")
}

/// "March 1st", with the year if it is not that of `today`.
pub fn date(date: Date, today: Date) -> String {
    let day = format!("{} {}", date.month_name(), ordinal(date.day.into()));
    if date.year == today.year { day } else { format!("{day}, {}", date.year) }
}

/// "today", "tomorrow", "on Friday" within the week, else "on March 20th".
pub fn day(day: Date, today: Date) -> String {
    match day.days_since(today) {
        -1 => "yesterday".to_owned(),
        0 => "today".to_owned(),
        1 => "tomorrow".to_owned(),
        2..=6 => format!("on {}", day.weekday().name()),
        _ => format!("on {}", date(day, today)),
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

/// The words in lower case, without punctuation or the common accents.
pub fn words(text: &str) -> Vec<String> {
    let plain: String = text
        .to_lowercase()
        .chars()
        .filter(|letter| !matches!(letter, '\'' | '’' | '\u{300}'..='\u{36F}'))
        .map(|letter| match letter {
            'à'..='å' => 'a',
            'ç' => 'c',
            'è'..='ë' => 'e',
            'ì'..='ï' => 'i',
            'ñ' => 'n',
            'ò'..='ö' | 'ø' => 'o',
            'ù'..='ü' => 'u',
            other => other,
        })
        .collect();
    let words = plain.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Whether the text has any of these lower-case words.
pub fn has_any(text: &str, wanted: &[&str]) -> bool {
    words(text).iter().any(|word| wanted.contains(&word.as_str()))
}

/// Whether two names differ at most in case, accents, articles and plurals.
pub fn same(one: &str, other: &str) -> bool {
    let ours = stems(one);
    if ours.is_empty() { one.eq_ignore_ascii_case(other) } else { ours == stems(other) }
}

/// Whether the text has every word of the phrase, as forgivingly as [`same`].
pub fn mentions(text: &str, phrase: &str) -> bool {
    let (text, phrase) = (stems(text), stems(phrase));
    !phrase.is_empty() && phrase.iter().all(|stem| text.contains(stem))
}

fn stems(text: &str) -> Vec<String> {
    const ARTICLES: [&str; 7] = ["a", "an", "the", "my", "our", "your", "some"];
    let words = words(text).into_iter().filter(|word| !ARTICLES.contains(&word.as_str()));
    words.map(stem).collect()
}

/// Not a word, but the same for a singular and its plural: "berry" and "berries" give "berri".
fn stem(mut word: String) -> String {
    if word.len() > 3 && word.ends_with('s') && !word.ends_with("ss") {
        word.pop();
    }
    if word.len() > 3 && word.ends_with(['e', 'y']) && word.pop() == Some('y') {
        word.push('i');
    }
    word
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_read_naturally() {
        assert_eq!(duration(3661), "1 hour, 1 minute and 1 second");
        assert_eq!(duration(0), "0 seconds");
        assert_eq!(count(2, "switch"), "2 switches");
        assert_eq!([number(100.0, 0), number(2.50, 3), number(-0.01, 1)], ["100", "2.5", "0"]);
        assert_eq!([1, 12, 22, 113].map(ordinal), ["1st", "12th", "22nd", "113th"]);
    }

    #[test]
    fn times_and_days_read_naturally() {
        let times = [(0, 5), (12, 0), (19, 30)].map(|(h, m)| time(Time::new(h, m, 0).unwrap()));
        assert_eq!(times, ["12:05 AM", "12 PM", "7:30 PM"]);
        let monday = Date::new(2027, 3, 1).unwrap();
        let days = [1, 4, 7, 366].map(|ahead| day(monday.add_days(ahead), monday));
        assert_eq!(days, ["tomorrow", "on Friday", "on March 8th", "on March 1st, 2028"]);
    }

    #[test]
    fn names_compare_forgivingly() {
        for (one, other) in [
            ("the Berries", "berry"),
            ("tomatoes", "a tomato"),
            ("cookies", "cookie"),
            ("glasses", "glass"),
            ("Zoë’s", "zoes"),
        ] {
            assert!(same(one, other), "{one}");
        }
        assert!(!same("oat milk", "milk") && mentions("oat milk", "milk"));
        assert!(!same("🍎", "🍐") && !mentions("milk", "the"));
    }
}
