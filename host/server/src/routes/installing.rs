//! Installing and updating in two requests: one shows the plan, and one accepts that very plan.

use jarvis_assistant::Assistant;
use jarvis_registry::{Plan, ReleaseNote, Step, Want};
use jarvis_types::Grant;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::packages::{package_name, refresh, settings_needed};
use crate::crypto;
use crate::error::ApiError;
use crate::route::Access::Owner;
use crate::route::{Json, Reply, Request, Route};

pub fn routes() -> Vec<Route> {
    let one = "POST /api/v1/packages/{name}/install";
    vec![
        Route::new(one, Owner, "Plan an install, or accept the plan", install),
        Route::new(
            "POST /api/v1/package-updates",
            Owner,
            "Plan updates, or accept the plan",
            update,
        ),
    ]
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Plan")]
struct Offer {
    done: bool,
    /// Send it back as `accept`.
    plan: String,
    needs_consent: bool,
    notes: Vec<String>,
    steps: Vec<PlanStep>,
}

#[derive(Serialize, JsonSchema)]
struct PlanStep {
    name: String,
    version: String,
    description: String,
    source: String,
    verified: bool,
    replaces: Option<String>,
    inherits_from: Option<String>,
    /// The registry's owner gave the package to another key, which gets its data and secrets.
    key_replaced: bool,
    /// Of each version since the one that it replaces, newest first.
    release_notes: Vec<ReleaseNote>,
    asks: Vec<Grant>,
    settings_needed: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct InstallBody {
    registry: Option<String>,
    accept: Option<String>,
}

fn install(
    request: &Request,
    Json(InstallBody { registry, accept }): Json<InstallBody>,
) -> Reply<Offer> {
    let want = Want { name: package_name(request)?.to_owned(), range: None };
    let assistant = &request.host.assistant;
    offer(assistant, &assistant.plugins.pantry.plan_install(&[want], registry.as_deref())?, accept)
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct UpdateBody {
    names: Vec<String>,
    accept: Option<String>,
}

fn update(request: &Request, Json(UpdateBody { names, accept }): Json<UpdateBody>) -> Reply<Offer> {
    let assistant = &request.host.assistant;
    let notes = if accept.is_none() { refresh(&assistant.plugins.pantry)? } else { Vec::new() };
    let mut plan = assistant.plugins.pantry.plan_update(&names)?;
    plan.notes.extend(notes);
    offer(assistant, &plan, accept)
}

fn offer(assistant: &Assistant, plan: &Plan, accepted: Option<String>) -> Reply<Offer> {
    let essence =
        plan.steps.iter().map(|step| json!([step.package.digest(), step.source, step.asks]));
    let id = crypto::encode(&crypto::hash(Value::from_iter(essence).to_string()));
    if accepted.as_ref().is_some_and(|accepted| *accepted != id) {
        return Err(ApiError::conflict("What would be installed has changed. Look at it again."));
    }
    if accepted.is_some() && !plan.is_empty() {
        assistant.plugins.pantry.apply(plan, &*assistant.inspector)?;
        // The faults were those of the versions that have gone.
        plan.steps.iter().try_for_each(|step| assistant.plugins.forgive(step.package.name()))?;
        plan.steps.iter().for_each(|step| assistant.primer.package_changed(step.package.name()));
    }
    let steps: Result<Vec<_>, _> =
        plan.steps.iter().map(|step| describe(assistant, step)).collect();
    let (done, notes) = (accepted.is_some(), plan.notes.clone());
    Ok(Offer { done, plan: id, needs_consent: plan.needs_consent(), notes, steps: steps? })
}

fn describe(assistant: &Assistant, step: &Step) -> Reply<PlanStep> {
    let manifest = step.package.manifest();
    Ok(PlanStep {
        name: manifest.package.name.clone(),
        version: manifest.package.version.to_string(),
        description: manifest.package.description.clone(),
        source: step.source.to_string(),
        verified: step.verified,
        replaces: step.replaces.as_ref().map(ToString::to_string),
        inherits_from: step.inherits_from.as_ref().map(ToString::to_string),
        key_replaced: step.key_replaced,
        release_notes: step.release_notes.clone(),
        asks: step.asks.clone(),
        settings_needed: settings_needed(assistant, manifest)?,
    })
}
