//! Values that have a shape to be found by: numbers, durations, colours, times.

use std::ops::Range;

use super::Extraction;
use crate::language::Role;
use crate::slots::{Kind, Moment, longest, moments, numbers};
use crate::tagger::Span;
use crate::template::Fill;
use crate::vocabulary::Slot;

impl Extraction<'_> {
    /// The value of the slot's kind that is `tagged`. Else the first, or the last if that follows "from".
    pub(super) fn typed(&mut self, position: usize, slot: &Slot, tagged: Option<&Span>) {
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
        let is_tagged = |range: &Range<usize>| {
            tagged.is_some_and(|it| it.words.start < range.end && range.start < it.words.end)
        };
        let first = found.iter().position(|(range, _)| is_tagged(range));
        let first =
            first.or(found.iter().position(|(range, _)| !(only_one && is_old(range)))).unwrap_or(0);
        if let Some((range, value)) = found.into_iter().nth(first) {
            self.take(position, Fill::Value(value), range);
        }
    }

    pub(super) fn moment(&mut self, position: usize) {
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
}
