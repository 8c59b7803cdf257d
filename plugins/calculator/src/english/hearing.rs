//! From words and symbols to tokens.

use super::numbers;
use crate::expression::Operator::{Minus, Modulo, Of, Over, Plus, Power, Times};
use crate::expression::Problem;
use crate::parser::Token::{self, *};

/// It also bounds how deeply the parser can recurse.
const LONGEST_SUM: usize = 400;

/// What to do with words that have nothing to do with arithmetic.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strangers {
    Refuse,
    /// Before and after the sum they are only talk. Inside it they may change its meaning.
    SkipAtEnds,
}

/// Ways to say each token, between bars. The longest that fits is taken.
const PHRASES: &[(&str, Token)] = &[
    ("+|plus|added to|increased by", Infix(Plus)),
    ("-|−|minus|negative|less|decreased by|reduced by", Infix(Minus)),
    ("*|×|x|times|multiplied by|multiplied with|lots of", Infix(Times)),
    ("/|÷|over|divided by|divided between|divided into|out of|split between", Infix(Over)),
    ("mod|modulo|modulus", Infix(Modulo)),
    ("^|* *|to the power of|to the power|raised to|raised to the power of|power", Infix(Power)),
    ("of|on", Infix(Of)),
    ("add|add up|sum|total", Verb(Plus)),
    ("subtract|take|take away|take off|deduct", Verb(Minus)),
    ("multiply|product", Verb(Times)),
    ("divide|split|share|quotient|how many times", Verb(Over)),
    ("double|twice", Scale(2.0)),
    ("triple|treble", Scale(3.0)),
    ("halve", Scale(0.5)),
    ("squared|²", Raised(2.0)),
    ("cubed|³", Raised(3.0)),
    ("square", Raise(2.0)),
    ("cube", Raise(3.0)),
    ("square root|root|sqrt|√", Root(2.0)),
    ("cube root|cubed root|cubic root", Root(3.0)),
    ("%|percent|per cent", Percent),
    ("factorial", Factorial),
    ("average|mean", Average),
    ("difference|difference between", Difference),
    ("what percent|what percentage|as a percent|as a percentage", WhatPercent),
    ("that|it|this|the result|the last answer", Previous),
    ("then|all", Then),
    ("and", And),
    ("to", To),
    ("by|with|between|among|into", By),
    ("from|subtracted from", From),
    ("go into|goes into|fit into", Into),
    ("off", Off),
    ("(|open bracket|open parenthesis", Open),
    (")|close bracket|close parenthesis", Close),
    ("pi|π", Number(std::f64::consts::PI)),
];

const FILLER: &str = "what whats is are was the a an now please equals equal = makes make get gives \
    how much about calculate compute work out answer ok okay so tip dollars pounds euros people \
    ways together up away does $ £ € ? ! , . ' \"";

/// Leaving one of these out would give a wrong answer rather than none.
const UNSUPPORTED: &str = "sin sine cos cosine tan tangent log logarithm ln exponential derivative \
    integral prime remainder absolute reciprocal inverse binary hexadecimal round rounded median";

const ORDINALS: [&str; 9] =
    ["half", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"];

fn is_among(word: &str, set: &str) -> bool {
    set.split(' ').any(|one| one == word)
}

pub fn tokens(said: &str, strangers: Strangers) -> Result<Vec<Token>, Problem> {
    if said.len() > LONGEST_SUM {
        return Err(Problem::TooLong);
    }
    let words = split(&said.to_lowercase());
    let mut rest: &[String] = &words;
    // `None` stands for a stranger.
    let mut found: Vec<Option<Token>> = Vec::new();
    while let Some(word) = rest.first() {
        if is_among(word, UNSUPPORTED) {
            return Err(Problem::Unsupported);
        }
        let follows_slash = words[..words.len() - rest.len()].last().is_some_and(|w| w == "/");
        let mut length = 1;
        if let Some(fraction) = fraction(rest).filter(|_| !follows_slash) {
            found.extend(fraction.map(Some));
            length = 3;
        } else if let Some((token, used)) = phrase(rest).or_else(|| number(rest)) {
            found.push(Some(token));
            length = used;
        } else if !is_among(word, FILLER) {
            if strangers == Strangers::Refuse {
                return Err(Problem::Unclear);
            }
            found.push(None);
        }
        rest = &rest[length..];
    }
    let found = if strangers == Strangers::SkipAtEnds { without_talk(&found) } else { &found };
    let tokens: Option<Vec<Token>> = found.iter().copied().collect();
    tokens.map(joined).ok_or(Problem::Unclear)
}

/// Drops the talk at either end, along with the small words that were part of it.
fn without_talk(found: &[Option<Token>]) -> &[Option<Token>] {
    let is_talk = |token: &&Option<Token>| {
        matches!(token, None | Some(Previous | To | By | From | And | Then | Infix(Of)))
    };
    let before = found.iter().take_while(is_talk).count();
    let start = found[..before].iter().rposition(Option::is_none).map_or(0, |last| last + 1);
    let found = &found[start..];
    let links = found.iter().take_while(|token| matches!(token, Some(To | By | Infix(Of)))).count();
    let found = &found[links..];
    let after = found.len() - found.iter().rev().take_while(is_talk).count();
    let end = found[after..].iter().position(Option::is_none).map_or(found.len(), |at| after + at);
    &found[..end]
}

/// Joins the tokens that mean something else together: "fifth root", "to the third power".
fn joined(tokens: Vec<Token>) -> Vec<Token> {
    let (mut joined, mut rest) = (Vec::new(), tokens.as_slice());
    loop {
        let (made, used): (&[Token], usize) = match *rest {
            [] => return joined,
            [Ordinal(degree), Root(_), ..] => (&[Root(degree)], 2),
            [To | Infix(Power), Ordinal(n) | Number(n), Infix(Power)] => (&[Raised(n)], 3),
            [To, Ordinal(n), Infix(Power), ..] => (&[Raised(n)], 3),
            [To, Ordinal(n)] if !joined.contains(&Verb(Plus)) => (&[Raised(n)], 2),
            // "This" as in "work this out: 2 plus 2".
            [Previous, Number(n), ..] if joined.is_empty() => (&[Number(n)], 2),
            [Infix(Times), Previous, By, ..] if joined.is_empty() => (&[Infix(Times)], 3),
            [token, ..] => (&[token], 1),
        };
        joined.extend_from_slice(made);
        rest = &rest[used..];
    }
}

/// Numbers, words and single symbols. "1,200.5" and "3rd" each stay whole.
fn split(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.chars().filter(|c| !matches!(c, '\'' | '’')).collect();
    let is_digit = |at: usize| letters.get(at).is_some_and(char::is_ascii_digit);
    let is_letter = |at: usize| letters.get(at).is_some_and(char::is_ascii_alphabetic);
    let (mut words, mut at) = (Vec::new(), 0);
    while at < letters.len() {
        let start = at;
        let is_inside_number = |at: usize| match letters.get(at) {
            Some('.') => is_digit(at + 1),
            Some(',') => at > start && (1..=3).all(|n| is_digit(at + n)) && !is_digit(at + 4),
            _ => is_digit(at),
        };
        while is_inside_number(at) {
            at += 1;
        }
        let ending: String = letters[at..].iter().take(2).collect();
        if at == start || is_among(&ending, "st nd rd th") {
            while is_letter(at) {
                at += 1;
            }
        }
        at = at.max(start + 1);
        let is_hyphen = letters[start] == '-' && start > 0 && is_letter(start - 1) && is_letter(at);
        if !letters[start].is_whitespace() && !is_hyphen {
            words.push(letters[start..at].iter().collect());
        }
    }
    words
}

fn phrase(words: &[String]) -> Option<(Token, usize)> {
    let first = words.first()?.as_str();
    let ways = PHRASES.iter().filter(|(ways, _)| ways.contains(first));
    let ways = ways.flat_map(|(ways, token)| ways.split('|').map(|way| (way, *token)));
    let fits = ways.filter_map(|(way, token)| {
        let length = way.split(' ').count();
        way.split(' ').eq(words.get(..length)?).then_some((token, length))
    });
    fits.max_by_key(|(_, length)| *length)
}

/// "3/4" is one quantity, as in "3/4 of 80".
fn fraction(words: &[String]) -> Option<[Token; 5]> {
    let [top, slash, bottom, ..] = words else { return None };
    let (top, bottom) = (top.parse::<u16>().ok()?, bottom.parse::<u16>().ok()?);
    let tokens = [Open, Number(top.into()), Infix(Over), Number(bottom.into()), Close];
    (slash == "/" && top < bottom).then_some(tokens)
}

fn number(words: &[String]) -> Option<(Token, usize)> {
    let cardinal = numbers::read(words).map(|(value, length)| (Number(value), length));
    cardinal.or_else(|| Some((ordinal(words.first()?)?, 1)))
}

fn ordinal(word: &str) -> Option<Token> {
    if word.starts_with(|first: char| first.is_ascii_digit()) {
        return word.trim_end_matches(char::is_alphabetic).parse().ok().map(Ordinal);
    }
    let singular = match word {
        "halves" | "second" => "half",
        "quarter" | "quarters" => "fourth",
        _ => word.trim_end_matches('s'),
    };
    ORDINALS.iter().position(|ordinal| *ordinal == singular).map(|at| Ordinal(at as f64 + 2.0))
}
