//! The router and the commands' hooks, as they stand when a turn begins.

use std::sync::Arc;

use jarvis_router::{Context, Models, PreRoute, Router, Step};
use jarvis_sandbox::Services;
use jarvis_types::{Arguments, Call, Hook, ResponseKind, Tier};

use super::conversation::Conversation;
use super::decision::{Decision, Intent};
use super::prompts::ToolChooser;
use crate::arguments::checked_call;
use crate::devices::{Approval, Consent, Dispatcher, Gate};
use crate::engines::{Embeddings, Llm};
use crate::error::Result;
use crate::home::Home;
use crate::plugins::{Catalog, Loaded};
use crate::routines::Book;
use crate::runtime::RUNTIME;
use crate::wording::say;

#[derive(Clone)]
pub(super) struct Planner {
    pub home: Arc<Home>,
    pub embeddings: Arc<Embeddings>,
    pub llm: Arc<Llm>,
    pub dispatcher: Arc<Dispatcher>,
    pub routines: Arc<Book>,
    pub conversation: Conversation,
}

impl Planner {
    pub fn catalog(&self) -> &Catalog {
        &self.dispatcher.caller.catalog
    }

    pub fn language(&self) -> &str {
        &self.dispatcher.caller.origin.language
    }

    pub fn router(&self) -> Router<'_> {
        Router { vocabulary: &self.catalog().vocabulary, home: &self.dispatcher.household.index }
    }

    pub fn context(&self) -> Context {
        let Conversation { calls, last, changes, .. } = &self.conversation;
        Context {
            previous: calls.clone(),
            can_replace: changes.can_replace(),
            lists: self.dispatcher.caller.plugins.lists.current(self.catalog()),
            follow_up: last.as_ref().is_some_and(|last| last.kind == ResponseKind::FollowUp),
            ..Context::new(self.dispatcher.caller.origin.room.clone(), self.home.now())
        }
    }

    pub fn route(&self, text: &str, context: &Context) -> Decision {
        let (cancel, earlier) = (&self.dispatcher.caller.cancel, &self.conversation.sentences);
        let chooser = ToolChooser { llm: &self.llm, cancel, earlier, hitch: Default::default() };
        let models = Models {
            embedder: Some(&*self.embeddings),
            pre_route: Some(self),
            llm: Some(&chooser),
        };
        let routed = self.router().route(text, context, models);
        let understood = &routed.explanation.understood;
        // Small talk would hide that a command may have been meant.
        let intent = match routed.refusal.or(chooser.hitch.into_inner()) {
            Some(refusal) => Intent::Say(refusal),
            None if !routed.steps.is_empty() => {
                Intent::Run(routed.steps, Approval::of_sentence(understood))
            }
            None if understood.is_empty() => Intent::Remark(say!(self.language(), "nothing-heard")),
            None => Intent::Say(say!(self.language(), "not-understood")),
        };
        Decision { intent, tier: routed.tier, explanation: routed.explanation }
    }

    /// The step with the reply to its question in it, unless the reply is a new request.
    pub fn answer(&self, asking: &Step, text: &str, context: &Context) -> Option<Step> {
        let models = Models { embedder: Some(&*self.embeddings), pre_route: Some(self), llm: None };
        self.router().answer(asking, text, context, models)
    }

    /// Names the package that would serve the words, in place of a guess or small talk.
    pub fn refer(&self, text: &str, decision: &mut Decision) {
        let is_unclaimed =
            decision.tier == Tier::None && !decision.explanation.understood.is_empty();
        let is_talk = is_unclaimed
            && (self.catalog().vocabulary.fallback().is_none() || !decision.calls().is_empty());
        if !is_talk && !matches!(decision.tier, Tier::Similarity | Tier::Llm) {
            return;
        }
        let embedder = is_talk.then_some(&*self.embeddings as _);
        let plugins = &self.dispatcher.caller.plugins;
        if let Some(referral) =
            plugins.referral(self.catalog(), self.router(), (text, &self.context()), embedder)
        {
            let reason = "A package that is off or not installed would serve it.";
            *decision = Decision::new(Intent::Say(referral), Tier::None, reason);
        }
    }

    /// For a call that did not come from the router.
    pub fn step_for(&self, call: &Call) -> Result<Step> {
        let call = checked_call(call, &self.dispatcher, &self.home.current().zone())?;
        Ok(Step { call, ..Step::default() })
    }

    /// Lets the command mend its arguments, then asks for any required one that is still missing.
    pub fn complete(&self, step: &mut Step, text: &str) {
        self.mend(step, text);
        self.use_own_question(step);
    }

    /// Puts a parameter's own question in place of the router's plain one.
    fn use_own_question(&self, Step { call, question, .. }: &mut Step) -> Option<()> {
        let (caller, vocabulary) = (&self.dispatcher.caller, &self.catalog().vocabulary);
        let parameter = vocabulary.command(&call.command)?.parameter(call.ask.as_ref()?)?;
        let plain = vocabulary.plain_question(&parameter.name);
        let question = question.as_mut().filter(|question| question.contains(&plain))?;
        let own = match &parameter.ask_message {
            Some(id) => {
                let owner = self.catalog().owner(&call.command)?;
                let worded = owner.messages().ok()?.format(self.language(), id, &Arguments::new());
                let log =
                    |error| caller.log_failure(owner.name(), "ask_message", &format!("{error}"));
                worded.map_err(log).ok()?
            }
            None => parameter.ask.clone()?,
        };
        *question = question.replacen(&plain, &own, 1);
        Some(())
    }

    fn mend(&self, step: &mut Step, text: &str) {
        let (caller, call) = (&self.dispatcher.caller, &mut step.call);
        let vocabulary = &caller.catalog.vocabulary;
        let (Some(spec), Some(owner), None) =
            (vocabulary.command(&call.command), caller.catalog.owner(&call.command), &call.ask)
        else {
            return;
        };
        if spec.hooks.contains(&Hook::PostProcess) {
            let request =
                self.conversation.request(&caller.origin, owner.name(), text, step.certain);
            let mend = caller.call_hook(owner, self.hook_services(owner), |services| {
                owner.plugin.post_process(services, &call.command, &call.arguments, &request)
            });
            match RUNTIME.block_on(mend) {
                Ok(arguments) => call.arguments = arguments,
                Err(error) => log::info!("{error}"),
            }
        }
        let is_missing =
            |name: &str| call.arguments.get(name).is_none_or(serde_json::Value::is_null);
        if let Some(missing) = spec.parameters.iter().find(|p| p.required && is_missing(&p.name)) {
            step.question = Some(vocabulary.question(&call.command, &missing.name));
            step.options.clone_from(&missing.choices);
            call.ask = Some(missing.name.clone());
        }
    }

    /// A hook runs before anything is decided, so nobody has agreed to what it does.
    fn hook_services(&self, owner: &Loaded) -> Services {
        self.dispatcher.services(owner, &Arc::new(Gate::new(Consent::default(), self.language())))
    }
}

impl PreRoute for Planner {
    fn pre_route(&self, command: &str, text: &str) -> Option<Arguments> {
        let (caller, owner) = (&self.dispatcher.caller, self.catalog().owner(command)?);
        let request = self.conversation.request(&caller.origin, owner.name(), text, false);
        let claim = caller.call_hook(owner, self.hook_services(owner), |services| {
            owner.plugin.pre_route(services, command, &request)
        });
        RUNTIME.block_on(claim).inspect_err(|error| log::info!("{error}")).ok().flatten()
    }
}
