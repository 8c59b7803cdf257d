//! The words of a paraphrase that matter, and that its command made no use of.

use std::ops::Range;

use super::Extraction;
use crate::language::Role;
use crate::slots::{Kind, is_time, numbers};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unused {
    /// "Except the egg timer": without it, the order does harm.
    Exception,
    /// A time, a repeat or a number.
    Value,
    /// "With the lights", "and tell my sister".
    Addition,
    /// An opening word that none of the command's sentences has.
    Verb,
}

impl Extraction<'_> {
    pub(super) fn unused(&self) -> Option<(Unused, Range<usize>)> {
        let (clause, body) = (self.clause, self.clause.body());
        let free = || body.clone().filter(|&at| !self.taken[at]);
        let run_from =
            |at: usize| at..(at..body.end).find(|&next| self.taken[next]).unwrap_or(body.end);
        let is_strange = |at: usize| self.is_stray(at);
        let exception = free().find(|&at| {
            // A bare "not" is the mood's concern.
            let end = clause
                .after(Role::Except, at)
                .filter(|_| at > body.start && !clause.is(Role::Negation, at));
            end.is_some_and(|end| (end..body.end).any(|at| clause.is_content(at)))
        });
        let reader = self.turn.reader(clause);
        let value = || {
            free().find(|&at| {
                let is_number =
                    !numbers(clause, at).is_empty() && !clause.is(Role::One, at) && is_strange(at);
                let repeats = [Kind::Recurrence, Kind::Weekdays]
                    .iter()
                    .any(|&kind| !reader.values(kind, at).is_empty());
                is_number || repeats || (is_time(clause, at) && run_from(at).any(is_strange))
            })
        };
        let addition = || {
            free().find_map(|at| {
                let end = clause.language.after_any(
                    &[Role::And, Role::Then, Role::Companion],
                    &clause.tokens,
                    at,
                )?;
                let start = if clause.is(Role::Companion, at) { at } else { end };
                (at > body.start && run_from(end).any(is_strange)).then(|| run_from(start))
            })
        };
        let verb = || free().next().filter(|&at| at == body.start && is_strange(at));
        (exception.map(|at| (Unused::Exception, at..body.end)))
            .or_else(|| Some((Unused::Addition, addition()?)))
            .or_else(|| Some((Unused::Value, run_from(value()?))))
            .or_else(|| verb().map(|at| (Unused::Verb, at..at + 1)))
    }
}
