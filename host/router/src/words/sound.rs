//! Near-homophones: words that a recogniser, or a hurried typist, would confuse.

use serde::Deserialize;

/// Rewrites, applied in order, that leave one spelling for each sound.
#[derive(Debug, Deserialize)]
pub struct Sounds {
    rewrites: Vec<(String, String)>,
}

/// Shorter words are too easily one slip from another.
const SHORTEST_SLIP: usize = 5;

impl Sounds {
    pub fn of(&self, word: &str) -> String {
        let mut sound = format!("^{word}$");
        for (from, to) in &self.rewrites {
            if sound.contains(from.as_str()) {
                sound = sound.replace(from.as_str(), to);
            }
        }
        let mut letters: Vec<char> = sound.chars().filter(char::is_ascii_alphanumeric).collect();
        letters.dedup();
        letters.into_iter().collect()
    }

    /// How far what was heard is from a word, each given with its sound; `None` if too far.
    /// `lenient` allows one more slip.
    pub fn distance(heard: (&str, &str), word: (&str, &str), lenient: bool) -> Option<usize> {
        let length = heard.0.len().min(word.0.len());
        if length < 3 || heard.0.len().abs_diff(word.0.len()) > 3 {
            return None;
        }
        if heard.1 == word.1 {
            return Some(0);
        }
        let allowed = usize::from(length >= SHORTEST_SLIP) * (1 + usize::from(lenient));
        let same_start = heard.1.as_bytes().first() == word.1.as_bytes().first();
        if allowed == 0 || !(same_start || lenient) {
            return None;
        }
        let slips =
            strsim::osa_distance(heard.0, word.0).min(strsim::osa_distance(heard.1, word.1));
        (slips <= allowed && slips * 2 < word.1.len()).then_some(slips)
    }
}
