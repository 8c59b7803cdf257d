//! The tokeniser: case, accents, punctuation, contractions and plurals stop mattering here.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use serde::Deserialize;

use super::{Key, Token, key_of};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Spelling {
    /// Endings of plurals with those of their singulars. The first that fits applies.
    plurals: Vec<(String, String)>,
    not_plural: HashSet<String>,
    /// Contractions, variants and symbols, with the words that they stand for.
    replace: HashMap<String, String>,
    abbreviations: HashMap<String, String>,
}

const SHORTEST_PLURAL: usize = 3;
const PAUSES: &str = ",.;:!?…—–";
const OPERATORS: &str = "/^√=()";

impl Spelling {
    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let mut tokens = Vec::new();
        let has_digits = text.contains(|c: char| c.is_ascii_digit());
        let (mut at, mut paused) = (0, false);
        while let Some(first) = text[at..].chars().next() {
            let rest = &text[at..];
            let (length, word) = if first.is_ascii_digit() || starts_with_point(text, at) {
                read_digits(rest)
            } else if first.is_alphabetic() && first != 'º' {
                read_letters(rest)
            } else {
                let symbol = &rest[..first.len_utf8()];
                let counts = self.replace.contains_key(symbol)
                    || (has_digits && OPERATORS.contains(first))
                    || is_minus(text, at)
                    || (text == symbol && "-/^".contains(first));
                paused |= PAUSES.contains(first) && rest[symbol.len()..].starts_with(' ');
                paused |= first == '\n';
                (symbol.len(), if counts { symbol.to_owned() } else { String::new() })
            };
            if !word.is_empty() {
                let span = at..at + length;
                match self.replace.get(&word) {
                    Some(words) => tokens.extend(words.split(' ').map(|word| {
                        self.token(word.to_owned(), span.clone(), std::mem::take(&mut paused))
                    })),
                    None => tokens.push(self.token(word, span, std::mem::take(&mut paused))),
                }
            }
            at += length;
        }
        tokens
    }

    pub fn abbreviation(&self, word: &str) -> Option<String> {
        self.abbreviations.get(word).cloned()
    }

    pub fn keys(&self, text: &str) -> Vec<Key> {
        self.tokens(text).iter().map(|token| token.key).collect()
    }

    pub fn token(&self, mut text: String, span: Range<usize>, after_pause: bool) -> Token {
        let possessive = text.contains('\'');
        if possessive {
            text.retain(|c| c != '\'');
        }
        let singular = self.singular(&text);
        let key = key_of(singular.as_deref().unwrap_or(&text));
        Token { plural: singular.is_some() && !possessive, text, key, span, after_pause }
    }

    /// The word in the singular and in the plural, as far as the rules can tell.
    pub fn numbers_of(&self, word: &Token) -> Vec<String> {
        let singular = self.singular(&word.text).unwrap_or_else(|| word.text.clone());
        let plural = self.plurals.iter().filter(|(plural, singular)| plural != singular).find_map(
            |(plural, end)| Some([singular.strip_suffix(end.as_str())?, plural].concat()),
        );
        // "Days" keeps its "y".
        let plain = self.plurals.last().map(|(plural, _)| [&singular[..], plural].concat());
        let plurals = plural.into_iter().chain(plain).filter(|_| !word.is_digits());
        let mut forms: Vec<String> =
            plurals.filter(|it| self.singular(it).as_ref() == Some(&singular)).collect();
        forms.push(singular);
        forms
    }

    fn singular(&self, word: &str) -> Option<String> {
        let last = word.bytes().last();
        let fits = |end: &str| end.bytes().last() == last && word.ends_with(end);
        let (plural, singular) = self.plurals.iter().find(|(end, _)| fits(end))?;
        let regular = word.len() >= SHORTEST_PLURAL && !self.not_plural.contains(word);
        (regular && plural != singular)
            .then(|| [&word[..word.len() - plural.len()], singular].concat())
    }
}

fn digit_first(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// ".5", but not the full stop of "off.5".
fn starts_with_point(text: &str, at: usize) -> bool {
    text[at..].strip_prefix('.').is_some_and(digit_first)
        && !text[..at].ends_with(|c: char| !c.is_whitespace())
}

/// A hyphen is a minus only before a number, and not in "Heater-2".
fn is_minus(text: &str, at: usize) -> bool {
    let Some(after) = text[at..].strip_prefix('-').map(str::trim_start) else { return false };
    (digit_first(after) || after.starts_with('(')) && !text[..at].ends_with(char::is_alphabetic)
}

/// What follows the comma of "19,5", but not that of "1,2,3".
fn is_decimal(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    (1..=2).contains(&(text.len() - rest.len())) && !rest.strip_prefix(',').is_some_and(digit_first)
}

/// "1,250.5" and "7:30" are one word each.
fn read_digits(text: &str) -> (usize, String) {
    let mut word = String::new();
    for (at, c) in text.char_indices() {
        let after = &text[at + c.len_utf8()..];
        match c {
            '0'..='9' => word.push(c),
            '.' if at == 0 => word.push_str("0."),
            '.' | ':' if digit_first(after) => word.push(c),
            ',' if after.bytes().take_while(u8::is_ascii_digit).count() == 3 => {}
            ',' if !word.contains(['.', ':']) && is_decimal(after) => word.push('.'),
            _ => return (at, word),
        }
    }
    (text.len(), word)
}

fn read_letters(text: &str) -> (usize, String) {
    let mut word = String::new();
    for (at, c) in text.char_indices() {
        match c {
            'a'..='z' | 'A'..='Z' => word.push(c.to_ascii_lowercase()),
            '\'' | '’' | '‘' | '`' | 'ʼ' | '´'
                if text[at + c.len_utf8()..].starts_with(char::is_alphabetic) =>
            {
                word.push('\'');
            }
            // Combining accents, soft hyphens and zero-width marks.
            '\u{300}'..='\u{36F}' | '\u{AD}' | '\u{200B}'..='\u{200D}' | '\u{FEFF}' => {}
            c if c.is_alphabetic() => {
                let plain = deunicode::deunicode_char(c).unwrap_or_default().chars();
                word.extend(
                    plain.filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()),
                );
            }
            _ => return (at, word),
        }
    }
    (text.len(), word)
}
