//! Settings sync: snapshots out, changes in, and conflicts settled field by field.

use std::collections::BTreeSet;
use std::marker::PhantomData;

use axum::http::StatusCode;
use axum::response::Response;
use jarvis_assistant::{Assistant, Error};
use jarvis_store::{SettingId, StoredSetting};
use jarvis_types::{Condition, Manifest, Scope, SettingSpec, SettingType};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::access::rooms;
use crate::clients::checked_name;
use crate::error::ApiError;
use crate::openapi::Operation;
use crate::route::Access::Owner;
use crate::route::{Gives, Json, Query, Reply, Request, Route};
use crate::sync::Channel;
use crate::wire::Envelope;
use crate::{lock, oauth};

const MAX_EDITS: usize = 200;

pub fn routes() -> Vec<Route> {
    vec![
        Route::new(
            "GET /api/v1/settings",
            Owner,
            "An encrypted snapshot of the settings",
            snapshot,
        ),
        Route::new("POST /api/v1/settings", Owner, "Apply an encrypted change, once", change)
            .limit(256 << 10),
    ]
}

/// An envelope that holds a `T`.
struct Sealed<T>(Envelope, PhantomData<T>);

impl<T: JsonSchema> Gives for Sealed<T> {
    fn respond(self) -> Reply<Response> {
        self.0.respond()
    }

    fn describe(operation: &mut Operation) {
        operation.gives_json::<Envelope>();
        operation.mentions::<T>();
    }
}

#[derive(Deserialize, JsonSchema)]
struct Nonce {
    id: String,
}

#[derive(Serialize, JsonSchema)]
struct Snapshot {
    rooms: BTreeSet<String>,
    packages: Vec<Configurable>,
}

#[derive(Serialize, JsonSchema)]
struct Configurable {
    name: String,
    service: String,
    description: String,
    enabled: bool,
    oauth: Option<oauth::SignIn>,
    settings: Vec<Setting>,
}

#[derive(Serialize, JsonSchema)]
struct Setting {
    key: String,
    name: String,
    description: String,
    r#type: SettingType,
    choices: Vec<String>,
    scope: Scope,
    required: bool,
    sensitive: bool,
    default: Option<String>,
    sealed_to: Vec<String>,
    when: Option<Condition>,
    missing: bool,
    values: Vec<SettingValue>,
}

#[derive(Serialize, JsonSchema)]
struct SettingValue {
    room: Option<String>,
    /// Never a sensitive one.
    value: Option<String>,
}

fn snapshot(request: &Request, Query(Nonce { id }): Query<Nonce>) -> Reply<Sealed<Snapshot>> {
    let assistant = &request.host.assistant;
    let channel = Channel::to(assistant, request.client()?)?;
    // Read before the values, so that a change in between shows as a conflict and is not lost.
    let revision = assistant.home.store.settings_revision()?;
    let (stored, installed) =
        (assistant.settings.vault.list()?, assistant.plugins.pantry.snapshot()?);
    let accounts = oauth::Accounts::load(assistant)?;
    let mut manifests = assistant.settings.manifests()?;
    manifests.sort_by_key(|manifest| service(manifest).to_lowercase());
    let mut packages = Vec::new();
    for manifest in &manifests {
        let (name, missing) = (&manifest.package.name, assistant.settings.missing(manifest, None)?);
        let token = manifest.oauth.as_ref().map(|oauth| &oauth.token_setting);
        let fields = manifest.settings.iter().filter(|spec| Some(&spec.key) != token);
        packages.push(Configurable {
            name: name.clone(),
            service: service(manifest).to_owned(),
            description: manifest.package.description.clone(),
            enabled: installed.get(name).is_none_or(|package| package.enabled),
            oauth: assistant.plugins.oauth_spec(name)?.map(|spec| accounts.status(manifest, &spec)),
            settings: fields
                .map(|spec| field(name, spec, missing.contains(spec), &stored))
                .collect(),
        });
    }
    let contents = Snapshot { rooms: rooms(assistant)?, packages };
    Ok(Sealed(channel.seal("snapshot", revision, &id, &contents)?, PhantomData))
}

fn service(manifest: &Manifest) -> &str {
    manifest.package.service.as_ref().unwrap_or(&manifest.package.name)
}

fn field(package: &str, spec: &SettingSpec, missing: bool, stored: &[StoredSetting]) -> Setting {
    let shown = |value: &Option<String>| value.clone().filter(|_| !spec.is_sensitive());
    let values = stored.iter().filter(|it| it.package == package && it.key == spec.key);
    let values = values.map(|it| SettingValue { room: it.room.clone(), value: shown(&it.value) });
    Setting {
        key: spec.key.clone(),
        name: spec.label().to_owned(),
        description: spec.description.clone(),
        r#type: spec.kind,
        choices: spec.choices.clone(),
        scope: spec.scope,
        required: spec.required,
        sensitive: spec.is_sensitive(),
        default: shown(&spec.default),
        sealed_to: spec.sealed_to.clone(),
        when: spec.when.clone(),
        missing,
        values: values.collect(),
    }
}

#[derive(Deserialize, JsonSchema)]
struct Change {
    edits: Vec<Edit>,
}

#[derive(Deserialize, JsonSchema)]
struct Edit {
    package: String,
    key: String,
    room: Option<String>,
    /// `None` removes the value.
    value: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct EditResults {
    results: Vec<EditResult>,
}

#[derive(Serialize, JsonSchema)]
struct EditResult {
    package: String,
    key: String,
    room: Option<String>,
    #[serde(flatten)]
    verdict: Verdict,
}

#[derive(Serialize, JsonSchema)]
#[serde(tag = "status", rename_all = "kebab-case")]
enum Verdict {
    Applied,
    Invalid {
        message: String,
    },
    Conflict {
        /// Absent for a sensitive setting.
        #[serde(skip_serializing_if = "Option::is_none")]
        current: Option<Option<String>>,
    },
}

fn change(
    request: &Request,
    Json(envelope): Json<Envelope>,
) -> Reply<Sealed<(Change, EditResults)>> {
    let (assistant, phone) = (&request.host.assistant, request.client()?);
    let (store, channel) = (&assistant.home.store, Channel::to(assistant, phone)?);
    let Change { edits } = channel.open("change", &envelope)?;
    if edits.len() > MAX_EDITS {
        return Err(ApiError::invalid(format!("A change may hold {MAX_EDITS} edits.")));
    }
    let one_at_a_time = lock(&request.host.syncing);
    if let Some(outcome) = store.sync_outcome(&phone.id, &envelope.id)? {
        return Err(replayed(&outcome));
    }
    // After a restore the host may be behind the phone, which then has seen none of its values.
    let seen = if envelope.revision > store.settings_revision()? { 0 } else { envelope.revision };
    let mut results = Vec::new();
    for edit in &edits {
        let verdict = match apply(assistant, edit, seen) {
            Err(
                error @ (Error::Invalid(_)
                | Error::NotFound(_)
                | Error::Store(jarvis_store::Error::Limit(_))),
            ) => Verdict::Invalid { message: error.to_string() },
            verdict => verdict?,
        };
        let (package, key, room) = (edit.package.clone(), edit.key.clone(), edit.room.clone());
        results.push(EditResult { package, key, room, verdict });
    }
    let applied = results.iter().filter(|result| matches!(result.verdict, Verdict::Applied));
    let changed: BTreeSet<_> = applied.map(|result| result.package.to_lowercase()).collect();
    let revision = store.settings_revision()?;
    let outcome = channel.seal("result", revision, &envelope.id, &EditResults { results })?;
    store.save_sync_outcome(&phone.id, &envelope.id, &json!(outcome).to_string())?;
    drop(one_at_a_time);
    changed.iter().for_each(|package| assistant.primer.setting_changed(package));
    Ok(Sealed(outcome, PhantomData))
}

/// The first outcome goes along, for a phone that never heard it.
fn replayed(outcome: &str) -> ApiError {
    let message = "This change has been received before.";
    let mut error = ApiError::new(StatusCode::CONFLICT, "replayed", message);
    error.body.result = serde_json::from_str(outcome).ok();
    error
}

/// Writes the value, unless the field has changed since the revision that the phone had seen.
fn apply(assistant: &Assistant, edit: &Edit, seen: i64) -> Result<Verdict, Error> {
    let room = edit.room.as_deref().map(checked_name).transpose()?;
    let room = room.as_deref();
    let (package, spec) = assistant.settings.find(&edit.package, &edit.key, room)?;
    let id = SettingId { package: &package, key: &spec.key, room };
    if assistant.home.store.setting_revision(id)? <= seen {
        assistant.settings.set(&package, &spec.key, room, edit.value.as_deref())?;
        return Ok(Verdict::Applied);
    }
    // Saying that two secrets agree would let a phone test guesses.
    if spec.is_sensitive() {
        return Ok(Verdict::Conflict { current: None });
    }
    let is_it = |it: &StoredSetting| {
        let is_same_room =
            it.room.as_deref().unwrap_or_default().eq_ignore_ascii_case(room.unwrap_or_default());
        it.package == package && it.key == spec.key && is_same_room
    };
    let current = assistant.settings.vault.list()?.into_iter().find(is_it).map(|it| it.value);
    let wanted = edit.value.as_deref().map(|value| Some(spec.normalize(value).unwrap_or_default()));
    Ok(match current == wanted {
        true => Verdict::Applied,
        false => Verdict::Conflict { current: Some(current.flatten()) },
    })
}
