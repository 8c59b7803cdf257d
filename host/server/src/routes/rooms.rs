//! The rooms, and their satellites.

use jarvis_assistant::{Config, Endpoint, Protocol, SatelliteConfig};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::sealed::Unsealed;
use crate::clients::{checked_name, optional_name};
use crate::error::ApiError;
use crate::route::Access::{Member, Owner};
use crate::route::{Done, Json, Reply, Request, Route};
use crate::satellites::{self, Key, Status};

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/rooms", Member, "The rooms, and their satellites", list),
        Route::new("POST /api/v1/satellites", Owner, "Try a satellite and add it, encrypted", add),
        Route::new("PATCH /api/v1/satellites/{address}", Owner, "Move one to a room", place),
        Route::new("DELETE /api/v1/satellites/{address}", Owner, "Remove one and its key", remove),
    ]
}

#[derive(Serialize, JsonSchema)]
struct Rooms {
    rooms: Vec<String>,
    satellites: Vec<Status>,
}

fn list(request: &Request, (): ()) -> Reply<Rooms> {
    let host = &request.host;
    Ok(Rooms { rooms: host.assistant.devices.rooms()?, satellites: host.satellites.statuses() })
}

#[derive(Deserialize, JsonSchema)]
struct NewSatellite {
    address: String,
    room: String,
    key: Option<String>,
    /// Otherwise it speaks ESPHome.
    #[serde(default)]
    wyoming: bool,
}

fn add(request: &Request, new: Unsealed<NewSatellite>) -> Reply {
    let (assistant, NewSatellite { address, room, key, wyoming }) =
        (&request.host.assistant, new.contents);
    let protocol = if wyoming { Protocol::Wyoming } else { Protocol::Esphome };
    let address = protocol.endpoint(&address).map_err(|cause| ApiError::invalid(cause + "."))?;
    let key = optional_name(key.as_deref())?.map(|key| key.parse::<Key>());
    let key = key.transpose().map_err(ApiError::invalid)?;
    let new =
        SatelliteConfig { address, room: assistant.devices.room_called(checked_name(&room)?)? };
    satellites::try_out(assistant, protocol, &new, key.as_ref()).map_err(ApiError::failed)?;
    satellites::keep(assistant, (protocol, &new.address), Some(&new.room), key.as_ref())?;
    followed(request)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Placing {
    room: String,
}

fn place(request: &Request, Json(Placing { room }): Json<Placing>) -> Reply {
    let (assistant, (protocol, address)) = (&request.host.assistant, named(request)?);
    let room = assistant.devices.room_called(checked_name(&room)?)?;
    Config::place_satellite(&assistant.home.paths, protocol, &address, Some(&room))?;
    followed(request)
}

fn remove(request: &Request, (): ()) -> Reply {
    let (protocol, address) = named(request)?;
    satellites::keep(&request.host.assistant, (protocol, &address), None, None)?;
    followed(request)
}

fn named(request: &Request) -> Reply<(Protocol, Endpoint)> {
    let config = request.host.assistant.home.current();
    let found = config.satellites().find(|(_, it)| it.address.0 == request.param("address"));
    let found = found.map(|(protocol, satellite)| (protocol, satellite.address.clone()));
    found.ok_or_else(|| ApiError::not_found("That satellite has been removed."))
}

/// So that the list is right at once.
fn followed(request: &Request) -> Reply {
    request.host.satellites.follow();
    Ok(Done {})
}
