//! Matching what people type against a package's words.

use std::collections::BTreeSet;

/// How well a word matches, out of 100.
const EXACT: u32 = 100;
const BEGUN: u32 = 75;
const MISTYPED: u32 = 55;
const INSIDE: u32 = 40;

const MAX_TERMS: usize = 12;

const FILLERS: &[&str] = &[
    "a", "an", "and", "are", "at", "can", "do", "for", "how", "i", "in", "is", "it", "me", "my",
    "of", "on", "please", "s", "that", "the", "to", "what", "with", "you",
];

/// The distinct words of the texts, in small ASCII letters, with spaces between.
pub fn fold<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let plain: Vec<_> =
        texts.into_iter().map(|text| deunicode::deunicode(text).to_ascii_lowercase()).collect();
    let words = plain.iter().flat_map(|text| text.split(|c: char| !c.is_ascii_alphanumeric()));
    let distinct: BTreeSet<_> = words.filter(|word| !word.is_empty()).collect();
    Vec::from_iter(distinct).join(" ")
}

pub struct Term {
    text: String,
    letters: u64,
    typos: usize,
}

pub fn terms(query: &str) -> Vec<Term> {
    let folded = fold([query]);
    let (fillers, meant): (Vec<_>, Vec<_>) =
        folded.split_ascii_whitespace().partition(|word| FILLERS.contains(word));
    let words = if meant.is_empty() { fillers } else { meant };
    words.into_iter().take(MAX_TERMS).map(Term::new).collect()
}

impl Term {
    fn new(word: &str) -> Self {
        let typos = match word.len() {
            ..4 => 0,
            4..8 => 1,
            _ => 2,
        };
        Self { text: word.to_owned(), letters: letters(singular(word)), typos }
    }

    pub fn quality(&self, word: &str) -> u32 {
        let (term, gap) = (self.text.as_str(), word.len().abs_diff(self.text.len()));
        if word.as_bytes().first() == term.as_bytes().first() {
            if word == term {
                return EXACT;
            }
            // "tim" finds "timers", and "timers" finds "timer".
            let is_begun = term.len() >= 3 && word.starts_with(term);
            if is_begun
                || (word.len() >= 3 && gap <= 3 && gap < word.len() && term.starts_with(word))
            {
                return BEGUN;
            }
        }
        let (word, term) = (singular(word), singular(term));
        // An edit changes the set of letters by two at most, which rules out most words cheaply.
        let is_near = word.len().abs_diff(term.len()) <= self.typos
            && (letters(word) ^ self.letters).count_ones() as usize <= 2 * self.typos
            && strsim::osa_distance(word, term) <= self.typos;
        if is_near { MISTYPED } else { 0 }
    }

    /// Names run words together, as in "openweather", and people leave out their hyphens.
    pub fn quality_in_name(&self, name: &str) -> u32 {
        let inside = if self.text.len() >= 3 && name.contains(&self.text) { INSIDE } else { 0 };
        let whole = self.quality(&name.replace('-', ""));
        name.split('-').map(|word| self.quality(word)).fold(inside.max(whole), u32::max)
    }
}

fn singular(word: &str) -> &str {
    word.strip_suffix('s').filter(|stem| stem.len() > 3).unwrap_or(word)
}

fn letters(word: &str) -> u64 {
    word.bytes().fold(0, |set, byte| set | 1 << (byte % 64))
}
