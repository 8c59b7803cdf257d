//! llama.cpp in this process.

mod constraint;
mod jinja;
mod lane;
mod markers;
mod prompter;
mod template;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::Instant;

use llama_cpp_2::context::LlamaContext;
use llama_cpp_2::model::LlamaModel;
use llama_cpp_2::sampling::LlamaSampler;
use llama_cpp_2::token::LlamaToken;

use self::constraint::Constraint;
use self::lane::Lane;
use self::prompter::{Prompt, Prompter};
use crate::cancel::POLL_INTERVAL;
use crate::conversation::Conversation;
use crate::llama::{self, Purpose};
use crate::output::Output;
use crate::provider::FEWEST_PARAMETERS_FOR_TOOLS;
use crate::tools::{self, Toolbox};
use crate::{
    Cancel, ChatMessage, Choice, Error, Family, ModelInfo, Options, Provider, Reply, Stop, Tool,
    Usage, thinking,
};

const DEFAULT_CONTEXT: usize = 4096;
const SMALLEST_CONTEXT: usize = 256;
/// llama.cpp's word for "pick a seed".
const ANY_SEED: u32 = u32::MAX;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct EmbeddedSettings {
    /// 4096 unless given, and never more than the model was trained for.
    pub context_tokens: Option<usize>,
    pub threads: Option<usize>,
    /// Detected from the model's template and name unless given.
    pub family: Option<Family>,
}

pub struct Embedded {
    model: Arc<LlamaModel>,
    info: ModelInfo,
    prompter: Prompter,
    threads: Option<usize>,
    /// One for each [`Task`], made on first use, so that neither prompt evicts the other. They share
    /// a lock because each would use every core.
    lanes: Mutex<[Option<Lane>; 2]>,
}

#[derive(Clone, Copy)]
enum Task {
    Chat,
    Tools,
}

impl Embedded {
    pub fn load(path: &Path, settings: &EmbeddedSettings) -> Result<Self, Error> {
        let context_tokens = settings.context_tokens.unwrap_or(DEFAULT_CONTEXT);
        if context_tokens < SMALLEST_CONTEXT {
            let cause = format!("the context must be at least {SMALLEST_CONTEXT} tokens");
            return Err(Error::Settings(cause));
        }
        let model = llama::load(path, Purpose::Chat)?;
        let context_tokens = context_tokens.min(model.n_ctx_train() as usize);
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let template = model.meta_val_str("tokenizer.chat_template").unwrap_or_default();
        let family = settings.family.unwrap_or_else(|| Family::detect(&name, &template));
        let parameters = Some(model.n_params());
        Ok(Self {
            info: ModelInfo { name, family, parameters, context_tokens: Some(context_tokens) },
            prompter: Prompter::new(Arc::clone(&model), template, family, context_tokens),
            model,
            threads: settings.threads,
            lanes: Mutex::default(),
        })
    }

    /// Whether the file alone shows that the model is not fit for tools, so that it need not be
    /// loaded to find out: no model takes less than a bit for each parameter.
    pub fn is_too_small_for_tools(path: &Path) -> bool {
        path.metadata().is_ok_and(|file| file.len() < FEWEST_PARAMETERS_FOR_TOOLS / 8)
    }

    fn wait_for_lanes(&self, cancel: &Cancel) -> Result<MutexGuard<'_, [Option<Lane>; 2]>, Error> {
        loop {
            cancel.check()?;
            match self.lanes.try_lock() {
                Ok(lanes) => return Ok(lanes),
                // Only the caller's callback can have panicked, which leaves a lane whole.
                Err(TryLockError::Poisoned(lanes)) => return Ok(lanes.into_inner()),
                Err(TryLockError::WouldBlock) => std::thread::sleep(POLL_INTERVAL),
            }
        }
    }

    /// Reads the prompt, then each token that `choose` picks, until it stops or there is no room.
    fn generate(
        &self,
        task: Task,
        prompt: &Prompt,
        cancel: &Cancel,
        mut choose: impl FnMut(&LlamaContext) -> Result<ControlFlow<Stop, LlamaToken>, Error>,
    ) -> Result<(Stop, Usage), Error> {
        let mut lanes = self.wait_for_lanes(cancel)?;
        let lane = match &mut lanes[task as usize] {
            Some(lane) => lane,
            empty => empty.insert(Lane::new(&self.model, self.prompter.context, self.threads)?),
        };
        let started = Instant::now();
        let mut usage = Usage {
            prompt_tokens: prompt.tokens.len(),
            cached_tokens: lane.prefill(&prompt.tokens, cancel)?,
            dropped_messages: prompt.dropped_messages,
            ..Usage::default()
        };
        let skipped = self.empty_thinking_block(lane.context());
        lane.read(&skipped, cancel)?;
        usage.prefill = started.elapsed();

        let room = prompt.room.saturating_sub(skipped.len());
        let stop = loop {
            match choose(lane.context())? {
                ControlFlow::Break(stop) => break stop,
                ControlFlow::Continue(token) => lane.read(&[token], cancel)?,
            }
            usage.output_tokens += 1;
            if usage.output_tokens >= room {
                break Stop::Length;
            }
        };
        usage.decode = started.elapsed() - usage.prefill;
        Ok((stop, usage))
    }

    /// If the model is about to think although it was asked not to, the tokens that skip it.
    fn empty_thinking_block(&self, context: &LlamaContext) -> Vec<LlamaToken> {
        let (vocab, first) = (self.model.vocab(), LlamaSampler::greedy().sample(context, -1));
        match vocab.token_to_piece(first, true, None).as_slice() {
            b"<think>" => markers::tokenize(&vocab, "<think>\n\n</think>\n\n"),
            _ => Vec::new(),
        }
    }

    fn sampler(&self, options: &Options) -> LlamaSampler {
        LlamaSampler::chain_simple([
            LlamaSampler::top_k(40),
            LlamaSampler::penalties(self.model.n_vocab(), 64, 1.1, 0.0, 0.0),
            LlamaSampler::min_p(0.05, 1),
            LlamaSampler::temp(options.temperature),
            LlamaSampler::dist(options.seed.unwrap_or(ANY_SEED)),
        ])
    }
}

impl Provider for Embedded {
    fn info(&self) -> &ModelInfo {
        &self.info
    }

    fn chat(
        &self,
        messages: &[ChatMessage],
        options: &Options,
        on_text: &mut dyn FnMut(&str),
        cancel: &Cancel,
    ) -> Result<Reply, Error> {
        let options = options.within_bounds();
        let conversation = Conversation::new(messages, &|text| self.prompter.escape(text))?;
        let prompt = self.prompter.fit(&conversation, None, options.max_tokens)?;
        let (vocab, mut sampler) = (self.model.vocab(), self.sampler(&options));
        let mut output = Output::new(on_text);
        let (stop, usage) = self.generate(Task::Chat, &prompt, cancel, |context| {
            let token = sampler.sample(context, -1);
            if vocab.is_eog(token) {
                return Ok(ControlFlow::Break(Stop::Finished));
            }
            let piece = vocab.token_to_piece(token, true, None);
            let is_silent = vocab.is_control(token)
                && !thinking::markers().any(|marker| marker.as_bytes() == piece);
            Ok(output.push(if is_silent { &[] } else { &piece }).map_continue(|()| token))
        })?;
        output.check_begun(stop, false)?;
        Ok(output.finish(stop, usage))
    }

    fn choose_tool(
        &self,
        messages: &[ChatMessage],
        tools: &[Tool],
        cancel: &Cancel,
    ) -> Result<Choice, Error> {
        if tools.is_empty() {
            return Ok(Choice::default());
        }
        let escape = |text: &str| self.prompter.escape(text);
        let (conversation, toolbox) =
            (Conversation::new(messages, &escape)?, Toolbox::new(tools, &escape)?);
        let prompt =
            self.prompter.fit(&conversation, Some(&toolbox), Options::FOR_TOOLS.max_tokens)?;
        let mut constraint = Constraint::new(&self.model, &toolbox.grammar(self.info.family))?;
        let (stop, usage) = self.generate(Task::Tools, &prompt, cancel, |context| {
            let token = constraint.next(context)?;
            Ok(token.map_or(ControlFlow::Break(Stop::Finished), ControlFlow::Continue))
        })?;
        if stop != Stop::Finished {
            return Err(tools::unfinished_call());
        }
        Ok(Choice { calls: toolbox.check(tools::calls_in_text(&constraint.written())?)?, usage })
    }
}
