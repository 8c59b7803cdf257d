//! What one word or phrase can contribute to naming devices.

use std::ops::Range;

use super::{Home, Noun, name_word};
use crate::clause::Clause;
use crate::language::Role;
use crate::slots::{numbers, ordinal};
use crate::words::{Key, key_of, key_of_all};

const LONGEST_NAME: usize = 6;
/// The roles that name no device themselves, in order of precedence among equally long phrases.
const GRAMMAR: [(Role, Said); 9] = [
    (Role::Here, Said::Here),
    (Role::Everywhere, Said::Everywhere),
    (Role::Except, Said::Except),
    (Role::All, Said::All),
    (Role::Both, Said::Both),
    (Role::And, Said::And),
    (Role::Preposition, Said::Preposition),
    (Role::Filler, Said::Filler),
    (Role::Pronoun, Said::Pronoun),
];

/// Words that describe devices: a place, a kind, or part of a name.
#[derive(Debug, Clone, Default)]
pub struct Term {
    pub words: Vec<Key>,
    pub place: Option<usize>,
    pub noun: Option<&'static Noun>,
    pub plural: bool,
    /// The home's word only sounds like what was said.
    pub near: bool,
}

#[derive(Debug, Clone)]
pub enum Said {
    Term(Term),
    Here,
    Everywhere,
    Except,
    All,
    Both,
    And,
    Preposition,
    Filler,
    Pronoun,
    /// A usual name for a room, but not for one of this home's.
    AbsentRoom,
    Unknown,
}

#[derive(Debug, Clone)]
pub struct Mention {
    pub said: Said,
    pub range: Range<usize>,
}

/// Whether a word such as "switch" is surely no kind of device here.
fn is_verb(clause: &Clause, at: usize) -> bool {
    let has_object =
        [Role::Pronoun, Role::Filler, Role::All].iter().any(|&role| clause.is(role, at + 1));
    let is_first = at == clause.start() && !clause.is_content(at + 1);
    let opens_clause = at == clause.start()
        || (at > 0 && (clause.tokens[at].after_pause || clause.is(Role::And, at - 1)));
    let is_verb = (is_first && clause.is(Role::FirstVerb, at))
        || (opens_clause && has_object && clause.is(Role::AlsoVerb, at));
    is_verb && !clause.is_finished(at + 1)
}

impl Home {
    /// The runs of the home's words that start at `at`, shortest first.
    pub(super) fn runs(&self, clause: &Clause, mut at: usize) -> Vec<(usize, Vec<Key>)> {
        let (mut runs, mut words) = (Vec::new(), Vec::new());
        while at < clause.len() && words.len() < LONGEST_NAME {
            let (mut end, mut word) = name_word(self.language, &clause.tokens, at);
            // "bed room" for Bedroom.
            if let Some(next) = clause.tokens.get(at + 1)
                && clause.is_content(at)
                && self.beginnings.contains(&key_of(&clause.tokens[at].text))
            {
                let joined = clause.tokens[at].text.clone() + &next.text;
                let joined = self.language.spelling.token(joined, 0..0, false).key;
                if self.has_word(joined) && !next.is_digits() && next.text.len() > 1 {
                    (end, word) = (at + 2, joined);
                }
            }
            if !self.has_word(word) && !self.language.known.contains(&clause.tokens[at].key) {
                break;
            }
            words.push(word);
            runs.push((end, words.clone()));
            at = end;
        }
        runs
    }

    /// The longest mention that starts at `at`. Other small words and symbols are none.
    pub(crate) fn mention(&self, clause: &Clause, at: usize) -> Option<Mention> {
        let (language, tokens) = (self.language, &clause.tokens[..]);
        if !tokens.get(at)?.plural && is_verb(clause, at) {
            return None;
        }
        let mut best: Option<Mention> = None;
        let mut offer = |end: usize, said: Said| {
            if best.as_ref().is_none_or(|best| end > best.range.end) {
                best = Some(Mention { said, range: at..end });
            }
        };
        let term = |end: usize, words: Vec<Key>| {
            let noun = language.noun_names.all_at(tokens, at).find(|(after, _)| *after == end);
            Said::Term(Term {
                place: self.place_names.get(&key_of_all(words.iter().copied())).copied(),
                noun: noun.map(|(_, &noun)| &language.nouns[noun]),
                plural: tokens[end - 1].plural,
                near: false,
                words,
            })
        };
        let runs = if clause.is_content(at) { self.runs(clause, at) } else { Vec::new() };
        let is_place =
            |words: &[Key]| self.place_names.contains_key(&key_of_all(words.iter().copied()));
        if let Some((end, words)) = runs.iter().rfind(|(_, words)| is_place(words)) {
            offer(*end, term(*end, words.clone()));
        }
        if let Some((end, words)) = self.odd_names.at(tokens, at) {
            offer(end, term(end, words.clone()));
        }
        for (role, said) in GRAMMAR {
            if let Some(end) = clause.after(role, at) {
                offer(end, said);
            }
        }
        if let Some((end, _)) = language.noun_names.at(tokens, at) {
            offer(end, term(end, tokens[at..end].iter().map(|token| token.key).collect()));
        }
        if let Some((end, words)) =
            runs.into_iter().next().filter(|(_, words)| self.has_word(words[0]))
        {
            offer(end, term(end, words));
        }
        if let Some((end, _)) = language.room_names.at(tokens, at) {
            let words: Vec<Key> = tokens[at..end].iter().map(|token| token.key).collect();
            let in_a_name = words.iter().all(|&word| self.has_word(word));
            offer(end, if in_a_name { term(end, words) } else { Said::AbsentRoom });
        }
        // "The second heater" and "heater number two" are Heater 2.
        if let Some((end, rank)) = ordinal(language, tokens, at) {
            let word = key_of(&rank.to_string());
            if self.has_word(word) {
                offer(end, term(end, vec![word]));
            }
        }
        if let Some(end) =
            clause.after(Role::Numbered, at).filter(|&end| !numbers(clause, end).is_empty())
        {
            offer(end, Said::Filler);
        }
        if clause.is_content(at) {
            offer(name_word(language, tokens, at).0, Said::Unknown);
        }
        best
    }
}
