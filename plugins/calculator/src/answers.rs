//! Saying results. The sum is said back, so that a mishearing is noticed.

use jarvis_sdk::message;
use jarvis_sdk::wording::{capitalized, list, number, ordinal};

use crate::convert::{Dimension, Unit};
use crate::expression::{Operator, Problem, Sum};

struct Rounded {
    said: String,
    /// What a unit's plural goes by.
    value: f64,
    is_rough: bool,
}

/// To `decimals`, or for a small number to as many significant digits.
fn rounded(value: f64, decimals: usize) -> Rounded {
    let size = value.abs();
    let exponent = if size == 0.0 { 0 } else { size.log10().floor() as i32 };
    let is_huge_or_tiny = !(-7..15).contains(&exponent);
    let (size, decimals) = match is_huge_or_tiny {
        true => (size / 10f64.powi(exponent), decimals),
        false => (size, decimals + (-exponent - 1).max(0) as usize),
    };
    let shown: f64 = format!("{size:.decimals$}").parse().unwrap_or(size);
    let mut said = number(size, decimals);
    if is_huge_or_tiny {
        let power = signed(exponent.unsigned_abs().to_string(), exponent < 0);
        said = message!("scientific", digits = said, power);
    }
    Rounded {
        said: signed(said, value < 0.0),
        value: if is_huge_or_tiny { value } else { shown.copysign(value) },
        is_rough: (shown - size).abs() > size * 1e-12,
    }
}

fn signed(value: String, is_negative: bool) -> String {
    if is_negative { message!("negative", value) } else { value }
}

fn say(sum: &Sum) -> String {
    match sum {
        Sum::Number(value) => rounded(*value, 4).said,
        Sum::Negative(inner) => signed(say(inner), true),
        Sum::Percent(inner) => message!("percent", value = say(inner)),
        Sum::Factorial(inner) => message!("factorial", value = say(inner)),
        Sum::Bracketed(inner) => format!("({})", say(inner)),
        Sum::Average(terms) => message!("average", values = list(terms.iter().map(say))),
        Sum::Binary(left, operator, right) => binary(&say(left), *operator, &say(right)),
    }
}

fn binary(left: &str, operator: Operator, right: &str) -> String {
    match operator {
        Operator::Plus => message!("plus", left, right),
        Operator::Minus => message!("minus", left, right),
        Operator::Times => message!("times", left, right),
        Operator::Over => message!("over", left, right),
        Operator::Modulo => message!("modulo", left, right),
        Operator::Of => message!("of", left, right),
        Operator::Share => message!("share", left, right),
        Operator::Power => message!("power", left, right, exponent = right.parse::<u32>().ok()),
        Operator::Root => {
            let degree = left.parse().unwrap_or_default();
            message!("root", degree, ordinal = ordinal(degree), right)
        }
    }
}

pub fn worked(sum: &Sum, result: f64) -> String {
    let Rounded { said: result, is_rough, .. } = rounded(result, 4);
    capitalized(&match sum {
        Sum::Number(_) => message!("result-alone", result, is_rough),
        Sum::Bracketed(inner) => message!("result", sum = say(inner), result, is_rough),
        Sum::Binary(_, Operator::Share, _) => {
            message!("result-in-percent", sum = say(sum), result, is_rough)
        }
        _ => message!("result", sum = say(sum), result, is_rough),
    })
}

pub fn problem(problem: Problem) -> String {
    match problem {
        Problem::Unclear => message!("unclear"),
        Problem::NoPrevious => message!("no-previous"),
        Problem::TooLong => message!("too-long"),
        Problem::Unsupported => message!("unsupported"),
        Problem::DivisionByZero => message!("division-by-zero"),
        Problem::NotReal => message!("not-real"),
        Problem::TooBig => message!("too-big"),
    }
}

/// How the messages know a unit or an ingredient.
fn key(name: &str) -> String {
    name.to_lowercase().replace(' ', "-")
}

pub fn incompatible(from: Unit, to: Unit) -> String {
    let plural = |unit: Unit| message!("units", unit = key(unit.singular));
    match [from.dimension, to.dimension] {
        [Dimension::Mass, Dimension::Volume] | [Dimension::Volume, Dimension::Mass] => {
            message!("needs-ingredient")
        }
        _ => message!("incompatible", from = plural(from), to = plural(to)),
    }
}

pub fn converted(from: (f64, Unit), to: (f64, Unit), ingredient: Option<&str>) -> String {
    let measure = |(value, unit): (f64, Unit), decimals| {
        let Rounded { said, value, is_rough } = rounded(value, decimals);
        (message!("measure", amount = said, count = value, unit = key(unit.singular)), is_rough)
    };
    let (given, _) = measure(from, 4);
    capitalized(&match ingredient {
        Some(name) => {
            let (result, _) = measure(to, if to.0 >= 10.0 { 0 } else { 1 });
            message!("converted-ingredient", given, ingredient = key(name), result)
        }
        None => {
            let (result, is_rough) = measure(to, 2);
            message!("result", sum = given, result, is_rough)
        }
    })
}
