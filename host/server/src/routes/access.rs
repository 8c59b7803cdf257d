//! Pairing, and who has been let in.

use std::collections::BTreeSet;

use jarvis_assistant::Assistant;
use jarvis_store::Client;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::ApiError;
use crate::route::Access::{Member, Open, Owner};
use crate::route::{Done, Json, Reply, Request, Route, Takes};
use crate::{clients, guard};

pub fn routes() -> Vec<Route> {
    vec![
        Route::new(
            "POST /api/v1/pair",
            Open,
            "Trade a pairing link's proof for a credential",
            pair,
        )
        .limit(4 << 10),
        Route::new("GET /api/v1/me", Member, "This credential, and the home's rooms", me),
        Route::new("DELETE /api/v1/me", Member, "Give up this credential", leave),
        Route::new("GET /api/v1/clients", Owner, "The phones and API keys", list),
        Route::new("DELETE /api/v1/clients/{id}", Owner, "Revoke a phone or an API key", revoke),
    ]
}

/// A try at pairing, which counts before its body is read.
struct Try;

impl Takes for Try {
    fn read(request: &Request) -> Reply<Self> {
        let is_allowed = request.host.limits.pairing.allows(&guard::address(&request.extensions));
        let refused = || ApiError::rate_limited("There have been too many tries. Wait a minute.");
        is_allowed.then_some(Self).ok_or_else(refused)
    }

    fn describe(_: &mut crate::openapi::Operation) {}
}

#[derive(Deserialize, JsonSchema)]
struct Proof {
    proof: String,
    name: String,
}

#[derive(Serialize, JsonSchema)]
struct Credential {
    token: String,
    client: Client,
}

fn pair(
    request: &Request,
    (Try, Json(Proof { proof, name })): (Try, Json<Proof>),
) -> Reply<Credential> {
    let wrong = "This code is wrong, used or too old. Run `jarvis pair` for a new one.";
    let accepted = clients::accept(&request.host.assistant, &proof, &name)?;
    let (client, token) = accepted.ok_or_else(|| ApiError::unauthorized(wrong))?;
    Ok(Credential { token, client })
}

#[derive(Serialize, JsonSchema)]
struct Me {
    client: Client,
    version: &'static str,
    rooms: BTreeSet<String>,
    room: Option<String>,
}

fn me(request: &Request, (): ()) -> Reply<Me> {
    let assistant = &request.host.assistant;
    Ok(Me {
        client: request.client()?.clone(),
        version: env!("CARGO_PKG_VERSION"),
        rooms: rooms(assistant)?,
        room: assistant.home.config.room.clone(),
    })
}

pub fn rooms(assistant: &Assistant) -> Result<BTreeSet<String>, ApiError> {
    let household = assistant.devices.household()?;
    let areas = household.devices().iter().filter_map(|device| device.area.clone());
    let mut rooms: Vec<String> = areas.collect();
    let own = assistant.home.config.room.clone();
    let own = own.filter(|own| !rooms.iter().any(|room| room.eq_ignore_ascii_case(own)));
    rooms.extend(own);
    Ok(rooms.into_iter().collect())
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

fn revoke(request: &Request, (): ()) -> Reply {
    clients::revoke(&request.host.assistant, request.param("id"))?;
    Ok(Done {})
}
