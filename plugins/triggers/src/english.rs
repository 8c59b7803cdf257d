//! What this plugin reads in English.

use jarvis_sdk::english::{mentions, words};

/// A name that takes no article, such as "Ada's Lamp".
pub fn is_proper(name: &str) -> bool {
    name.contains(['\'', '’'])
        || words(name).first().is_some_and(|first| first == "the" || first == "my")
}

pub fn is_everyone(name: &str) -> bool {
    ["everyone", "everybody"].contains(&name.to_lowercase().as_str())
}

/// How many of the telling words a trigger's description has, if it has most of them.
pub fn likeness(description: &str, said: &str) -> Option<usize> {
    const SMALL: &str = "the a an my our that this which one is it for of about with to when at";
    let mut said = words(said);
    said.retain(|word| !SMALL.split(' ').any(|small| small == word));
    let shared = said.iter().filter(|word| mentions(description, word)).count();
    (shared * 3 > said.len() * 2).then_some(shared)
}
