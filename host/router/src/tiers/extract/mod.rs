//! Filling a command's slots from a sentence that fits none of its templates.

mod learned;
mod target;
mod text;
mod unused;
mod values;

use std::ops::Range;

use super::hints::Hint;
use crate::clause::Clause;
use crate::draft::Draft;
use crate::home::Target;
use crate::language::Role;
use crate::slots::{Kind, is_time};
use crate::tagger::Tags;
use crate::template::{Fill, Filling};
use crate::turn::Turn;
use crate::vocabulary::{Group, Habits, Slot};
pub use unused::Unused;

#[derive(Default)]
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
    /// How far the tagger's reading is ahead of its next best.
    pub lead: f32,
    /// The words of the marked example that the sentence repeats with other values.
    pub hinted: usize,
    /// The words that are part of a value.
    pub valued: Vec<bool>,
    /// Some value is said just as its list has it.
    pub is_listed: bool,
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
    index: usize,
    group: &'a Group,
    hint: Hint,
    habits: &'a Habits,
    /// The words that a slot has taken, or that are mere courtesy.
    taken: Vec<bool>,
    filling: Filling,
}

impl Turn<'_> {
    /// Without `tags`, marked values are found by their spellings alone.
    pub fn extract(&self, clause: &Clause, index: usize, tags: Option<&Tags>) -> Option<Extracted> {
        let (group, body) = (self.group(index), clause.body());
        if Some(group.command) == self.vocabulary.fallback {
            return Some(Extracted {
                draft: self.unclaimed(clause.source)?,
                ..Extracted::default()
            });
        }
        let habits = &self.vocabulary.study().habits[group.command];
        let tags = tags.cloned().or_else(|| self.vocabulary.tags(group.command, clause, None));
        let hint = tags.as_ref().map(|_| self.hint(clause, index)).unwrap_or_default();
        let taken = (0..clause.len()).map(|at| !body.contains(&at)).collect();
        let mut extraction = Extraction {
            turn: self,
            clause,
            index,
            group,
            hint,
            habits,
            taken,
            filling: Vec::new(),
        };
        let target = extraction.types(tags.as_ref());
        let typed = extraction.taken.clone();
        let lead = tags.as_ref().map_or(f32::MAX, |tags| extraction.learned_texts(tags));
        extraction.unmarked_texts();
        let free = || (0..clause.len()).filter(|&at| !extraction.taken[at]);
        let strays = free().filter(|&at| extraction.is_stray(at));
        let is_foreign = |at: usize| {
            let (commands, all) = (&self.vocabulary.commands, &self.vocabulary.study().habits);
            let mut kin = commands.iter().zip(all).filter(|(it, _)| it.source == group.source);
            !kin.any(|(_, habits)| habits.knows(clause.tokens[at].key))
        };
        if strays.clone().any(|at| extraction.hint.misfits.contains(&at) && is_foreign(at)) {
            return None;
        }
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
            .filter(|&at| !typed[at] && extraction.is_stray(at) && !is_cued(at))
            .count();
        let has_slots = extraction.open().next().is_some() || group.takes_devices();
        let strays = if has_slots { strays } else { 0 };
        let is_timed = has_slots && free().any(|at| is_time(clause, at));
        Some(Extracted {
            draft: self.draft(clause, index, &extraction.filling, target)?,
            strays,
            foreign,
            is_timed,
            unused: extraction.unused(),
            lead,
            is_listed: extraction.open().any(|(slot, _)| {
                let mut runs = self.listed_runs(clause, index, slot).into_iter();
                runs.any(|mut run| run.all(|at| extraction.taken[at]))
            }),
            hinted: extraction.hint.words,
            valued: (0..clause.len())
                .map(|at| extraction.taken[at] && body.contains(&at))
                .collect(),
        })
    }
}

impl<'a> Extraction<'a> {
    /// The slots that the group does not fill itself.
    fn open(&self) -> impl Iterator<Item = (usize, &'a Slot)> + use<'a> {
        let group = self.group;
        group.slots.iter().enumerate().filter(|(_, slot)| !group.arguments.contains_key(&slot.name))
    }

    /// Types keep their parsers, and the tagger says which reading is which parameter's.
    fn types(&mut self, tags: Option<&Tags>) -> Option<Target> {
        let tags = tags.filter(|_| self.open().any(|(_, slot)| !slot.kind.is_free()));
        let (spans, mut target) =
            (tags.map(|tags| self.tagged(tags, true).0).unwrap_or_default(), None);
        for kind in ORDER {
            for (position, slot) in self.open().filter(|(_, slot)| slot.kind == kind) {
                let reserved = self.reserved(&spans, position);
                reserved.iter().for_each(|&at| self.taken[at] = true);
                match kind {
                    Kind::Devices if target.is_none() => {
                        target = Some(self.target(self.turn.is_harmless(self.index)))
                    }
                    Kind::DateTime => self.moment(position),
                    // A group that takes a value says of which kind.
                    Kind::Value if !self.group.arguments.is_empty() => {}
                    _ => self.typed(position, slot, spans.iter().find(|it| it.slot == position)),
                }
                reserved.iter().for_each(|&at| self.taken[at] = false);
            }
        }
        target
    }

    /// Whether a word is telling, and in none of the command's sentences.
    fn is_stray(&self, at: usize) -> bool {
        self.clause.is_content(at) && !self.habits.knows(self.clause.tokens[at].key)
    }

    fn is_free(&self, range: Range<usize>) -> bool {
        !self.taken[range].contains(&true)
    }

    fn take(&mut self, position: usize, fill: Fill, range: Range<usize>) {
        self.taken[range].fill(true);
        self.filling.push((Some(position), fill));
    }
}
