//! Routines: listing, running and editing them.

use jarvis_assistant::{Input, RoutineSummary};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::streamed::slot;
use super::turns::{Taken, converse};
use crate::route::Access::{Member, Owner};
use crate::route::{Done, Json, Reply, Request, Route};
use crate::wire::TurnOptions;

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/routines", Member, "The routines", list),
        Route::new("GET /api/v1/routines/{name}", Member, "A routine's TOML", read),
        Route::new("POST /api/v1/routines/{name}", Member, "Take a turn that runs a routine", run),
        Route::new("PUT /api/v1/routines/{name}", Owner, "Check a routine, and save it", save),
        Route::new("DELETE /api/v1/routines/{name}", Owner, "Delete one of the home's own", delete),
    ]
}

#[derive(Serialize, JsonSchema)]
struct Routines {
    routines: Vec<RoutineSummary>,
}

fn list(request: &Request, (): ()) -> Reply<Routines> {
    Ok(Routines { routines: request.host.assistant.routines.list()? })
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct RoutineFile {
    text: String,
}

fn read(request: &Request, (): ()) -> Reply<RoutineFile> {
    Ok(RoutineFile { text: request.host.assistant.routines.text(request.param("name"))? })
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Place {
    room: Option<String>,
    /// Where its "are you sure?" is to be answered.
    conversation: Option<String>,
}

fn run(request: &Request, Json(Place { room, conversation }): Json<Place>) -> Taken {
    let options = TurnOptions { room, conversation, ..TurnOptions::default() };
    converse(request, slot(request)?, Input::Routine(request.param("name").to_owned()), options)
}

fn save(request: &Request, Json(file): Json<RoutineFile>) -> Reply {
    request.host.assistant.routines.save(request.param("name"), &file.text)?;
    Ok(Done {})
}

fn delete(request: &Request, (): ()) -> Reply {
    request.host.assistant.routines.delete(request.param("name"))?;
    Ok(Done {})
}
