//! A command inside a command: "in ten minutes, switch off the fan".
//!
//! Its words are routed again when the time comes, with no conversation and nobody to ask. So they
//! must be complete by themselves.

use std::ops::Range;

use serde_json::Value;

use crate::clause::Clause;
use crate::draft::{Draft, Fit};
use crate::language::{Language, Role};
use crate::slots::Kind;
use crate::turn::Turn;
use crate::vocabulary::{Group, Slot};

impl Turn<'_> {
    /// The words to run later, if they are an order. One that could not run refuses the draft.
    pub(super) fn read_command(
        &self,
        clause: &Clause,
        range: Range<usize>,
        draft: &mut Draft,
    ) -> Option<String> {
        let Group { standing, last_resort, .. } = *self.group(draft.group);
        let is_too_deep = self.nested || (standing && self.in_standing);
        let words = (!is_too_deep).then(|| clause.part(range.clone()))?;
        // A time in front holds for all that follows it. One at the end is for the last order.
        let is_last = clause.is_finished(range.end);
        let read = |words: &Clause, previous| {
            let turn = Turn { nested: !standing, in_standing: standing, previous, ..*self };
            // Among several orders a remark is dropped, but here it may be a condition.
            let has_remark =
                words.mood.statement || (0..words.len()).any(|at| words.is(Role::Comment, at));
            match if standing { !has_remark } else { is_last } {
                true => turn.plain_reading(words),
                false => Some(vec![turn.best_template(words)?]),
            }
        };
        let orders = read(&words, self.previous)?;
        let mut text = clause.quote(range);
        let is_order = |order: &Draft| {
            // "The lights went off at ten" is not about a device called "lights went".
            let is_found = order.fit == Fit::Good || (order.fit == Fit::Lacking && order.telling);
            let is_bounded = is_last || (standing && !last_resort);
            is_found && self.is_order(order) && (is_bounded || !self.ends_in_message(order, &text))
        };
        if !orders.iter().all(is_order) {
            return None;
        }
        let stands_alone = |text: &str| {
            let alone = read(&Clause::heard(clause.language, text), &[]).unwrap_or_default();
            let call = |order: &Draft| self.step(order).call;
            alone.iter().map(call).eq(orders.iter().map(call))
        };
        let mut is_clear =
            orders.iter().all(|order| order.unclear.is_none() && order.doubt.is_none());
        if is_clear && !self.previous.is_empty() && !stands_alone(&text) {
            let named = self.with_names(&words, &orders[0]).filter(|named| stands_alone(named));
            is_clear = named.is_some();
            // The names will make the order certain, which the pronoun was not.
            (text, draft.certain) = (named.unwrap_or(text), false);
        }
        draft.cost += orders.iter().map(|order| order.cost).sum::<u32>() + 1;
        draft.fit = orders.iter().map(|order| order.fit).max()?.max(draft.fit);
        if standing {
            draft.ordered = self.devices_among(&orders[0].arguments);
        }
        let unclear = || (!is_clear).then(|| clause.language.messages.unclear_later.clone());
        let lack = orders.iter().find_map(|order| order.lack.clone()).or_else(unclear);
        draft.lack = draft.lack.take().or(lack);
        Some(text)
    }

    /// Whether it changes something, and lacks nothing but perhaps its devices.
    fn is_order(&self, order: &Draft) -> bool {
        let asks_for_more = self
            .missing_slot(order)
            .is_some_and(|slot| self.group(order.group).slots[slot].kind != Kind::Devices);
        !asks_for_more && !self.is_harmless(order.group)
    }

    /// In "announce that we leave in ten minutes" the delay is part of the message.
    fn ends_in_message(&self, order: &Draft, text: &str) -> bool {
        let ends_it = |slot: &Slot| {
            let value = order.arguments.get(&slot.name).and_then(Value::as_str);
            slot.kind == Kind::Message && value.is_some_and(|value| text.ends_with(value))
        };
        self.group(order.group).slots.iter().any(ends_it)
    }

    /// The words with the order's devices in place of "it".
    fn with_names(&self, words: &Clause, order: &Draft) -> Option<String> {
        let (at, end) =
            (0..words.len()).find_map(|at| Some((at, words.after(Role::Pronoun, at)?)))?;
        let devices: Vec<_> =
            order.arguments.values().flat_map(|value| self.devices_in(Some(value))).collect();
        let names = Language::list(&self.home.labels(&devices), &words.language.messages.and);
        Some([words.quote(0..at), names, words.quote(end..words.len())].join(" ").trim().to_owned())
    }
}
