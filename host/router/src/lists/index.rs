//! Finding a name among thousands, at a cost that hardly grows with their number.

use std::cmp::Reverse;
use std::ops::Range;

use jarvis_types::KnownValue;

use super::name::Name;
use crate::language::Language;
use crate::tuning::{LETTERS_FOR_A_SLIP, MOST_OPTIONS};
use crate::words::{Key, KeyMap, Token, key_of};

const LONGEST_SPOTTED: usize = 8;
/// The entries of the index that a search reads, rarest term first: for a value, and for all that
/// a sentence may hold.
const READ_FOR_VALUE: usize = 1_000;
const READ_FOR_SENTENCE: usize = 100_000;
/// The names with most terms in common, which are then compared in full.
const COMPARED: usize = 12;

pub enum Found<'a> {
    /// A value.
    Exactly(&'a str),
    Nearly(&'a str),
    /// Names to ask about.
    Perhaps(Vec<&'a str>),
    Nothing,
}

struct Entry {
    name: Box<str>,
    value: u32,
    terms: u32,
}

pub struct Index {
    language: &'static Language,
    values: Vec<Box<str>>,
    entries: Vec<Entry>,
    by_letters: KeyMap<u32>,
    by_term: KeyMap<Vec<u32>>,
}

/// Its words, and each run of three sounds.
fn terms(name: &Name, language: &Language) -> Vec<Key> {
    let sound = name.sound(language);
    let runs = (0..sound.len().saturating_sub(2)).map(|at| !key_of(&sound[at..at + 3]));
    let mut terms: Vec<Key> = name.words.iter().map(|word| word.key).chain(runs).collect();
    terms.sort_unstable();
    terms.dedup();
    terms
}

impl Index {
    pub fn new(language: &'static Language, known: Vec<KnownValue>) -> Self {
        let (values, entries, by_letters, by_term) = Default::default();
        let mut index = Self { language, values, entries, by_letters, by_term };
        for KnownValue { value, names } in known {
            for text in if names.is_empty() { vec![value.clone()] } else { names } {
                index.add(text);
            }
            index.values.push(value.into());
        }
        index.by_term.values_mut().for_each(Vec::shrink_to_fit);
        index
    }

    /// Of names that are said alike, the first is kept.
    fn add(&mut self, text: String) {
        let (name, at) = (self.name(&text), self.entries.len() as u32);
        if !name.words.is_empty()
            && *self.by_letters.entry(key_of(&Name::letters(&name.words))).or_insert(at) == at
        {
            let (terms, value) = (terms(&name, self.language), self.values.len() as u32);
            terms.iter().for_each(|term| self.by_term.entry(*term).or_default().push(at));
            self.entries.push(Entry { name: text.into(), value, terms: terms.len() as u32 });
        }
    }

    fn name(&self, text: &str) -> Name {
        Name::new(self.language, &self.language.spelling.tokens(text))
    }

    fn value(&self, entry: &Entry) -> &str {
        &self.values[entry.value as usize]
    }

    /// The first name of each value, in the plugin's order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.chunk_by(|a, b| a.value == b.value).map(|entries| &*entries[0].name)
    }

    pub fn name_of(&self, value: &str) -> Option<&str> {
        self.entries.iter().find(|entry| self.value(entry) == value).map(|entry| &*entry.name)
    }

    pub fn spot(&self, tokens: &[Token]) -> Vec<Range<usize>> {
        let words = Name::new(self.language, tokens).words;
        let runs = (1..=LONGEST_SPOTTED).flat_map(|length| words.windows(length));
        let known = runs.filter(|run| self.by_letters.contains_key(&key_of(&Name::letters(run))));
        known.map(|run| run[0].tokens.start..run[run.len() - 1].tokens.end).collect()
    }

    pub fn find(&self, tokens: &[Token]) -> Found<'_> {
        let said = Name::new(self.language, tokens);
        if let Some(&at) = self.by_letters.get(&key_of(&Name::letters(&said.words))) {
            return Found::Exactly(self.value(&self.entries[at as usize]));
        }
        if !tokens.iter().any(|token| self.language.is_content(token)) {
            return Found::Nothing;
        }
        let (sound, mut near) = (said.sound(self.language), Vec::new());
        let most_slips = sound.len() / LETTERS_FOR_A_SLIP;
        for entry in self.nearest(&said, READ_FOR_VALUE, COMPARED) {
            let name = self.name(&entry.name);
            let other = name.sound(self.language);
            let may_be_near =
                sound.len().abs_diff(other.len()) <= most_slips && name.digits() == said.digits();
            let slips = may_be_near.then(|| strsim::osa_distance(&sound, &other));
            let is_part =
                said.words.iter().all(|word| name.words.iter().any(|it| it.key == word.key));
            // All parts rank alike: "Central" is no more one station than another.
            let rank = slips.filter(|&slips| slips <= most_slips).map(|slips| 2 * slips);
            let is_half = 2 * said.words.len() >= name.words.len();
            near.extend(match rank {
                Some(rank) => Some((rank, entry, true)),
                None => is_part.then_some((1, entry, is_half)),
            });
        }
        let best = near.iter().map(|(rank, ..)| *rank).min();
        near.retain(|(rank, ..)| Some(*rank) == best);
        near.sort_by_key(|(_, entry, is_enough)| (entry.value, !is_enough));
        near.dedup_by_key(|(_, entry, _)| entry.value);
        match near[..] {
            [] => Found::Nothing,
            [(_, entry, true)] => Found::Nearly(self.value(entry)),
            _ => Found::Perhaps(near.iter().take(MOST_OPTIONS).map(|it| &*it.1.name).collect()),
        }
    }

    /// At most so many names, and of a longer list those that a sentence is likeliest to hold.
    pub fn resembling(&self, tokens: &[Token], most: usize) -> Vec<&str> {
        let entries = match self.entries.len() <= most {
            true => self.entries.iter().collect(),
            false => self.nearest(&Name::new(self.language, tokens), READ_FOR_SENTENCE, most),
        };
        entries.into_iter().map(|entry| &*entry.name).collect()
    }

    fn nearest(&self, said: &Name, mut unread: usize, count: usize) -> Vec<&Entry> {
        let terms = terms(said, self.language);
        let mut lists: Vec<_> = terms.iter().filter_map(|term| self.by_term.get(term)).collect();
        lists.sort_by_key(|list| list.len());
        let mut hits: Vec<u32> = Vec::new();
        for list in lists {
            hits.extend(list.iter().take(unread));
            unread = unread.saturating_sub(list.len());
        }
        // The lists are sorted, which this sort makes use of.
        hits.sort();
        let runs = hits.chunk_by(|a, b| a == b).map(|run| {
            let terms = self.entries[run[0] as usize].terms as usize;
            (Reverse(1024 * run.len() * run.len() / terms), run[0])
        });
        let mut ranked: Vec<_> = runs.collect();
        if ranked.len() > count {
            ranked.select_nth_unstable(count);
        }
        ranked.iter().take(count).map(|(_, at)| &self.entries[*at as usize]).collect()
    }
}
