//! Matching what people type against a package's words.

use std::collections::BTreeSet;

/// How well a word matches, out of 100.
const EXACT: u32 = 100;
const BEGUN: u32 = 75;
const MISTYPED: u32 = 55;
const INSIDE: u32 = 40;

const MAX_TERMS: usize = 12;

const ENDINGS: [&str; 4] = ["ing", "ed", "es", "s"];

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

/// The words of a query that carry its meaning.
pub struct Query<'a>(Vec<Term<'a>>);

/// How well each of a query's terms is matched.
pub type Qualities = [u32; MAX_TERMS];

impl<'a> Query<'a> {
    /// `folded` comes from [`fold`].
    pub fn new(folded: &'a str) -> Self {
        let (fillers, meant): (Vec<_>, Vec<_>) =
            folded.split_ascii_whitespace().partition(|word| FILLERS.contains(word));
        let words = if meant.is_empty() { fillers } else { meant };
        Self(words.into_iter().take(MAX_TERMS).map(Term::new).collect())
    }

    pub fn terms(&self) -> usize {
        self.0.len()
    }

    pub fn in_words(&self, folded: &str) -> Qualities {
        self.best_among(folded.split_ascii_whitespace())
    }

    /// Names run words together, as in "openweather", and people leave out their hyphens.
    pub fn in_name(&self, name: &str) -> Qualities {
        let mut best = self.best_among(name.split('-').chain([name.replace('-', "").as_str()]));
        for (best, Term { word, .. }) in best.iter_mut().zip(&self.0) {
            if word.text.len() >= 3 && name.contains(word.text) {
                *best = INSIDE.max(*best);
            }
        }
        best
    }

    fn best_among<'b>(&self, words: impl Iterator<Item = &'b str>) -> Qualities {
        let mut best = Qualities::default();
        for word in words.map(Word::new) {
            for (best, term) in best.iter_mut().zip(&self.0) {
                *best = term.quality(&word).max(*best);
            }
        }
        best
    }
}

struct Word<'a> {
    text: &'a str,
    singular: &'a str,
    /// One bit for each letter of the singular.
    letters: u64,
}

impl<'a> Word<'a> {
    fn new(text: &'a str) -> Self {
        let singular = text.strip_suffix('s').filter(|stem| stem.len() > 3).unwrap_or(text);
        let letters = singular.bytes().fold(0, |set, byte| set | 1 << (byte % 64));
        Self { text, singular, letters }
    }
}

struct Term<'a> {
    word: Word<'a>,
    /// Without an ending such as "ing".
    stem: &'a str,
    typos: usize,
}

impl<'a> Term<'a> {
    fn new(text: &'a str) -> Self {
        let typos = match text.len() {
            ..4 => 0,
            4..8 => 1,
            _ => 2,
        };
        let mut stems = ENDINGS.iter().filter_map(|ending| text.strip_suffix(ending));
        Self {
            word: Word::new(text),
            stem: stems.find(|stem| stem.len() >= 3).unwrap_or(text),
            typos,
        }
    }

    fn quality(&self, word: &Word) -> u32 {
        let term = &self.word;
        // "tim" finds "timers", and "cooking" finds "cook".
        if word.text.bytes().next() == term.text.bytes().next() {
            if word.text == term.text {
                return EXACT;
            }
            if word.singular == self.stem
                || (term.text.len() >= 3 && word.text.starts_with(term.text))
            {
                return BEGUN;
            }
        }
        // An edit changes the set of letters by two at most, which rules out most words cheaply.
        let is_near = (word.letters ^ term.letters).count_ones() as usize <= 2 * self.typos
            && word.singular.len().abs_diff(term.singular.len()) <= self.typos
            && strsim::osa_distance(word.singular, term.singular) <= self.typos;
        if is_near { MISTYPED } else { 0 }
    }
}
