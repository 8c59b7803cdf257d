//! What examples and templates reveal about each command. Only a template miss needs it.

use super::Vocabulary;
use super::keywords::Keywords;
use crate::clause::{Clause, Mood};
use crate::home::Home;
use crate::language::Role;
use crate::slots::{longest, numbers};
use crate::tagger::Marked;
use crate::template::Cues;
use crate::tiers::{Masked, mask};
use crate::tuning::RAREST_SHARE;
use crate::words::{Key, KeyMap, KeySet, Lexicon, Token};

pub struct Studied {
    pub masked: Masked,
    pub mood: Mood,
}

/// How many examples have each word.
#[derive(Default)]
struct Uses {
    examples: usize,
    by_word: KeyMap<usize>,
}

impl Uses {
    /// Each once, with all numbers as one.
    fn words(tokens: &[Token]) -> KeySet {
        tokens.iter().map(|token| if token.is_digits() { 0 } else { token.key }).collect()
    }

    fn note(&mut self, tokens: &[Token]) {
        self.examples += 1;
        Self::words(tokens)
            .into_iter()
            .for_each(|word| *self.by_word.entry(word).or_default() += 1);
    }

    fn of(&self, word: Key) -> usize {
        self.by_word.get(&word).copied().unwrap_or(0)
    }
}

/// How people talk to one command.
#[derive(Default)]
pub struct Habits {
    /// The words of its sentences that are not values.
    pub frame: KeySet,
    /// Every word of its sentences.
    pub words: KeySet,
    /// Words that several of its examples share: keywords, if it declares none.
    pub favourites: KeySet,
    /// For each parameter.
    pub cues: Vec<Cues>,
    pub marked: Vec<Marked>,
    /// Its examples with several numbers, less those with one.
    pub sums: isize,
    uses: Uses,
    pub is_asked: bool,
    /// Some example opens as a request to make something does.
    pub makes: bool,
}

pub struct Study {
    pub examples: Vec<Studied>,
    pub habits: Vec<Habits>,
    /// The examples of commands that take text, and have no keywords to be known by.
    pub with_open_text: Vec<usize>,
    /// For each word, the examples that have it and its share of each one's unit vector.
    postings: KeyMap<Vec<(usize, f32)>>,
    uses: Uses,
    pub keywords: Keywords,
    pub sounds: Lexicon<()>,
}

impl Study {
    pub fn new(vocabulary: &Vocabulary) -> Self {
        let (language, home) = (vocabulary.language, Home::default());
        let mut habits: Vec<Habits> =
            vocabulary.commands.iter().map(|_| Habits::default()).collect();
        for (habits, command) in habits.iter_mut().zip(&vocabulary.commands) {
            habits.cues = vec![Cues::default(); command.spec.parameters.len()];
            habits.marked = vec![Marked::default(); command.spec.parameters.len()];
            habits.frame.extend(command.keywords.iter().flatten());
            habits.frame.extend(
                command
                    .groups
                    .iter()
                    .flat_map(|&group| &vocabulary.groups[group].keywords)
                    .flatten(),
            );
        }
        for rule in &vocabulary.templates {
            let group = &vocabulary.groups[rule.group];
            let habits = &mut habits[group.command];
            for pattern in group.anywhere.iter().map(|aside| &**aside).chain([&rule.pattern]) {
                habits.frame.extend(&pattern.words);
                for (slot, cues) in group.slots.iter().zip(&mut habits.cues) {
                    if slot.kind.is_free() && pattern.parameters.contains(&slot.name) {
                        Cues::default().learn(&pattern.nodes, &slot.name, cues);
                    }
                }
            }
        }
        let mut spellings = KeyMap::default();
        let texts =
            vocabulary.templates.iter().map(|rule| &rule.text).chain(&vocabulary.shared_texts);
        for word in texts.flat_map(|text| language.spelling.tokens(text)) {
            if vocabulary.template_words.contains(&word.key) {
                spellings.entry(word.key).or_insert(word.text);
            }
        }
        let (mut examples, mut postings) = (Vec::new(), KeyMap::<Vec<(usize, f32)>>::default());
        let mut uses = Uses::default();
        for (index, example) in vocabulary.examples.iter().enumerate() {
            let clause = Clause::heard(language, &example.text);
            let masked = mask(&clause, &home, &vocabulary.template_words);
            for word in words_of(&masked.text, vocabulary) {
                postings.entry(word).or_default().push((index, 0.0));
            }
            uses.note(&clause.tokens);
            if !example.is_counter {
                let group = &vocabulary.groups[example.group];
                let habits = &mut habits[group.command];
                habits.note(&clause, !example.marks.is_empty());
                for mark in &example.marks {
                    let slot = group.position(&mark.parameter);
                    slot.inspect(|&slot| habits.marked[slot].note(&clause, mark.words(&clause)));
                }
            }
            examples.push(Studied { masked, mood: clause.mood });
        }
        let with_open_text = (0..examples.len())
            .filter(|&index| has_open_text(vocabulary, vocabulary.examples[index].group))
            .collect();
        let keywords = Keywords::new(vocabulary, &habits);
        let sounds = Lexicon::new(&language.sounds, spellings.into_values().map(|word| (word, ())));
        let mut study = Self { examples, habits, with_open_text, postings, uses, keywords, sounds };
        study.weigh_words();
        study
    }

    /// The logarithm of how much likelier these words are in a command's examples than in others.
    pub fn odds(&self, command: usize, tokens: &[Token]) -> f32 {
        let (own, all) = (&self.habits[command].uses, &self.uses);
        let share =
            |uses: usize, examples: usize| uses as f32 / examples.max(1) as f32 + RAREST_SHARE;
        let odds = |word: Key| {
            share(own.of(word), own.examples)
                / share(all.of(word) - own.of(word), all.examples - own.examples)
        };
        Uses::words(tokens).into_iter().map(|word| odds(word).ln()).sum()
    }

    fn rarity(&self, examples_with_word: usize) -> f32 {
        ((self.examples.len() + 8) as f32 / (examples_with_word + 1) as f32).ln()
    }

    fn weigh_words(&mut self) {
        let mut postings = std::mem::take(&mut self.postings);
        let mut squares = vec![0.0; self.examples.len()];
        for list in postings.values() {
            list.iter()
                .for_each(|&(example, _)| squares[example] += self.rarity(list.len()).powi(2));
        }
        for list in postings.values_mut() {
            let rarity = self.rarity(list.len());
            list.iter_mut()
                .for_each(|(example, share)| *share = rarity / f32::sqrt(squares[*example]));
        }
        self.postings = postings;
    }

    /// The cosine with each example by shared words, leaving out up to `forgiven` unknown ones.
    pub fn overlaps(&self, masked: &str, vocabulary: &Vocabulary, mut forgiven: usize) -> Vec<f32> {
        let (mut cosines, mut square) = (vec![0.0; self.examples.len()], f32::EPSILON);
        for word in words_of(masked, vocabulary) {
            let list = self.postings.get(&word).map_or(&[][..], Vec::as_slice);
            if list.is_empty() && forgiven > 0 {
                forgiven -= 1;
                continue;
            }
            let rarity = self.rarity(list.len());
            square += rarity * rarity;
            list.iter().for_each(|&(example, share)| cosines[example] += rarity * share);
        }
        cosines.iter().map(|cosine| cosine / square.sqrt()).collect()
    }
}

pub fn has_open_text(vocabulary: &Vocabulary, group: usize) -> bool {
    let index = vocabulary.groups[group].command;
    let command = &vocabulary.commands[index];
    vocabulary.groups[command.groups[0]].slots.iter().any(|slot| slot.kind.is_free())
        && command.keywords.is_empty()
        && vocabulary.fallback != Some(index)
}

fn words_of(text: &str, vocabulary: &Vocabulary) -> Vec<Key> {
    let mut words = vocabulary.language.spelling.keys(text);
    words.sort_unstable();
    words.dedup();
    words
}

impl Habits {
    fn note(&mut self, clause: &Clause, is_marked: bool) {
        self.uses.note(&clause.tokens);
        self.is_asked |= clause.mood.question;
        self.makes |= clause.is(Role::Creation, clause.start());
        let body = clause.body();
        let mut ends: Vec<_> =
            body.clone().filter_map(|at| Some(longest(numbers(clause, at))?.0)).collect();
        ends.dedup();
        self.sums += [0, -1].get(ends.len()).unwrap_or(&1);
        for token in
            body.clone().filter(|&at| !clause.is_proper_name(at)).map(|at| &clause.tokens[at])
        {
            // A word that only one unmarked example has may well be a value.
            if !self.words.insert(token.key) && clause.language.is_content(token) {
                self.favourites.insert(token.key);
                self.frame.extend((!is_marked).then_some(token.key));
            }
        }
        self.frame
            .extend(clause.tokens.get(body.start).filter(|_| !is_marked).map(|token| token.key));
    }

    pub fn knows(&self, word: Key) -> bool {
        self.frame.contains(&word) || self.words.contains(&word)
    }
}
