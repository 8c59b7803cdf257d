//! Any server that speaks OpenAI's chat completions: llama-server, Ollama, vLLM, or a hosted one.

mod answer;
mod dialect;
mod endpoint;
mod escape;
mod events;
#[cfg(test)]
mod fuzz;
mod settings;
mod sse;

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use self::answer::Answer;
use self::dialect::Dialect;
use self::endpoint::Endpoint;
use self::escape::escape;
pub use self::settings::{RemoteSettings, ToolCalls};
use crate::conversation::Conversation;
use crate::output::Output;
use crate::tools::{self, Toolbox};
use crate::{
    Cancel, ChatMessage, Choice, Error, Family, ModelInfo, Options, Provider, Reply, Stop, Tool,
    thinking,
};

/// How much history is dropped each time that a server finds the prompt too long.
const DROPPED_BYTES: usize = 4096;

/// Before each further try at a busy server, unless it says how long to wait.
const PAUSES: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(1)];
/// Someone is waiting for the answer, and would rather be told of a longer wait.
const LONGEST_PAUSE: Duration = Duration::from_secs(5);

pub struct Remote {
    endpoint: Endpoint,
    info: ModelInfo,
    dialect: Mutex<Dialect>,
}

impl Remote {
    /// Checks the settings, and contacts nobody.
    pub fn new(settings: RemoteSettings) -> Result<Self, Error> {
        let name = settings.model.trim().to_owned();
        if name.is_empty() {
            return Err(Error::Settings("the server's model needs a name".to_owned()));
        }
        let family = settings.family.unwrap_or_else(|| Family::detect(&name, ""));
        Ok(Self {
            endpoint: Endpoint::new(&settings)?,
            info: ModelInfo { name, family, parameters: None, context_tokens: None },
            dialect: Mutex::new(Dialect::new(settings.tool_calls)),
        })
    }

    fn dialect(&self) -> MutexGuard<'_, Dialect> {
        jarvis_types::lock(&self.dialect)
    }

    /// Asks again if the server is busy or says what to leave out. Nothing is streamed before that.
    fn ask(
        &self,
        conversation: &Conversation,
        toolbox: Option<&Toolbox>,
        options: &Options,
        cancel: &Cancel,
        on_text: &mut dyn FnMut(&str) -> ControlFlow<Stop>,
    ) -> Result<Answer, Error> {
        let started = Instant::now();
        let mut later_starts = conversation.starting_points(DROPPED_BYTES).into_iter().skip(1);
        let mut first = 0;
        let mut left_out = self.dialect().begin(toolbox.is_some());
        let mut pauses = PAUSES.into_iter();
        loop {
            let request =
                dialect::request(&self.info, conversation, first, toolbox, options, &left_out);
            let refusal = match self.endpoint.post(&request, started, cancel) {
                Ok(mut events) => {
                    self.dialect().note_accepted(&request);
                    let mut answer =
                        Answer::read(events.endpoint, || events.next(), started, on_text)?;
                    answer.usage.dropped_messages = first;
                    return Ok(answer);
                }
                Err(error) => error,
            };
            if let Error::Busy { retry_after, .. } = refusal {
                let room = self.endpoint.timeout.saturating_sub(started.elapsed());
                let pause = pauses.next().map(|usual| retry_after.unwrap_or(usual));
                let pause = pause.filter(|pause| *pause <= LONGEST_PAUSE.min(room));
                cancel.sleep(pause.ok_or(refusal)?)?;
                continue;
            }
            let Error::Refused { status: status @ (400 | 413 | 422 | 500 | 501), message, .. } =
                &refusal
            else {
                return Err(refusal);
            };
            if dialect::is_about_length(message) {
                first = later_starts.next().ok_or(refusal)?;
                continue;
            }
            let blamed = self.dialect().learn(&request, *status, message);
            if blamed.is_empty() {
                return Err(refusal);
            }
            left_out.extend(blamed);
        }
    }
}

impl Provider for Remote {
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
        let conversation = Conversation::new(messages, &escape)?;
        let mut output = Output::new(on_text);
        let mut on_text = |text: &str| output.push(text.as_bytes());
        let answer =
            self.ask(&conversation, None, &options.within_bounds(), cancel, &mut on_text)?;
        output.check_begun(answer.stop, answer.has_reasoned)?;
        Ok(output.finish(answer.stop, answer.usage))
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
        let (conversation, toolbox) =
            (Conversation::new(messages, &escape)?, Toolbox::new(tools, &escape)?);
        let mut text = String::new();
        let answer =
            self.ask(&conversation, Some(&toolbox), &Options::FOR_TOOLS, cancel, &mut |piece| {
                text.push_str(piece);
                ControlFlow::Continue(())
            })?;
        // A server that does not know its model's format passes the calls on as text.
        let mut calls = answer.calls()?;
        if calls.is_empty() {
            let said = thinking::remove(&text);
            let has_reasoned = answer.has_reasoned || said != text;
            if answer.stop == Stop::Length && said.trim().is_empty() && has_reasoned {
                return Err(Error::StillReasoning);
            }
            calls = tools::calls_in_text(&said)?;
        }
        if answer.stop != Stop::Finished && !calls.is_empty() {
            return Err(tools::unfinished_call());
        }
        Ok(Choice { calls: toolbox.check(calls)?, usage: answer.usage })
    }
}
