//! `jarvis chat`: a conversation, with timers ringing while it is open.

mod interrupt;
mod push_to_talk;
mod terminal;

use std::io;

use jarvis_assistant::{Assistant, Event, Input, Request, TurnTaker};
use jarvis_types::{Door, Origin};

use crate::app::App;
use crate::failure::Failure;
use crate::host::Host;
use crate::input::{self, Lines};
use crate::output;

#[derive(clap::Args, Default)]
pub struct Args {
    /// The room that you are in
    #[arg(long, value_parser = crate::input::name)]
    room: Option<String>,
    /// Don't speak the replies
    #[arg(long)]
    silent: bool,
}

/// What all the turns of one run share.
struct Chat<'a> {
    assistant: &'a Assistant,
    host: Host,
    room: Option<String>,
    id: String,
}

impl Chat<'_> {
    fn request(&self, input: Input) -> Request {
        Request::new(input, Origin::new(Door::Terminal, self.room.clone()), Some(self.id.clone()))
    }
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let id = format!("chat:{}:{}", std::process::id(), jiff::Timestamp::now().as_millisecond());
    let host = Host::new(app.assistant()?);
    let assistant = if host.is_here() { app.unlocked_assistant() } else { app.assistant() }?;
    let chat = Chat { assistant, host, room: args.room, id };
    if input::is_terminal() && !app.json {
        terminal::converse(&chat, args.silent)
    } else {
        converse_by_lines(&chat, app.json)
    }
}

/// For programs: one reply for each line that isn't blank.
fn converse_by_lines(chat: &Chat, json: bool) -> Result<(), Failure> {
    chat.host.listen(move |event| match event.announcement() {
        Some(_) if json => output::json(event),
        Some(text) => output::line(text),
        None if json && matches!(event, Event::Ring { .. } | Event::RingEnded { .. }) => {
            output::json(event)
        }
        None => {}
    });
    let _background = chat.host.attend()?;
    for line in Lines::new(io::stdin().lock())
        .filter(|line| !line.as_ref().is_ok_and(|line| line.trim().is_empty()))
    {
        let turn = line.and_then(|text| {
            chat.host.take(chat.request(Input::Text(text))).map_err(|error| error.to_string())
        });
        match turn {
            Ok(turn) if json => output::json(&turn),
            Ok(turn) => output::line(&turn.reply),
            Err(error) if json => output::json(&serde_json::json!({"error": error})),
            Err(error) => output::error(&error),
        }
    }
    Ok(())
}
