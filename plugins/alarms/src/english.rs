//! What this plugin reads in English.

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
