//! A sum, and its value.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Problem {
    Unclear,
    TooLong,
    Unsupported,
    NoPrevious,
    DivisionByZero,
    NotReal,
    TooBig,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    Over,
    Modulo,
    Power,
    /// Multiplies, as in "a third of 12".
    Of,
    /// The left side is the degree.
    Root,
    /// The left side as a percentage of the right.
    Share,
}

#[derive(Debug, Clone)]
pub enum Sum {
    Number(f64),
    Negative(Box<Sum>),
    Percent(Box<Sum>),
    Factorial(Box<Sum>),
    Bracketed(Box<Sum>),
    Average(Vec<Sum>),
    Binary(Box<Sum>, Operator, Box<Sum>),
}

impl Sum {
    pub fn with(self, operator: Operator, right: Sum) -> Self {
        Self::Binary(self.into(), operator, right.into())
    }

    pub fn value(&self) -> Result<f64, Problem> {
        let value = match self {
            Self::Number(number) => *number,
            Self::Negative(inner) => -inner.value()?,
            Self::Percent(inner) => inner.value()? / 100.0,
            Self::Bracketed(inner) => inner.value()?,
            Self::Factorial(inner) => factorial(inner.value()?)?,
            Self::Average(terms) => {
                terms.iter().map(Self::value).sum::<Result<f64, _>>()? / terms.len() as f64
            }
            Self::Binary(left, operator, right) => {
                // As on a till: 80 plus 10 percent is 88.
                let is_relative = matches!(operator, Operator::Plus | Operator::Minus)
                    && matches!(**right, Self::Percent(_))
                    && !matches!(**left, Self::Percent(_));
                let left = left.value()?;
                apply(left, *operator, right.value()? * if is_relative { left } else { 1.0 })?
            }
        };
        match value {
            _ if value.is_nan() => Err(Problem::NotReal),
            _ if value.is_infinite() => Err(Problem::TooBig),
            _ => Ok(value),
        }
    }
}

fn apply(left: f64, operator: Operator, right: f64) -> Result<f64, Problem> {
    use Operator::*;
    Ok(match operator {
        Over | Modulo | Share if right == 0.0 => return Err(Problem::DivisionByZero),
        Power if left == 0.0 && right < 0.0 => return Err(Problem::DivisionByZero),
        Plus => add(left, right),
        Minus => add(left, -right),
        Times | Of => left * right,
        Over => left / right,
        Modulo => left.rem_euclid(right),
        Power => left.powf(right),
        Root if right < 0.0 && left % 2.0 == 1.0 => -(-right).powf(left.recip()),
        Root => right.powf(left.recip()),
        Share => left / right * 100.0,
    })
}

/// Drops the crumbs of binary rounding, so that 0.1 + 0.2 - 0.3 is 0.
fn add(left: f64, right: f64) -> f64 {
    let total = left + right;
    if total.abs() < left.abs() * 4.0 * f64::EPSILON { 0.0 } else { total }
}

fn factorial(number: f64) -> Result<f64, Problem> {
    match number {
        _ if number < 0.0 || number.fract() != 0.0 => Err(Problem::NotReal),
        _ if number > 170.0 => Err(Problem::TooBig),
        _ => Ok((1..=number as u32).map(f64::from).product()),
    }
}
