//! Settings sync: snapshots out, changes in, and conflicts settled field by field.

use axum::http::StatusCode;
use jarvis_assistant::{Assistant, Error};
use jarvis_store::{SettingId, StoredSetting};
use jarvis_types::{Manifest, SettingSpec};
use serde::Deserialize;
use serde_json::{Value, json};

use super::access::rooms;
use crate::clients::checked_name;
use crate::error::ApiError;
use crate::route::Access::Owner;
use crate::route::{Reply, Request, Route, ok};
use crate::sync::{Channel, Envelope};
use crate::{lock, oauth};

const MAX_EDITS: usize = 200;

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/api/v1/settings", Owner, "An encrypted snapshot of the settings", snapshot)
            .query(json!({"id": "string"}))
            .gives(json!("Envelope")),
        Route::post("/api/v1/settings", Owner, "Apply an encrypted change, once", change)
            .takes(json!("Envelope"))
            .gives(json!("Envelope"))
            .limit(256 << 10),
    ]
}

fn snapshot(request: Request) -> Reply {
    let assistant = &request.host.assistant;
    let channel = Channel::to(assistant, request.client()?)?;
    // Read before the values, so that a change in between shows as a conflict and is not lost.
    let revision = assistant.database().settings_revision()?;
    let (stored, installed) = (assistant.vault().list()?, assistant.pantry().snapshot()?);
    let accounts = oauth::Accounts::load(assistant)?;
    let mut manifests = assistant.manifests()?;
    manifests.sort_by_key(|manifest| service(manifest).to_lowercase());
    let mut packages = Vec::new();
    for manifest in &manifests {
        let (name, missing) = (&manifest.package.name, assistant.missing_settings(manifest, None)?);
        let token = manifest.oauth.as_ref().map(|oauth| &oauth.token_setting);
        let fields = manifest.settings.iter().filter(|spec| Some(&spec.key) != token);
        packages.push(json!({
            "name": name,
            "service": service(manifest),
            "description": manifest.package.description,
            "enabled": installed.get(name).is_none_or(|package| package.enabled),
            "oauth": assistant.oauth_spec(name)?.map(|spec| accounts.status(manifest, &spec)),
            "settings": Vec::from_iter(fields.map(|spec| field(name, spec, missing.contains(spec), &stored))),
        }));
    }
    let contents = json!({"rooms": rooms(assistant)?, "packages": packages});
    ok(&channel.seal("snapshot", revision, request.query("id").unwrap_or_default(), &contents)?)
}

fn service(manifest: &Manifest) -> &str {
    manifest.package.service.as_ref().unwrap_or(&manifest.package.name)
}

fn field(package: &str, spec: &SettingSpec, missing: bool, stored: &[StoredSetting]) -> Value {
    let shown = |value: &Option<String>| value.clone().filter(|_| !spec.is_sensitive());
    let values = stored.iter().filter(|it| it.package == package && it.key == spec.key);
    json!({
        "key": spec.key,
        "name": spec.label(),
        "description": spec.description,
        "type": spec.kind,
        "choices": spec.choices,
        "scope": spec.scope,
        "required": spec.required,
        "sensitive": spec.is_sensitive(),
        "default": shown(&spec.default),
        "sealed_to": spec.sealed_to,
        "when": spec.when,
        "missing": missing,
        "values": Vec::from_iter(values.map(|it| json!({"room": it.room, "value": shown(&it.value)}))),
    })
}

#[derive(Deserialize)]
struct Change {
    edits: Vec<Edit>,
}

#[derive(Deserialize)]
struct Edit {
    package: String,
    key: String,
    room: Option<String>,
    /// `None` removes the value.
    value: Option<String>,
}

fn change(request: Request) -> Reply {
    let (assistant, phone) = (&request.host.assistant, request.client()?);
    let (store, channel) = (assistant.database(), Channel::to(assistant, phone)?);
    let envelope: Envelope = request.json()?;
    let Change { edits } = channel.open("change", &envelope)?;
    if edits.len() > MAX_EDITS {
        return Err(ApiError::invalid(format!("A change may hold {MAX_EDITS} edits.")));
    }
    let _one_at_a_time = lock(&request.host.syncing);
    if let Some(outcome) = store.sync_outcome(&phone.id, &envelope.id)? {
        return refuse_replay(&outcome);
    }
    // After a restore the host may be behind the phone, which then has seen none of its values.
    let seen = if envelope.revision > store.settings_revision()? { 0 } else { envelope.revision };
    let mut results = Vec::new();
    for edit in &edits {
        let mut result = match apply(assistant, edit, seen) {
            Err(
                error @ (Error::Invalid(_)
                | Error::NotFound(_)
                | Error::Store(jarvis_store::Error::Limit(_))),
            ) => {
                json!({"status": "invalid", "message": error.to_string()})
            }
            result => result?,
        };
        (result["package"], result["key"], result["room"]) =
            (json!(edit.package), json!(edit.key), json!(edit.room));
        results.push(result);
    }
    let outcome = channel.seal(
        "result",
        store.settings_revision()?,
        &envelope.id,
        &json!({"results": results}),
    )?;
    store.save_sync_outcome(&phone.id, &envelope.id, &json!(outcome).to_string())?;
    ok(&outcome)
}

/// The first outcome goes along, for a phone that never heard it.
fn refuse_replay(outcome: &str) -> Reply {
    let error =
        ApiError::new(StatusCode::CONFLICT, "replayed", "This change has been received before.");
    let mut body = error.to_json();
    body["result"] = serde_json::from_str(outcome).unwrap_or_default();
    let mut response = ok(&body)?;
    *response.status_mut() = error.status;
    Ok(response)
}

/// Writes the value, unless the field has changed since the revision that the phone had seen.
fn apply(assistant: &Assistant, edit: &Edit, seen: i64) -> Result<Value, Error> {
    let room = edit.room.as_deref().map(checked_name).transpose()?;
    let room = room.as_deref();
    let (package, spec) = assistant.setting(&edit.package, &edit.key, room)?;
    let id = SettingId { package: &package, key: &spec.key, room };
    if assistant.database().setting_revision(id)? <= seen {
        assistant.set_setting(&package, &spec.key, room, edit.value.as_deref())?;
        return Ok(json!({"status": "applied"}));
    }
    // Saying that two secrets agree would let a phone test guesses.
    if spec.is_sensitive() {
        return Ok(json!({"status": "conflict"}));
    }
    let is_it = |it: &StoredSetting| {
        let is_same_room =
            it.room.as_deref().unwrap_or_default().eq_ignore_ascii_case(room.unwrap_or_default());
        it.package == package && it.key == spec.key && is_same_room
    };
    let current = assistant.vault().list()?.into_iter().find(is_it).map(|it| it.value);
    let wanted = edit.value.as_deref().map(|value| Some(spec.normalize(value).unwrap_or_default()));
    Ok(match current == wanted {
        true => json!({"status": "applied"}),
        false => json!({"status": "conflict", "current": current}),
    })
}
