//! Free text, found by the words around it and by what the command's sentences never say.

use std::ops::Range;

use super::Extraction;
use crate::language::Role;
use crate::slots::Kind;
use crate::tagger::Marked;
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

    /// Fills the texts that no example marks.
    pub(super) fn unmarked_texts(&mut self) {
        let is_unmarked =
            |(at, slot): &(usize, &Slot)| slot.kind.is_free() && self.habits.marked[*at].count == 0;
        let mut texts: Vec<_> = self.open().filter(is_unmarked).collect();
        // What a cue word points at is settled first; a required text then gets what is left.
        texts.sort_by_key(|(_, slot)| slot.required);
        // Of two optional texts, only a mark, a list or a template can tell which is which.
        let has_list = |at| self.turn.list(self.index, at).is_some();
        texts.dedup_by(|(at, later), (_, earlier)| {
            !later.required && !earlier.required && !has_list(*at)
        });
        for (position, slot) in texts {
            if let Some(run) = self.cued(position, slot) {
                self.take(position, Fill::Words(slot.kind, run.clone()), run);
            }
        }
    }

    /// The whole of a sum, or else the number alone, with its letters.
    fn numeric_runs(&self, is_sum: bool) -> Vec<Range<usize>> {
        let (clause, body) = (self.clause, self.clause.body());
        if is_sum {
            let is_numeric =
                self.turn.reader(clause).ends(Kind::NumericText, body.start).contains(&body.end);
            return Vec::from_iter(is_numeric.then_some(body));
        }
        let runs = body.clone().flat_map(|start| (start + 1..=body.end).map(move |end| start..end));
        let is_code = |run: &Range<usize>| {
            clause.is_content(run.start)
                && self.is_free(run.clone())
                && Marked::is_code(clause, run.clone())
        };
        runs.filter(is_code).collect()
    }

    /// The likeliest words for a text by rules of thumb.
    pub(super) fn cued(&self, position: usize, slot: &Slot) -> Option<Range<usize>> {
        let clause = self.clause;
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
        let (listed, marked) = (self.listed(position), self.habits.marked[position]);
        if slot.kind == Kind::NumericText || marked.are_codes() {
            let sums = self.habits.sums;
            let is_sum =
                listed.is_empty() && !marked.are_codes() && (sums > 0 || (is_uncued && sums == 0));
            let runs = self.numeric_runs(is_sum).into_iter().chain(listed);
            return runs.rev().max_by_key(|run| (cue(run), run.len()));
        }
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
        let runs = runs.into_iter().chain(listed.clone()).filter(|_| slot.kind != Kind::Command);
        runs.max_by_key(|run| {
            (cue(run), listed.contains(run), clause.is_proper_name(run.start), run.len())
        })
    }
}
