//! A marked example that a sentence repeats with other values: a strong hint, but no template.

use crate::clause::Clause;
use crate::slots::Kind;
use crate::tagger::{Marked, Span};
use crate::template::{Fill, Filling, Matcher};
use crate::turn::Turn;
use crate::vocabulary::{Group, Rule, Slot};

/// What the marked examples that a sentence fits best say of it.
#[derive(Default)]
pub struct Hint {
    /// How many words of their own they have.
    pub words: usize,
    pub spans: Vec<Span>,
    /// Words that stand where a value would, and cannot be it: a concert for a bus's number.
    pub misfits: Vec<usize>,
}

fn spans(filling: &Filling) -> impl Iterator<Item = Span> {
    filling.iter().filter_map(|(slot, fill)| match fill {
        Fill::Words(_, words) => Some(Span { slot: (*slot)?, words: words.clone() }),
        Fill::Value(_) => None,
    })
}

impl Turn<'_> {
    /// Whether the values are so plainly the parameters' that no more need be weighed.
    pub(super) fn is_plain_hint(&self, clause: &Clause, rule: &Rule, filling: &Filling) -> bool {
        let (group, reader) = (self.group(rule.group), self.reader(clause));
        let is_own = |at: usize| {
            clause.is_content(at) && rule.pattern.words.contains(&clause.tokens[at].key)
        };
        let free = || spans(filling).filter(|span| group.slots[span.slot].kind.is_free());
        let texts = free().count();
        free().all(|Span { slot, words }| {
            if let Some(list) = self.list(rule.group, slot) {
                return list.has(&clause.tokens[words]);
            }
            let marked = self.vocabulary.study().habits[group.command].marked[slot];
            if marked.are_codes() {
                return Marked::is_code(clause, words);
            }
            let may_be_inside = |(other, it): (usize, &Slot)| {
                let is_said = || words.clone().any(|at| !reader.ends(it.kind, at).is_empty());
                other != slot
                    && !rule.pattern.parameters.contains(&it.name)
                    && (it.kind.is_free() || is_said())
            };
            (0..clause.len()).filter(|&at| is_own(at)).count() >= texts
                && (words.len() <= 2 * marked.longest + 1 || group.slots[slot].kind == Kind::List)
                && !group.slots.iter().enumerate().any(may_be_inside)
        })
    }

    pub(super) fn hint(&self, clause: &Clause, index: usize) -> Hint {
        let (group, matcher) = (self.group(index), Matcher::new(self.reader(clause)));
        let marked = &self.vocabulary.study().habits[group.command].marked;
        let mut rules = self.vocabulary.templates_for(clause);
        rules.retain(|rule| rule.is_hint && self.group(rule.group).command == group.command);
        let fillings = |rule: &Rule, group: &Group| {
            let starts = clause.starts.iter().chain(&clause.inquiry_starts);
            Vec::from_iter(starts.flat_map(|&at| matcher.matches(&rule.pattern, group, at)))
        };
        let fits = |Span { slot, words }: Span| {
            !marked[slot].are_codes()
                || words.clone().any(|at| Marked::is_code(clause, at..at + 1))
                || self.list(index, slot).is_some_and(|list| list.has(&clause.tokens[words]))
        };
        let mut hint = Hint::default();
        for rule in &rules {
            let words = rule.pattern.words.len();
            for filling in fillings(rule, group).iter().filter(|it| spans(it).all(fits)) {
                if words > hint.words {
                    hint = Hint { words, ..Hint::default() };
                }
                hint.spans.extend(spans(filling).filter(|_| words == hint.words));
            }
        }
        if hint.words == 0 && marked.iter().any(Marked::are_codes) {
            let mut loose = group.clone();
            loose.slots.iter_mut().for_each(|slot| slot.kind = Kind::Text);
            for filling in rules.iter().flat_map(|rule| fillings(rule, &loose)) {
                hint.misfits
                    .extend(spans(&filling).filter(|it| !fits(it.clone())).flat_map(|it| it.words));
            }
        }
        hint
    }
}
