//! What this plugin reads in English.

use jarvis_sdk::Time;
use jarvis_sdk::english::{has_any, words};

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
    trimmed(said, &openers, &["alarm", "alarms", "reminder", "reminders", "one"])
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

/// "In twenty minutes", as opposed to a time of day.
pub fn is_delay(said: &str) -> bool {
    let words = words(said);
    let is_unit =
        |word: &String| ["second", "minute", "min", "hour"].contains(&word.trim_end_matches('s'));
    (0..words.len()).any(|at| words[at] == "in" && words[at..].iter().take(6).any(is_unit))
}

pub fn points_back(said: &str) -> bool {
    has_any(said, &["it", "that"])
}

/// The words that say which one is to move, and those that say where to.
pub fn around_new_time(said: &str) -> (&str, &str) {
    let after_noun = ["alarm", "reminder"].iter().find_map(|noun| said.find(noun)).unwrap_or(0);
    let is_minutes =
        |at: usize| ["quarter", "five", "ten", "twenty"].iter().any(|it| said[..at].ends_with(it));
    let link = said
        .rmatch_indices(" to ")
        .map(|(at, _)| at)
        .find(|&at| at >= after_noun && !is_minutes(at));
    link.map_or((said, said), |at| said.split_at(at))
}

/// Whether the words leave no doubt between morning and evening.
pub fn fixes_half_of_day(said: &str, time: Time) -> bool {
    const SIGNS: &str =
        "am pm m morning afternoon evening night tonight noon midday midnight minutes hour hours";
    let is_sign = |word: &String| {
        SIGNS.split(' ').any(|sign| sign == word.trim_start_matches(char::is_numeric))
    };
    words(said).iter().any(is_sign) || (time.hour > 12 && said.contains(&format!(" {}", time.hour)))
}
