//! A run of words, with its courtesies found and its mood judged.

use std::ops::Range;

use crate::language::{Language, Role, Roles};
use crate::words::{Key, Token, key_of_all};

/// Signs that a sentence is something other than a plain request.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Mood {
    pub question: bool,
    pub negated: bool,
    /// About the past, other people or what might be.
    pub remark: bool,
    pub conditional: bool,
    /// Starts with a subject: "it is dark".
    pub statement: bool,
}

impl Mood {
    pub fn is_plain(self) -> bool {
        !(self.question || self.negated || self.remark || self.conditional)
    }
}

#[derive(Clone)]
pub struct Clause<'a> {
    pub language: &'static Language,
    /// The text that the tokens' spans point into.
    pub source: &'a str,
    pub tokens: Vec<Token>,
    /// Where a request may begin: at each step through "hey Jarvis, could you please".
    pub starts: Vec<usize>,
    /// Further beginnings, after "tell me" and the like. Nothing that acts may use them.
    pub inquiry_starts: Vec<usize>,
    /// One for each word, and one for the end.
    spots: Vec<Spot>,
    pub mood: Mood,
    /// Ends in a question mark that no "could you" explains.
    pub queried: bool,
}

/// What every template would otherwise ask again about a position.
#[derive(Clone, Copy, Default)]
struct Spot {
    /// Of the phrases that start here.
    roles: Roles,
    /// The position after the filler that starts here, or this one.
    after_filler: usize,
    /// Only courtesies remain.
    is_finished: bool,
    is_content: bool,
}

const LEADS: [Role; 3] = [Role::Address, Role::Request, Role::Filler];

impl<'a> Clause<'a> {
    /// Reads what was heard, leaving out a recogniser's notes such as `[BLANK_AUDIO]`.
    pub fn heard(language: &'static Language, source: &'a str) -> Self {
        let notes = notes(source);
        let mut tokens = language.spelling.tokens(source);
        tokens.retain(|token| !notes.iter().any(|note| note.contains(&token.span.start)));
        Self::new(language, source, tokens)
    }

    pub fn new(language: &'static Language, source: &'a str, tokens: Vec<Token>) -> Self {
        let mut spots = vec![Spot::default(); tokens.len() + 1];
        spots[tokens.len()] =
            Spot { after_filler: tokens.len(), is_finished: true, ..Spot::default() };
        for (at, token) in tokens.iter().enumerate().rev() {
            let roles = language.roles_at(&tokens, at);
            let after = |role| roles.has(role).then(|| language.after(role, &tokens, at)).flatten();
            let filler = after(Role::Filler);
            spots[at] = Spot {
                roles,
                after_filler: filler.unwrap_or(at),
                is_finished: filler
                    .max(after(Role::Closing))
                    .is_some_and(|end| spots[end].is_finished),
                is_content: language.is_content(token),
            };
        }
        let (mut starts, mut inquiry_starts) = (vec![0], Vec::new());
        let (mut at, mut requested) = (0, false);
        loop {
            let lead = language.after_any(&LEADS, &tokens, at);
            let inquiry = language.after(Role::Inquiry, &tokens, at);
            let Some(end) = lead.max(inquiry) else { break };
            requested |= language.is(Role::Request, &tokens, at);
            let inquiring = inquiry > lead || !inquiry_starts.is_empty();
            if inquiring { &mut inquiry_starts } else { &mut starts }.push(end);
            at = end;
        }
        let tail = tokens.last().and_then(|last| source.get(last.span.end..)).unwrap_or_default();
        let queried = !requested && tail.trim_start().starts_with('?');
        let mut clause = Self {
            language,
            source,
            tokens,
            starts,
            inquiry_starts,
            spots,
            queried,
            mood: Mood::default(),
        };
        clause.mood = clause.judge_mood();
        clause
    }

    fn judge_mood(&self) -> Mood {
        let start = self.start();
        let opening = self.inquiry_starts.last().copied().unwrap_or(start);
        let mut mood = Mood {
            question: self.queried || self.is(Role::Question, opening),
            statement: self.is(Role::Subject, start),
            ..Mood::default()
        };
        let mut at = start;
        while at < self.len() && !self.is_finished(at) {
            if let Some(end) = self.after(Role::NotNegation, at) {
                at = end;
                continue;
            }
            mood.negated |= self.is(Role::Negation, at);
            mood.remark |= self.is(Role::Remark, at);
            mood.conditional |= self.is(Role::Condition, at);
            at += 1;
        }
        mood
    }

    pub fn part(&self, range: Range<usize>) -> Self {
        self.with(self.tokens[range].to_vec())
    }

    pub fn with(&self, tokens: Vec<Token>) -> Self {
        Self::new(self.language, self.source, tokens)
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// Where the request proper begins.
    pub fn start(&self) -> usize {
        self.starts.last().copied().unwrap_or(0)
    }

    /// The request without the courtesies around it.
    pub fn body(&self) -> Range<usize> {
        let start = self.start();
        start..(start..=self.len()).find(|&at| self.is_finished(at)).unwrap_or(start)
    }

    pub fn is_finished(&self, at: usize) -> bool {
        self.spots[at].is_finished
    }

    pub fn after(&self, role: Role, at: usize) -> Option<usize> {
        self.is(role, at).then(|| self.language.after(role, &self.tokens, at))?
    }

    pub fn is(&self, role: Role, at: usize) -> bool {
        self.spots.get(at).is_some_and(|spot| spot.roles.has(role))
    }

    pub fn is_content(&self, at: usize) -> bool {
        self.spots.get(at).is_some_and(|spot| spot.is_content)
    }

    /// Whether the word has a capital that starting the sentence doesn't explain.
    pub fn is_proper_name(&self, at: usize) -> bool {
        at > self.start()
            && self.is_content(at)
            && self.source[self.tokens[at].span.clone()].starts_with(char::is_uppercase)
    }

    /// `at`, and each later position that only fillers lead to.
    pub fn skipping(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(at), |&at| {
            Some(self.spots[at].after_filler).filter(|&end| end > at)
        })
    }

    pub fn past_fillers(&self, at: usize) -> usize {
        self.skipping(at).last().unwrap_or(at)
    }

    /// These words as they were written, with any emoji or signs that were typed beside them.
    pub fn quote(&self, range: Range<usize>) -> String {
        let tokens = &self.tokens[range];
        let span = tokens.first().zip(tokens.last()).map(|(a, b)| a.span.start..b.span.end);
        let Some(span) = span.filter(|span| self.source.get(span.clone()).is_some()) else {
            return String::new();
        };
        let is_beside = |letter: char| letter == ' ' || is_sign(letter);
        let start = self.source[..span.start].trim_end_matches(is_beside).len();
        let end = self.source.len() - self.source[span.end..].trim_start_matches(is_beside).len();
        self.source[start..end].trim().to_owned()
    }

    /// Equal for sentences that differ only in courtesies, case and punctuation.
    pub fn fingerprint(&self) -> Key {
        let body = self.body();
        if body.is_empty() {
            return key_of_all(self.tokens.iter().map(|token| token.key));
        }
        let words = std::iter::successors(Some(body.start), |&at| {
            Some(self.past_fillers(at + 1)).filter(|&next| next < body.end)
        });
        key_of_all(words.map(|at| self.tokens[at].key))
    }

    /// Whether the words only stand in for a value: "something", "this item".
    pub fn is_placeholder(&self, range: Range<usize>) -> bool {
        let tokens = &self.tokens[..range.end];
        self.language.skip(&[Role::Placeholder, Role::Filler], tokens, range.start) == range.end
    }

    pub fn is_noise(&self) -> bool {
        self.language.skip(&[Role::Noise], &self.tokens, 0) == self.len()
    }
}

/// What people type that is neither a word nor a sentence's punctuation.
fn is_sign(letter: char) -> bool {
    // The joiner and the selector are parts of emoji. `♪` is a recogniser's note.
    letter != '♪'
        && matches!(letter, '<' | '>' | '\u{200d}' | '\u{fe0f}' | '⌀'..='⯿' | '\u{1f000}'..='\u{1faff}')
}

/// `[...]` anywhere, and `(...)` or `*...*` around a sentence of their own.
fn notes(text: &str) -> Vec<Range<usize>> {
    let mut notes: Vec<Range<usize>> = Vec::new();
    for (at, open) in text.match_indices(['[', '(', '*', '♪']) {
        let before = text[..at].trim_end();
        let apart = before.is_empty() || before.ends_with(['.', '!', '?', ']', ')']);
        let close = match open {
            "[" => "]",
            "(" if apart => ")",
            "*" | "♪" if apart => open,
            _ => continue,
        };
        let inside = &text[at + open.len()..];
        if let Some(length) = inside.find(close)
            && !inside[..length].contains(|c: char| c.is_ascii_digit())
            && notes.last().is_none_or(|last| last.end <= at)
        {
            notes.push(at..at + open.len() + length + close.len());
        }
    }
    notes
}
