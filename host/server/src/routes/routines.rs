//! Routines: listing, running and editing them.

use jarvis_assistant::{Input, RoutineFile, RoutineSummary};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::streamed::slot;
use super::turns::{Taken, converse};
use crate::error::ApiError;
use crate::lock;
use crate::route::Access::{Member, Owner};
use crate::route::{Done, Json, Reply, Request, Route};
use crate::wire::TurnOptions;

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/routines", Member, "The routines", list),
        Route::new("POST /api/v1/routines", Owner, "Try a new routine, and save it", create),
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

fn read(request: &Request, (): ()) -> Reply<RoutineFile> {
    Ok(RoutineFile::of_text(request.host.assistant.routines.text(request.param("name"))?))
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

/// Give one of `text` and `keys`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Draft {
    text: Option<String>,
    keys: Option<Map<String, Value>>,
    /// The one that was edited. With it, a later change by someone else is a `conflict`, and the
    /// routine is tried as a new one is.
    revision: Option<String>,
}

impl Draft {
    fn file(&self) -> Reply<RoutineFile> {
        match (&self.text, &self.keys) {
            (Some(text), None) => Ok(RoutineFile::of_text(text.clone())),
            (None, Some(keys)) => Ok(RoutineFile::of_keys(keys)?),
            _ => Err(ApiError::invalid("Give either the routine's `text` or its `keys`.")),
        }
    }
}

#[derive(Serialize, JsonSchema)]
struct Created {
    name: String,
}

fn create(request: &Request, Json(draft): Json<Draft>) -> Reply<Created> {
    let (assistant, file) = (&request.host.assistant, draft.file()?);
    let _alone = lock(&request.host.editing);
    let name = assistant.routines.free_name(&file.title().unwrap_or_default(), &file.text)?;
    assistant.turns.rehearse(&name, &file.text)?;
    assistant.routines.save(&name, &file.text)?;
    Ok(Created { name })
}

fn save(request: &Request, Json(draft): Json<Draft>) -> Reply {
    let (assistant, name, file) = (&request.host.assistant, request.param("name"), draft.file()?);
    let _alone = lock(&request.host.editing);
    if let Some(revision) = draft.revision {
        if ![revision, file.revision].contains(&read(request, ())?.revision) {
            return Err(ApiError::conflict("Someone else has changed this routine meanwhile."));
        }
        assistant.turns.rehearse(&name.trim().to_lowercase(), &file.text)?;
    }
    assistant.routines.save(name, &file.text)?;
    Ok(Done {})
}

fn delete(request: &Request, (): ()) -> Reply {
    request.host.assistant.routines.delete(request.param("name"))?;
    Ok(Done {})
}
