//! What this plugin reads in English.

use jarvis_sdk::english::has_any;

/// The name alone: "the pasta timer" gives "pasta".
pub fn label(said: &str) -> Option<String> {
    let mut words: Vec<&str> = said.split_whitespace().collect();
    let is_any = |word: &str, set: &[&str]| set.iter().any(|one| word.eq_ignore_ascii_case(one));
    words.pop_if(|last| is_any(last, &["timer", "timers", "one", "ones"]));
    let name = words.into_iter().skip_while(|word| is_any(word, &["for", "the", "my", "a", "an"]));
    Some(name.collect::<Vec<_>>().join(" ")).filter(|name| !name.is_empty())
}

/// "the egg timer and the rice one" gives "egg" and "rice".
pub fn labels(said: &str) -> Vec<String> {
    said.split(',').flat_map(|part| part.split(" and ")).filter_map(label).collect()
}

pub fn points_back(said: &str) -> bool {
    has_any(said, &["it", "that"])
}

/// A timer's place among the others, in the order in which they were set or by length.
pub enum Rank {
    Shortest,
    Longest,
    Place(usize),
    Last,
}

pub fn rank(label: &str) -> Option<Rank> {
    Some(match label.to_lowercase().as_str() {
        "short" | "shorter" | "shortest" => Rank::Shortest,
        "long" | "longer" | "longest" => Rank::Longest,
        "last" | "latest" | "newest" | "new" => Rank::Last,
        word => Rank::Place(["first", "second", "third"].iter().position(|it| *it == word)?),
    })
}
