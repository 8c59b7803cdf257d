//! Routines: listing, running and editing them.

use jarvis_assistant::{Input, Utterance};
use serde::Deserialize;
use serde_json::json;

use super::turns::{USUAL_CONVERSATION, slot, take, utterance};
use crate::route::Access::{Member, Owner};
use crate::route::{Reply, Request, Route, done, ok};

pub fn routes() -> Vec<Route> {
    let one = "/api/v1/routines/{name}";
    vec![
        Route::get("/api/v1/routines", Member, "The routines", list).gives(json!({
            "routines": [{
                "name": "string", "package?": "string", "replaces?": "string",
                "description": "string", "phrases": ["string"], "schedule?": "string",
                "next_run?": "integer", "enabled": "boolean", "steps": ["string"], "error?": "string",
                "warnings": ["string"],
            }],
        })),
        Route::get(one, Member, "A routine's TOML", read).gives(json!({"text": "string"})),
        Route::post(one, Member, "Take a turn that runs a routine", run)
            .takes(json!({"room?": "string"}))
            .gives(json!("Turn")),
        Route::put(one, Owner, "Check a routine, and save it", save).takes(json!({"text": "string"})),
        Route::delete(one, Owner, "Delete one of the home's own routines", delete),
    ]
}

fn list(request: Request) -> Reply {
    ok(&json!({"routines": request.host.assistant.routines()?}))
}

fn read(request: Request) -> Reply {
    ok(&json!({"text": request.host.assistant.routine_text(request.param("name"))?}))
}

fn run(request: Request) -> Reply {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Body {
        room: Option<String>,
    }
    let (Body { room }, input) =
        (request.json()?, Input::Routine(request.param("name").to_owned()));
    let utterance = utterance(&request, input, room.as_deref(), Some(USUAL_CONVERSATION))?;
    take(&request, slot(&request)?, Utterance { chosen: true, ..utterance })
}

fn save(request: Request) -> Reply {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Body {
        text: String,
    }
    request.host.assistant.save_routine(request.param("name"), &request.json::<Body>()?.text)?;
    done()
}

fn delete(request: Request) -> Reply {
    request.host.assistant.delete_routine(request.param("name"))?;
    done()
}
