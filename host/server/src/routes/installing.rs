//! Installing and updating in two requests: one shows the plan, and one accepts that very plan.

use jarvis_assistant::Assistant;
use jarvis_registry::{Plan, Step, Want};
use serde::Deserialize;
use serde_json::{Value, json};

use super::packages::{package_name, refresh, settings_needed};
use crate::crypto;
use crate::error::ApiError;
use crate::route::Access::Owner;
use crate::route::{Reply, Request, Route, ok};

pub fn routes() -> Vec<Route> {
    vec![
        Route::post(
            "/api/v1/packages/{name}/install",
            Owner,
            "Plan an install, or accept the plan",
            install,
        )
        .takes(json!({"registry?": "string", "accept?": "string"}))
        .gives(json!("Plan")),
        Route::post("/api/v1/package-updates", Owner, "Plan updates, or accept the plan", update)
            .takes(json!({"names?": ["string"], "accept?": "string"}))
            .gives(json!("Plan")),
    ]
}

pub fn plan_shape() -> Value {
    json!({
        "done": "boolean", "plan": "string", "needs_consent": "boolean", "notes": ["string"],
        "steps": [{
            "name": "string", "version": "string", "description": "string", "source": "string",
            "verified": "boolean", "replaces?": "string", "inherits_from?": "string",
            "asks": [{"id": "string", "description": "string", "manifest_line": "string"}],
            "settings_needed": ["string"],
        }],
    })
}

fn install(request: Request) -> Reply {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Body {
        registry: Option<String>,
        accept: Option<String>,
    }
    let Body { registry, accept } = request.json()?;
    let want = Want { name: package_name(&request)?.to_owned(), range: None };
    let assistant = &request.host.assistant;
    offer(assistant, &assistant.pantry().plan_install(&[want], registry.as_deref())?, accept)
}

fn update(request: Request) -> Reply {
    #[derive(Default, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    struct Body {
        names: Vec<String>,
        accept: Option<String>,
    }
    let Body { names, accept } = request.json()?;
    let assistant = &request.host.assistant;
    let notes = if accept.is_none() { refresh(assistant.pantry())? } else { Vec::new() };
    let mut plan = assistant.pantry().plan_update(&names)?;
    plan.notes.extend(notes);
    offer(assistant, &plan, accept)
}

fn offer(assistant: &Assistant, plan: &Plan, accepted: Option<String>) -> Reply {
    let essence =
        plan.steps.iter().map(|step| json!([step.package.digest(), step.source, step.asks]));
    let id = crypto::encode(&crypto::hash(Value::from_iter(essence).to_string()));
    if accepted.as_ref().is_some_and(|accepted| *accepted != id) {
        return Err(ApiError::conflict("What would be installed has changed. Look at it again."));
    }
    if accepted.is_some() && !plan.is_empty() {
        assistant.pantry().apply(plan, assistant)?;
        // The faults were those of the versions that have gone.
        plan.steps.iter().try_for_each(|step| assistant.forgive(step.package.name()))?;
    }
    let steps: Result<Vec<_>, _> =
        plan.steps.iter().map(|step| describe(assistant, step)).collect();
    ok(&json!({
        "done": accepted.is_some(),
        "plan": id,
        "needs_consent": plan.needs_consent(),
        "notes": plan.notes,
        "steps": steps?,
    }))
}

fn describe(assistant: &Assistant, step: &Step) -> Result<Value, ApiError> {
    let manifest = step.package.manifest();
    Ok(json!({
        "name": manifest.package.name,
        "version": manifest.package.version,
        "description": manifest.package.description,
        "source": step.source.to_string(),
        "verified": step.verified,
        "replaces": step.replaces,
        "inherits_from": step.inherits_from.as_ref().map(ToString::to_string),
        "asks": step.asks,
        "settings_needed": settings_needed(assistant, manifest)?,
    }))
}
