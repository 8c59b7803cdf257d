//! Asking: by text, by voice, by button, or by naming a command.

use std::io::Write;
use std::sync::Mutex;

use axum::http::header::{ACCEPT, CONTENT_TYPE};
use axum::response::IntoResponse;
use jarvis_assistant::{Input, Output, Turn, Utterance};
use jarvis_store::Client;
use jarvis_types::{Arguments, Call};
use serde::Deserialize;
use serde_json::{Map, Value, json};
use tempfile::NamedTempFile;

use crate::clients::checked_name;
use crate::error::ApiError;
use crate::guard;
use crate::hub::{RunningTurn, Stream};
use crate::limiter::Slot;
use crate::route::Access::Member;
use crate::route::{Reply, Request, Route, ok};

pub const USUAL_CONVERSATION: &str = "main";
const MAX_SPOKEN_CHARS: usize = 2_000;

pub fn routes() -> Vec<Route> {
    vec![
        Route::post("/api/v1/turns", Member, "Take a turn, streamed with `Accept: text/event-stream`", written)
            .takes(json!({"text?": "string", "button?": "string", "room?": "string", "conversation?": "string"}))
            .gives(json!("Turn")),
        Route::post("/api/v1/turns/audio", Member, "Take a turn from a recording, streamed likewise", spoken)
            .query(json!({"room?": "string", "conversation?": "string"}))
            .takes(json!("audio/*"))
            .gives(json!("Turn"))
            .limit(16 << 20),
        Route::delete("/api/v1/turns", Member, "Cancel this credential's running turns", cancel)
            .gives(json!({"cancelled": "integer"})),
        Route::post("/api/v1/speech", Member, "Speak a text in the host's voice", speech)
            .takes(json!({"text": "string"}))
            .gives(json!("audio/wav")),
        Route::get("/api/v1/commands", Member, "What can be asked for", commands).gives(json!({
            "commands": [{
                "package": "string", "name": "string", "description": "string",
                "parameters?": ["object"], "hooks?": ["string"], "examples": ["string"],
            }],
        })),
        Route::post("/api/v1/commands/{name}", Member, "Take a turn that runs one command", call)
            .takes(json!({"arguments?": "object", "room?": "string", "conversation?": "string", "quiet?": "boolean"}))
            .gives(json!("Turn")),
    ]
}

pub fn turn_shape() -> Value {
    let button =
        json!({"label": "string", "action": "string", "style": "string", "icon?": "string"});
    json!({
        "heard": "string", "reply": "string", "tier": "string", "reason": "string", "ms": "number",
        "stages": "object", "awaits_answer": "boolean", "calls": ["Call"],
        "answers": [{"command": "string", "kind": "string", "data?": "any", "buttons?": [button]}],
    })
}

/// How the ids of a client's conversations begin. No client can continue another's.
pub fn conversation_prefix(client: &Client) -> String {
    format!("client:{}:", client.id)
}

fn written(request: Request) -> Reply {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Body {
        text: Option<String>,
        button: Option<String>,
        room: Option<String>,
        conversation: Option<String>,
    }
    let Body { text, button, room, conversation } = request.json()?;
    let input = match (text, button) {
        (Some(text), None) if !text.trim().is_empty() => Input::Text(text),
        (None, Some(action)) => Input::Button(action),
        _ => return Err(ApiError::invalid("Give either some `text` or a `button`.")),
    };
    let conversation = conversation.as_deref().or(Some(USUAL_CONVERSATION));
    take(&request, slot(&request)?, utterance(&request, input, room.as_deref(), conversation)?)
}

fn spoken(request: Request) -> Reply {
    let slot = slot(&request)?;
    let mut file = NamedTempFile::new()?;
    file.write_all(&request.body)?;
    let clip = jarvis_audio::read_file(file.path(), jarvis_audio::MAX_UTTERANCE);
    let clip = clip.map_err(|error| match error {
        jarvis_audio::Error::File { problem, .. } => {
            ApiError::invalid(format!("The recording {problem}"))
        }
        error => ApiError::internal(error),
    })?;
    let conversation = request.query("conversation").or(Some(USUAL_CONVERSATION));
    take(
        &request,
        slot,
        utterance(&request, Input::Audio(clip), request.query("room"), conversation)?,
    )
}

fn call(request: Request) -> Reply {
    #[derive(Default, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    struct Body {
        arguments: Arguments,
        room: Option<String>,
        conversation: Option<String>,
        quiet: bool,
    }
    let Body { arguments, room, conversation, quiet } = request.json()?;
    let input =
        Input::Call(Call { command: request.param("name").to_owned(), arguments, ask: None });
    let conversation = conversation.as_deref().filter(|_| !quiet);
    let utterance = utterance(&request, input, room.as_deref(), conversation)?;
    let utterance = Utterance { chosen: true, quiet, ..utterance };
    match quiet {
        // A screen fills itself with several of these at once, so they take no slot.
        true => ok(&describe(&request.host.assistant.turn(utterance)?)),
        false => take(&request, slot(&request)?, utterance),
    }
}

pub fn utterance(
    request: &Request,
    input: Input,
    room: Option<&str>,
    conversation: Option<&str>,
) -> Result<Utterance, ApiError> {
    let client = request.client()?;
    let room = room.filter(|room| !room.is_empty()).map(checked_name).transpose()?;
    let conversation = conversation.map(checked_name).transpose()?;
    let conversation = conversation.map(|name| conversation_prefix(client) + &name);
    Ok(Utterance::new(input, room.or_else(|| client.room.clone()), conversation))
}

pub fn slot(request: &Request) -> Result<Slot, ApiError> {
    let slot = request.host.limits.turns.take(&request.client()?.id);
    slot.ok_or_else(|| ApiError::rate_limited("Wait for your other requests to be answered."))
}

/// A turn goes on when its caller hangs up, since a phone that sleeps has not changed its mind.
pub fn take(request: &Request, slot: Slot, utterance: Utterance) -> Reply {
    let wants_stream = guard::text(&request.headers, ACCEPT)
        .is_some_and(|kinds| kinds.contains("text/event-stream"));
    let (stream, response) = wants_stream.then(Stream::open).unzip();
    let host = request.host.clone();
    let running = host.hub.begin(RunningTurn {
        client: request.client()?.id.clone(),
        conversation: utterance.conversation.clone(),
        cancel: utterance.cancel.clone(),
        stream: Mutex::new(stream),
    });
    let conversation = utterance.conversation.clone();
    let run = move || {
        let state = |state| conversation.iter().for_each(|id| host.hub.state(id, state));
        state(if matches!(utterance.input, Input::Audio(_)) { "transcribing" } else { "thinking" });
        let turn = host.assistant.turn(utterance);
        state("idle");
        drop(slot);
        turn.map(|turn| describe(&turn)).map_err(ApiError::from)
    };
    let Some(response) = response else { return ok(&run()?) };
    tokio::task::spawn_blocking(move || {
        let (kind, mut last) =
            run().map_or_else(|error| ("error", error.to_json()), |turn| ("turn", turn));
        last["event"] = kind.into();
        running.turn.send(&last);
        drop(running);
    });
    Ok(response)
}

pub fn describe(turn: &Turn) -> Value {
    let stages: Map<_, _> =
        turn.stages.iter().map(|&(name, ms)| (name.to_owned(), ms.into())).collect();
    let mut description = json!(turn);
    description["reason"] = json!(turn.explanation.reason);
    description["stages"] = stages.into();
    description
}

fn cancel(request: Request) -> Reply {
    let (client, mut turns) = (request.client()?, request.host.hub.running());
    turns.retain(|turn| turn.client == client.id);
    turns.iter().for_each(|turn| turn.cancel.cancel());
    ok(&json!({"cancelled": turns.len()}))
}

fn speech(request: Request) -> Reply {
    #[derive(Deserialize)]
    struct Body {
        text: String,
    }
    let Body { text } = request.json()?;
    if !(1..=MAX_SPOKEN_CHARS).contains(&text.trim().chars().count()) {
        return Err(ApiError::invalid(format!(
            "Give a text of 1 to {MAX_SPOKEN_CHARS} characters."
        )));
    }
    let (_slot, folder) = (slot(&request)?, tempfile::tempdir()?);
    let file = folder.path().join("speech.wav");
    let speaker = request.host.assistant.speaker(Output::File(file.clone()))?;
    speaker.say(&text);
    speaker.finish()?;
    Ok(([(CONTENT_TYPE, "audio/wav")], std::fs::read(file)?).into_response())
}

fn commands(request: Request) -> Reply {
    ok(&json!({"commands": request.host.assistant.commands()?}))
}
