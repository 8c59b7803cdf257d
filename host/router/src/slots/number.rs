//! Numbers in digits or words, fractions, ordinals and percentages.
//!
//! Each parser returns every reading that starts at a position, as the position after it and its
//! value, so that "heater two fifty percent" can be cut where the template needs.

use crate::clause::Clause;
use crate::language::{Language, Role};
use crate::words::Token;

pub type Readings<T> = Vec<(usize, T)>;

pub fn longest<T>(readings: Readings<T>) -> Option<(usize, T)> {
    readings.into_iter().rev().max_by_key(|(end, _)| *end)
}

/// Whole numbers in words, and any number in digits.
pub fn cardinals(language: &Language, tokens: &[Token], start: usize) -> Readings<f64> {
    let mut readings = Vec::new();
    let (mut total, mut group, mut at) = (0.0, 0.0, start);
    // What may still be added: after "twenty", less than ten.
    let (mut room, mut largest_scale) = (f64::INFINITY, f64::INFINITY);
    if let Some(token) = tokens.get(at).filter(|token| token.is_digits()) {
        let Some(value) = token.text.parse().ok().filter(|value: &f64| value.is_finite()) else {
            return readings;
        };
        (group, room, at) = (value, 0.0, at + 1);
        readings.push((at, value));
    } else if let Some(end) = language.after(Role::Article, tokens, at)
        && language.scales.at(tokens, end).is_some()
    {
        at = end;
    }
    loop {
        let linked =
            (at > start && room >= 100.0).then(|| language.after(Role::NumberLink, tokens, at));
        if let Some((end, &value)) = language.cardinals.at(tokens, linked.flatten().unwrap_or(at))
            && value < room
            && (value > 0.0 || at == start)
        {
            group += value;
            room = if value >= 20.0 && value % 10.0 == 0.0 { 10.0 } else { 0.0 };
            at = end;
        } else if let Some((end, &scale)) = language.scales.at(tokens, at)
            && scale < largest_scale
            && group < scale.max(100.0)
            && (group > 0.0 || readings.is_empty())
        {
            group = if group > 0.0 { group * scale } else { scale };
            if scale >= 1000.0 {
                (total, group, largest_scale) = (total + group, 0.0, scale);
            }
            (room, at) = (scale, end);
        } else {
            return readings;
        }
        readings.push((at, total + group));
    }
}

/// "half", "a quarter", "three quarters", "3/4".
pub fn fractions(language: &Language, tokens: &[Token], at: usize) -> Readings<f64> {
    if !language.may_start_number(tokens, at) {
        return Vec::new();
    }
    let mut counts = cardinals(language, tokens, at);
    let mut readings = Vec::new();
    let after_article = language.after(Role::Article, tokens, at).unwrap_or(at);
    if let [(slash, above)] = cardinals(language, tokens, after_article)[..]
        && tokens.get(slash).is_some_and(|token| token.text == "/")
        && let Some((end, below)) = longest(cardinals(language, tokens, slash + 1))
        && above < below
    {
        readings.push((end, above / below));
    }
    // "1½" is more than one.
    counts.retain(|&(_, count)| count > 1.0 || !tokens[at].is_digits());
    counts.push((after_article, 1.0));
    for (after, count) in counts {
        if let Some((end, &parts)) = language.fractions.at(tokens, after)
            && count < parts
        {
            readings.push((end, count / parts));
        }
    }
    readings
}

/// Any number that is not negative.
pub fn amounts(language: &Language, tokens: &[Token], start: usize) -> Readings<f64> {
    if !language.may_start_number(tokens, start) {
        return Vec::new();
    }
    let mut readings = fractions(language, tokens, start);
    let mut wholes = cardinals(language, tokens, start);
    readings.extend(&wholes);
    for &(end, whole) in &wholes {
        let linked = language.after(Role::NumberLink, tokens, end);
        if linked.is_some() || tokens[start].is_digits() {
            let parts = fractions(language, tokens, linked.unwrap_or(end));
            // "A million and a half" and "two and a half million" mean half of a million.
            let large = |at| language.scales.at(tokens, at).filter(|(_, scale)| **scale >= 1000.0);
            let unit = large(end - 1).map_or(1.0, |(_, scale)| *scale);
            for (end, part) in parts {
                readings.push((end, whole + part * unit));
                readings.extend(large(end).map(|(end, scale)| (end, (whole + part) * scale)));
            }
        }
    }
    wholes.push((start, 0.0));
    for (end, whole) in wholes {
        let Some(mut at) = language.after(Role::Point, tokens, end) else { continue };
        let mut digits = format!("{whole}.");
        let below_scale = |at| {
            cardinals(language, tokens, at)
                .into_iter()
                .rfind(|&(end, _)| (at..end).all(|at| language.scales.at(tokens, at).is_none()))
        };
        while let Some((end, value)) =
            below_scale(at).or_else(|| Some((language.after(Role::Oh, tokens, at)?, 0.0)))
        {
            digits.push_str(&value.to_string());
            let Ok(value) = digits.parse::<f64>() else { break };
            readings.push((end, value));
            readings.extend(
                language
                    .scales
                    .at(tokens, end)
                    .map(|(end, scale)| (end, (value * scale * 1e6).round() / 1e6)),
            );
            at = end;
        }
    }
    readings
}

pub fn numbers(clause: &Clause, at: usize) -> Readings<f64> {
    let (start, sign) = clause.after(Role::Minus, at).map_or((at, 1.0), |end| (end, -1.0));
    let amounts = amounts(clause.language, &clause.tokens, start);
    amounts.into_iter().map(|(end, value)| (end, sign * value)).collect()
}

/// Numbers of three digits or more as they are read out: "one oh one", "two twenty-five".
pub fn by_digits(clause: &Clause, start: usize) -> Readings<f64> {
    let (language, tokens) = (clause.language, &clause.tokens[..]);
    let digit = |at| {
        let named = language.cardinals.at(tokens, at).map(|(end, &digit)| (end, digit));
        named
            .filter(|(_, digit)| *digit < 10.0)
            .or_else(|| Some((clause.after(Role::Oh, at)?, 0.0)))
    };
    let Some((mut at, first)) = digit(start).filter(|(_, first)| *first > 0.0) else {
        return Vec::new();
    };
    let mut readings = cardinals(language, tokens, at);
    readings.retain(|(_, rest)| (10.0..100.0).contains(rest) && !tokens[at].is_digits());
    readings.iter_mut().for_each(|(_, rest)| *rest += first * 100.0);
    let mut value = first;
    while let Some((end, next)) = digit(at) {
        (at, value) = (end, value * 10.0 + next);
        readings.extend((value >= 100.0).then_some((at, value)));
    }
    readings
}

/// "third", "twenty first", "22nd".
pub fn ordinal(language: &Language, tokens: &[Token], at: usize) -> Option<(usize, f64)> {
    if !language.may_start_number(tokens, at) {
        return None;
    }
    let mut leads = cardinals(language, tokens, at);
    if let Some(&(after, value)) = leads.first().filter(|_| tokens[at].is_digits()) {
        return Some((language.after(Role::OrdinalSuffix, tokens, after)?, value));
    }
    leads.retain(|(_, tens)| *tens >= 20.0 && tens % 10.0 == 0.0);
    leads.insert(0, (at, 0.0));
    leads.into_iter().rev().find_map(|(after, tens)| {
        let (end, value) = language.ordinals.at(tokens, after)?;
        (!tokens[after].plural).then_some((end, tens + value))
    })
}

/// "40", "forty percent", "half", "maximum".
pub fn percentages(clause: &Clause, at: usize) -> Readings<f64> {
    let (language, tokens) = (clause.language, &clause.tokens[..]);
    let mut readings: Readings<f64> =
        language.levels.all_at(tokens, at).map(|(end, &level)| (end, level)).collect();
    let parts = fractions(language, tokens, at);
    readings.extend(parts.iter().map(|&(end, part)| (end, (part * 100.0).round())));
    for (end, value) in amounts(language, tokens, at) {
        if value <= 100.0 && !parts.contains(&(end, value)) {
            // Nobody asks for 20.5 of brightness without saying "percent".
            readings.extend((value.fract() == 0.0).then_some((end, value)));
            readings.extend(clause.after(Role::Percent, end).map(|end| (end, value)));
        }
    }
    readings
}

/// The words as written, with their numbers in digits.
pub fn with_digits(clause: &Clause, range: std::ops::Range<usize>) -> String {
    let tokens = &clause.tokens[..range.end];
    let mut text = String::new();
    let (mut at, mut written) = (range.start, None);
    while let Some(token) = tokens.get(at) {
        let mut readings = amounts(clause.language, tokens, at);
        // "1/3" and a bare "half" are the command's to read, and "the third power" is no fraction.
        readings.retain(|&(end, value)| {
            let divided = tokens[at..end].iter().any(Token::is_symbol);
            !divided && (end > at + 1 || value.fract() == 0.0 || token.is_digits())
        });
        let (end, word) = match longest(readings) {
            Some((end, _)) if end == at + 1 && token.is_digits() => (end, token.text.clone()),
            Some((end, value)) => (end, value.to_string()),
            None => (at + 1, clause.quote(at..at + 1)),
        };
        if written.is_none_or(|written| written <= token.span.start) {
            if written.is_some_and(|written| written < token.span.start) {
                text.push(' ');
            }
            text.push_str(&word);
        }
        (at, written) = (end, Some(tokens[end - 1].span.end));
    }
    text
}
