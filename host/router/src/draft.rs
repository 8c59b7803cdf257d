//! From filled slots to a call: values, devices, and the question if something is unclear.

use std::ops::Range;

use jarvis_types::{Arguments, Call};
use serde_json::Value;

use crate::Context;
use crate::clause::Clause;
use crate::home::{DeviceIndex, Home, Lack, Resolution, Said, Target, Wanted};
use crate::language::Role;
use crate::slots::{Calendar, Kind, Reader};
use crate::template::{Fill, Filling};
use crate::tuning::*;
use crate::vocabulary::{Group, Slot, Vocabulary};

/// How well a reading fits the home, best first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    #[default]
    Good,
    /// The home has no device for it.
    Lacking,
    /// It may not be about devices at all.
    Doubtful,
}

/// One reading of a clause.
#[derive(Debug, Clone, Default)]
pub struct Draft {
    pub group: usize,
    pub arguments: Arguments,
    pub fit: Fit,
    pub cost: u32,
    pub certain: bool,
    /// The kind of device went unsaid.
    pub assumed: bool,
    /// A parameter whose devices are unclear, with the candidates.
    pub unclear: Option<(usize, Vec<DeviceIndex>)>,
    /// What the home lacks.
    pub lack: Option<String>,
    /// Free text in it has an "and" that might instead start another command.
    pub splittable: bool,
    /// Its template has more than one word of its own: "turn on", not just "open".
    pub telling: bool,
    pub doubt: Option<Doubt>,
    pub evidence: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Doubt {
    Meaning,
    /// It was asked for some other time, or on a condition, and can only be done now.
    Timing,
}

impl Draft {
    pub fn refusal(&self) -> Option<&String> {
        self.lack.as_ref().filter(|_| self.unclear.is_none())
    }
}

/// All that stays the same while one request is read.
#[derive(Clone, Copy)]
pub struct Turn<'a> {
    pub vocabulary: &'a Vocabulary,
    pub home: &'a Home,
    pub context: &'a Context,
    /// The calls that "it" refers to: the last turn's, or this sentence's so far.
    pub previous: &'a [Call],
    /// Set while reading a command inside a command.
    pub nested: bool,
}

impl<'a> Turn<'a> {
    pub fn reader<'c>(&self, clause: &'c Clause) -> Reader<'c>
    where
        'a: 'c,
    {
        Reader { clause, home: self.home, room: self.context.room.as_deref() }
    }

    pub fn group(&self, index: usize) -> &'a Group {
        &self.vocabulary.groups[index]
    }

    pub fn is_harmless(&self, group: usize) -> bool {
        self.vocabulary.commands[self.group(group).command].harmless
    }

    pub fn command_name(&self, group: usize) -> &'a str {
        &self.vocabulary.commands[self.group(group).command].spec.name
    }

    pub fn calendar(&self, group: &Group, arguments: &Arguments) -> Calendar<'a> {
        let repeats = group
            .slots
            .iter()
            .any(|slot| slot.kind == Kind::Weekdays && arguments.contains_key(&slot.name));
        Calendar { now: &self.context.now, hours: group.hours, repeats, day: None }
    }

    pub fn wanted(&self, index: usize) -> Wanted<'a> {
        let group = self.group(index);
        Wanted {
            can: group.filter.can.as_deref(),
            domains: &group.filter.domains,
            assume: group.assume,
            everywhere: group.filter.everywhere,
            harmless: self.is_harmless(index),
            room: self.context.room.as_deref(),
            ..Wanted::default()
        }
    }

    pub fn devices_in(&self, value: Option<&Value>) -> Vec<DeviceIndex> {
        let ids = value.and_then(Value::as_array).into_iter().flatten();
        ids.filter_map(|id| self.home.index_of(id.as_str()?)).collect()
    }

    /// The devices of the latest call that had any.
    pub fn previous_devices(&self) -> Vec<DeviceIndex> {
        let of_call = |call: &Call| {
            call.arguments.values().flat_map(|value| self.devices_in(Some(value))).collect()
        };
        self.previous
            .iter()
            .rev()
            .map(of_call)
            .find(|devices: &Vec<_>| !devices.is_empty())
            .unwrap_or_default()
    }

    /// Reads the filled slots. `target` stands in for the words of a devices parameter.
    pub fn draft(
        &self,
        clause: &Clause,
        index: usize,
        filling: &Filling,
        mut target: Option<Target>,
    ) -> Option<Draft> {
        let (group, reader) = (self.group(index), self.reader(clause));
        let mut draft = Draft {
            group: index,
            arguments: group.arguments.clone(),
            certain: true,
            ..Draft::default()
        };
        draft.cost = if group.last_resort { COST_LAST_RESORT } else { 0 };
        draft.doubt = group.confirm.then_some(Doubt::Meaning);
        let mut spread: Vec<(Option<Kind>, Vec<Range<usize>>)> =
            vec![(None, Vec::new()); group.slots.len()];
        let mut said = vec![false; group.slots.len()];
        for (slot, fill) in filling {
            let value = match (slot, fill) {
                (_, Fill::Value(value)) => Some(value.clone()),
                (_, Fill::Words(Kind::Devices, range))
                    if self.swallows_verb(clause, range.start) =>
                {
                    return None;
                }
                (_, Fill::Words(Kind::DeviceName, range)) => {
                    let device = self.home.named(clause, range.clone(), &self.wanted(index))?;
                    let wants_ids =
                        slot.is_some_and(|slot| group.slots[slot].kind == Kind::Devices);
                    Some(if wants_ids {
                        [device.id.as_str()].into()
                    } else {
                        device.name.as_str().into()
                    })
                }
                (Some(slot), Fill::Words(kind @ (Kind::Devices | Kind::DateTime), range)) => {
                    spread[*slot].0 = Some(*kind);
                    spread[*slot].1.push(range.clone());
                    continue;
                }
                (_, Fill::Words(Kind::Devices | Kind::DateTime, _)) => continue,
                (_, Fill::Words(kind, range)) => {
                    self.read_words(clause, *kind, range.clone(), &mut draft)?
                }
            };
            let (Some(slot), Some(value)) = (*slot, value) else { continue };
            let earlier = draft.arguments.insert(group.slots[slot].name.clone(), value.clone());
            if std::mem::replace(&mut said[slot], true) && earlier != Some(value) {
                return None;
            }
        }
        for (position, (slot, (kind, ranges))) in group.slots.iter().zip(&spread).enumerate() {
            if *kind == Some(Kind::DateTime) {
                let time = self.calendar(group, &draft.arguments).place(&reader.moment(ranges)?)?;
                draft.arguments.insert(slot.name.clone(), time.into());
            } else if slot.kind == Kind::Devices && !draft.arguments.contains_key(&slot.name) {
                let harmless = self.is_harmless(index);
                let target = target
                    .take()
                    .unwrap_or_else(|| Target::read(self.home, clause, ranges, harmless));
                if slot.required || group.assume.is_some() || !target.parts.is_empty() {
                    let previous = self.previous_devices();
                    let wanted = Wanted { previous: &previous, ..self.wanted(index) };
                    self.settle_devices(
                        &mut draft,
                        position,
                        self.home.resolve(clause, &target, &wanted),
                    )?;
                }
            } else if slot.required && !draft.arguments.contains_key(&slot.name) {
                draft.cost += COST_MISSING_ARGUMENT;
            }
        }
        Some(draft)
    }

    /// "Make the lamp red" is not about a device called "make lamp".
    fn swallows_verb(&self, clause: &Clause, at: usize) -> bool {
        let first =
            (at <= clause.start()).then(|| self.home.mention(clause, clause.start())).flatten();
        first.is_some_and(|word| {
            matches!(word.said, Said::Unknown)
                && self.vocabulary.template_words.contains(&clause.tokens[word.range.start].key)
        })
    }

    /// `Some(None)` when the words only stand in for a value.
    fn read_words(
        &self,
        clause: &Clause,
        kind: Kind,
        range: Range<usize>,
        draft: &mut Draft,
    ) -> Option<Option<Value>> {
        let reader = self.reader(clause);
        if kind == Kind::Command {
            let inner = (!self.nested).then(|| clause.part(range.clone()))?;
            let inner = Turn { nested: true, ..*self }.best_template(&inner)?;
            let asks_for_more = self
                .missing_slot(&inner)
                .is_some_and(|slot| inner.unclear.as_ref().is_none_or(|unclear| unclear.0 != slot));
            if inner.fit != Fit::Good
                || inner.lack.is_some()
                || asks_for_more
                || self.is_harmless(inner.group)
            {
                return None;
            }
            // In "announce that we leave in ten minutes" the delay is part of the message.
            let ends_it = |slot: &Slot| {
                let text = inner.arguments.get(&slot.name).and_then(Value::as_str);
                slot.kind == Kind::Message
                    && text.is_some_and(|text| clause.quote(range.clone()).ends_with(text))
            };
            if !clause.is_finished(range.end) && self.group(inner.group).slots.iter().any(ends_it) {
                return None;
            }
            draft.cost += inner.cost + 1;
        } else if kind.is_free() {
            // In "clear list" the first word is a verb, not the list's name.
            if range.start <= clause.start()
                && kind != Kind::NumericText
                && clause.tokens[range.clone()]
                    .iter()
                    .any(|word| self.vocabulary.template_words.contains(&word.key))
            {
                return None;
            }
            draft.cost += COST_FREE_WORD * range.len() as u32;
            let links = |at| {
                clause.is(Role::And, at)
                    || clause.is(Role::Then, at)
                    || (at > range.start && clause.tokens[at].after_pause)
            };
            draft.splittable |= kind != Kind::Message && range.clone().any(links);
            if reader.is_placeholder(range.clone()) {
                return Some(None);
            }
        }
        reader.value(kind, range).map(Some)
    }

    /// Puts what was found into the draft. `None` when the reading is better dropped.
    pub fn settle_devices(
        &self,
        draft: &mut Draft,
        slot: usize,
        resolution: Resolution,
    ) -> Option<()> {
        let name = &self.group(draft.group).slots[slot].name;
        draft.arguments.remove(name);
        match resolution {
            Resolution::Found(found) => {
                let costs = [
                    (found.assumed, COST_ASSUMED_KIND),
                    (found.partial, COST_PARTIAL_NAME),
                    (found.near, COST_NEAR_NAME),
                ];
                draft.cost +=
                    costs.iter().filter(|(applies, _)| *applies).map(|(_, cost)| cost).sum::<u32>();
                draft.certain = !(found.partial || found.near || found.by_pronoun);
                draft.assumed = found.assumed;
                let ids = found.devices.iter().map(|&device| self.home.device(device).id.clone());
                draft.arguments.insert(name.clone(), ids.collect());
                return Some(());
            }
            // With nothing before it, the "it" of "is it late" is no device.
            Resolution::Ambiguous(options)
                if options.is_empty() && self.is_harmless(draft.group) =>
            {
                return None;
            }
            Resolution::Ambiguous(options) => {
                draft.cost += COST_AMBIGUOUS;
                draft.unclear = Some((slot, options));
            }
            Resolution::Lacking(Lack::Meaning | Lack::Name | Lack::Ability, ..)
                if self.is_harmless(draft.group) =>
            {
                return None;
            }
            Resolution::Lacking(lack, message, options) => {
                (draft.fit, draft.cost) = match lack {
                    Lack::Room => (Fit::Good, draft.cost + COST_ABSENT_ROOM),
                    Lack::Meaning => (Fit::Doubtful, draft.cost),
                    _ => {
                        (Fit::Lacking, draft.cost + u32::from(options.is_empty()) * COST_AMBIGUOUS)
                    }
                };
                draft.lack = Some(message).filter(|message| !message.is_empty());
                // An unknown name may have been misheard, so it is worth asking for again.
                draft.unclear =
                    (!options.is_empty() || lack == Lack::Meaning).then_some((slot, options));
            }
        }
        draft.certain = false;
        Some(())
    }

    pub fn missing_slot(&self, draft: &Draft) -> Option<usize> {
        self.group(draft.group)
            .slots
            .iter()
            .position(|slot| slot.required && !draft.arguments.contains_key(&slot.name))
    }
}
