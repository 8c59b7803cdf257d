//! Tells jokes, and repeats none until all have been told.

mod english;

use jarvis_sdk::Effect;
use jarvis_sdk::english::mentions;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

export!(commands: [TellJoke]);

/// Tell a joke.
#[derive(Arguments)]
struct TellJoke {
    /// What the joke should be about.
    topic: Option<String>,
}

impl Command for TellJoke {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, _: &Request) -> Result<Response> {
        let topic = self.topic.as_deref().and_then(english::subject);
        let all = message!("jokes");
        let mut jokes = about(&all, topic.as_deref());
        let is_off_topic = jokes.is_empty();
        if is_off_topic {
            jokes = about(&all, None);
        }
        let joke = storage::update("v1/told", |told: &mut Vec<String>| Ok(pick(&jokes, told)))?;
        let message = if is_off_topic { message!("instead", joke) } else { joke.to_owned() };
        Ok(Response::follow_up(message).button(Button::secondary(message!("another"), "another")))
    }

    fn act(_another: &str, request: &Request) -> Result<Response> {
        Self { topic: None }.run(request)
    }
}

/// Each line of `all` has a joke's topics, a bar, and the joke.
fn about<'a>(all: &'a str, topic: Option<&str>) -> Vec<&'a str> {
    let lines = all.lines().filter_map(|line| line.split_once(" | "));
    let fits = |topics: &str| topic.is_none_or(|topic| mentions(topics, topic));
    lines.filter(|(topics, _)| fits(topics)).map(|(_, joke)| joke).collect()
}

/// One that is new, or else the one told longest ago. `told` is oldest first.
fn pick<'a>(jokes: &[&'a str], told: &mut Vec<String>) -> &'a str {
    let turn = |joke: &str| told.iter().position(|old| old == joke);
    let oldest = jokes.iter().map(|joke| turn(joke)).min().flatten();
    let due: Vec<&str> = jokes.iter().copied().filter(|joke| turn(joke) == oldest).collect();
    let joke = random::pick(&due).copied().unwrap_or_default();
    told.retain(|old| old != joke);
    told.push(joke.to_owned());
    joke
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use jarvis_sdk::testing::FakeHost;

    use super::*;

    #[test]
    fn commands_json_is_current() {
        jarvis_sdk::assert_commands_json!();
    }

    #[test]
    fn none_is_repeated_until_all_are_told() {
        let host = FakeHost::new();
        let all = about(&message!("jokes"), None).len();
        let tell = |_| host.run::<TellJoke>(json!({})).unwrap().message;
        let told: Vec<String> = (0..=all).map(tell).collect();
        assert_eq!(told[..all].iter().collect::<HashSet<_>>().len(), all);
        assert_eq!(told[all], told[0]);
    }

    #[test]
    fn a_topic_is_kept_to_or_apologised_for() {
        let host = FakeHost::new();
        let about = |topic| host.run::<TellJoke>(json!({"topic": topic})).unwrap().message;
        assert!(about("knock-knock").starts_with("Knock knock."));
        assert!(about("some cats").contains("cat"));
        assert!(about("accountancy").starts_with("I don't know one about that"));
        assert!(!about("really funny").starts_with("I don't know"));
    }
}
