//! Orders that leave out what they share with another, written out and read again.

use crate::clause::Clause;
use crate::draft::{Draft, Fit};
use crate::language::{Role, fill};
use crate::slots::{Kind, durations, longest, moments, numbers};
use crate::tuning::MOST_SEPARATORS;
use crate::turn::Turn;

impl Turn<'_> {
    /// A reading that lacks nothing, of words that were put together here.
    fn complete_reading(&self, text: &str) -> Option<Draft> {
        let draft = self.best_template(&Clause::heard(self.vocabulary.language, text))?;
        let is_whole = draft.fit == Fit::Good && draft.lack.is_none() && draft.unclear.is_none();
        (is_whole && self.missing_slot(&draft).is_none()).then_some(draft)
    }

    /// "Alarms for 6:15 and 6:45 tomorrow": one call for each time, with the rest shared.
    pub fn for_each_time(&self, clause: &Clause) -> Option<Vec<Draft>> {
        let ends = |at| {
            let clocks = moments(clause, at)
                .into_iter()
                .filter(|(_, it)| it.clock.is_some() && it.day.is_none());
            let (bare, full): (Vec<_>, Vec<_>) = clocks.partition(|(_, it)| it.bare);
            let shortest =
                longest(bare).map(|it| it.0).max(longest(numbers(clause, at)).map(|it| it.0));
            let fuller = full
                .into_iter()
                .map(|it| it.0)
                .chain(durations(clause, at).into_iter().map(|it| it.0));
            let mut ends: Vec<usize> =
                shortest.into_iter().chain(fuller.filter(|end| Some(*end) > shortest)).collect();
            ends.sort_unstable();
            ends.dedup();
            ends
        };
        let next = |end: usize| {
            let is_paused = clause.tokens.get(end).is_some_and(|token| token.after_pause);
            let at = clause.after(Role::And, end).or(is_paused.then_some(end))?;
            Some(clause.after(Role::ClockLink, at).unwrap_or(at)).filter(|&at| !ends(at).is_empty())
        };
        if !clause.body().any(|at| clause.is(Role::And, at) && next(at).is_some()) {
            return None;
        }
        let listed =
            |start| Some((start, ends(start).into_iter().rfind(|&end| next(end).is_some())?));
        let (first, mut end) =
            clause.body().filter(|&at| clause.is_content(at)).find_map(listed)?;
        let mut items = Vec::from_iter(std::iter::once(first..end));
        let mut start = next(end)?;
        while let Some(item) = listed(start).filter(|_| items.len() < MOST_SEPARATORS) {
            end = item.1;
            items.push(start..end);
            start = next(end)?;
        }
        // The last one shares as much as it can: the "am" of "6 and 6:30 am".
        ends(start).into_iter().find_map(|last_end| {
            let (head, tail) = (clause.quote(0..first), clause.quote(last_end..clause.len()));
            let all = items.iter().cloned().chain(std::iter::once(start..last_end));
            let read =
                |item| self.complete_reading(&format!("{head} {} {tail}", clause.quote(item)));
            all.map(read).collect::<Option<Vec<_>>>().filter(|drafts| self.differ_in_time(drafts))
        })
    }

    fn differ_in_time(&self, drafts: &[Draft]) -> bool {
        drafts.windows(2).all(|pair| {
            let slots = self.group(pair[0].group).slots.iter();
            let mut differing = slots.filter(|slot| {
                pair[0].arguments.get(&slot.name) != pair[1].arguments.get(&slot.name)
            });
            pair[0].group == pair[1].group
                && differing
                    .next()
                    .is_some_and(|slot| matches!(slot.kind, Kind::DateTime | Kind::Duration))
                && differing.next().is_none()
        })
    }

    /// "... and one for the toast, three minutes": it borrows the opening of the `first` order.
    pub fn borrowing(&self, first: &Clause, like: &Draft, piece: &Clause) -> Option<Draft> {
        let start = piece
            .after(Role::Substitute, 0)
            .filter(|&end| !piece.is_content(end) || numbers(piece, 0).is_empty());
        let rest = start.unwrap_or(0)..piece.len();
        // "Fish and chips" is one name.
        let has_shape =
            rest.clone().any(|at| !piece.is_content(at) || !numbers(piece, at).is_empty());
        let group = self.group(like.group);
        if !has_shape || group.takes_devices() || !piece.mood.is_plain() {
            return None;
        }
        // In "a toast one for three minutes" the word stands for the kind of thing.
        let one = (rest.start + 1..rest.end)
            .filter(|&at| piece.is_content(at - 1))
            .find_map(|at| Some(at..piece.after(Role::One, at)?))
            .filter(|one| one.end == rest.end || !piece.is_content(one.end));
        let rest = match one.zip(group.noun()) {
            Some((one, noun)) => {
                let (before, after) = (rest.start..one.start, one.end..rest.end);
                format!("{} {noun} {}", piece.quote(before), piece.quote(after))
            }
            None => piece.quote(rest),
        };
        let readings = (first.start() + 1..first.len()).filter_map(|count| {
            self.complete_reading(&format!("{} {rest}", first.quote(first.start()..count)))
        });
        readings
            .filter(|draft| self.group(draft.group).command == group.command)
            .min_by_key(|draft| draft.cost)
    }

    /// "Fan on for ten minutes": the order, and its opposite after a delay.
    pub fn for_a_while(&self, clause: &Clause) -> Option<Vec<Draft>> {
        let (at, delay) = clause.body().find_map(|at| {
            let start = clause.after(Role::During, at)?;
            let (end, _) =
                longest(durations(clause, start)).filter(|(end, _)| clause.is_finished(*end))?;
            Some((at, clause.quote(start..end)))
        })?;
        let order = self
            .best_template(&clause.part(0..at))
            .filter(|it| it.fit == Fit::Good && it.unclear.is_none())?;
        let group = self.group(order.group);
        let devices = self.devices_among(&order.arguments);
        let names = self.home.labels(&devices).join(&format!(" {} ", clause.language.messages.and));
        let opposite = fill(group.ends.as_deref()?, |_| names.clone());
        // It runs with nobody there, so it may do no more than the command that was asked for.
        let afresh = Turn { previous: &[], ..*self };
        afresh.complete_reading(&opposite).filter(|it| {
            self.group(it.group).command == group.command
                && self.devices_among(&it.arguments) == devices
                && group.source == self.vocabulary.commands[group.command].source
        })?;
        let text = fill(&clause.language.messages.delayed, |gap| {
            if gap == "order" { &opposite } else { &delay }.clone()
        });
        Some(vec![order, afresh.complete_reading(&text)?])
    }
}
