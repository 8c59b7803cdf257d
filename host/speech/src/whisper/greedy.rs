//! The free reading: at each step, the token that Whisper likes best.

use std::sync::Arc;

use super::{Step, Token, Tokens, Whisper, add_scores};
use crate::Error;

/// A step takes 200 kB, and no command is longer than this.
const MOST_KEPT_STEPS: usize = 64;
/// Whisper knows 448 positions, of which a prompt and the task take some.
pub const MOST_TOKENS: usize = 380;

#[derive(Default)]
pub struct Reading {
    pub tokens: Vec<Token>,
    /// The probability of each token that has letters or digits, whatever their case.
    pub probabilities: Vec<f32>,
    /// Of all the tokens, and of ending after them.
    pub score: f32,
    /// Whether the model ended it, rather than the caller.
    pub is_complete: bool,
    /// The token with which Whisper went on to say it all again.
    pub echo: Option<Token>,
    /// The step before each of the first tokens.
    pub steps: Vec<Arc<Step>>,
}

impl Reading {
    /// The geometric mean of the probabilities; 0 without any.
    pub fn confidence(&self) -> f32 {
        if self.probabilities.is_empty() {
            return 0.0;
        }
        let logs = self.probabilities.iter().map(|probability| probability.ln());
        (logs.sum::<f32>() / self.probabilities.len() as f32).exp()
    }

    /// Takes the first `length` tokens for all of it, as the rest only repeat them.
    pub fn keep_once(&mut self, length: usize, tokens: &Tokens) {
        let Some(last) = self.steps.get(length) else { return };
        let echo = self.tokens[length];
        let score = add_scores(last.score(tokens.end), last.score(echo));
        self.tokens.truncate(length);
        self.probabilities.truncate(self.tokens.iter().filter(|it| tokens.is_wordy(**it)).count());
        let said = self.steps.iter().zip(&self.tokens);
        self.score = score + said.map(|(step, it)| step.score_by_sound(*it, tokens)).sum::<f32>();
        self.steps.truncate(length + 1);
        (self.echo, self.is_complete) = (Some(echo), true);
    }

    /// Only the words that begin with a token at least this probable.
    pub fn words_as_sure_as(&self, least: f32, tokens: &Tokens) -> String {
        let (mut probabilities, mut is_sure) = (self.probabilities.iter(), false);
        let is_kept = |token: &Token| {
            let probability = tokens.is_wordy(*token).then(|| probabilities.next()).flatten();
            if tokens.begins_word(*token) {
                is_sure = probability.is_some_and(|probability| *probability >= least);
            }
            is_sure
        };
        tokens.decode(&self.tokens.iter().copied().filter(is_kept).collect::<Vec<_>>())
    }

    pub fn least_probability(&self) -> f32 {
        self.probabilities.iter().copied().fold(1.0, f32::min)
    }
}

impl Whisper {
    /// Reads on until the model ends or `should_stop` says so. `may_follow` can rule a token out.
    pub fn read(
        &mut self,
        start: &Arc<Step>,
        may_follow: impl Fn(&Tokens, &[Token], Token) -> bool,
        should_stop: impl Fn(&Tokens, &[Token]) -> bool,
    ) -> Result<Reading, Error> {
        let (mut reading, mut step) = (Reading::default(), start.clone());
        while reading.tokens.len() < MOST_TOKENS
            && self.room() > 0
            && !should_stop(&self.tokens, &reading.tokens)
        {
            let is_allowed = |token: &Token| may_follow(&self.tokens, &reading.tokens, *token);
            let token = step.likely().find(is_allowed).unwrap_or(self.tokens.end);
            let score = step.score_by_sound(token, &self.tokens);
            reading.score += score;
            reading.steps.extend((reading.steps.len() < MOST_KEPT_STEPS).then(|| step.clone()));
            if token == self.tokens.end {
                reading.is_complete = true;
                break;
            }
            reading.tokens.push(token);
            reading.probabilities.extend(self.tokens.is_wordy(token).then(|| score.exp()));
            step = self.branch(&[(&step, token)])?.remove(0);
        }
        Ok(reading)
    }
}
