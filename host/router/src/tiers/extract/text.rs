//! Free text, found by the words around it and by what the command's sentences never say.

use std::ops::Range;

use super::Extraction;
use crate::language::Role;
use crate::slots::Kind;
use crate::template::{Cues, Fill};
use crate::vocabulary::Slot;
use crate::words::Key;

impl Extraction<'_> {
    /// Runs of words that the command's own sentences don't account for.
    fn leftovers(&self, is_frame: impl Fn(Key) -> bool) -> Vec<Range<usize>> {
        let clause = self.clause;
        let is_frame = |at: usize| is_frame(clause.tokens[at].key);
        let asking = clause.inquiry_starts.last().copied().unwrap_or(0);
        let mut runs: Vec<Range<usize>> = Vec::new();
        for at in (asking..clause.len())
            .filter(|&at| !self.taken[at] && clause.is_content(at) && !is_frame(at))
        {
            let bridges = |at: usize| {
                let small = !is_frame(at) || clause.is(Role::And, at) || clause.is(Role::Of, at);
                !self.taken[at] && !clause.is_content(at) && small
            };
            match runs.last_mut() {
                Some(run) if (run.end..at).all(bridges) => run.end = at + 1,
                _ => runs.push(at..at + 1),
            }
        }
        runs
    }

    pub(super) fn text(&mut self, position: usize, slot: &Slot) {
        let clause = self.clause;
        if slot.kind == Kind::NumericText {
            let body = clause.body();
            if self.turn.reader(clause).ends(slot.kind, body.start).contains(&body.end) {
                self.take(position, Fill::Words(slot.kind, body.clone()), body);
            }
            return;
        }
        let Cues { before, after } = &self.habits.cues[position];
        let precedes = |run: &Range<usize>| {
            clause.is_content(run.end) && after.contains(&clause.tokens[run.end].key)
        };
        let cue = |run: &Range<usize>| {
            let lead = (0..run.start).rev().find(|&at| clause.past_fillers(at) == at);
            let follows = lead.is_some_and(|at| before.contains(&clause.tokens[at].key));
            usize::from(follows) + usize::from(precedes(run))
        };
        let is_name = |run: &Range<usize>| {
            self.turn.reader(clause).ends(Kind::Name, run.start).contains(&run.end)
        };
        let is_uncued = before.is_empty() && after.is_empty();
        // With only unmarked examples to go by, the value is first sought among words that none has.
        let mut runs =
            if is_uncued { self.leftovers(|word| self.habits.knows(word)) } else { Vec::new() };
        if runs.is_empty() && (slot.required || !is_uncued) {
            runs = self.leftovers(|word| self.habits.frame.contains(&word));
        }
        // An unknown first word is the verb of a paraphrase.
        let opens = |run: &Range<usize>| run.start == clause.start();
        for run in runs.iter_mut().filter(|run| opens(run)) {
            run.start =
                (run.start + 1..run.end).find(|&at| clause.is_content(at)).unwrap_or(run.end);
        }
        for run in runs.iter_mut().filter(|_| is_uncued && !slot.required) {
            if let Some(first) = run.clone().find(|&at| clause.is_proper_name(at)) {
                *run = first
                    ..(first..run.end).find(|&at| !clause.is_proper_name(at)).unwrap_or(run.end);
            }
        }
        // "For a picnic" names no town.
        let is_any = |run: &Range<usize>| run.start > 0 && clause.is(Role::Article, run.start - 1);
        runs.retain(|run| {
            slot.required || slot.kind != Kind::Name || !is_any(run) || precedes(run)
        });
        runs.retain(|run| !run.is_empty() && (slot.kind != Kind::Name || is_name(run)));
        runs.retain(|run| {
            cue(run) > 0 || slot.required || (is_uncued && self.group.slots.len() == 1)
        });
        if let Some(run) = runs
            .into_iter()
            .max_by_key(|run| (cue(run), clause.is_proper_name(run.start), run.len()))
            && slot.kind != Kind::Command
        {
            self.take(position, Fill::Words(slot.kind, run.clone()), run);
        }
    }
}
