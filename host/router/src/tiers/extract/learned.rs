//! The values of the parameters that examples mark, as the command's tagger finds them.

use std::ops::Range;

use super::Extraction;
use crate::slots::{Kind, moments};
use crate::tagger::{Marked, Span, Tags};
use crate::template::Fill;
use crate::tuning::*;
use crate::vocabulary::Slot;

/// What is known of one parameter's value beside the tagger's scores.
struct Prior {
    /// For each word, where a value that starts there may end.
    ends: Vec<Vec<usize>>,
    /// Runs of words, each with what speaks for it.
    runs: Vec<(Range<usize>, f32)>,
    /// The same for each word, and for a value that starts or ends at it.
    words: Vec<f32>,
    edges: Vec<f32>,
}

impl Extraction<'_> {
    /// The tagger's reading of the words that are not yet taken, and its lead over the next.
    pub(super) fn tagged(&self, tags: &Tags, with_types: bool) -> (Vec<Span>, f32) {
        let mut priors: Vec<Option<Prior>> = self.group.slots.iter().map(|_| None).collect();
        for (position, slot) in self.open().filter(|(position, _)| tags.learns(*position)) {
            let is_wanted =
                if slot.kind.is_free() { slot.kind != Kind::Command } else { with_types };
            priors[position] = is_wanted.then(|| self.prior(position, slot, with_types));
        }
        tags.best(|Span { slot, words }| {
            let prior =
                priors[*slot].as_ref().filter(|it| it.ends[words.start].contains(&words.end))?;
            // Whether "the" belongs to a value is the tagger's to say.
            let starts = words.start..=self.clause.past_fillers(words.start);
            let same = prior
                .runs
                .iter()
                .filter(|(run, _)| run.end == words.end && starts.contains(&run.start));
            let inside: f32 = prior.words[words.clone()].iter().sum();
            let edge = prior.edges[words.start].max(prior.edges[words.end - 1]);
            Some(same.map(|(run, each)| each * run.len() as f32).sum::<f32>() + inside + edge)
        })
    }

    fn prior(&self, position: usize, slot: &Slot, with_types: bool) -> Prior {
        let (clause, reader, body) =
            (self.clause, self.turn.reader(self.clause), self.clause.body());
        let (listed, is_text) = (self.listed(position), slot.kind.is_free());
        let is_coded = is_text && self.habits.marked[position].are_codes();
        let ends = |start: usize| {
            let mut ends = match slot.kind {
                Kind::Name | Kind::NumericText => reader.ends(slot.kind, start),
                _ => (start + 1..=clause.len()).collect(),
            };
            // A courtesy may be part of a title.
            let taken = (start..clause.len()).find(|at| self.taken[*at] && body.contains(at));
            ends.retain(|&end| {
                taken.is_none_or(|at| end <= at) && (!is_coded || self.may_be_code(start..end))
            });
            ends.extend(listed.iter().filter(|run| run.start == start).map(|run| run.end));
            ends
        };
        // Rules of thumb count for less, the more there was to learn from.
        let marks: usize = self.habits.marked.iter().map(|marked| marked.count).sum();
        let weakness = MARKS_TO_TRUST / (MARKS_TO_TRUST + marks as f32);
        let hinted = self.hint.spans.iter().filter(|span| span.slot == position);
        let mut runs: Vec<_> =
            hinted.map(|span| (span.words.clone(), FAVOUR_HINTED * weakness)).collect();
        runs.sort_by_key(|(run, _)| (run.start, run.end));
        runs.dedup();
        runs.extend(listed.iter().map(|run| (run.clone(), FAVOUR_LISTED)));
        let cued = (is_text && !with_types).then(|| self.cued(position, slot));
        runs.extend(cued.flatten().map(|run| (run, FAVOUR_CUED * weakness)));

        let strangeness = |at: usize| {
            let is_strange = is_text && at > clause.start() && self.is_stray(at);
            f32::from(is_strange) * (1.0 + f32::from(clause.is_proper_name(at)))
        };
        let name = clause.language.spelling.keys(&slot.name);
        let is_name = |at: Option<usize>| {
            at.and_then(|at| clause.tokens.get(at)).is_some_and(|it| name == [it.key])
        };
        // "From Oslo", "route 7", "two adults": the parameter's name stands beside its value.
        let is_named = |at: usize| {
            let before = (0..at).rfind(|&before| clause.past_fillers(before) == before);
            !is_name(Some(at))
                && (is_name(before) || is_name(Some(at + 1)) && clause.is_content(at + 1))
        };
        // The name of another parameter starts that one's part of the sentence.
        let names_another = |at: usize| {
            let others = self.group.slots.iter().filter(|other| other.name != slot.name);
            others
                .map(|other| clause.language.spelling.keys(&other.name))
                .any(|name| name == [clause.tokens[at].key])
        };
        let each = |favour: &dyn Fn(usize) -> f32| {
            (0..clause.len()).map(|at| weakness * favour(at)).collect()
        };
        Prior {
            ends: (0..clause.len()).map(ends).collect(),
            runs,
            words: each(&|at| {
                FAVOUR_STRANGE * strangeness(at) - FAVOUR_NAMED * f32::from(names_another(at))
            }),
            edges: each(&|at| FAVOUR_NAMED * f32::from(is_named(at))),
        }
    }

    /// Neither the 5 of "X5" nor, where the command takes a time, that of "at 5".
    fn may_be_code(&self, words: Range<usize>) -> bool {
        let (clause, tokens) = (self.clause, &self.clause.tokens);
        let is_joined = |at: usize| {
            (1..tokens.len()).contains(&at) && tokens[at - 1].span.end == tokens[at].span.start
        };
        let is_clock = |at: usize| {
            let mut found = moments(clause, at).into_iter();
            found.any(|(end, it)| end > words.start && it.clock.is_some() && !it.bare)
        };
        let takes_time = self.open().any(|(_, slot)| slot.kind == Kind::DateTime);
        let is_time = takes_time && (words.start.saturating_sub(1)..=words.start).any(is_clock);
        let is_part = is_joined(words.start) || is_joined(words.end);
        Marked::is_code(clause, words) && !is_time && !is_part
    }

    /// Takes the tagger's texts, and gives their lead over any other reading.
    pub(super) fn learned_texts(&mut self, tags: &Tags) -> f32 {
        let (spans, lead) = self.tagged(tags, false);
        for Span { slot, words } in spans {
            let is_value = self.habits.marked[slot].has_placeholder
                || !self.clause.is_placeholder(words.clone());
            let value =
                self.turn.reader(self.clause).value(self.group.slots[slot].kind, words.clone());
            match value.filter(|_| is_value) {
                Some(value) => self.take(slot, Fill::Value(value), words),
                None => self.taken[words].fill(true),
            }
        }
        lead
    }

    /// The words in which a typed parameter is not looked for, since they are another's.
    pub(super) fn reserved(&self, spans: &[Span], position: usize) -> Vec<usize> {
        let (clause, reader) = (self.clause, self.turn.reader(self.clause));
        let is_sure = |Span { slot, words }: &&Span| {
            let other = &self.group.slots[*slot];
            let is_typed = |at| {
                !reader.ends(other.kind, at).is_empty()
                    || other.values.at(&clause.tokens, at).is_some()
            };
            match other.kind.is_free() {
                // A tagger that has never seen a time cannot tell one from the end of a text.
                true => {
                    self.habits.marked[position].count > 1
                        || self.habits.marked[*slot].are_codes()
                        || self.listed(*slot).iter().any(|run| run.end == words.end)
                }
                false => words.clone().any(is_typed),
            }
        };
        let others = spans.iter().filter(|span| span.slot != position).filter(is_sure);
        others.flat_map(|span| span.words.clone()).filter(|&at| !self.taken[at]).collect()
    }

    /// The names from a parameter's list that are said, other than by chance.
    pub(super) fn listed(&self, slot: usize) -> Vec<Range<usize>> {
        let clause = self.clause;
        let is_telling = |at: usize| {
            clause.is_content(at) && !self.habits.frame.contains(&clause.tokens[at].key)
        };
        let mut runs = self.turn.listed_runs(clause, self.index, slot);
        runs.retain(|run| self.is_free(run.clone()) && run.clone().any(is_telling));
        runs
    }
}
