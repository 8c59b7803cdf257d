//! A context, and the tokens that its cache holds.

use std::sync::Arc;

use llama_cpp_2::context::LlamaContext;
use llama_cpp_2::context::params::LlamaContextParams;
use llama_cpp_2::llama_batch::LlamaBatch;
use llama_cpp_2::model::LlamaModel;
use llama_cpp_2::token::LlamaToken;

use crate::llama::{Context, inference};
use crate::{Cancel, Error};

pub struct Lane {
    context: Context,
    cached: Vec<LlamaToken>,
}

impl Lane {
    pub fn new(
        model: &Arc<LlamaModel>,
        tokens: usize,
        threads: Option<usize>,
    ) -> Result<Self, Error> {
        let step = prefill_step(model);
        let params = LlamaContextParams::default().with_n_batch(step).with_n_ubatch(step);
        Ok(Self { context: Context::new(model, tokens, threads, params)?, cached: Vec::new() })
    }

    /// Holds the scores of the token that comes after the last one read.
    pub fn context(&self) -> &LlamaContext<'static> {
        &self.context
    }

    /// Reads a prompt, and returns how many of its tokens the cache already held.
    pub fn prefill(&mut self, prompt: &[LlamaToken], cancel: &Cancel) -> Result<usize, Error> {
        // The last token is always read, since that is what gives the scores.
        let reusable = prompt.split_last().map_or(prompt, |(_, rest)| rest);
        self.keep(reusable.iter().zip(&self.cached).take_while(|(new, old)| new == old).count());
        let reused = self.cached.len();
        self.read(&prompt[reused..], cancel)?;
        Ok(reused)
    }

    pub fn read(&mut self, tokens: &[LlamaToken], cancel: &Cancel) -> Result<(), Error> {
        let end = self.cached.len() + tokens.len();
        for step in tokens.chunks(self.context.n_batch() as usize) {
            cancel.check()?;
            let mut batch = LlamaBatch::new(step.len(), 1);
            for (position, &token) in (self.cached.len()..).zip(step) {
                batch.add(token, position as i32, &[0], position + 1 == end).map_err(inference)?;
            }
            if let Err(error) = self.context.decode(&mut batch) {
                self.keep(0);
                return Err(inference(error));
            }
            self.cached.extend(step);
        }
        Ok(())
    }

    fn keep(&mut self, count: usize) {
        self.cached.truncate(count);
        // A recurrent model cannot go back part of the way.
        if self.context.kv_cache_seq_rm(0, Some(count as u32), None).is_err() {
            self.context.clear_kv_cache();
            self.cached.clear();
        }
    }
}

/// Cancelling takes effect between steps, so a larger model takes fewer tokens at a time. A
/// processor gains little from long steps; a GPU needs them, and is quick.
fn prefill_step(model: &LlamaModel) -> u32 {
    match model.n_params() {
        _ if jarvis_ggml::GPU.is_some() => 512,
        ..1_000_000_000 => 64,
        _ => 16,
    }
}
