//! Filling a command's slots from a sentence that fits none of its templates.

mod target;
mod text;
mod unused;
mod values;

use std::ops::Range;

use crate::clause::Clause;
use crate::draft::Draft;
use crate::language::Role;
use crate::slots::{Kind, is_time};
use crate::template::{Fill, Filling};
use crate::turn::Turn;
use crate::vocabulary::{Group, Habits};
pub use unused::Unused;

pub struct Extracted {
    pub draft: Draft,
    /// Words that neither the command's sentences nor its slots explain.
    pub strays: usize,
    /// The same with no weights, and with text that no preposition or capital shows to be a value.
    pub foreign: usize,
    /// A time or a duration was said that the command has no use for.
    pub is_timed: bool,
    /// The first words that matter and that no slot took.
    pub unused: Option<(Unused, Range<usize>)>,
}

/// The kinds that are looked for, the least mistakable first.
const ORDER: [Kind; 12] = [
    Kind::Recurrence,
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
        if Some(group.command) == self.vocabulary.fallback {
            return Some(Extracted {
                draft: self.unclaimed(clause.source)?,
                strays: 0,
                foreign: 0,
                is_timed: false,
                unused: None,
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
        let typed = extraction.taken.clone();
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
        let is_cued = |at: usize| {
            let lead = (0..at).rfind(|&before| {
                !clause.is_content(before) && clause.past_fillers(before) == before
            });
            extraction.taken[at]
                && (clause.is_proper_name(at)
                    || lead.is_some_and(|lead| clause.is(Role::Preposition, lead)))
        };
        let asked = clause.inquiry_starts.last().copied().unwrap_or(0);
        let foreign = (asked..clause.len())
            .filter(|&at| {
                !typed[at]
                    && clause.is_content(at)
                    && !habits.knows(clause.tokens[at].key)
                    && !is_cued(at)
            })
            .count();
        let has_slots = open().next().is_some() || group.takes_devices();
        let strays = if has_slots { strays } else { 0 };
        let is_timed = has_slots && free().any(|at| is_time(clause, at));
        Some(Extracted {
            draft: self.draft(clause, index, &extraction.filling, target)?,
            strays,
            foreign,
            is_timed,
            unused: extraction.unused(),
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
}
