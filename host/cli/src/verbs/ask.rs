//! `jarvis ask`: one turn.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use jarvis_assistant::{Assistant, Event, Input, Output, Speaker, Turn, Utterance};
use serde_json::{Map, Value, json};

use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// What to say
    #[arg(required_unless_present = "audio", conflicts_with = "audio")]
    text: Vec<String>,
    /// A recording to listen to: WAV, FLAC, MP3, Ogg or M4A
    #[arg(long, value_name = "FILE")]
    audio: Option<PathBuf>,
    /// The room that you are in
    #[arg(long)]
    room: Option<String>,
    /// Speak the reply into a WAV file
    #[arg(long, value_name = "OUT.wav")]
    speak_to: Option<PathBuf>,
    /// Speak the reply aloud even when the output is not a terminal
    #[arg(long, conflicts_with_all = ["speak_to", "silent"])]
    speak: bool,
    /// Don't speak the reply aloud
    #[arg(long)]
    silent: bool,
    /// Show what was heard, the candidates, the tier, the reason and the timings
    #[arg(long)]
    explain: bool,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let input = match &args.audio {
        Some(path) => Input::from_audio_file(path)?,
        None if args.text.iter().all(|word| word.trim().is_empty()) => {
            return Err(Failure::usage("Say something: jarvis ask \"what time is it\""));
        }
        None => Input::Text(args.text.join(" ")),
    };
    let assistant = app.assistant()?;
    let speaker = speaker(&args, app, assistant)?;
    let unattended = !Assistant::is_host_running(&app.paths);
    watch(assistant, app.json, speaker.clone(), unattended);
    if unattended {
        assistant.run_due_jobs()?;
    }

    // Asks from one room continue one another, so that a question can be answered.
    let conversation = format!("ask:{}", args.room.as_deref().unwrap_or_default().to_lowercase());
    let turn = assistant.turn(Utterance::new(input, args.room, Some(conversation)))?;
    print(&turn, app.json, args.explain)?;
    if let Some(speaker) = speaker {
        speaker.finish()?;
    }
    if turn.failed() { Err(Failure::new(Exit::Command, "")) } else { Ok(()) }
}

fn speaker(args: &Args, app: &App, assistant: &Assistant) -> Result<Option<Speaker>, Failure> {
    let is_for_a_person = io::stdout().is_terminal() && !app.json && !args.silent;
    Ok(match &args.speak_to {
        Some(path) => Some(assistant.speaker(Output::File(path.clone()))?),
        None if args.speak => Some(assistant.speaker(Output::Device)?),
        None if is_for_a_person && assistant.config().audio.speak => {
            assistant.speaker(Output::Device).ok()
        }
        None => None,
    })
}

fn watch(assistant: &Assistant, json: bool, speaker: Option<Speaker>, unattended: bool) {
    assistant.listen(move |event| {
        match event {
            Event::Heard { text, .. } if !json && !text.is_empty() => {
                output::note(format_args!("Heard: {text}"))
            }
            _ => event.announcement().into_iter().for_each(output::note),
        }
        // A running host says the announcements itself.
        if unattended || event.announcement().is_none() {
            speaker.iter().for_each(|speaker| speaker.perform(event));
        }
    });
}

fn print(turn: &Turn, json: bool, explain: bool) -> Result<(), Failure> {
    if json {
        let mut result = serde_json::to_value(turn)?;
        if explain {
            let stages: Map<String, Value> =
                turn.stages.iter().map(|&(name, ms)| (name.to_owned(), ms.into())).collect();
            result["explanation"] = serde_json::to_value(&turn.explanation)?;
            result["explanation"]["stages"] = json!(stages);
        }
        output::json(&result);
        return Ok(());
    }
    output::line(&turn.reply);
    if explain {
        output::line("");
        output::table(explanation(turn));
    }
    Ok(())
}

fn explanation(turn: &Turn) -> Vec<[String; 2]> {
    let explanation = &turn.explanation;
    let mut rows = Vec::new();
    let mut row = |label: &str, text: String| rows.push([label.to_owned(), text]);
    row("heard", turn.heard.clone());
    row("understood", explanation.understood.clone());
    for candidate in &explanation.candidates {
        row(
            "candidate",
            format!("{:.2} {}: {}", candidate.score, candidate.command, candidate.evidence),
        );
    }
    row("tier", turn.tier.as_str().to_owned());
    row("reason", explanation.reason.clone());
    for call in &turn.calls {
        let asks = call
            .ask
            .as_ref()
            .map(|parameter| format!(", asking for {parameter}"))
            .unwrap_or_default();
        row("call", format!("{} {}{asks}", call.command, json!(call.arguments)));
    }
    let timed = |(name, ms): (&str, f64)| format!("{name} {ms:.1} ms");
    let stages = turn.stages.iter().copied().chain([("total", turn.ms)]);
    row("timings", stages.map(timed).collect::<Vec<_>>().join(", "));
    let tiers = explanation.timings.iter().map(|timing| timed((timing.tier.as_str(), timing.ms)));
    row("by tier", tiers.collect::<Vec<_>>().join(", "));
    rows.retain(|[_, text]| !text.is_empty());
    rows
}
