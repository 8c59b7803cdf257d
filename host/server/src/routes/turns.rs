//! Asking: by text, by voice, by button, or by naming a command.

use std::io::Write;

use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use jarvis_assistant::{Certainty, CommandSummary, Input, Speaker, TurnTaker, WavFile};
use jarvis_store::{Client, ClientKind};
use jarvis_types::hearing::Heard;
use jarvis_types::{Arguments, Call, Door};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

use super::streamed::{self, Streamed, slot};
use crate::clients::{checked_name, optional_name, origin_of};
use crate::error::ApiError;
use crate::guard::is_local;
use crate::limiter::Slot;
use crate::openapi::Operation;
use crate::route::Access::Member;
use crate::route::{Json, Query, Reply, Request, Route, Takes, made_by_hand};
use crate::wire::{ServerEvent, TurnBody, TurnOptions, TurnReport};

const USUAL_CONVERSATION: &str = "main";
const MAX_SPOKEN_CHARS: usize = 2_000;
const WAV: &str = "audio/wav";

pub type Taken = Reply<Streamed<TurnReport>>;

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("POST /api/v1/turns", Member, "Take a turn", written),
        Route::new("POST /api/v1/turns/audio", Member, "Take a turn from a recording", spoken)
            .limit(16 << 20),
        Route::new(
            "DELETE /api/v1/turns",
            Member,
            "Cancel this credential's running turns",
            cancel,
        ),
        Route::new("POST /api/v1/speech", Member, "Speak a text in the host's voice", speech),
        Route::new("GET /api/v1/commands", Member, "What can be asked for", commands),
        Route::new(
            "POST /api/v1/commands/{name}",
            Member,
            "Take a turn that runs one command",
            call,
        ),
    ]
}

/// How the ids of a client's conversations begin. No client can continue another's. The verbs
/// name theirs in full, since they have the same ones when they work alone.
pub fn conversation_prefix(client: &Client) -> String {
    if is_local(&client.id) { String::new() } else { format!("client:{}:", client.id) }
}

fn written(request: &Request, Json(body): Json<TurnBody>) -> Taken {
    let TurnBody { room, conversation, person, language, door, explain, .. } = body;
    let input = match (body.text, body.button, body.call, body.routine) {
        (Some(text), None, None, None) if body.clarity.is_some() || !text.trim().is_empty() => {
            match body.clarity {
                Some(clarity) => Input::Heard(Heard { text, clarity }),
                None => Input::Text(text),
            }
        }
        (None, Some(action), None, None) => Input::Button(action),
        (None, None, Some(call), None) => Input::Call(call),
        (None, None, None, Some(name)) => Input::Routine(name),
        _ => {
            return Err(ApiError::invalid(
                "Give either some `text` or a `button`, `call` or `routine`.",
            ));
        }
    };
    let options = TurnOptions { room, conversation, person, language, door, explain };
    converse(request, slot(request)?, input, options)
}

struct Recording;

impl Takes for Recording {
    fn read(_: &Request) -> Reply<Self> {
        Ok(Self)
    }

    fn describe(operation: &mut Operation) {
        operation.takes("audio/*");
    }
}

fn spoken(
    request: &Request,
    (Query(options), Recording): (Query<TurnOptions>, Recording),
) -> Taken {
    let slot = slot(request)?;
    let mut file = NamedTempFile::new()?;
    file.write_all(&request.body)?;
    let clip = jarvis_audio::read_file(file.path(), jarvis_audio::MAX_UTTERANCE);
    let clip = clip.map_err(|error| match error {
        jarvis_audio::Error::File { problem, .. } => {
            ApiError::invalid(format!("The recording {problem}"))
        }
        error => ApiError::internal(error),
    })?;
    converse(request, slot, Input::Audio(clip), options)
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct CallBody {
    arguments: Arguments,
    room: Option<String>,
    conversation: Option<String>,
    person: Option<String>,
    language: Option<String>,
    /// Leaves no history and no events.
    quiet: bool,
}

fn call(request: &Request, Json(body): Json<CallBody>) -> Taken {
    let CallBody { arguments, room, conversation, person, language, quiet } = body;
    let call = Call { command: request.param("name").to_owned(), arguments, ask: None };
    let conversation = conversation.filter(|_| !quiet);
    let options = TurnOptions { room, conversation, person, language, ..TurnOptions::default() };
    let mut turn = turn_request(request.client()?, Input::Call(call), options)?;
    (turn.certainty, turn.quiet) = (certainty_of(request.client()?), quiet);
    match quiet {
        // A screen fills itself with several of these at once, so they take no slot.
        true => Streamed::at_once(TurnReport::new(request.host.assistant.turns.take(turn)?, false)),
        false => take(request, slot(request)?, turn, false),
    }
}

/// A script means what it calls. A finger on a phone can slip.
pub fn certainty_of(client: &Client) -> Certainty {
    match client.kind {
        ClientKind::Key => Certainty::Confirmed,
        ClientKind::Phone => Certainty::Chosen,
    }
}

/// Takes a turn in the client's usual conversation, unless another is named.
pub fn converse(
    request: &Request,
    slot: Option<Slot>,
    input: Input,
    mut options: TurnOptions,
) -> Taken {
    let (client, explains) = (request.client()?, options.explain == Some(true));
    if !is_local(&client.id) {
        options.conversation.get_or_insert_with(|| USUAL_CONVERSATION.to_owned());
    }
    take(request, slot, turn_request(client, input, options)?, explains)
}

fn turn_request(
    client: &Client,
    input: Input,
    options: TurnOptions,
) -> Reply<jarvis_assistant::Request> {
    let (door, conversation) = match is_local(&client.id) {
        true => (options.door, options.conversation),
        false => (None, options.conversation.as_deref().map(checked_name).transpose()?),
    };
    let mut origin = origin_of(client, optional_name(options.room.as_deref())?);
    origin.door = door.unwrap_or(Door::Api);
    // A script may speak for someone. A phone is its own person's.
    if client.kind == ClientKind::Key && !client.role.is_restricted() {
        origin.person = optional_name(options.person.as_deref())?;
    }
    // The verbs also bring what was said in a room, by anybody.
    origin.role.take_if(|_| is_local(&client.id));
    let origin = origin.speaking(options.language.as_deref()).map_err(ApiError::invalid)?;
    let conversation = conversation.map(|name| conversation_prefix(client) + &name);
    let mut request = jarvis_assistant::Request::new(input, origin, conversation);
    request.is_owner |= door.is_none() && client.role == jarvis_store::Role::Owner;
    Ok(request)
}

fn take(
    request: &Request,
    slot: Option<Slot>,
    turn: jarvis_assistant::Request,
    explains: bool,
) -> Taken {
    let (host, conversation) = (request.host.clone(), turn.conversation.clone());
    streamed::run(
        request,
        slot,
        (conversation.clone(), turn.cancel.clone()),
        |turn| ServerEvent::Turn(Box::new(turn)),
        move || {
            let state = |state| conversation.iter().for_each(|id| host.hub.state(id, state));
            state(if matches!(turn.input, Input::Audio(_)) { "transcribing" } else { "thinking" });
            let taken = host.assistant.turns.take(turn);
            state("idle");
            Ok(TurnReport::new(taken?, explains))
        },
    )
}

#[derive(Deserialize, JsonSchema)]
struct Which {
    /// Only the turns of this conversation.
    conversation: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Cancelled {
    cancelled: usize,
}

fn cancel(request: &Request, Query(which): Query<Which>) -> Reply<Cancelled> {
    let (client, mut turns) = (request.client()?, request.host.hub.running());
    let only = which.conversation.map(|name| conversation_prefix(client) + &name);
    turns.retain(|turn| turn.client == client.id && (only.is_none() || turn.conversation == only));
    turns.iter().for_each(|turn| turn.cancel.cancel());
    Ok(Cancelled { cancelled: turns.len() })
}

#[derive(Deserialize, JsonSchema)]
struct Words {
    text: String,
}

made_by_hand!(Spoken, |it| it.gives(WAV));

fn speech(request: &Request, Json(Words { text }): Json<Words>) -> Reply<Spoken> {
    if !(1..=MAX_SPOKEN_CHARS).contains(&text.trim().chars().count()) {
        return Err(ApiError::invalid(format!(
            "Give a text of 1 to {MAX_SPOKEN_CHARS} characters."
        )));
    }
    let (_slot, folder) = (slot(request)?, tempfile::tempdir()?);
    let file = folder.path().join("speech.wav");
    let speaker = Speaker::new(&request.host.assistant.speech, WavFile::new(file.clone()));
    speaker.say(&text);
    speaker.finish()?;
    Ok(Spoken(([(CONTENT_TYPE, WAV)], std::fs::read(file)?).into_response()))
}

#[derive(Serialize, JsonSchema)]
struct Commands {
    commands: Vec<CommandSummary>,
}

fn commands(request: &Request, (): ()) -> Reply<Commands> {
    Ok(Commands { commands: request.host.assistant.plugins.commands()? })
}
