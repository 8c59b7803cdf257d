//! Spoken arithmetic and unit conversion.

mod answers;
mod convert;
mod english;
mod expression;
#[cfg(test)]
mod fuzz;
mod parser;
#[cfg(test)]
mod tests;

use jarvis_sdk::Effect;
use jarvis_sdk::prelude::*;

use crate::english::hearing;
use crate::expression::Problem;
use crate::parser::Token;

export!(commands: [Calculate, convert::ConvertMeasurement]);

/// Work out arithmetic, percentages, powers and roots, or carry on from the last result.
#[derive(Arguments)]
struct Calculate {
    /// The sum, in the user's words.
    #[argument(ask_message = "ask-sum")]
    expression: NumericText,
}

impl Command for Calculate {
    const EFFECT: Effect = Effect::Reads;

    const HOOKS: &[Hook] = &[Hook::PreRoute];

    /// Claims sentences that are arithmetic and nothing else. "And halve that" is one only when a
    /// result has just been given.
    fn pre_route(request: &Request) -> Option<Value> {
        let previous = previous_result(request);
        let tokens = hearing::tokens(&request.text, hearing::Strangers::Refuse).ok()?;
        parser::parse(&tokens, previous).ok()?;
        let is_whole_sum =
            tokens.iter().any(|token| matches!(token, Token::Infix(_) | Token::Verb(_)))
                && tokens.iter().filter(|token| matches!(token, Token::Number(_))).count() > 1;
        (previous.is_some() || is_whole_sum).then(|| json!({"expression": request.text}))
    }

    fn run(self, request: &Request) -> Result<Response> {
        let previous = previous_result(request);
        let worked = hearing::tokens(&self.expression.0, hearing::Strangers::SkipAtEnds)
            .and_then(|tokens| parser::parse(&tokens, previous))
            .and_then(|sum| Ok((sum.value()?, sum)));
        Ok(match worked {
            Ok((result, sum)) => {
                Response::follow_up(answers::worked(&sum, result)).data(json!({"result": result}))
            }
            Err(problem @ (Problem::Unclear | Problem::NoPrevious)) => {
                Response::question("expression", answers::problem(problem))
            }
            Err(problem) => Response::error(answers::problem(problem)),
        })
    }
}

fn previous_result(request: &Request) -> Option<f64> {
    request.previous.as_ref()?.data["result"].as_f64()
}
