//! Near-homophones: words that a recogniser, or a hurried typist, would confuse.

use serde::Deserialize;

/// Rewrites, applied in order, that leave one spelling for each sound.
#[derive(Debug, Deserialize)]
pub struct Sounds {
    rewrites: Vec<(String, String)>,
}

/// Shorter words are too easily one slip from another.
const SHORTEST_SLIP: usize = 5;
const SHORTEST_WORD: usize = 3;
const MOST_SILENT_LETTERS: usize = 3;

impl Sounds {
    pub fn of(&self, word: &str) -> String {
        let mut sound = ["^", word, "$"].concat();
        for (from, to) in &self.rewrites {
            // On words this short, a search costs more to set up than to run.
            let starts_here = |at: usize| sound.as_bytes()[at..].starts_with(from.as_bytes());
            let first = from.bytes().next();
            if sound.bytes().enumerate().any(|(at, byte)| Some(byte) == first && starts_here(at)) {
                sound = sound.replace(from.as_str(), to);
            }
        }
        let mut last = None;
        sound.retain(|c| c.is_ascii_alphanumeric() && last.replace(c) != Some(c));
        sound
    }
}

struct Word {
    spelling: String,
    sound: String,
}

impl Word {
    fn new(sounds: &Sounds, spelling: String) -> Self {
        Self { sound: sounds.of(&spelling), spelling }
    }

    fn initial(&self) -> Option<u8> {
        self.sound.bytes().next()
    }

    fn letters(&self) -> [Letters; 2] {
        [Letters::of(&self.spelling), Letters::of(&self.sound)]
    }

    /// How many slips it is from what was heard, if that is `most` or fewer.
    fn distance(&self, heard: &Self, most: usize) -> Option<usize> {
        let lengths = (heard.spelling.len(), self.spelling.len());
        let length = lengths.0.min(lengths.1);
        if length < SHORTEST_WORD || lengths.0.abs_diff(lengths.1) > MOST_SILENT_LETTERS {
            return None;
        }
        if heard.sound == self.sound {
            return Some(0);
        }
        let is_within = |&slips: &usize| {
            is_within(heard.spelling.as_bytes(), self.spelling.as_bytes(), slips)
                || is_within(heard.sound.as_bytes(), self.sound.as_bytes(), slips)
        };
        (1..=most)
            .take_while(|slips| length >= SHORTEST_SLIP && slips * 2 < self.sound.len())
            .find(is_within)
    }
}

/// Whether so many letters added, dropped, changed or swapped make one word of the other.
fn is_within(a: &[u8], b: &[u8], slips: usize) -> bool {
    if a.len().abs_diff(b.len()) > slips {
        return false;
    }
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[same..], &b[same..]);
    if a.is_empty() || b.is_empty() {
        return true;
    }
    let Some(slips) = slips.checked_sub(1) else { return false };
    let is_swap = matches!((a, b), ([a0, a1, ..], [b0, b1, ..]) if a0 == b1 && a1 == b0);
    is_within(&a[1..], &b[1..], slips)
        || is_within(&a[1..], b, slips)
        || is_within(a, &b[1..], slips)
        || (is_swap && is_within(&a[2..], &b[2..], slips))
}

/// A bit for each letter that a word has, and another if it has two.
#[derive(Clone, Copy)]
struct Letters(u64);

impl Letters {
    fn of(word: &str) -> Self {
        Self(word.bytes().fold(0, |bits, letter| {
            let bit = 1 << (letter % 32);
            bits | bit | ((bits & bit) << 32)
        }))
    }

    /// A slip takes one letter away at most, and brings one at most.
    fn may_be_within(self, other: Self, slips: usize) -> bool {
        let beyond = |bits: u64| (0..slips).fold(bits, |bits, _| bits & bits.wrapping_sub(1));
        beyond(self.0 & !other.0) | beyond(other.0 & !self.0) == 0
    }
}

/// Words, each with a value, to be found by how they sound.
pub struct Lexicon<T> {
    sounds: &'static Sounds,
    /// In the order of their first sounds.
    words: Vec<(Word, T)>,
    /// Of each word's spelling and sound. These alone are read for all but a few words.
    letters: Vec<[Letters; 2]>,
}

impl<T> Lexicon<T> {
    pub fn new(sounds: &'static Sounds, words: impl Iterator<Item = (String, T)>) -> Self {
        let mut words: Vec<_> =
            words.map(|(spelling, value)| (Word::new(sounds, spelling), value)).collect();
        words.sort_by_key(|(word, _)| word.initial());
        Self { sounds, letters: words.iter().map(|(word, _)| word.letters()).collect(), words }
    }

    /// The words near what was heard, each with its distance, spelling and value. `lenient` allows
    /// a second slip, and a slip in the first sound.
    pub fn near(&self, heard: &str, lenient: bool) -> Vec<(usize, &str, &T)> {
        let heard = Word::new(self.sounds, heard.to_owned());
        let (initial, [spelling, sound]) = (heard.initial(), heard.letters());
        let (range, most) = if lenient && heard.spelling.len() >= SHORTEST_SLIP {
            (0..self.words.len(), 2)
        } else {
            let from = self.words.partition_point(|(word, _)| word.initial() < initial);
            (from..self.words.partition_point(|(word, _)| word.initial() <= initial), 1)
        };
        let mut near = Vec::new();
        for (letters, (word, value)) in self.letters[range.clone()].iter().zip(&self.words[range]) {
            if (letters[0].may_be_within(spelling, most) || letters[1].may_be_within(sound, most))
                && let Some(distance) = word.distance(&heard, most)
            {
                near.push((distance, word.spelling.as_str(), value));
            }
        }
        near
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cuts_agree_with_a_plain_edit_distance() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut word = || (0..random.usize(..7)).map(|_| random.char('a'..'e')).collect::<String>();
        for _ in 0..20_000 {
            let (a, b) = (word(), word());
            for slips in 0..=2 {
                let is_near = strsim::osa_distance(&a, &b) <= slips;
                assert_eq!(is_within(a.as_bytes(), b.as_bytes(), slips), is_near, "{a} {b}");
                assert!(!is_near || Letters::of(&a).may_be_within(Letters::of(&b), slips));
            }
        }
    }
}
