//! Filling a command's slots from a sentence that fits none of its templates.

use std::ops::Range;

use crate::clause::Clause;
use crate::draft::{Draft, Turn};
use crate::home::{Mention, Said, Target};
use crate::language::Role;
use crate::slots::{Kind, Moment, is_time, longest, moments, numbers};
use crate::template::{Cues, Fill, Filling};
use crate::vocabulary::{Group, Habits, Slot};
use crate::words::Key;

pub struct Extracted {
    pub draft: Draft,
    /// Words that neither the command's sentences nor its slots explain.
    pub strays: usize,
    /// A time or a duration was said that the command has no use for.
    pub is_timed: bool,
}

/// The kinds that are looked for, the least mistakable first.
const ORDER: [Kind; 11] = [
    Kind::Weekdays,
    Kind::Duration,
    Kind::NegativeDuration,
    Kind::DateTime,
    Kind::Devices,
    Kind::Area,
    Kind::Choice,
    Kind::Color,
    Kind::Percent,
    Kind::Number,
    Kind::Value,
];

struct Extraction<'a> {
    turn: &'a Turn<'a>,
    clause: &'a Clause<'a>,
    group: &'a Group,
    habits: &'a Habits,
    /// The words that a slot has taken, or that are mere courtesy.
    taken: Vec<bool>,
    filling: Filling,
}

impl Turn<'_> {
    pub fn extract(&self, clause: &Clause, index: usize) -> Option<Extracted> {
        let (group, body) = (self.group(index), clause.body());
        if group.slots.iter().all(|slot| group.arguments.contains_key(&slot.name))
            && !group.takes_devices()
        {
            return Some(Extracted {
                draft: self.draft(clause, index, &Vec::new(), None)?,
                strays: 0,
                is_timed: false,
            });
        }
        if Some(group.command) == self.vocabulary.fallback {
            return Some(Extracted {
                draft: self.unclaimed(clause.source)?,
                strays: 0,
                is_timed: false,
            });
        }
        let habits = &self.vocabulary.study().habits[group.command];
        let taken = (0..clause.len()).map(|at| !body.contains(&at)).collect();
        let mut extraction =
            Extraction { turn: self, clause, group, habits, taken, filling: Vec::new() };
        let open = || {
            group
                .slots
                .iter()
                .enumerate()
                .filter(|(_, slot)| !group.arguments.contains_key(&slot.name))
        };
        let mut target = None;
        for kind in ORDER {
            for (position, slot) in open().filter(|(_, slot)| slot.kind == kind) {
                match kind {
                    Kind::Devices if target.is_none() => {
                        target = Some(extraction.target(self.is_harmless(index)))
                    }
                    Kind::DateTime => extraction.moment(position),
                    // A group that takes a value says of which kind.
                    Kind::Value if !group.arguments.is_empty() => {}
                    _ => extraction.typed(position, slot),
                }
            }
        }
        let mut texts: Vec<_> = open().filter(|(_, slot)| slot.kind.is_free()).collect();
        // What a cue word points at is settled first; a required text then gets what is left.
        texts.sort_by_key(|(_, slot)| slot.required);
        // Of two optional texts, only a template can tell which is which.
        texts.dedup_by(|(_, later), (_, earlier)| !later.required && !earlier.required);
        texts.into_iter().for_each(|(position, slot)| extraction.text(position, slot));
        let free = || (0..clause.len()).filter(|&at| !extraction.taken[at]);
        let strays =
            free().filter(|&at| clause.is_content(at) && !habits.knows(clause.tokens[at].key));
        // An unknown verb or addressee leaves more in doubt than another word, as does no verb.
        let strays: usize = strays.map(|at| if at <= clause.start() + 1 { 2 } else { 1 }).sum();
        let strays = if free().all(|at| clause.past_fillers(at) > at) { 2 } else { strays };
        let is_timed = free().any(|at| is_time(clause, at));
        Some(Extracted {
            draft: self.draft(clause, index, &extraction.filling, target)?,
            strays,
            is_timed,
        })
    }
}

impl Extraction<'_> {
    fn is_free(&self, range: Range<usize>) -> bool {
        !self.taken[range].contains(&true)
    }

    fn take(&mut self, position: usize, fill: Fill, range: Range<usize>) {
        self.taken[range].fill(true);
        self.filling.push((Some(position), fill));
    }

    /// The first value of the slot's kind, or the last if it follows "from".
    fn typed(&mut self, position: usize, slot: &Slot) {
        let (clause, reader) = (self.clause, self.turn.reader(self.clause));
        let mut found = Vec::new();
        let mut at = 0;
        while at < clause.len() {
            let mut values = reader.values(slot.kind, at);
            // "A" alone is no number, nor is the "one" of "that one".
            values.retain(|(end, _)| {
                *end > at + 1 || !clause.is(Role::One, at) || *end < clause.len()
            });
            values.extend(
                slot.values.all_at(&clause.tokens, at).map(|(end, value)| (end, value.clone())),
            );
            values.retain(|(end, _)| self.is_free(at..*end));
            // Part of a number is no value, and "by ten" is not "to ten".
            let number_end = longest(numbers(clause, at)).map_or(at + 1, |(end, _)| end);
            let is_step = slot.required
                && at > 0
                && clause.is(Role::By, at - 1)
                && !matches!(slot.kind, Kind::Duration | Kind::NegativeDuration);
            let Some((end, value)) =
                longest(values).filter(|(end, _)| *end >= number_end && !is_step)
            else {
                at = number_end;
                continue;
            };
            found.push((at..end, value));
            at = end;
        }
        let is_old =
            |range: &Range<usize>| range.start > 0 && clause.is(Role::From, range.start - 1);
        let only_one = self.group.slots.iter().filter(|other| other.kind == slot.kind).count() == 1;
        let first = found.iter().position(|(range, _)| !(only_one && is_old(range))).unwrap_or(0);
        if let Some((range, value)) = found.into_iter().nth(first) {
            self.take(position, Fill::Value(value), range);
        }
    }

    fn moment(&mut self, position: usize) {
        let mut so_far = Moment::default();
        for at in 0..self.clause.len() {
            let mut found = moments(self.clause, at);
            found.retain(|(end, part)| {
                !part.bare && self.is_free(at..*end) && so_far.merge(*part).is_some()
            });
            let Some((end, part)) = longest(found) else { continue };
            let merged = so_far.merge(part).unwrap_or(so_far);
            if self.turn.calendar(self.group, &self.group.arguments).place(&merged).is_some() {
                so_far = merged;
                self.take(position, Fill::Words(Kind::DateTime, at..end), at..end);
            } else {
                // The rest of an impossible date is no time to go by.
                self.taken[at..end].fill(true);
                return self.filling.retain(|(slot, _)| *slot != Some(position));
            }
        }
    }

    /// Whatever names devices, with the unknown words that stand where a name would.
    fn target(&mut self, lenient: bool) -> Target {
        let (clause, home) = (self.clause, self.turn.home);
        let (mut all, mut at) = (Vec::new(), 0);
        while at < clause.len() {
            let mention =
                home.mention(clause, at).filter(|mention| self.is_free(mention.range.clone()));
            at = mention.as_ref().map_or(at + 1, |mention| mention.range.end);
            all.push(mention);
        }
        let said =
            |index: usize| all.get(index).and_then(Option::as_ref).map(|mention| &mention.said);
        let is_term = |index: usize| matches!(said(index), Some(Said::Term(_)));
        let is_own = |mention: &Mention| {
            mention.range.len() == 1 && self.habits.knows(clause.tokens[mention.range.start].key)
        };
        let terms = (0..all.len()).filter(|&index| is_term(index)).count();
        let mut kept: Vec<Mention> = Vec::new();
        for (index, mention) in
            all.iter().enumerate().filter_map(|(index, mention)| Some((index, mention.as_ref()?)))
        {
            let start = mention.range.start;
            let lead = (0..index).rev().find(|&before| !matches!(said(before), Some(Said::Filler)));
            let keep = match &mention.said {
                Said::Term(term) if term.place.is_some() => true,
                Said::Term(term) if term.noun.is_some() => {
                    let leads =
                        start == clause.start() || clause.past_fillers(start + 1) > start + 1;
                    !(terms > 1 && clause.is(Role::AlsoVerb, start) && leads && !is_term(index + 1))
                }
                Said::Term(_) => {
                    !is_own(mention) || is_term(index + 1) || (index > 0 && is_term(index - 1))
                }
                Said::Unknown => {
                    let follows = lead.is_some_and(|lead| {
                        matches!(said(lead), Some(Said::Preposition | Said::Except))
                    });
                    let numbers =
                        index > 0 && is_term(index - 1) && clause.tokens[start].is_digits();
                    let modifies = is_term(index + 1) && start > clause.start();
                    !is_time(clause, start)
                        && (modifies
                            || numbers
                            || (follows
                                && !lenient
                                && !clause.language.known.contains(&clause.tokens[start].key)))
                        && !is_own(mention)
                }
                Said::Except => {
                    kept.iter().any(|before| matches!(before.said, Said::Term(_) | Said::All))
                }
                Said::Pronoun => terms == 0 && !self.turn.previous_devices().is_empty(),
                _ => true,
            };
            if keep {
                kept.push(mention.clone());
            }
        }
        for mention in
            kept.iter().filter(|mention| !matches!(mention.said, Said::Preposition | Said::Filler))
        {
            self.taken[mention.range.clone()].fill(true);
        }
        Target::of(home, clause, kept, lenient)
    }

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

    fn text(&mut self, position: usize, slot: &Slot) {
        let clause = self.clause;
        if slot.kind == Kind::NumericText {
            let body = clause.body();
            if self.turn.reader(clause).ends(slot.kind, body.start).contains(&body.end) {
                self.take(position, Fill::Words(slot.kind, body.clone()), body);
            }
            return;
        }
        let Cues { before, after } = &self.habits.cues[position];
        let cue = |run: &Range<usize>| {
            let lead = (0..run.start).rev().find(|&at| clause.past_fillers(at) == at);
            let follows = lead.is_some_and(|at| before.contains(&clause.tokens[at].key));
            let precedes =
                clause.tokens.get(run.end).is_some_and(|token| after.contains(&token.key));
            usize::from(follows) + usize::from(precedes && clause.is_content(run.end))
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
