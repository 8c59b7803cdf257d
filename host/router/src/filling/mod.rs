//! From filled slots to a draft: the values, what they cost, and whether they make sense.

mod command;
mod devices;

use std::ops::Range;

use jarvis_types::Call;
use jiff::SignedDuration;
use serde_json::Value;

use crate::clause::Clause;
use crate::draft::{Doubt, Draft};
use crate::home::{Resolution, Target, Wanted};
use crate::language::Role;
use crate::slots::{Kind, Moment, moments, period_of, written};
use crate::template::{Fill, Filling};
use crate::tuning::{COST_FREE_WORD, COST_LAST_RESORT, COST_MAY_BE_HOUR, COST_MISSING_ARGUMENT};
use crate::turn::Turn;

/// "Open the blinds at eight" is likelier to give a time than a position.
fn may_be_hour(clause: &Clause, range: Range<usize>) -> bool {
    let is_hour = |(end, moment): (usize, Moment)| {
        end == range.end && moment.clock.is_some_and(|clock| !clock.exact)
    };
    let link = range.start.checked_sub(1).filter(|&at| clause.is(Role::ClockLink, at));
    link.is_some_and(|at| moments(clause, at).into_iter().any(is_hour))
}

impl Turn<'_> {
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
        let mut after_devices = None;
        for (slot, fill) in filling {
            let value = match (slot, fill) {
                // Its "it" means the devices before it, so those are found first.
                (Some(slot), Fill::Words(Kind::Command, range))
                    if group.standing && spread.iter().any(|it| it.0 == Some(Kind::Devices)) =>
                {
                    after_devices = Some((*slot, range.clone()));
                    continue;
                }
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
            if said[position] {
                self.settle_value(&mut draft, position);
            }
            if *kind == Some(Kind::DateTime) {
                let time = self.calendar(group, &draft.arguments).place(&reader.moment(ranges)?)?;
                draft.arguments.insert(slot.name.clone(), time.into());
            } else if slot.kind == Kind::Devices && !draft.arguments.contains_key(&slot.name) {
                let harmless = self.is_harmless(index);
                let target = target
                    .take()
                    .unwrap_or_else(|| Target::read(self.home, clause, ranges, harmless));
                if slot.required || group.assume.is_some() || !target.parts.is_empty() {
                    let ordered = Some(draft.ordered.clone()).filter(|all| !all.is_empty());
                    let previous = ordered.unwrap_or_else(|| self.previous_devices());
                    let wanted = Wanted { previous: &previous, ..self.wanted(index) };
                    let resolution = self.home.resolve(clause, &target, &wanted);
                    let is_named = target.parts.iter().any(|part| part.has_thing())
                        && !matches!(resolution, Resolution::Lacking(..));
                    (is_named || !group.filter.named).then_some(())?;
                    self.settle_devices(&mut draft, position, resolution)?;
                }
            } else if slot.kind == Kind::DateTime
                && let Some(first) = self.first_repeat(&draft)
            {
                draft.arguments.entry(slot.name.clone()).or_insert(first.into());
            } else if slot.required && !said[position] && !draft.arguments.contains_key(&slot.name)
            {
                draft.cost += COST_MISSING_ARGUMENT;
            }
        }
        if let Some((slot, range)) = after_devices {
            let previous = &[Call { arguments: draft.arguments.clone(), ..Call::default() }];
            let order = Turn { previous, ..*self }.read_command(clause, range, &mut draft)?;
            draft.arguments.insert(group.slots[slot].name.clone(), order.into());
        }
        Some(draft)
    }

    /// "Every two hours" needs no time of day: it starts in two hours.
    fn first_repeat(&self, draft: &Draft) -> Option<String> {
        let slot =
            self.group(draft.group).slots.iter().find(|slot| slot.kind == Kind::Recurrence)?;
        let seconds = period_of(draft.arguments.get(&slot.name)?.as_str()?)?;
        Some(written(&self.context.now.checked_add(SignedDuration::from_secs(seconds)).ok()?))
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
            return self.read_command(clause, range, draft).map(|text| Some(text.into()));
        }
        if kind.is_free() {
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
            if clause.is_placeholder(range.clone()) {
                return Some(None);
            }
        }
        if matches!(kind, Kind::Percent | Kind::Number) && may_be_hour(clause, range.clone()) {
            draft.cost += COST_MAY_BE_HOUR;
        }
        reader.value(kind, range).map(Some)
    }
}
