//! `jarvis ask`: one turn.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use jarvis_assistant::{Assistant, Event, Input, Output, Speaker, Utterance};

use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::host::{Host, Report};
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
    #[arg(long, value_parser = crate::input::name)]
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
    let host = Host::find(assistant);
    let unattended = host.is_here() && !Assistant::is_host_running(&app.paths);
    watch(&host, app.json);
    // A running host says the announcements itself.
    speaker.iter().for_each(|speaker| host.speak_through(speaker.clone(), unattended));
    if unattended && let Err(error) = assistant.run_due_jobs() {
        log::warn!("What is due has to wait. {error}");
    }

    let report = host.turn(utterance(input, args.room))?;
    print(&report, app.json, args.explain);
    if let Some(speaker) = speaker {
        speaker.finish()?;
    }
    if report.turn.failed() { Err(Failure::new(Exit::Command, "")) } else { Ok(()) }
}

/// Asks from one room continue one another, so that a question can be answered.
pub fn utterance(input: Input, room: Option<String>) -> Utterance {
    let conversation = format!("ask:{}", room.as_deref().unwrap_or_default().to_lowercase());
    Utterance::new(input, room, Some(conversation))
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

fn watch(host: &Host, json: bool) {
    host.listen(move |event| match event {
        Event::Heard { text, .. } if !json && !text.is_empty() => {
            output::note(format_args!("Heard: {text}"))
        }
        _ => event.announcement().into_iter().for_each(output::note),
    });
}

fn print(report: &Report, json: bool, explain: bool) {
    if json {
        let mut result = serde_json::json!(report.turn);
        if explain {
            result["explanation"] = report.explanation.clone();
        }
        return output::json(&result);
    }
    output::line(&report.turn.reply);
    if explain {
        output::line("");
        output::table(&report.rows);
    }
}
