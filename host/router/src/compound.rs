//! Sentences with more than one thing in them: several commands, or a change of mind.

use std::ops::Range;

use jarvis_types::Call;

use crate::clause::Clause;
use crate::draft::{Doubt, Draft, Fit, Turn};
use crate::language::Role;
use crate::tuning::MOST_SEPARATORS;
use crate::{Embedder, Reply};

pub enum Corrected {
    To(Vec<Draft>),
    Withdrawn,
}

impl Turn<'_> {
    /// One command or several, by templates alone.
    pub fn plain_reading(&self, clause: &Clause) -> Option<Vec<Draft>> {
        let whole = self.best_template(clause);
        let good = whole.as_ref().filter(|whole| whole.fit == Fit::Good);
        if good.is_none_or(|whole| whole.splittable)
            && let Some(pieces) = self.split(clause, good.is_none(), None)
            && good
                .is_none_or(|whole| pieces.iter().map(|piece| piece.cost).sum::<u32>() < whole.cost)
        {
            return Some(pieces);
        }
        whole.map(|whole| vec![whole])
    }

    /// Reads the clause as commands joined by "and", "then" or a pause, each as long as it can be.
    ///
    /// With `loosely`, a piece may lean on the one before ("and the fan too"). With `similarity`,
    /// pieces may be paraphrases, as long as one fits a template.
    pub fn split(
        &self,
        clause: &Clause,
        loosely: bool,
        similarity: Option<Option<&dyn Embedder>>,
    ) -> Option<Vec<Draft>> {
        let cuts = separators(clause);
        if cuts.is_empty() || cuts.len() > MOST_SEPARATORS {
            return None;
        }
        let mut calls: Vec<Call> = self.previous.to_vec();
        let (mut drafts, mut from, mut has_template) = (Vec::<Draft>::new(), 0, false);
        while !clause.is_finished(from) {
            let turn = Turn { previous: &calls, ..*self };
            let rest = (from > 0).then_some(clause.len()..clause.len());
            let stops: Vec<Range<usize>> =
                cuts.iter().filter(|cut| cut.start > from).cloned().chain(rest).collect();
            let pieces: Vec<_> =
                stops.iter().map(|stop| (clause.part(from..stop.start), stop)).collect();
            let exact = pieces.iter().rev().find_map(|(piece, stop)| {
                let is_last = |draft: &Draft| !draft.splittable || stop.start == stops[0].start;
                let draft = turn
                    .best_template(piece)
                    .filter(|draft| draft.fit == Fit::Good && is_last(draft));
                draft.map(|draft| (Some(draft), *stop))
            });
            has_template |= exact.is_some();
            let (draft, stop) = exact.or_else(|| {
                let (piece, stop) = pieces.first().filter(|_| loosely)?;
                let last = calls.last().filter(|_| !drafts.is_empty());
                // "Don't" reaches across "and", but not across a pause or "but".
                let is_dropped =
                    piece.mood.negated && (!drafts.is_empty() || !clause.is(Role::And, stop.start));
                let is_aside =
                    piece.body().is_empty() || (piece.mood.statement && piece.mood.is_plain());
                let draft = if is_dropped
                    && piece.is(Role::Negation, piece.start())
                    && !piece.is(Role::Except, piece.start())
                {
                    None
                } else if let Some(draft) = last.and_then(|last| turn.amend(last, piece, false)) {
                    Some(draft)
                } else if is_aside {
                    None
                } else if let Some(draft) =
                    turn.best_template(piece).filter(|draft| draft.fit == Fit::Lacking)
                {
                    Some(draft)
                } else {
                    let embedder =
                        similarity.filter(|_| piece.mood.is_plain() || piece.mood.question)?;
                    Some(turn.similar(piece, &turn.rank(piece, embedder))?)
                };
                Some((draft, *stop))
            })?;
            from = stop.end;
            if let Some(draft) = draft {
                calls.push(self.step(&draft).call);
                let is_echo = |other: &Draft| {
                    self.command_name(other.group) == self.command_name(draft.group)
                        && other.arguments == draft.arguments
                };
                if !drafts.iter().any(is_echo) {
                    drafts.push(draft);
                }
            }
        }
        has_template.then_some(drafts)
    }

    /// "Turn on the lamp, no wait, the fan": what was meant in the end.
    pub fn corrected(&self, clause: &Clause) -> Option<Corrected> {
        let markers = [Role::Correction, Role::Hesitation];
        let mut found = Vec::new();
        let mut at = 0;
        while at < clause.len() {
            let end = clause.language.skip(&markers, &clause.tokens, at);
            if end > at {
                found.push(at..end);
            }
            at = end.max(at + 1);
        }
        let marker = found.pop().filter(|_| found.len() < 3)?;
        let is_strong = marker.clone().any(|at| clause.is(Role::Correction, at));
        let is_paused = clause.tokens.get(marker.end).is_some_and(|token| token.after_pause)
            || clause.tokens[marker.start].after_pause;
        let (head, tail) = (clause.part(0..marker.start), clause.part(marker.end..clause.len()));
        let is_good = |drafts: &Vec<Draft>| drafts.iter().all(|draft| draft.fit == Fit::Good);
        let before = match self.corrected(&head) {
            Some(Corrected::To(drafts)) => Some(drafts),
            _ => self.plain_reading(&head),
        };
        let is_called_off = tail.body().is_empty()
            || matches!(
                crate::conversation::reply_of(&tail),
                Some(Reply::No | Reply::Cancel | Reply::Stop)
            );
        if is_called_off {
            let is_meant = is_strong
                || is_paused
                || !tail.body().is_empty()
                || self.best_template(clause).is_none();
            return (before.is_some() && is_meant).then_some(Corrected::Withdrawn);
        }
        let is_clear = is_strong || is_paused;
        let Some(mut drafts) = before else {
            // "Turn on, I mean turn off the lamp" and "turn on, no, off the lamp".
            let verb =
                head.tokens.get(head.start()).into_iter().chain(&tail.tokens).cloned().collect();
            let is_false_start = is_clear && (head.mood.is_plain() || is_strong);
            let readings = [tail.clone(), clause.with(verb)].into_iter().filter(|_| is_false_start);
            return readings
                .filter_map(|tail| self.plain_reading(&tail))
                .find(is_good)
                .map(Corrected::To);
        };
        // "Remind me to say sorry to Ann" is no change of mind.
        if !is_clear && self.best_template(clause).is_some_and(|whole| whole.fit == Fit::Good) {
            return None;
        }
        let mut last = drafts.pop()?;
        let call = [self.step(&last).call];
        let turn = Turn { previous: &call, ..*self };
        let pronoun =
            clause.language.spelling.token(clause.language.messages.pronoun.clone(), 0..0, false);
        let with_pronoun =
            clause.with([pronoun].into_iter().chain(tail.tokens.iter().cloned()).collect());
        let meant = turn.plain_reading(&tail).filter(is_good);
        let meant = meant.or_else(|| turn.amend(&call[0], &tail, false).map(|draft| vec![draft]));
        let meant = meant.or_else(|| turn.plain_reading(&with_pronoun).filter(is_good));
        let meant =
            meant.or_else(|| turn.amend(&call[0], &tail, is_strong).map(|draft| vec![draft]));
        match meant {
            Some(meant) => drafts.extend(meant),
            None if is_strong && !self.is_harmless(last.group) => {
                last.doubt = Some(Doubt::Meaning);
                drafts.push(last);
            }
            None => return None,
        }
        Some(Corrected::To(drafts))
    }
}

/// The conjunctions and pauses of a clause. A pause is an empty range.
fn separators(clause: &Clause) -> Vec<Range<usize>> {
    let (body, mut cuts) = (clause.body(), Vec::new());
    let mut at = body.start + 1;
    while at < body.end {
        let end = clause.language.skip(&[Role::And, Role::Then], &clause.tokens, at);
        if end > at || clause.tokens[at].after_pause {
            cuts.push(at..end);
        }
        at = end + 1;
    }
    cuts
}
