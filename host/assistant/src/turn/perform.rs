//! Carrying out a decision, and keeping the conversation in step with each response.

use std::sync::Arc;

use jarvis_router::Step;
use jarvis_types::{PluginError, Previous, Response, ResponseKind};

use super::conversation::{Conversation, Held, LastResponse, Note};
use super::decide::Intent;
use super::{Answer, Dialogue};
use crate::assistant::RUNTIME;
use crate::plugins::Scene;
use crate::{Result, wording};

/// How much of a response the language model is shown later.
const MAX_NOTE_CHARS: usize = 1_000;

impl Scene {
    pub(super) fn perform(
        self: &Arc<Self>,
        dialogue: &Dialogue,
        heard: &str,
        intent: Intent,
    ) -> Result<Vec<Answer>> {
        if !matches!(intent, Intent::Remark(_)) {
            let mut conversation = dialogue.conversation();
            conversation.held = None;
            conversation.sentences.extend((!heard.is_empty()).then(|| heard.to_owned()));
        }
        match intent {
            Intent::Run(steps) => return Ok(self.run_steps(dialogue, heard, steps)),
            Intent::Routine(routine) => return Ok(self.run_routine(dialogue, heard, routine)),
            Intent::Act(action) => {
                return Ok(self.act(dialogue, heard, &action).into_iter().collect());
            }
            Intent::Remark(text) => dialogue.say(&text),
            Intent::Say(text) => {
                dialogue.conversation().last = None;
                dialogue.say(&text);
            }
            Intent::SilenceAlarms => {
                self.assistant.silence_alarms(self.room.as_deref())?;
                dialogue.say(wording::OKAY);
            }
        }
        Ok(Vec::new())
    }

    /// Runs nothing while any step lacks an argument. A step that fails does not stop the rest.
    pub(super) fn run_steps(
        self: &Arc<Self>,
        dialogue: &Dialogue,
        heard: &str,
        mut steps: Vec<Step>,
    ) -> Vec<Answer> {
        if let Some(question) = steps.iter().find_map(|step| step.question.as_deref()) {
            dialogue.say(question);
            dialogue.conversation().held = Some(Held::new(steps, false));
            return Vec::new();
        }
        dialogue.conversation().calls = steps.iter().map(|step| step.call.clone()).collect();
        let mut answers = Vec::new();
        while let Some(step) = steps.first_mut().filter(|_| !self.cancel.is_cancelled()) {
            let command = step.call.command.clone();
            let (package, outcome) = self.run_step(dialogue, heard, step);
            let question = outcome.as_ref().ok().and_then(|response| response.question.clone());
            let answer = self.absorb(dialogue, package, &command, outcome);
            let kind = answer.kind;
            answers.push(answer);
            match (kind, question) {
                (ResponseKind::Question, Some(question)) => {
                    step.call.ask = Some(question.parameter);
                    step.options = question.options;
                }
                (ResponseKind::Confirm, _) => {}
                _ => {
                    steps.remove(0);
                    continue;
                }
            }
            dialogue.conversation().held = Some(Held::new(steps, kind == ResponseKind::Confirm));
            break;
        }
        answers
    }

    /// The package that was called, and what it answered.
    pub(super) fn run_step<'a>(
        self: &'a Arc<Self>,
        dialogue: &Dialogue,
        heard: &str,
        Step { call, certain, .. }: &Step,
    ) -> (&'a str, Result<Response, PluginError>) {
        let Some(owner) = self.catalog.owner(&call.command) else {
            return ("", Err(PluginError::failed(wording::no_longer_installed(&call.command))));
        };
        let request = self.request(heard, *certain, owner.name(), &dialogue.conversation());
        let run = self.call(owner, |services| {
            owner.plugin.run(services, &call.command, &call.arguments, &request)
        });
        (owner.name(), RUNTIME.block_on(run))
    }

    fn act(self: &Arc<Self>, dialogue: &Dialogue, heard: &str, action: &str) -> Option<Answer> {
        let LastResponse { package, previous: Previous { command, .. }, .. } =
            dialogue.conversation().last.clone()?;
        let request = self.request(heard, true, &package, &dialogue.conversation());
        let outcome = match self.catalog.plugin(&package) {
            Some(owner) => RUNTIME.block_on(
                self.call(owner, |services| owner.plugin.act(services, &command, action, &request)),
            ),
            None => Err(PluginError::failed(wording::no_longer_installed(&command))),
        };
        Some(self.absorb(dialogue, &package, &command, outcome))
    }

    /// Says a response, and notes what later turns need of it.
    pub(super) fn absorb(
        &self,
        dialogue: &Dialogue,
        package: &str,
        command: &str,
        outcome: Result<Response, PluginError>,
    ) -> Answer {
        let response = outcome.unwrap_or_else(|error| Response {
            kind: ResponseKind::Error,
            message: error.message,
            ..Response::default()
        });
        let Response { kind, message, data, metadata, buttons, question: _, clear_history } =
            response;
        let streamed = dialogue.take_streamed();
        match streamed.as_deref() {
            _ if self.cancel.is_cancelled() => {}
            Some(spoken) => dialogue.say(message.trim().strip_prefix(spoken).unwrap_or(&message)),
            None if message.trim().is_empty() => dialogue.say(&self.put_into_words(package, &data)),
            None => dialogue.say(&message),
        }

        let mut conversation = dialogue.conversation();
        if streamed.is_none() {
            let text = if data.is_null() { message } else { format!("{message} {data}") };
            let text = text.chars().take(MAX_NOTE_CHARS).collect();
            conversation.notes.push(Note { package: package.to_owned(), text });
        }
        let is_over =
            matches!(kind, ResponseKind::Final | ResponseKind::Error) && buttons.is_empty();
        if clear_history {
            *conversation = Conversation::default();
        }
        conversation.last = (!is_over).then(|| LastResponse {
            package: package.to_owned(),
            kind,
            buttons: buttons.clone(),
            previous: Previous { command: command.to_owned(), data: data.clone(), metadata },
        });
        Answer { command: command.to_owned(), kind, data, buttons }
    }
}
