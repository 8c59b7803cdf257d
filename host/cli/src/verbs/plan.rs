//! `jarvis plan`: a request on each line in, a plan on each line out.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use jarvis_assistant::{Assistant, Household, Input};
use jarvis_types::{Door, Origin, text};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::app::App;
use crate::failure::Failure;
use crate::input::{self, Lines};
use crate::output;

const FORM: &str = r#"A request looks like {"text": "shut the blinds", "room": null}, or has "audio" instead of "text"."#;

#[derive(clap::Args)]
pub struct Args {
    /// Devices to plan with instead of the home's, as `jarvis devices list --json` prints them
    #[arg(long, value_name = "FILE")]
    home: Option<PathBuf>,
    /// Add the candidates, the reason and the timings to each plan
    #[arg(long)]
    explain: bool,
}

#[derive(Deserialize)]
struct Request {
    text: Option<String>,
    audio: Option<PathBuf>,
    room: Option<String>,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let assistant = app.assistant()?;
    let home = args.home.as_deref().map(Household::from_file).transpose()?.map(Arc::new);
    assistant.turns.warm_up(home.clone())?;
    if input::is_terminal() {
        output::note(FORM);
    }
    for line in Lines::new(io::stdin().lock()) {
        let plan = line
            .map_err(Failure::usage)
            .and_then(|line| plan(assistant, &line, home.clone(), args.explain));
        output::json(&plan.unwrap_or_else(|failure| json!({"error": failure.message})));
    }
    Ok(())
}

fn plan(
    assistant: &Assistant,
    line: &str,
    home: Option<Arc<Household>>,
    explain: bool,
) -> Result<Value, Failure> {
    let started = Instant::now();
    let Request { text, audio, room } =
        text::from_written_json(line.as_bytes()).map_err(|error| {
            Failure::usage(format!("That is not a request ({}). {FORM}", error.cause))
        })?;
    let room = room.filter(|room| !room.trim().is_empty()).map(|room| input::name(&room));
    let room =
        room.transpose().map_err(|rule| Failure::usage(format!("`room` is wrong: {rule}.")))?;
    let input = match (text, audio) {
        (Some(text), None) => Input::Text(text),
        (None, Some(path)) => Input::from_audio_file(&path)?,
        _ => return Err(Failure::usage(FORM)),
    };
    let (mut plan, explanation) =
        assistant.turns.plan(&input, Origin::new(Door::Terminal, room), home)?;
    plan.ms = started.elapsed().as_micros() as f64 / 1000.0;
    let mut result = serde_json::to_value(plan)?;
    if explain {
        result["explanation"] = serde_json::to_value(explanation)?;
    }
    Ok(result)
}
