//! A second chance at the templates for a sentence that was misheard or mistyped.

use crate::clause::Clause;
use crate::draft::{Draft, Fit, Turn};
use crate::words::{Sounds, Token};

impl Turn<'_> {
    /// A reading that is good once a word is mended. It is never certain.
    pub fn misheard(&self, clause: &Clause) -> Option<Draft> {
        if !clause.mood.is_plain() && !clause.mood.question {
            return None;
        }
        let usual = self.usual_mishearings(clause);
        let base = usual.as_ref().unwrap_or(clause);
        let others = [self.without_stray_name(base), self.respelled(base)];
        let read =
            |mended: &Clause| self.best_template(mended).filter(|draft| draft.fit == Fit::Good);
        let draft = usual.iter().chain(others.iter().flatten()).find_map(read)?;
        Some(Draft { certain: false, ..draft })
    }

    fn is_strange(&self, token: &Token) -> bool {
        let known = self.vocabulary.template_words.contains(&token.key)
            || self.vocabulary.language.known.contains(&token.key)
            || self.home.has_word(token.key);
        !(known || token.is_digits() || token.is_symbol())
    }

    /// "Paws" for "pause": the confusions that the language lists.
    fn usual_mishearings<'c>(&self, clause: &Clause<'c>) -> Option<Clause<'c>> {
        let language = clause.language;
        let (mut tokens, mut at) = (Vec::new(), 0);
        while let Some(token) = clause.tokens.get(at) {
            let Some((end, meant)) = language.misheard.at(&clause.tokens, at) else {
                tokens.push(token.clone());
                at += 1;
                continue;
            };
            let span = token.span.start..clause.tokens[end - 1].span.end;
            tokens.extend(
                meant
                    .split(' ')
                    .map(|word| language.spelling.token(word.to_owned(), span.clone(), false)),
            );
            at = end;
        }
        (tokens != clause.tokens).then(|| clause.with(tokens))
    }

    /// "Travis, lights off": an unknown first word is most likely the wake word.
    fn without_stray_name<'c>(&self, clause: &Clause<'c>) -> Option<Clause<'c>> {
        let start = clause.start();
        let rest = clause
            .tokens
            .get(start)
            .filter(|token| self.is_strange(token))
            .map(|_| clause.part(start + 1..clause.len()))?;
        // In "attic lights off" the unknown word is part of the name.
        let first = self.home.mention(&rest, rest.start()).map(|mention| mention.said);
        let names_devices = matches!(first, Some(crate::home::Said::Term(_)));
        let is_set_off =
            rest.start() > 0 || rest.tokens.first().is_some_and(|token| token.after_pause);
        let is_verb = rest.is(crate::language::Role::AlsoVerb, 0) && rest.past_fillers(1) > 1;
        (!names_devices || is_set_off || is_verb).then_some(rest)
    }

    /// Unknown words replaced by the templates' words that they sound like.
    fn respelled<'c>(&self, clause: &Clause<'c>) -> Option<Clause<'c>> {
        let language = clause.language;
        let mut strange =
            clause.tokens.iter().enumerate().filter(|(_, token)| self.is_strange(token)).take(3);
        let (at, word) = strange.find_map(|(at, token)| {
            let sound = language.sounds.of(&token.text);
            let near =
                self.vocabulary.study().spellings.values().filter_map(|(word, its_sound)| {
                    // An ending is no slip: "locked" and "opens" are not orders.
                    let distance =
                        Sounds::distance((&token.text, &sound), (word, its_sound), false)?;
                    (!token.text.starts_with(word.as_str())).then_some((distance, word))
                });
            near.min().map(|(_, word)| (at, word))
        })?;
        let mut tokens = clause.tokens.clone();
        tokens[at] =
            language.spelling.token(word.clone(), tokens[at].span.clone(), tokens[at].after_pause);
        Some(clause.with(tokens))
    }
}
