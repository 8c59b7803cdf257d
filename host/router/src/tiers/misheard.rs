//! A second chance at the templates for a sentence that was misheard or mistyped.

use crate::clause::Clause;
use crate::draft::{Draft, Fit};
use crate::home::Said;
use crate::language::Role;
use crate::slots::cardinals;
use crate::turn::Turn;
use crate::words::Token;

impl Turn<'_> {
    /// A reading that is good once a word is mended. It is never certain.
    pub fn misheard(&self, clause: &Clause) -> Option<Draft> {
        if !clause.mood.is_plain() && !clause.mood.question {
            return None;
        }
        let unaddressed = self.without_stray_name(clause);
        let respelled = |clause: &Clause| self.mended(&self.respelled(clause)?);
        unaddressed
            .as_ref()
            .and_then(|rest| self.mended(rest))
            .or_else(|| self.mended(&without_stutter(clause)?))
            .or_else(|| respelled(clause))
    }

    fn mended(&self, clause: &Clause) -> Option<Draft> {
        let draft = self.best_template(clause).filter(|draft| draft.fit == Fit::Good)?;
        Some(Draft { certain: false, ..draft })
    }

    fn is_strange(&self, token: &Token) -> bool {
        let known = self.vocabulary.template_words.contains(&token.key)
            || self.vocabulary.language.known.contains(&token.key)
            || self.home.has_word(token.key);
        !(known || token.is_digits() || token.is_symbol())
    }

    /// "Travis, lights off": an unknown first word is most likely the wake word.
    fn without_stray_name<'c>(&self, clause: &Clause<'c>) -> Option<Clause<'c>> {
        let start = clause.start();
        // "My brother" is a subject, not a greeting.
        if start > 0 && !clause.is(Role::Address, start - 1) {
            return None;
        }
        let rest = clause
            .tokens
            .get(start)
            .filter(|token| self.is_strange(token))
            .map(|_| clause.part(start + 1..clause.len()))?;
        // In "attic lights off" the unknown word is part of the name.
        let first = self.home.mention(&rest, rest.start()).map(|mention| mention.said);
        let names_devices = matches!(first, Some(Said::Term(_)));
        // In "tilt the blind" it is a verb, which must not be lost.
        if rest.is(Role::Filler, 0)
            && !rest.is_content(0)
            && names_devices
            && !rest.tokens[0].after_pause
        {
            return None;
        }
        let is_set_off =
            rest.start() > 0 || rest.tokens.first().is_some_and(|token| token.after_pause);
        let is_verb = rest.is(Role::AlsoVerb, 0) && rest.past_fillers(1) > 1;
        (!names_devices || is_set_off || is_verb).then_some(rest)
    }

    /// Unknown words replaced by the templates' words that they sound like.
    fn respelled<'c>(&self, clause: &Clause<'c>) -> Option<Clause<'c>> {
        let language = clause.language;
        let mut strange =
            clause.tokens.iter().enumerate().filter(|(_, token)| self.is_strange(token)).take(3);
        let (at, word) = strange.find_map(|(at, token)| {
            let near = self.vocabulary.study().sounds.near(&token.text, false).into_iter();
            // An ending is no slip: "locked" and "opens" are not orders.
            let near = near.filter(|(_, word, ())| !token.text.starts_with(word));
            near.min().map(|(_, word, ())| (at, word))
        })?;
        let mut tokens = clause.tokens.clone();
        tokens[at] = language.spelling.token(
            word.to_owned(),
            tokens[at].span.clone(),
            tokens[at].after_pause,
        );
        Some(clause.with(tokens))
    }
}

/// "Switch switch off the lamp".
fn without_stutter<'c>(clause: &Clause<'c>) -> Option<Clause<'c>> {
    let mut tokens = clause.tokens.clone();
    // "Five five" may be a number.
    let is_number =
        |token: &Token| !cardinals(clause.language, std::slice::from_ref(token), 0).is_empty();
    tokens.dedup_by(|word, before| word.key == before.key && !is_number(word));
    (tokens.len() < clause.len()).then(|| clause.with(tokens))
}
