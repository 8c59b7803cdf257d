//! Speech recognition and command handling, offered to Home Assistant.

use std::io;
use std::sync::Mutex;

use jarvis_assistant::{Assistant, Input, Request, TurnTaker};
use jarvis_audio::{Clip, MAX_UTTERANCE};
use jarvis_types::hearing::{Clarity, Heard};
use jarvis_types::{Door, Origin, lock};
use serde_json::{Value, json};

use super::frame::Frame;
use super::link::{Link, artifact};
use super::pcm;
use super::port::Port;
use crate::Error;

const MAX_CONVERSATION_ID_BYTES: usize = 128;

/// Opens the port, if `config.toml` names one.
pub fn offer(assistant: &Assistant) -> Result<Option<Port>, Error> {
    let config = &assistant.home.config.wyoming;
    let Some(address) = config.bind else { return Ok(None) };
    let (serving, last) = (assistant.clone(), Mutex::default());
    let port = Port::open(address, &config.peers, None, move |link| serve(&serving, &last, link))?;
    assistant.plugins.protect(port.address());
    Ok(Some(port))
}

/// The protocol cannot carry doubt. So doubtful words are none, and the `last` that were heard are
/// known again if they come back as a command, which they do on another connection.
fn serve(assistant: &Assistant, last: &Mutex<Heard>, link: &Link) -> io::Result<()> {
    let mut recording = Clip::default();
    loop {
        let frame = link.receive()?;
        match frame.kind.as_str() {
            "describe" => link.send(&info())?,
            "transcribe" | "audio-start" => recording = Clip::default(),
            "audio-chunk" => pcm::collect(&mut recording, &frame, MAX_UTTERANCE)?,
            "audio-stop" => {
                link.send(&match assistant.turns.recognise(&std::mem::take(&mut recording)) {
                    Ok(heard) => {
                        lock(last).clone_from(&heard);
                        let text =
                            if heard.clarity == Clarity::Doubtful { "" } else { &heard.text };
                        Frame::new("transcript", json!({"text": text, "language": "en"}))
                    }
                    Err(error) => Frame::with_text("error", &error.to_string()),
                })?;
            }
            "transcript" => link.send(&handle(assistant, &frame, last))?,
            _ => {}
        }
    }
}

fn info() -> Frame {
    let program = |description| {
        let model = artifact(description, json!({"languages": ["en"]}));
        artifact(description, json!({"models": [model]}))
    };
    let mut commands = program("Jarvis's commands");
    commands["supports_home_control"] = true.into();
    Frame::new(
        "info",
        json!({"asr": [program("Jarvis's speech recognition")], "handle": [commands]}),
    )
}

fn handle(assistant: &Assistant, transcript: &Frame, last: &Mutex<Heard>) -> Frame {
    let context = &transcript.data["context"];
    let id = context["conversation_id"].as_str().filter(|id| id.len() <= MAX_CONVERSATION_ID_BYTES);
    let conversation = format!("wyoming:{}", id.unwrap_or_default());
    let input = match std::mem::take(&mut *lock(last)) {
        heard if heard.text == transcript.text() => Input::Heard(heard),
        _ => Input::Text(transcript.text().to_owned()),
    };
    match assistant.turns.take(Request::new(
        input,
        Origin::new(Door::Voice, room_of(assistant, context)),
        Some(conversation),
    )) {
        Ok(turn) => {
            // Home Assistant listens on only after a command that was handled.
            let goes_on = turn.asks_something();
            let kind = if turn.failed() && !goes_on { "not-handled" } else { "handled" };
            Frame::new(
                kind,
                json!({"text": turn.reply, "context": context, "continue_conversation": goes_on}),
            )
        }
        Err(error) => Frame::with_text("not-handled", &error.to_string()),
    }
}

/// Home Assistant names its satellite and that one's hardware, which a manager may have listed.
fn room_of(assistant: &Assistant, context: &Value) -> Option<String> {
    let household = assistant.devices.household().ok()?;
    let room = |key: &str| household.room_of(context[key].as_str()?);
    room("satellite_id").or_else(|| room("device_id")).map(str::to_owned)
}
