//! Lengths of time: "90 seconds", "an hour and a quarter", "1h30".

use super::number::{Readings, amounts, cardinals, fractions};
use crate::clause::Clause;
use crate::language::Role;

const MINUTE: f64 = 60.0;
const HOUR: f64 = 3600.0;
/// A century. Nothing longer is a duration that anyone means.
const LONGEST: f64 = 100.0 * 365.0 * 24.0 * HOUR;

/// In whole seconds.
pub fn durations(clause: &Clause, at: usize) -> Readings<i64> {
    let mut readings = Vec::new();
    extend(clause, at, 0.0, f64::INFINITY, &mut readings);
    readings.retain(|(_, seconds)| *seconds <= LONGEST);
    readings.into_iter().map(|(end, seconds)| (end, seconds.round() as i64)).collect()
}

/// Adds terms in ever smaller units to the seconds read so far.
fn extend(clause: &Clause, at: usize, so_far: f64, last_unit: f64, readings: &mut Readings<f64>) {
    let (language, tokens) = (clause.language, &clause.tokens[..]);
    let mut counts = amounts(language, tokens, at);
    counts.extend(clause.after(Role::Article, at).map(|end| (end, 1.0)));
    for (after, count) in counts {
        let links: &[Role] =
            if count < 1.0 { &[Role::Of, Role::Article] } else { &[Role::Extra, Role::Of] };
        let Some((end, &unit)) = language.units.at(tokens, language.skip(links, tokens, after))
        else {
            continue;
        };
        if unit >= last_unit {
            continue;
        }
        let seconds = so_far + count * unit;
        readings.push((end, seconds));
        let linked = clause.after(Role::And, end);
        let next = linked.unwrap_or(end);
        extend(clause, next, seconds, unit, readings);
        if linked.is_some() {
            let parts = fractions(language, tokens, next);
            readings.extend(parts.into_iter().map(|(end, part)| (end, seconds + part * unit)));
        }
        // In "six minutes and one for the toast", the "one" is another timer.
        let is_apart =
            clause.is(Role::One, next) || tokens.get(next).is_some_and(|it| it.after_pause);
        if (unit == HOUR || unit == MINUTE) && !is_apart {
            let bare = cardinals(language, tokens, next)
                .into_iter()
                .filter(|&(end, count)| count < 60.0 && language.units.at(tokens, end).is_none());
            readings.extend(bare.map(|(end, count)| (end, seconds + count * unit / 60.0)));
        }
    }
}
