//! Sentences as a tagger sees them, and what a parameter's marked values have in common.

use std::ops::Range;

use crate::clause::Clause;
use crate::slots::{durations, longest, moments, numbers};
use crate::tiers::Masked;
use crate::vocabulary::Example;
use crate::words::{Key, key_of};
use crate::{Embedded, Vocabulary};

/// A word beside a number is part of a code if it is no longer than this: "N29", "12 B".
const LONGEST_IN_CODE: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    Number,
    /// A word of a time or a duration that is no number.
    Time,
    Small,
    Other,
}

#[derive(Debug, Clone, Copy)]
pub struct Word<'a> {
    /// The same for all numbers of one length.
    pub key: Key,
    pub shape: Shape,
    pub is_capital: bool,
    /// Empty where the model has not read it.
    pub vector: &'a [f32],
}

impl<'a> Word<'a> {
    pub fn all(clause: &Clause, sense: Option<(&Masked, &'a Embedded)>) -> Vec<Self> {
        let (mut number_end, mut time_end) = (0, 0);
        let word = |at: usize| {
            let token = &clause.tokens[at];
            let time = moments(clause, at).into_iter().filter(|it| !it.1.bare).map(|it| it.0);
            time_end = time
                .chain(longest(durations(clause, at)).map(|it| it.0))
                .fold(time_end, usize::max);
            number_end = number_end.max(longest(numbers(clause, at)).map_or(0, |it| it.0));
            let shape = match clause.is_content(at) {
                false => Shape::Small,
                true if at < number_end || token.is_digits() => Shape::Number,
                true if at < time_end => Shape::Time,
                true => Shape::Other,
            };
            let digits = || key_of(&token.text.replace(|c: char| c.is_ascii_digit(), "0"));
            let written = &clause.source[token.span.clone()];
            let vector = sense.and_then(|(masked, it)| it.words.get(masked.words[at]?));
            Word {
                key: if token.is_digits() { digits() } else { token.key },
                shape,
                is_capital: at > 0
                    && token.text.len() > 1
                    && written.starts_with(char::is_uppercase),
                vector: vector.map_or(&[], Vec::as_slice),
            }
        };
        (0..clause.len()).map(word).collect()
    }
}

/// An example, in runs of words that are each a value or not.
#[derive(Debug, Clone)]
pub struct Lesson<'a> {
    pub runs: Vec<(Part, Vec<Word<'a>>)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Part {
    Frame,
    /// By its position among the parameters that are learned.
    Value(usize),
    /// A rare word of an example without marks, which may be a value all the same.
    Unknown,
}

impl<'a> Lesson<'a> {
    pub fn new(
        vocabulary: &Vocabulary,
        example: &Example,
        slots: &[usize],
        sense: Option<(&Masked, &'a Embedded)>,
    ) -> Self {
        let (clause, group) =
            (Clause::heard(vocabulary.language, &example.text), &vocabulary.groups[example.group]);
        let (habits, words) =
            (&vocabulary.study().habits[group.command], Word::all(&clause, sense));
        let is_open = |at: usize| {
            example.marks.is_empty()
                && clause.is_content(at)
                && !habits.frame.contains(&clause.tokens[at].key)
        };
        let (mut runs, mut at) = (Vec::new(), 0);
        while at < words.len() {
            let mark = example.marks.iter().find(|mark| mark.words(&clause).contains(&at));
            let slot = mark.and_then(|mark| group.position(&mark.parameter));
            let part = match slot.and_then(|slot| slots.iter().position(|it| *it == slot)) {
                Some(nth) => Part::Value(nth),
                None if is_open(at) => Part::Unknown,
                None => Part::Frame,
            };
            let end = mark.map_or(at + 1, |mark| mark.words(&clause).end);
            let mut run = words[at..end].to_vec();
            if slot.is_some_and(|slot| !group.slots[slot].kind.is_free()) {
                // Which number it is says nothing of whose it is.
                let numbers = run.iter_mut().filter(|word| word.shape == Shape::Number);
                numbers.for_each(|word| (word.key, word.vector) = (0, &[]));
            }
            runs.push((part, run));
            at = end;
        }
        Self { runs }
    }
}

/// Of the values that examples mark for one parameter.
#[derive(Debug, Clone, Copy, Default)]
pub struct Marked {
    pub count: usize,
    codes: usize,
    pub longest: usize,
    /// "This" or "it" is itself a value here.
    pub has_placeholder: bool,
}

impl Marked {
    pub fn note(&mut self, clause: &Clause, value: Range<usize>) {
        self.count += 1;
        self.codes += usize::from(Self::is_code(clause, value.clone()));
        self.longest = self.longest.max(value.len());
        self.has_placeholder |= clause.is_placeholder(value);
    }

    /// Whether all are numbers such as a bus's, so that a word is none of them.
    pub fn are_codes(&self) -> bool {
        self.count > 0 && self.codes == self.count
    }

    pub fn is_code(clause: &Clause, range: Range<usize>) -> bool {
        let (mut at, mut has_number) = (range.start, false);
        while at < range.end {
            let token = &clause.tokens[at];
            let number =
                longest(numbers(clause, at)).map(|it| it.0).or(token.is_digits().then_some(at + 1));
            let is_attached = token.text.len() == 1 || clause.is_content(at);
            if number.is_none() && !(is_attached && token.text.len() <= LONGEST_IN_CODE) {
                return false;
            }
            has_number |= number.is_some();
            at = number.unwrap_or(at + 1);
        }
        has_number
    }
}
