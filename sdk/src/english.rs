//! Forgiving comparison of what people say in English. The rest is from [`wording`](crate::wording).
//!
//! ```
//! use jarvis_sdk::english;
//!
//! assert_eq!(english::list(["milk", "eggs", "tea"]), "milk, eggs and tea");
//! assert_eq!(english::duration(5400), "1 hour and 30 minutes");
//! assert!(english::mentions("Boil the eggs", "egg"));
//! ```

pub use crate::wording::{
    alternatives, capitalized, date, day, duration, list, number, ordinal, sentence, time,
};

/// "1 timer", "2 switches". For English nouns with a regular plural; a
/// [`message!`](crate::message) can count in any language.
pub fn count(amount: usize, noun: &str) -> String {
    let ending = match amount {
        1 => "",
        _ if ["s", "x", "ch", "sh"].iter().any(|ending| noun.ends_with(ending)) => "es",
        _ => "s",
    };
    format!("{amount} {noun}{ending}")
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
    use crate::{Date, Time};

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
