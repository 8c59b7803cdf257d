//! A name without what differs between the ways of saying and writing it.

use std::ops::Range;

use crate::language::{Language, Role};
use crate::slots::{cardinals, longest, ordinal};
use crate::words::{Key, Token, key_of};

/// Its words, with numbers in digits, "street" as "st", and no "the".
pub struct Name {
    pub words: Vec<Word>,
}

pub struct Word {
    pub text: String,
    pub key: Key,
    /// The tokens that it stands for.
    pub tokens: Range<usize>,
}

impl Name {
    pub fn new(language: &Language, tokens: &[Token]) -> Self {
        let (mut words, mut fillers, mut at) = (Vec::<Word>::new(), Vec::new(), 0);
        while let Some(token) = tokens.get(at) {
            let follows_number = words.last().is_some_and(Word::is_number);
            let spoken = || longest(cardinals(language, tokens, at)).filter(|_| !token.is_digits());
            let oh =
                || Some((language.after(Role::Oh, tokens, at).filter(|_| follows_number)?, 0.0));
            let number = ordinal(language, tokens, at).or_else(spoken).or_else(oh);
            let rewritten = number.map(|(_, value)| value.to_string());
            let rewritten = rewritten.or_else(|| language.spelling.abbreviation(&token.text));
            let key = rewritten.as_deref().map_or(token.key, key_of);
            let end = number.map_or(at + 1, |(end, _)| end);
            let word = Word {
                text: rewritten.unwrap_or_else(|| token.text.clone()),
                key,
                tokens: at..end,
            };
            // The "A" of "12 A" is no article.
            let is_suffix = follows_number && token.text.len() == 1;
            if language.is(Role::Filler, &tokens[at..=at], 0) && !is_suffix {
                fillers.push(word);
            } else if !token.is_symbol() {
                words.push(word);
            }
            at = end;
        }
        Self { words: if words.is_empty() { fillers } else { words } }
    }

    /// Equal however the words are parted: "High Gate" and "Highgate".
    pub fn letters(words: &[Word]) -> String {
        words.iter().map(|word| word.text.as_str()).collect()
    }

    pub fn sound(&self, language: &Language) -> String {
        let of_word = |word: &Word| match word.is_number() {
            true => word.text.clone(),
            false => language.sounds.of(&word.text),
        };
        self.words.iter().map(of_word).collect()
    }

    /// A slip in a number makes it another thing.
    pub fn digits(&self) -> String {
        self.words.iter().filter(|word| word.is_number()).map(|word| word.text.as_str()).collect()
    }
}

impl Word {
    fn is_number(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }
}
