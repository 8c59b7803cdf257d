//! The jokes, and the words around them.

use jarvis_sdk::english::{mentions, words};

pub const ANOTHER: &str = "Another one";

/// Each line has a joke's topics, a bar, and the joke.
const JOKES: &str = include_str!("jokes.txt");

/// Words that describe any joke at all.
const PRAISE: &str = "a an the some any me about another new good best great nice cool funny \
    really very short quick clean silly bad corny dad kids random joke jokes pun puns one";

/// The topic without its flattery, if anything is left.
pub fn subject(topic: &str) -> Option<String> {
    let mut words = words(topic);
    words.retain(|word| PRAISE.split_whitespace().all(|praise| praise != word));
    (!words.is_empty()).then(|| words.join(" "))
}

pub fn jokes(topic: Option<&str>) -> Vec<&'static str> {
    let lines = JOKES.lines().filter_map(|line| line.split_once(" | "));
    let fits = |topics: &str| topic.is_none_or(|topic| mentions(topics, topic));
    lines.filter(|(topics, _)| fits(topics)).map(|(_, joke)| joke).collect()
}

pub fn instead(joke: &str) -> String {
    format!("I don't know one about that, but here's another. {joke}")
}
