//! Calling commands, and keeping the conversation in step with each response.

use std::sync::Arc;

use jarvis_router::{CONFIRM, Step};
use jarvis_sandbox::Services;
use jarvis_sandbox::capabilities::{llm, triggers};
use jarvis_types::{Button, PluginError, Previous, Response, ResponseKind};
use serde_json::Value;

use super::conversation::{Conversation, Held, LastResponse, Note, Press};
use super::dialogue::Dialogue;
use super::exchange::Answer;
use super::prompts::Narrator;
use super::trigger_access::{TriggerAccess, TriggerContext};
use crate::devices::{Approval, Consent, Dispatcher, Gate};
use crate::plugins::Loaded;
use crate::runtime::RUNTIME;
use crate::wording::say;

/// How much of a response the language model is shown later.
const MAX_NOTE_CHARS: usize = 1_000;
/// Starts the action of a button that answers a question. The option follows.
pub(super) const ANSWER: &str = "answer:";
const MOST_OPTION_BUTTONS: usize = 32;

pub(super) struct Performer {
    pub dispatcher: Arc<Dispatcher>,
    pub dialogue: Arc<Dialogue>,
    pub narrator: Arc<Narrator>,
    pub triggers: Arc<TriggerContext>,
}

/// How a call into a command went.
pub(super) struct Called<'a> {
    pub package: &'a str,
    pub outcome: Result<Response, PluginError>,
    /// If the host has put its own question in place of the response: what a "yes" agrees to.
    on_yes: Option<Approval>,
}

impl Performer {
    pub fn language(&self) -> &str {
        &self.dispatcher.caller.origin.language
    }

    pub fn is_cancelled(&self) -> bool {
        self.dispatcher.caller.cancel.is_cancelled()
    }

    /// Runs nothing while any step lacks an argument. A step that fails does not stop the rest.
    pub fn run_steps(&self, heard: &str, mut steps: Vec<Step>, approval: Approval) -> Vec<Answer> {
        let left_out: Vec<_> = steps.iter_mut().filter_map(|step| step.left_out.take()).collect();
        let say_what_is_left = || left_out.iter().for_each(|words| self.dialogue.say(words));
        if let Some(asking) = steps.iter().position(|step| step.question.is_some()) {
            say_what_is_left();
            let options = options_of(&steps[asking], self.language());
            let Step { call, question, .. } = steps[asking].clone();
            let question = question.unwrap_or_default();
            self.dialogue.say(&question);
            let on_yes = Approval::of_yes_to(&question);
            self.dialogue.conversation().hold(Held { steps, approval, on_yes, ..Held::default() });
            let (kind, data, buttons) =
                (ResponseKind::Question, Value::Null, option_buttons(&options));
            let answer = Answer { command: call.command, kind, data, buttons };
            return Vec::from_iter((!options.is_empty()).then_some(answer));
        }
        let replaces =
            steps.iter_mut().fold(false, |any, step| any | std::mem::take(&mut step.replaces));
        let undone = replaces.then(|| self.undo_quietly());
        self.dialogue.conversation().calls = steps.iter().map(|step| step.call.clone()).collect();
        let mut answers = Vec::new();
        while let Some(step) = steps.first_mut().filter(|_| !self.is_cancelled()) {
            let Called { package, outcome, on_yes } = self.run_step(heard, step, &approval);
            let response = outcome.as_ref().ok();
            let question = response.and_then(|response| response.question.clone());
            let on_yes = on_yes.or_else(|| response.map(|it| Approval::of_yes_to(&it.message)));
            let mut answer = self.absorb(package, &step.call.command, outcome);
            let kind = answer.kind;
            answer.buttons.extend(question.iter().flat_map(|it| option_buttons(&it.options)));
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
            let (to_confirm, on_yes) = (kind == ResponseKind::Confirm, on_yes.unwrap_or_default());
            let held = Held { steps, to_confirm, approval, on_yes, ..Held::default() };
            self.dialogue.conversation().hold(held);
            break;
        }
        say_what_is_left();
        let has_failed = answers.iter().any(|answer| answer.kind == ResponseKind::Error);
        match undone {
            Some(Ok(_)) if !has_failed => {}
            Some(Ok(said) | Err(said)) => self.dialogue.say(&said),
            None => {}
        }
        answers
    }

    pub fn run_step(&self, heard: &str, step: &Step, approval: &Approval) -> Called<'_> {
        let (Step { call, certain, .. }, caller) = (step, &self.dispatcher.caller);
        let Some(owner) = caller.catalog.owner(&call.command) else {
            return self.gone(&call.command);
        };
        let request =
            self.dialogue.conversation().request(&caller.origin, owner.name(), heard, *certain);
        let consent = approval.consent(certain.then_some(call), &self.dispatcher.household);
        self.call(owner, &call.command, (consent, approval), |services| {
            owner.plugin.run(services, &call.command, &call.arguments, &request)
        })
    }

    pub fn press(&self, heard: &str, press: Press, approval: Approval) -> Answer {
        let Called { outcome, on_yes, .. } = self.act(heard, &press, &approval);
        let answer =
            self.absorb(&press.response.package, &press.response.previous.command, outcome);
        if let Some(on_yes) = on_yes {
            let held =
                Held { press: Some(press), to_confirm: true, approval, on_yes, ..Held::default() };
            self.dialogue.conversation().hold(held);
        }
        answer
    }

    pub fn act(&self, heard: &str, press: &Press, approval: &Approval) -> Called<'_> {
        let (Press { response, action }, caller) = (press, &self.dispatcher.caller);
        let (package, command) = (&response.package, &response.previous.command);
        let Some(owner) = caller.catalog.plugin(package) else { return self.gone(command) };
        let mut request =
            self.dialogue.conversation().request(&caller.origin, package, heard, true);
        request.previous = Some(response.previous.clone());
        let consent = approval.consent(None, &self.dispatcher.household);
        self.call(owner, command, (consent, approval), |all| {
            owner.plugin.act(all, command, action, &request)
        })
    }

    /// Whatever a command makes of being refused, the host asks the person itself.
    fn call<'a, F>(
        &self,
        owner: &'a Loaded,
        command: &str,
        (consent, approval): (Consent, &Approval),
        call: impl FnOnce(Services) -> F,
    ) -> Called<'a>
    where
        F: Future<Output = Result<Response, jarvis_sandbox::Error>>,
    {
        let effect = self.dispatcher.caller.catalog.vocabulary.command(command).map(|it| it.effect);
        let effect = effect.unwrap_or_default();
        let gate = Arc::new(Gate::new(consent, self.language()).for_command(effect));
        let services = self.dispatcher.services(owner, &gate);
        let services = services.with::<dyn llm::Conversation>(self.narrator.clone());
        let trigger_access =
            TriggerAccess::new(self.triggers.clone(), owner.name(), effect, approval.clone());
        let services = services.with::<dyn triggers::Triggers>(Arc::new(trigger_access.clone()));
        let outcome = RUNTIME.block_on(self.dispatcher.caller.call(owner, services, call));
        let outcome = outcome.map(|response| trigger_access.with_caveat(response));
        let (question, on_yes) =
            gate.question(self.language()).or(trigger_access.question()).unzip();
        let ask =
            |message| Response { kind: ResponseKind::Confirm, message, ..Response::default() };
        let outcome = question.map(ask).map_or(outcome, Ok);
        if let Ok(response) = &outcome {
            if response.kind == ResponseKind::Error {
                self.dispatcher.caller.log_failure(owner.name(), command, &response.message);
            }
            self.dialogue.conversation().changes.note(owner.name(), command, effect, response);
        }
        Called { package: owner.name(), outcome, on_yes }
    }

    fn gone(&self, command: &str) -> Called<'static> {
        let message = say!(self.language(), "no-longer-installed", command = command);
        Called { package: "", outcome: Err(PluginError::failed(message)), on_yes: None }
    }

    /// Says a response, and notes what later turns need of it.
    pub fn absorb(
        &self,
        package: &str,
        command: &str,
        outcome: Result<Response, PluginError>,
    ) -> Answer {
        let dialogue = &self.dialogue;
        let response = outcome.unwrap_or_else(|error| Response {
            kind: ResponseKind::Error,
            message: error.message,
            ..Response::default()
        });
        let Response { kind, message, data, metadata, buttons, clear_history, .. } = response;
        let streamed = dialogue.take_streamed();
        match streamed.as_deref() {
            _ if self.is_cancelled() => {}
            Some(spoken) => dialogue.say(message.trim().strip_prefix(spoken).unwrap_or(&message)),
            None if message.trim().is_empty() => {
                dialogue.say(&self.narrator.put_into_words(package, &data))
            }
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
            *conversation = Conversation { id: conversation.id.take(), ..Conversation::default() };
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

/// The answers to a step's question that get a button.
pub(super) fn options_of(step: &Step, language: &str) -> Vec<String> {
    match step.call.ask.as_deref() {
        Some(CONFIRM) => vec![say!(language, "button-yes"), say!(language, "button-no")],
        _ => step.options.clone(),
    }
}

fn option_buttons(options: &[String]) -> Vec<Button> {
    let button = |option: &String| Button {
        label: option.replace('_', " "),
        action: format!("{ANSWER}{option}"),
        style: "secondary".to_owned(),
        icon: None,
    };
    options.iter().take(MOST_OPTION_BUTTONS).map(button).collect()
}
