//! Times of day: "7:30", "quarter to eight", "six oh five pm".

use super::number::{Readings, cardinals};
use crate::clause::Clause;
use crate::language::Role;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Clock {
    pub hour: i64,
    /// Negative for "ten to".
    pub minutes: i64,
    /// The hour is one of 24, not of 12.
    pub exact: bool,
}

/// Times of day, each with whether it is only a number.
pub fn clocks(clause: &Clause, at: usize) -> Vec<(usize, Clock, bool)> {
    let (language, tokens) = (clause.language, &clause.tokens[..]);
    let whole = |at, below: f64| {
        let fits = move |(_, n): &(usize, f64)| n.fract() == 0.0 && *n < below;
        cardinals(language, tokens, at).into_iter().filter(fits).map(|(end, n)| (end, n as i64))
    };
    let hours = |at: usize| {
        let padded = tokens.get(at).is_some_and(|token| token.text.starts_with('0'));
        let named =
            language.clock_names.at(tokens, at).map(|(end, &hour)| (end, hour as i64, true));
        whole(at, 25.0).map(move |(end, hour)| (end, hour, padded || hour > 12)).chain(named)
    };
    let mut found = Vec::new();
    if let Some((hour, minutes)) = tokens.get(at).and_then(|token| written_clock(&token.text)) {
        let exact = hour > 12 || tokens[at].text.starts_with('0');
        found.push((at + 1, Clock { hour, minutes, exact }, !tokens[at].text.contains(':')));
    }
    // A recogniser writes "6-45".
    if let Some([hour, dash, minutes]) = tokens.get(at..at + 3)
        && dash.text == "-"
        && hour.span.end + 1 == minutes.span.start
        && let Some((hour, minutes)) = written_clock(&format!("{}:{}", hour.text, minutes.text))
    {
        found.push((at + 3, Clock { hour, minutes, exact: hour > 12 }, true));
    }
    // "Six hundred and thirty" is how 630 is written out.
    for (end, number) in whole(at, 1300.0).filter(|_| !tokens[at].is_digits()) {
        let (hour, minutes) = (number / 100, number % 100);
        if hour > 0 && minutes < 60 {
            found.push((end, Clock { hour, minutes, exact: false }, true));
        }
    }
    for (after, hour, exact) in hours(at) {
        let bare = language.clock_names.at(tokens, at).is_none();
        found.push((after, Clock { hour, minutes: 0, exact }, bare));
        let oh = clause.after(Role::Oh, after);
        for (end, minutes) in whole(oh.unwrap_or(after), 60.0) {
            if oh.is_some() || minutes >= 10 || tokens[after].text.starts_with('0') {
                found.push((end, Clock { hour, minutes, exact }, true));
            }
        }
    }
    let mut offsets: Readings<i64> = whole(at, 60.0).collect();
    let article = clause.after(Role::Article, at).unwrap_or(at);
    let fraction =
        language.fractions.at(tokens, article).map(|(end, parts)| (end, (60.0 / parts) as i64));
    offsets.extend(fraction);
    for (after, minutes) in offsets {
        let unit = language.units.at(tokens, after).filter(|(_, unit)| **unit == 60.0);
        let after = unit.map_or(after, |(end, _)| end);
        let past = clause.after(Role::Past, after).map(|end| (end, minutes));
        let to = clause.after(Role::To, after).map(|end| (end, -minutes));
        // "half seven" is half past.
        let unlinked = (fraction == Some((after, 30))).then_some((after, 30));
        if let Some((start, minutes)) = past.or(to).or(unlinked) {
            found.extend(
                hours(start).map(|(end, hour, exact)| (end, Clock { hour, minutes, exact }, false)),
            );
        }
    }
    for (end, clock, _) in found.clone() {
        let end = clause
            .after(Role::OClock, end)
            .inspect(|&end| found.push((end, clock, false)))
            .unwrap_or(end);
        let am = clause.after(Role::Am, end).map(|end| (end, 0)).filter(|_| clock.hour <= 12);
        if let Some((end, shift)) = am.or(clause.after(Role::Pm, end).map(|end| (end, 12))) {
            found.push((end, Clock { hour: clock.hour % 12 + shift, exact: true, ..clock }, false));
        }
    }
    // "five minutes", "five percent" and "5th" are no times of day.
    found.retain(|&(end, _, bare)| {
        let unit = [Role::Percent, Role::Degrees, Role::OrdinalSuffix]
            .iter()
            .any(|&role| clause.is(role, end));
        !(bare && (unit || language.units.at(tokens, end).is_some()))
    });
    found
}

/// "7:30", "7.30" or "730".
fn written_clock(word: &str) -> Option<(i64, i64)> {
    let packed = || word.split_at_checked(word.len().checked_sub(2)?).filter(|_| word.len() <= 4);
    let (hour, minutes) = word.split_once([':', '.']).or_else(packed)?;
    let clock = (hour.parse().ok()?, minutes.parse().ok()?);
    (minutes.len() == 2 && clock.0 < 24 && clock.1 < 60).then_some(clock)
}
