//! The days on which something repeats: "every Monday and Thursday", "on weekdays".

use super::number::Readings;
use crate::clause::Clause;
use crate::language::Role;

const NAMES: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const EVERY_DAY: u8 = 0x7f;

pub fn names(days: u8) -> Vec<&'static str> {
    (0..7).filter(|day| days & (1 << day) != 0).map(|day| NAMES[day]).collect()
}

/// Sets of days, with Monday as the lowest bit.
pub fn weekdays(clause: &Clause, start: usize) -> Readings<u8> {
    let (language, tokens) = (clause.language, &clause.tokens[..]);
    let mut at = language.skip(&[Role::TimeLink, Role::ClockLink], tokens, start);
    let every = clause.after(Role::Every, at);
    let mut readings = Vec::new();
    if let Some(end) = every {
        // The "evening" of "every evening at seven" is left for the time.
        if let Some((after, _)) = language.periods.at(tokens, end) {
            readings.extend([(end, EVERY_DAY), (after, EVERY_DAY)]);
        }
        at = end;
    }
    let (mut days, mut repeats, mut removing) = (0, every.is_some(), false);
    while let Some((end, set, plural)) = term(clause, at) {
        // One bare "Monday" is a date.
        repeats |= plural || days != 0;
        days = if removing { days & !set } else { days | set };
        if repeats && days != 0 {
            readings.push((end, days));
        }
        removing |= clause.is(Role::Except, end);
        at = language.skip(&[Role::And, Role::Except, Role::Every, Role::TimeLink], tokens, end);
    }
    readings
}

/// A day, a range or a named set, and whether it implies repetition by itself.
pub fn term(clause: &Clause, at: usize) -> Option<(usize, u8, bool)> {
    let (language, tokens) = (clause.language, &clause.tokens[..]);
    if let Some((end, digits)) = language.weekday_sets.at(tokens, at) {
        let set = digits.bytes().fold(0, |set, digit| set | 1 << (digit - b'0'));
        // "daily" repeats; "day" and "weekend" need "every" or a plural.
        let counted = language.units.at(tokens, at).is_some();
        let once = counted || (language.stretches.at(tokens, at).is_some() && !tokens[at].plural);
        return Some((end, set, !once));
    }
    let (end, &first) = language.weekdays.at(tokens, at)?;
    let last = clause.after(Role::Through, end).and_then(|at| language.weekdays.at(tokens, at));
    let Some((end, &last)) = last else { return Some((end, 1 << first as u8, tokens[at].plural)) };
    let length = (last - first).rem_euclid(7.0) as u8;
    Some((end, (0..=length).fold(0, |set, n| set | 1 << ((first as u8 + n) % 7)), true))
}
