//! Saying results. The sum is said back, so that a mishearing is noticed.

use jarvis_sdk::english::{list, number, ordinal, sentence};

use crate::convert::{Dimension, Unit};
use crate::expression::{Operator, Problem, Sum};

pub const NO_MONEY: &str = "I can't convert money, since I have no exchange rates.";

/// Rounded to `decimals`, or for a small number to as many significant digits; and whether that
/// changed it.
fn rounded(value: f64, decimals: usize) -> (String, bool) {
    let size = value.abs();
    let exponent = if size == 0.0 { 0 } else { size.log10().floor() as i32 };
    let is_huge_or_tiny = !(-7..15).contains(&exponent);
    let (size, decimals) = match is_huge_or_tiny {
        true => (size / 10f64.powi(exponent), decimals),
        false => (size, decimals + (-exponent - 1).max(0) as usize),
    };
    let mut digits = number(size, decimals);
    let is_rough = digits.parse().is_ok_and(|shown: f64| (shown - size).abs() > size * 1e-12);
    if is_huge_or_tiny {
        digits = format!("{digits} times 10 to the power of {exponent}");
    }
    let sign = if value < 0.0 { "minus " } else { "" };
    (format!("{sign}{}", digits.replace('-', "minus ")), is_rough)
}

fn roughly(value: f64, decimals: usize) -> String {
    let (digits, is_rough) = rounded(value, decimals);
    if is_rough { format!("about {digits}") } else { digits }
}

fn say(sum: &Sum) -> String {
    match sum {
        Sum::Number(value) => rounded(*value, 4).0,
        Sum::Negative(inner) => format!("minus {}", say(inner)),
        Sum::Percent(inner) => format!("{} percent", say(inner)),
        Sum::Factorial(inner) => format!("{} factorial", say(inner)),
        Sum::Bracketed(inner) => format!("({})", say(inner)),
        Sum::Average(terms) => format!("the average of {}", list(terms.iter().map(say))),
        Sum::Binary(left, operator, right) => binary(&say(left), *operator, &say(right)),
    }
}

fn binary(left: &str, operator: Operator, right: &str) -> String {
    let word = match operator {
        Operator::Power if right == "2" => return format!("{left} squared"),
        Operator::Power if right == "3" => return format!("{left} cubed"),
        Operator::Root => {
            let degree = match left {
                "2" => "square".to_owned(),
                "3" => "cube".to_owned(),
                other => ordinal(other.parse().unwrap_or_default()),
            };
            return format!("the {degree} root of {right}");
        }
        Operator::Plus => "plus",
        Operator::Minus => "minus",
        Operator::Times => "times",
        Operator::Over => "divided by",
        Operator::Modulo => "modulo",
        Operator::Power => "to the power of",
        Operator::Of => "of",
        Operator::Share => "out of",
    };
    format!("{left} {word} {right}")
}

pub fn worked(sum: &Sum, result: f64) -> String {
    let result = roughly(result, 4);
    sentence(&match sum {
        Sum::Number(_) => format!("that's {result}"),
        Sum::Bracketed(inner) => format!("{} is {result}", say(inner)),
        Sum::Binary(_, Operator::Share, _) => format!("{} is {result} percent", say(sum)),
        _ => format!("{} is {result}", say(sum)),
    })
}

pub fn problem(problem: Problem) -> &'static str {
    match problem {
        Problem::Unclear => "I didn't follow that sum. What should I work out?",
        Problem::NoPrevious => "I have no result to go on from. What's the whole sum?",
        Problem::TooLong => "That sum is too long. Try it a part at a time.",
        Problem::Unsupported => "I can only do arithmetic, percentages, powers and roots.",
        Problem::DivisionByZero => "You can't divide by zero.",
        Problem::NotReal => "That has no answer among the real numbers.",
        Problem::TooBig => "That number is too big for me.",
    }
}

pub fn unknown_unit(said: &str) -> String {
    format!("I don't know the unit \"{said}\". Which unit do you mean?")
}

pub fn incompatible(from: Unit, to: Unit) -> String {
    match [from.dimension, to.dimension] {
        [Dimension::Mass, Dimension::Volume] | [Dimension::Volume, Dimension::Mass] => {
            "That depends on what it is. Name it too, as in \"cups of flour\".".to_owned()
        }
        _ => format!(
            "I can't convert {} to {}: they measure different things.",
            from.plural, to.plural
        ),
    }
}

pub fn converted(from: (f64, Unit), to: (f64, Unit), ingredient: Option<&str>) -> String {
    let with_unit = |digits: String, unit: Unit| {
        let is_one = digits == "1" || digits == "about 1";
        format!("{digits} {}", if is_one { unit.singular } else { unit.plural })
    };
    let given = with_unit(rounded(from.0, 4).0, from.1);
    sentence(&match ingredient {
        Some(name) => {
            let decimals = if to.0 >= 10.0 { 0 } else { 1 };
            format!("{given} of {name} is about {}", with_unit(rounded(to.0, decimals).0, to.1))
        }
        None => format!("{given} is {}", with_unit(roughly(to.0, 2), to.1)),
    })
}
