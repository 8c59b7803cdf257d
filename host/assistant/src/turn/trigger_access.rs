//! The host's side of the `triggers` capability. Nothing is kept until it has been said back.

use std::sync::{Arc, Mutex};

use jarvis_sandbox::capabilities::triggers::{Trigger, Triggers};
use jarvis_sandbox::{Pending, Served};
use jarvis_types::{Effect, PluginError, Response, lock};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use super::planner::Planner;
use super::proposal::Proposal;
use crate::devices::Approval;
use crate::error::for_plugin;
use crate::routines::{Routine, Routines, Saying};
use crate::wording::say;

/// What all the calls of one turn share.
pub(super) struct TriggerContext {
    pub planner: Planner,
    pub routines: Arc<Routines>,
    pub is_owner: bool,
}

/// For one call into a command.
#[derive(Clone)]
pub(super) struct TriggerAccess {
    context: Arc<TriggerContext>,
    package: String,
    effect: Effect,
    approval: Approval,
    outcome: Arc<Mutex<Outcome>>,
}

#[derive(Default)]
struct Outcome {
    /// With what a "yes" agrees to.
    question: Option<(String, Approval)>,
    has_kept: bool,
}

impl TriggerAccess {
    pub fn new(
        context: Arc<TriggerContext>,
        package: &str,
        effect: Effect,
        approval: Approval,
    ) -> Self {
        Self { context, package: package.to_owned(), effect, approval, outcome: Arc::default() }
    }

    pub fn question(&self) -> Option<(String, Approval)> {
        lock(&self.outcome).question.take()
    }

    pub fn with_caveat(&self, mut response: Response) -> Response {
        let planner = &self.context.planner;
        if lock(&self.outcome).has_kept && !planner.home.paths.is_host_running() {
            let caveat = say!(planner.language(), "trigger-needs-host");
            response.message = format!("{} {caveat}", response.message);
        }
        response
    }

    fn keep(&self, keys: Map<String, Value>) -> Served<Trigger> {
        self.check_may_change()?;
        let TriggerContext { planner, routines, is_owner } = &*self.context;
        let language = planner.language();
        let Proposal { text, occasion, description, opens } =
            Proposal::new(planner, &self.package, keys).map_err(for_plugin)?;
        let said = match opens {
            Some(devices) if !is_owner => {
                let refusal = say!(language, "trigger-needs-owner", devices = devices);
                return Err(PluginError::denied(refusal));
            }
            Some(ways) => say!(language, "trigger-lets-in", trigger = description, devices = ways),
            None => description.clone(),
        };
        let digest = hex::encode(Sha256::digest(&text));
        if !self.approval.has_trigger(&digest) {
            let question = say!(language, "trigger-question", trigger = said);
            lock(&self.outcome).question = Some((question, Approval::of_trigger(digest)));
            return Err(PluginError::new("unconfirmed", say!(language, "unconfirmed")));
        }
        let id = routines.free_name(&occasion, &text).map_err(for_plugin)?;
        routines.save(&id, &text).map_err(for_plugin)?;
        lock(&self.outcome).has_kept = true;
        Ok(Trigger { id, description, hindrance: None, is_own: true })
    }

    fn describe(&self, routine: &Routine) -> Served<Trigger> {
        let TriggerContext { planner, routines, .. } = &*self.context;
        let (language, household) = (planner.language(), &*planner.dispatcher.household);
        let deeds =
            routine.steps.iter().map(|it| say!(language, "deed-run", step = it.wording(household)));
        let as_agreed = routine.made_by.as_ref().map(|_| routine.description.clone());
        let as_agreed = as_agreed.filter(|description| !description.is_empty());
        let description =
            as_agreed.or_else(|| Saying { household, language }.sentence(routine, deeds.collect()));
        let hindrance = (!routine.enabled)
            .then(|| say!(language, "trigger-off"))
            .or(routines.why_stopped(routine).map_err(for_plugin)?)
            .or_else(|| routine.wants(household, &planner.home.current()).pop())
            .or_else(|| routine.lacking_grant());
        let (id, is_own) = (routine.name.clone(), self.has_made(routine));
        Ok(Trigger { id, description: description.unwrap_or_default(), hindrance, is_own })
    }

    fn has_made(&self, routine: &Routine) -> bool {
        routine.made_by.as_ref() == Some(&self.package)
    }

    fn check_may_change(&self) -> Served<()> {
        let origin = &self.context.planner.dispatcher.caller.origin;
        if origin.is_restricted() {
            let refusal = say!(&origin.language, "trigger-not-for-you");
            return Err(PluginError::new("forbidden", refusal));
        }
        let refusal = "A command whose effect is \"reads\" may not change triggers.";
        (self.effect != Effect::Reads).then_some(()).ok_or_else(|| PluginError::denied(refusal))
    }
}

impl Triggers for TriggerAccess {
    fn add(&self, keys: Map<String, Value>) -> Pending<'_, Trigger> {
        let own = self.clone();
        Box::pin(async move {
            let kept = tokio::task::spawn_blocking(move || own.keep(keys)).await;
            kept.map_err(|error| PluginError::failed(error.to_string()))?
        })
    }

    fn all(&self) -> Served<Vec<Trigger>> {
        let book = self.context.routines.book_with(&self.context.planner.dispatcher.caller.catalog);
        book.usable().filter(|it| !it.when.is_empty()).map(|it| self.describe(it)).collect()
    }

    fn remove(&self, id: &str) -> Served<()> {
        self.check_may_change()?;
        let TriggerContext { planner, routines, .. } = &*self.context;
        let book = routines.book_with(&planner.dispatcher.caller.catalog);
        if book.usable().find(|it| it.name == id).is_some_and(|it| self.has_made(it)) {
            return routines.delete(id).map_err(for_plugin);
        }
        Err(PluginError::denied(say!(planner.language(), "trigger-not-own")))
    }
}
