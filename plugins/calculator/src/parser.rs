//! From tokens to a sum, with the usual precedence.

use crate::expression::{Operator, Problem, Sum};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Token {
    Number(f64),
    /// "Third": a fraction, a root's degree or an exponent, by where it stands.
    Ordinal(f64),
    Infix(Operator),
    /// "Add", "multiply": an operator that comes before what it works on.
    Verb(Operator),
    /// "Double": multiplies what follows, or the previous result.
    Scale(f64),
    /// "Squared".
    Raised(f64),
    /// "Square": raises what follows, or the previous result.
    Raise(f64),
    Root(f64),
    Percent,
    Factorial,
    Average,
    Difference,
    WhatPercent,
    Previous,
    /// Ends one sum, whose result the next goes on from.
    Then,
    And,
    To,
    By,
    From,
    Into,
    Off,
    Open,
    Close,
}

use Operator::{Minus, Modulo, Of, Over, Plus, Power, Share, Times};
use Token::*;

const OF: Token = Infix(Of);

type Parsed = Result<Sum, Problem>;

pub fn parse(tokens: &[Token], mut previous: Option<f64>) -> Parsed {
    let mut last = None;
    for step in tokens.split(|token| *token == Then).filter(|step| !step.is_empty()) {
        let step = step.strip_prefix(&[And]).unwrap_or(step);
        let step = step.strip_suffix(&[And]).unwrap_or(step);
        if let Some(sum) = &last {
            previous = Some(Sum::value(sum)?);
        }
        if !step.is_empty() {
            last = Some(Parser { tokens: step, previous }.sentence()?);
        }
    }
    // A number by itself is no sum.
    let said: Vec<&Token> = tokens.iter().filter(|token| !matches!(token, And | Then)).collect();
    let is_bare = matches!(*said, [Number(_) | Ordinal(_) | Previous]);
    last.filter(|_| !is_bare).ok_or(Problem::Unclear)
}

struct Parser<'a> {
    tokens: &'a [Token],
    previous: Option<f64>,
}

impl Parser<'_> {
    fn next(&mut self) -> Option<Token> {
        self.tokens.split_off_first().copied()
    }

    fn eat(&mut self, wanted: &[Token]) -> bool {
        let is_next = self.tokens.first().is_some_and(|next| wanted.contains(next));
        is_next && self.next().is_some()
    }

    fn previous(&self) -> Parsed {
        self.previous.map(Sum::Number).ok_or(Problem::NoPrevious)
    }

    fn sentence(mut self) -> Parsed {
        let sum = match *self.tokens {
            _ if self.tokens.contains(&WhatPercent) => self.share()?,
            [Verb(operator), ..] => self.order(operator)?,
            // After a result "minus 5" goes on from it, but "minus 5 plus 3" stands alone.
            [Infix(Minus), Number(_)] | [Infix(Minus), Number(_), Percent] => {
                let previous = self.previous()?;
                self.climb(previous, 0)?
            }
            [Infix(Minus), ..] => self.sum(0)?,
            [Infix(_) | Raised(_), ..] => {
                let previous = self.previous()?;
                let previous = self.suffixed(previous);
                self.climb(previous, 0)?
            }
            _ => self.sum(0)?,
        };
        let sum = if self.eat(&[Off]) {
            self.eat(&[OF]);
            self.operand()?.with(Minus, sum)
        } else if self.eat(&[From]) {
            self.sum(0)?.with(Minus, grouped(sum))
        } else {
            sum
        };
        match self.tokens {
            [] => Ok(sum),
            [And, Verb(_), ..] => {
                Parser { tokens: &self.tokens[1..], previous: Some(sum.value()?) }.sentence()
            }
            _ => Err(Problem::Unclear),
        }
    }

    /// "Add 3 to 4", "subtract 3 from that", "divide by 2".
    fn order(&mut self, operator: Operator) -> Parsed {
        self.next();
        self.eat(&[OF]);
        if self.eat(&[By]) {
            return Ok(self.previous()?.with(operator, grouped(self.sum(0)?)));
        }
        let first = self.sum(if operator == Plus { 1 } else { 2 })?;
        let is_reversed = self.eat(&[From, Off, Into]) || operator == Plus && self.eat(&[To]);
        if is_reversed {
            self.eat(&[OF]);
            let whole = if self.tokens.is_empty() { self.previous()? } else { self.sum(0)? };
            return Ok(grouped(whole).with(operator, first));
        }
        if matches!(self.tokens, [] | [And, Verb(_), ..]) {
            return Ok(self.previous()?.with(operator, first));
        }
        let mut total = first;
        while matches!(self.tokens, [And | By | Number(_), ..]) && !self.has_order_next() {
            self.eat(&[And, By]);
            total = total.with(operator, self.sum(2)?);
        }
        self.climb(total, 0)
    }

    fn has_order_next(&self) -> bool {
        matches!(self.tokens, [And, Verb(_), ..])
    }

    /// "What percent of 80 is 20", "20 is what percent of 80", "20 out of 80 as a percentage".
    fn share(&mut self) -> Parsed {
        let is_whole_first = self.tokens.starts_with(&[WhatPercent, OF]);
        let numbers = self.tokens.iter().filter_map(|token| match token {
            Number(number) => Some(Ok(Sum::Number(*number))),
            Previous => Some(self.previous()),
            WhatPercent | Infix(Of | Over) => None,
            _ => Some(Err(Problem::Unclear)),
        });
        let numbers: Vec<Sum> = numbers.collect::<Result<_, _>>()?;
        let [first, second] = numbers.try_into().map_err(|_| Problem::Unclear)?;
        self.tokens = &[];
        Ok(if is_whole_first { second.with(Share, first) } else { first.with(Share, second) })
    }

    fn sum(&mut self, least: u8) -> Parsed {
        let left = self.operand()?;
        self.climb(left, least)
    }

    /// Takes the operators that bind at least as tightly as `least`.
    fn climb(&mut self, mut left: Sum, least: u8) -> Parsed {
        loop {
            let operator = match *self.tokens {
                [Infix(operator) | Verb(operator), ..] => operator,
                [By, ..] if least == 0 => Times,
                [And, Number(_), ..] if least == 0 => Plus,
                _ => return Ok(left),
            };
            if binding(operator) < least {
                return Ok(left);
            }
            self.next();
            self.eat(&[By]);
            let right = match (operator, self.tokens) {
                (Power, &[Ordinal(exponent), ..]) => {
                    self.next();
                    Sum::Number(exponent)
                }
                (Power, _) => self.sum(binding(Power))?,
                _ => self.sum(binding(operator) + 1)?,
            };
            left = left.with(operator, right);
        }
    }

    /// What "double" or "square root" applies to.
    fn object(&mut self) -> Parsed {
        self.eat(&[OF]);
        if self.tokens.is_empty() || self.has_order_next() {
            self.previous()
        } else {
            self.operand()
        }
    }

    fn operand(&mut self) -> Parsed {
        let sum = match self.next().ok_or(Problem::Unclear)? {
            Number(number) => self.mixed(number),
            Previous => self.previous()?,
            Infix(Minus) => return Ok(Sum::Negative(self.sum(binding(Power))?.into())),
            Ordinal(parts) if matches!(self.tokens, [Number(_) | Previous, ..]) => {
                self.operand()?.with(Over, Sum::Number(parts))
            }
            Ordinal(parts) => Sum::Number(parts.recip()),
            Scale(factor) if factor < 1.0 => self.object()?.with(Over, Sum::Number(factor.recip())),
            Scale(factor) => self.object()?.with(Times, Sum::Number(factor)),
            Raise(exponent) => self.object()?.with(Power, Sum::Number(exponent)),
            Root(degree) => Sum::Number(degree).with(Operator::Root, self.object()?),
            Factorial => Sum::Factorial(self.object()?.into()),
            Average => Sum::Average(self.series()?),
            Difference => {
                let [one, other] = self.series()?.try_into().map_err(|_| Problem::Unclear)?;
                let is_larger = one.value()? >= other.value()?;
                if is_larger { one.with(Minus, other) } else { other.with(Minus, one) }
            }
            Open => {
                let inner = self.sum(0)?;
                self.eat(&[Close]);
                grouped(inner)
            }
            _ => return Err(Problem::Unclear),
        };
        Ok(self.suffixed(sum))
    }

    /// "3 quarters", "2 and a half", "2 and 3 quarters".
    fn mixed(&mut self, number: f64) -> Sum {
        let (value, used) = match *self.tokens {
            [Ordinal(parts), ..] => (number / parts, 1),
            [And, Ordinal(parts), ..] => (number + parts.recip(), 2),
            [And, Number(top), Ordinal(parts), ..] => (number + top / parts, 3),
            _ => (number, 0),
        };
        self.tokens = &self.tokens[used..];
        Sum::Number(value)
    }

    fn suffixed(&mut self, mut sum: Sum) -> Sum {
        loop {
            sum = match self.tokens.first() {
                Some(Percent) => Sum::Percent(sum.into()),
                Some(Factorial) => Sum::Factorial(sum.into()),
                Some(&(Raised(exponent) | Raise(exponent))) => {
                    sum.with(Power, Sum::Number(exponent))
                }
                _ => return sum,
            };
            self.next();
        }
    }

    /// "Of 3, 4 and 8".
    fn series(&mut self) -> Result<Vec<Sum>, Problem> {
        self.eat(&[OF]);
        let mut terms = vec![self.operand()?];
        while self.eat(&[And]) || matches!(self.tokens, [Number(_), ..]) {
            terms.push(self.operand()?);
        }
        Ok(terms)
    }
}

fn binding(operator: Operator) -> u8 {
    match operator {
        Plus | Minus | Share => 0,
        Times | Over | Modulo => 1,
        Of => 2,
        Power | Operator::Root => 3,
    }
}

fn grouped(sum: Sum) -> Sum {
    match sum {
        Sum::Binary(_, operator, _) if binding(operator) < binding(Of) => {
            Sum::Bracketed(sum.into())
        }
        _ => sum,
    }
}
