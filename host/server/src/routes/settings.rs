//! Settings sync: snapshots out, changes in, and conflicts settled field by field.

use std::collections::BTreeSet;

use axum::http::StatusCode;
use jarvis_assistant::{Assistant, Error, Trying};
use jarvis_store::{SettingId, StoredSetting, holder_for, person_of};
use jarvis_types::{Condition, Manifest, Scope, SettingSpec, SettingType};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::sealed::Sealed;
use crate::clients::{checked_name, optional_name, origin_of};
use crate::error::ApiError;
use crate::route::Access::{Member, Owner};
use crate::route::{Json, Query, Reply, Request, Route};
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
            |it, id| snapshot(it, id, Whose::Household),
        ),
        Route::new(
            "POST /api/v1/settings",
            Owner,
            "Apply an encrypted change, once",
            |it, body| change(it, body, Whose::Household),
        )
        .limit(256 << 10),
        Route::new("POST /api/v1/settings/{name}/check", Owner, "Try a package's", |it, place| {
            check(it, place, Whose::Household)
        }),
        Route::new("GET /api/v1/me/settings", Member, "The same of this person's own", |it, id| {
            snapshot(it, id, Whose::Own)
        }),
        Route::new("POST /api/v1/me/settings", Member, "Change this person's own", |it, body| {
            change(it, body, Whose::Own)
        })
        .limit(256 << 10),
        Route::new("POST /api/v1/me/settings/{name}/check", Member, "Try them", |it, place| {
            check(it, place, Whose::Own)
        }),
    ]
}

/// Whose settings a route is about.
#[derive(Clone, Copy, PartialEq)]
enum Whose {
    Household,
    /// The personal settings of the phone's person.
    Own,
}

impl Whose {
    /// What their values are stored under, if they are a person's.
    fn holder(self, request: &Request) -> Reply<Option<String>> {
        let nobody = || {
            ApiError::conflict("This phone belongs to nobody yet. An owner can say whose it is.")
        };
        let person = request.client()?.person.as_deref();
        (self == Self::Own).then(|| person.map(holder_for).ok_or_else(nobody)).transpose()
    }

    fn has(self, spec: &SettingSpec) -> bool {
        self == Self::Household || spec.scope == Scope::Person
    }
}

#[derive(Deserialize, JsonSchema)]
struct Nonce {
    id: String,
}

#[derive(Serialize, JsonSchema)]
struct Snapshot {
    rooms: Vec<String>,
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

fn snapshot(
    request: &Request,
    Query(Nonce { id }): Query<Nonce>,
    whose: Whose,
) -> Reply<Sealed<Snapshot>> {
    let (assistant, holder) = (&request.host.assistant, whose.holder(request)?);
    let channel = Channel::to(assistant, request.client()?)?;
    // Read before the values, so that a change in between shows as a conflict and is not lost.
    let revision = assistant.home.store.settings_revision()?;
    let (stored, installed) =
        (assistant.settings.vault.list()?, assistant.plugins.pantry.snapshot()?);
    let accounts = oauth::Accounts::load(assistant)?;
    let mut manifests = assistant.settings.manifests()?;
    manifests.sort_by_key(|manifest| service(manifest).to_lowercase());
    let mut packages = Vec::new();
    let origin = origin(request, None, whose)?;
    manifests.retain(|it| whose == Whose::Household || it.settings.iter().any(|it| whose.has(it)));
    for manifest in &manifests {
        let (name, missing) =
            (&manifest.package.name, assistant.settings.missing_for(manifest, &origin)?);
        let oauth = assistant.plugins.oauth_spec(name)?.filter(|_| whose == Whose::Household);
        let token = manifest.oauth.as_ref().map(|oauth| &oauth.token_setting);
        let fields =
            manifest.settings.iter().filter(|spec| Some(&spec.key) != token && whose.has(spec));
        packages.push(Configurable {
            name: name.clone(),
            service: service(manifest).to_owned(),
            description: manifest.package.description.clone(),
            enabled: installed.get(name).is_none_or(|package| package.enabled),
            oauth: oauth.map(|spec| accounts.status(manifest, &spec)),
            settings: fields
                .map(|spec| field(name, spec, missing.contains(spec), &stored, holder.as_deref()))
                .collect(),
        });
    }
    let contents = Snapshot { rooms: assistant.devices.rooms()?, packages };
    Ok(channel.seal("snapshot", revision, &id, &contents)?.into())
}

pub fn service(manifest: &Manifest) -> &str {
    manifest.package.service.as_ref().unwrap_or(&manifest.package.name)
}

fn field(
    package: &str,
    spec: &SettingSpec,
    missing: bool,
    stored: &[StoredSetting],
    holder: Option<&str>,
) -> Setting {
    let shown = |value: &Option<String>| value.clone().filter(|_| !spec.is_sensitive());
    let all = stored.iter().filter(|it| it.package == package && it.key == spec.key);
    // A person's own value has no room, and the household's is what they get without one.
    let inherited = all.clone().find(|it| it.room.is_none() && holder.is_some());
    let values = all.filter(|it| it.room.as_deref().filter(|it| person_of(it).is_some()) == holder);
    let room = |stored: &StoredSetting| stored.room.clone().filter(|_| holder.is_none());
    let values = values.map(|it| SettingValue { room: room(it), value: shown(&it.value) });
    Setting {
        key: spec.key.clone(),
        name: spec.label().to_owned(),
        description: spec.description.clone(),
        r#type: spec.kind,
        choices: spec.choices.clone(),
        scope: spec.scope,
        required: spec.required,
        sensitive: spec.is_sensitive(),
        default: shown(inherited.map_or(&spec.default, |it| &it.value)),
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
    whose: Whose,
) -> Reply<Sealed<(Change, EditResults)>> {
    let (assistant, phone) = (&request.host.assistant, request.client()?);
    let (store, channel) = (&assistant.home.store, Channel::to(assistant, phone)?);
    let (Change { edits }, holder) = (channel.open("change", &envelope)?, whose.holder(request)?);
    if edits.len() > MAX_EDITS {
        return Err(ApiError::invalid(format!("A change may hold {MAX_EDITS} edits.")));
    }
    let one_at_a_time = lock(&request.host.editing);
    if let Some(outcome) = store.sync_outcome(&phone.id, &envelope.id)? {
        return Err(replayed(&outcome));
    }
    // After a restore the host may be behind the phone, which then has seen none of its values.
    let seen = if envelope.revision > store.settings_revision()? { 0 } else { envelope.revision };
    let mut results = Vec::new();
    for edit in &edits {
        let verdict = match apply(assistant, edit, holder.as_deref(), seen) {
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
    Ok(outcome.into())
}

/// The first outcome goes along, for a phone that never heard it.
fn replayed(outcome: &str) -> ApiError {
    let message = "This change has been received before.";
    let mut error = ApiError::new(StatusCode::CONFLICT, "replayed", message);
    error.body.result = serde_json::from_str(outcome).ok();
    error
}

/// Writes the value, unless the field has changed since the revision that the phone had seen.
fn apply(
    assistant: &Assistant,
    edit: &Edit,
    holder: Option<&str>,
    seen: i64,
) -> Result<Verdict, Error> {
    let room = edit.room.as_deref().map(checked_name).transpose()?;
    let room = holder.or(room.as_deref());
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

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Place {
    room: Option<String>,
}

fn origin(request: &Request, room: Option<&str>, whose: Whose) -> Reply<jarvis_types::Origin> {
    let mut origin = origin_of(request.client()?, optional_name(room)?);
    origin.person.take_if(|_| whose == Whose::Household);
    Ok(origin)
}

fn check(request: &Request, Json(Place { room }): Json<Place>, whose: Whose) -> Reply<Trying> {
    let (assistant, name) = (&request.host.assistant, super::packages::package_name(request)?);
    let (_slot, installed) =
        (super::streamed::slot(request)?, assistant.plugins.pantry.snapshot()?);
    let settings = installed.get(name).into_iter().flat_map(|it| &it.manifest.settings);
    if whose == Whose::Own && !settings.clone().any(|spec| whose.has(spec)) {
        return Err(ApiError::forbidden("Only an owner of this home may do that."));
    }
    Ok(assistant.setup.try_settings(origin(request, room.as_deref(), whose)?, name)?)
}
