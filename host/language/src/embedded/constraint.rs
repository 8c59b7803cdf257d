//! Choosing the likeliest token that a grammar allows.
//!
//! Testing the whole vocabulary against a grammar costs more than running a small model, so the
//! model's first choice is tested alone, and others only when that is rejected.

use llama_cpp_2::context::LlamaContext;
use llama_cpp_2::model::LlamaModel;
use llama_cpp_2::sampling::LlamaSampler;
use llama_cpp_2::token::LlamaToken;
use llama_cpp_2::token::data::LlamaTokenData;
use llama_cpp_2::token::data_array::LlamaTokenDataArray;
use llama_cpp_2::vocab::LlamaVocab;

use crate::Error;
use crate::llama::inference;
use crate::tools::{is_naming_a_tool, unfinished_call, unknown_tool};

/// How many runners-up are tested before the whole vocabulary is.
const RUNNERS_UP: i32 = 128;

pub struct Constraint<'a> {
    vocab: LlamaVocab<'a>,
    grammar: LlamaSampler,
    written: Vec<u8>,
}

impl<'a> Constraint<'a> {
    pub fn new(model: &'a LlamaModel, grammar: &str) -> Result<Self, Error> {
        let grammar = LlamaSampler::grammar(model, grammar, "root")
            .map_err(|_| inference("llama.cpp refused the grammar made from the tools' schemas"))?;
        Ok(Self { vocab: model.vocab(), grammar, written: Vec::new() })
    }

    pub fn written(&self) -> String {
        String::from_utf8_lossy(&self.written).into_owned()
    }

    /// The next token, or none when the calls are complete or the model declines to make any.
    /// The grammar mends the form of a call. It never makes the model start one, nor turns the tool
    /// that the model wanted into another.
    pub fn next(&mut self, context: &LlamaContext) -> Result<Option<LlamaToken>, Error> {
        let wanted = LlamaSampler::greedy().sample(context, -1);
        if self.vocab.is_eog(wanted) && self.allows(wanted) {
            return Ok(None);
        }
        if self.accept(wanted) {
            return Ok(Some(wanted));
        }
        let written = self.written();
        if written.trim_matches([' ', '\n', '[', '`']).is_empty() {
            self.written.clear();
            return Ok(None);
        }
        if self.allows(self.vocab.eos()) {
            return Ok(None);
        }
        let ends_the_name = self.vocab.token_to_piece(wanted, true, None).starts_with(b"\"")
            && self.vocab.tokenize(b"\"", false, false).iter().any(|&quote| self.allows(quote));
        if is_naming_a_tool(&written) && !ends_the_name {
            return Err(unknown_tool());
        }
        let runners_up =
            context.token_data_array().with_sampler(&mut LlamaSampler::top_k(RUNNERS_UP));
        let allowed = self.best(runners_up).or_else(|| self.best(context.token_data_array()));
        allowed.filter(|&token| self.accept(token)).map(Some).ok_or_else(unfinished_call)
    }

    fn best(&mut self, mut candidates: LlamaTokenDataArray) -> Option<LlamaToken> {
        self.grammar.apply(&mut candidates);
        let allowed = candidates.data.iter().filter(|candidate| candidate.logit().is_finite());
        allowed.max_by(|a, b| a.logit().total_cmp(&b.logit())).map(LlamaTokenData::id)
    }

    fn allows(&mut self, token: LlamaToken) -> bool {
        let alone = LlamaTokenDataArray::new(vec![LlamaTokenData::new(token, 0.0, 0.0)], false);
        // A vocabulary without an end token gives -1 for it.
        token.0 >= 0 && self.best(alone).is_some()
    }

    /// The only way into the grammar. Given a token that it forbids, llama.cpp throws a C++
    /// exception, which would abort the process; its own test can also miss malformed UTF-8.
    pub(super) fn accept(&mut self, token: LlamaToken) -> bool {
        let mut written = self.written.clone();
        self.vocab.token_to_piece_into(token, &mut written, true, None);
        let is_malformed = str::from_utf8(&written).is_err_and(|error| error.error_len().is_some());
        if is_malformed || !self.allows(token) {
            return false;
        }
        self.grammar.accept(token);
        self.written = written;
        true
    }
}
