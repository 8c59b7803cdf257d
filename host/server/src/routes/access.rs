//! Pairing, and who has been let in.

use std::collections::BTreeMap;

use jarvis_store::{Client, Role};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::ApiError;
use crate::route::Access::{Member, Open, Owner};
use crate::route::{Done, Json, Reply, Request, Route, Takes};
use crate::{clients, crypto, guard};

const WRONG_CODE: &str = "This code is wrong, used or too old. Ask an owner for a new one.";
const TOO_MANY_TRIES: &str = "There have been too many tries. Wait a minute.";

pub fn routes() -> Vec<Route> {
    vec![
        Route::new(
            "POST /api/v1/pair",
            Open,
            "Trade a pairing link's proof for a credential",
            pair,
        )
        .limit(4 << 10),
        Route::new("POST /api/v1/pair/preview", Open, "What a pairing link would make", preview)
            .limit(4 << 10),
        Route::new("GET /api/v1/me", Member, "This credential, and the home's rooms", me),
        Route::new("DELETE /api/v1/me", Member, "Give up this credential", leave),
        Route::new("GET /api/v1/clients", Owner, "The phones and API keys", list),
        Route::new("PATCH /api/v1/clients/{id}", Owner, "Rename one, or say whose it is", change),
        Route::new("DELETE /api/v1/clients/{id}", Owner, "Revoke a phone or an API key", revoke),
    ]
}

/// A try at pairing, which counts before its body is read.
struct Try;

impl Takes for Try {
    fn read(request: &Request) -> Reply<Self> {
        let is_allowed = request.host.limits.pairing.allows(&guard::address(&request.extensions));
        let refused = || ApiError::rate_limited(TOO_MANY_TRIES);
        is_allowed.then_some(Self).ok_or_else(refused)
    }

    fn describe(_: &mut crate::openapi::Operation) {}
}

#[derive(Deserialize, JsonSchema)]
struct Proof {
    proof: String,
    name: String,
    /// Whose phone it is, if the link does not say.
    person: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Credential {
    token: String,
    client: Client,
}

fn pair(
    request: &Request,
    (Try, Json(Proof { proof, name, person })): (Try, Json<Proof>),
) -> Reply<Credential> {
    let accepted = clients::accept(&request.host.assistant, &proof, &name, person.as_deref())?;
    let (client, token) = accepted.ok_or_else(|| ApiError::unauthorized(WRONG_CODE))?;
    Ok(Credential { token, client })
}

#[derive(Deserialize, JsonSchema)]
struct Link {
    proof: String,
}

#[derive(Serialize, JsonSchema)]
struct Invited {
    role: Role,
    person: Option<String>,
}

fn preview(request: &Request, Json(Link { proof }): Json<Link>) -> Reply<Invited> {
    let (host, address) = (&request.host, guard::address(&request.extensions));
    match host.assistant.home.store.invitation(&crypto::hash(proof))? {
        Some(Client { role, person, .. }) => Ok(Invited { role, person }),
        None if host.limits.wrong_tokens.allows(&address) => {
            Err(ApiError::unauthorized(WRONG_CODE))
        }
        None => Err(ApiError::rate_limited(TOO_MANY_TRIES)),
    }
}

#[derive(Serialize, JsonSchema)]
struct Me {
    client: Client,
    version: &'static str,
    rooms: Vec<String>,
    room: Option<String>,
    /// The home's time zone.
    zone: String,
    /// What forms call each setting, by the key that a message may name.
    setting_names: BTreeMap<String, String>,
}

fn me(request: &Request, (): ()) -> Reply<Me> {
    let assistant = &request.host.assistant;
    let settings = assistant.settings.manifests()?.into_iter().flat_map(|it| it.settings);
    Ok(Me {
        client: request.client()?.clone(),
        version: env!("CARGO_PKG_VERSION"),
        rooms: assistant.devices.rooms()?,
        room: assistant.home.config.room.clone(),
        zone: super::home::zone_name(&assistant.home.current()),
        setting_names: settings.map(|it| (it.key.clone(), it.label().to_owned())).collect(),
    })
}

fn leave(request: &Request, (): ()) -> Reply {
    clients::revoke(&request.host.assistant, &request.client()?.id)?;
    Ok(Done {})
}

#[derive(Serialize, JsonSchema)]
struct Clients {
    clients: Vec<Client>,
}

fn list(request: &Request, (): ()) -> Reply<Clients> {
    Ok(Clients { clients: clients(&request.host.assistant)? })
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct ClientChange {
    name: Option<String>,
    /// It takes their role. Someone new is added, with the role that it has.
    person: Option<String>,
}

fn change(request: &Request, Json(change): Json<ClientChange>) -> Reply {
    let (assistant, id) = (&request.host.assistant, request.param("id"));
    let store = &assistant.home.store;
    let client = store.client(id)?.ok_or_else(|| ApiError::not_found("It has been removed."))?;
    let name = clients::optional_name(change.name.as_deref())?;
    if let Some(person) = clients::optional_name(change.person.as_deref())? {
        let person = store.ensure_person(&person, client.role)?;
        if client.id == request.client()?.id && person.role != Role::Owner {
            return Err(super::people::own_demotion());
        }
        store.give_client(id, &person.name)?;
    }
    if let Some(name) = name {
        store.rename_client(id, &clients::free_name(assistant, id, &name)?)?;
    }
    Ok(Done {})
}

fn revoke(request: &Request, (): ()) -> Reply {
    clients::revoke(&request.host.assistant, request.param("id"))?;
    Ok(Done {})
}
