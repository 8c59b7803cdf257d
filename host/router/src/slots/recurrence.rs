//! Repeats that weekdays alone cannot give: "every other Tuesday", "on the last day of each month".
//!
//! They are written as iCalendar's recurrence rules: `FREQ=WEEKLY;INTERVAL=2;BYDAY=TU`.

use super::duration::durations;
use super::number::{Readings, cardinals, longest, ordinal};
use super::weekdays;
use crate::clause::Clause;
use crate::language::Role;

const DAY_CODES: [&str; 7] = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"];
const LONGEST_INTERVAL: f64 = 366.0;
const MINUTELY: &str = "FREQ=MINUTELY;INTERVAL=";

pub fn recurrences(clause: &Clause, start: usize) -> Readings<String> {
    let at = clause.language.skip(&[Role::TimeLink], &clause.tokens, start);
    let mut readings = frequencies(clause, at);
    let is_monthly = |(_, rule): &(usize, String)| rule.starts_with("FREQ=MONTHLY");
    for (after, rule) in readings.clone().into_iter().filter(is_monthly) {
        let linked = clause.language.skip(&[Role::TimeLink], &clause.tokens, after);
        readings
            .extend(day_of_month(clause, linked).map(|(end, day)| (end, format!("{rule};{day}"))));
    }
    if let Some((after, day)) = day_of_month(clause, clause.after(Role::Every, at).unwrap_or(at)) {
        let at = clause.language.skip(&[Role::TimeLink], &clause.tokens, after);
        let mut months = frequencies(clause, at);
        let unit = clause.language.repeat_units.at(&clause.tokens, at).filter(|_| at > after);
        months.extend(unit.map(|(end, unit)| (end, format!("FREQ={unit}"))));
        readings.extend(
            months.into_iter().filter(is_monthly).map(|(end, rule)| (end, format!("{rule};{day}"))),
        );
    }
    readings
}

/// The seconds between the turns of a rule that has no time of day.
pub fn period_of(rule: &str) -> Option<i64> {
    let minutes = if rule == "FREQ=HOURLY" { "60" } else { rule.strip_prefix(MINUTELY)? };
    Some(minutes.parse::<i64>().ok()? * 60)
}

fn frequencies(clause: &Clause, at: usize) -> Readings<String> {
    let (language, tokens) = (clause.language, &clause.tokens[..]);
    let named =
        language.frequencies.at(tokens, at).map(|(end, rule)| (end, format!("FREQ={rule}")));
    let mut readings = Vec::from_iter(named);
    let Some(at) = clause.after(Role::Every, at) else { return readings };
    let counted = clause.after(Role::Alternate, at).map(|end| (end, 2.0));
    let counted = counted
        .or_else(|| ordinal(language, tokens, at))
        .or_else(|| longest(cardinals(language, tokens, at)));
    let (after, count) = counted.unwrap_or((at, 1.0));
    let single = language.units.at(tokens, after).map(|(end, unit)| (end, (unit * count) as i64));
    for (end, seconds) in durations(clause, at).into_iter().chain(single) {
        if (60..86_400).contains(&seconds) && seconds % 60 == 0 {
            readings.push((end, format!("{MINUTELY}{}", seconds / 60)));
        }
    }
    if count.fract() != 0.0 || !(1.0..=LONGEST_INTERVAL).contains(&count) {
        return readings;
    }
    let interval = if count > 1.0 { format!(";INTERVAL={count}") } else { String::new() };
    match language.repeat_units.at(tokens, after) {
        // "Every day" and "every Monday" are weekdays.
        Some((_, unit)) if count == 1.0 && unit == "DAILY" => {}
        Some((end, unit)) => readings.push((end, format!("FREQ={unit}{interval}"))),
        None => {
            let (mut at, mut days) = (after, 0);
            while let Some((end, set, _)) = weekdays::term(clause, at).filter(|_| count > 1.0) {
                days |= set;
                let codes: Vec<_> =
                    (0..7).filter(|day| days & 1 << day != 0).map(|day| DAY_CODES[day]).collect();
                readings.push((end, format!("FREQ=WEEKLY{interval};BYDAY={}", codes.join(","))));
                at = clause.after(Role::And, end).unwrap_or(end);
            }
        }
    }
    readings
}

/// "the 15th", "last day", "first Monday".
fn day_of_month(clause: &Clause, at: usize) -> Option<(usize, String)> {
    let (language, tokens) = (clause.language, &clause.tokens[..]);
    let last = clause.after(Role::Last, at).map(|end| (end, -1.0));
    let (after, rank) = ordinal(language, tokens, at).or(last)?;
    if let Some((end, &weekday)) = language.weekdays.at(tokens, after) {
        return (rank <= 5.0)
            .then(|| (end, format!("BYDAY={rank}{}", DAY_CODES[weekday as usize])));
    }
    let day = language.repeat_units.at(tokens, after).filter(|(_, unit)| *unit == "DAILY");
    (rank <= 31.0 && rank != 0.0)
        .then(|| (day.map_or(after, |(end, _)| end), format!("BYMONTHDAY={rank}")))
}
