//! A change of mind in mid-sentence.

use crate::Reply;
use crate::clause::Clause;
use crate::conversation::reply_of;
use crate::draft::{Doubt, Draft, Fit};
use crate::language::Role;
use crate::turn::Turn;

pub enum Corrected {
    To(Vec<Draft>),
    Withdrawn,
}

impl Turn<'_> {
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
        let is_called_off = tail.body().is_empty() || reply_of(&tail).is_some_and(Reply::declines);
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

        // "Cancel the alarm, no, the timer": the last words are swapped.
        let swapped = |count: usize| {
            let kept = head
                .tokens
                .get(..head.len().checked_sub(count)?)
                .filter(|kept| kept.len() > head.start())?;
            self.best_template(&clause.with([kept, &tail.tokens].concat()))
                .filter(|draft| draft.fit == Fit::Good && !draft.splittable)
        };
        let meant = meant.or_else(|| {
            swapped(tail.body().len()).filter(|_| drafts.is_empty()).map(|draft| vec![draft])
        });
        let meant =
            meant.or_else(|| turn.amend(&call[0], &tail, is_strong).map(|draft| vec![draft]));
        match meant {
            Some(meant) => drafts.extend(meant),
            None if !self.is_harmless(last.group)
                && (is_strong || self.best_template(clause).is_none()) =>
            {
                last.doubt = Some(Doubt::Meaning);
                drafts.push(last);
            }
            None => return None,
        }
        Some(Corrected::To(drafts))
    }
}
