//! Pairing, and who has been let in.

use std::collections::BTreeSet;

use jarvis_assistant::Assistant;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::error::ApiError;
use crate::route::Access::{Member, Open, Owner};
use crate::route::{Reply, Request, Route, done, ok};
use crate::{clients, guard};

pub fn routes() -> Vec<Route> {
    vec![
        Route::post("/api/v1/pair", Open, "Trade a pairing link's proof for a credential", pair)
            .takes(json!({"proof": "string", "name": "string"}))
            .gives(json!({"token": "string", "client": "Client"}))
            .limit(4 << 10),
        Route::get("/api/v1/me", Member, "This credential, and the home's rooms", me)
            .gives(json!({"client": "Client", "version": "string", "rooms": ["string"], "room?": "string"})),
        Route::delete("/api/v1/me", Member, "Give up this credential", leave),
        Route::get("/api/v1/clients", Owner, "The phones and API keys", list)
            .gives(json!({"clients": ["Client"]})),
        Route::delete("/api/v1/clients/{id}", Owner, "Revoke a phone or an API key", revoke),
    ]
}

pub fn client_shape() -> Value {
    json!({
        "id": "string", "name": "string", "role": "owner|member", "kind": "phone|key",
        "room?": "string", "created": "integer", "seen?": "integer",
    })
}

fn pair(request: Request) -> Reply {
    #[derive(Deserialize)]
    struct Body {
        proof: String,
        name: String,
    }
    if !request.host.limits.pairing.allows(&guard::address(&request.extensions)) {
        return Err(ApiError::rate_limited("There have been too many tries. Wait a minute."));
    }
    let Body { proof, name } = request.json()?;
    let (client, token) =
        clients::accept(&request.host.assistant, &proof, &name)?.ok_or_else(|| {
            ApiError::unauthorized(
                "This code is wrong, used or too old. Run `jarvis pair` for a new one.",
            )
        })?;
    ok(&json!({"token": token, "client": client}))
}

fn me(request: Request) -> Reply {
    let assistant = &request.host.assistant;
    ok(&json!({
        "client": request.client()?,
        "version": env!("CARGO_PKG_VERSION"),
        "rooms": rooms(assistant)?,
        "room": assistant.config().room,
    }))
}

pub fn rooms(assistant: &Assistant) -> Result<BTreeSet<String>, ApiError> {
    let household = assistant.household()?;
    let areas = household.devices().iter().filter_map(|device| device.area.clone());
    let mut rooms: Vec<String> = areas.collect();
    let own = assistant.config().room.clone();
    let own = own.filter(|own| !rooms.iter().any(|room| room.eq_ignore_ascii_case(own)));
    rooms.extend(own);
    Ok(rooms.into_iter().collect())
}

fn leave(request: Request) -> Reply {
    clients::revoke(&request.host.assistant, &request.client()?.id)?;
    done()
}

fn list(request: Request) -> Reply {
    ok(&json!({"clients": request.host.assistant.database().clients()?}))
}

fn revoke(request: Request) -> Reply {
    clients::revoke(&request.host.assistant, request.param("id"))?;
    done()
}
