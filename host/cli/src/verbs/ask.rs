//! `jarvis ask`: one turn.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use jarvis_assistant::{
    Assistant, Event, Input, Request, SoundCard, Speaker, Turn, TurnTaker, WavFile,
};
use jarvis_types::{Door, Origin};

use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::host::Host;
use crate::{explanation, output};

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
    /// Who is asking, for plugins that answer each person in their own way
    #[arg(long, value_name = "NAME", value_parser = crate::input::name)]
    person: Option<String>,
    /// The language of the request, as a tag such as en
    #[arg(long, value_name = "TAG")]
    language: Option<String>,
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
    let origin =
        Origin { person: args.person.clone(), ..Origin::new(Door::Terminal, args.room.clone()) };
    let origin = origin.speaking(args.language.as_deref()).map_err(Failure::usage)?;
    let assistant = app.assistant()?;
    let speaker = speaker(&args, app, assistant)?;
    let host = Host::new(assistant);
    let unattended = !app.paths.is_host_running();
    watch(&host, app.json);
    // A running host says the announcements itself.
    speaker.iter().for_each(|speaker| host.speak_through(speaker.clone(), unattended));
    if unattended && let Err(error) = assistant.jobs.run_due() {
        log::warn!("What is due has to wait. {error}");
    }

    let turn = host.take(request(input, origin))?;
    print(&turn, app.json, args.explain);
    if let Some(speaker) = speaker {
        speaker.finish()?;
    }
    if turn.failed() { Err(Failure::new(Exit::Command, "")) } else { Ok(()) }
}

/// Asks from one room continue one another, so that a question can be answered.
pub fn request(input: Input, origin: Origin) -> Request {
    let conversation = format!("ask:{}", origin.room.as_deref().unwrap_or_default().to_lowercase());
    Request::new(input, origin, Some(conversation))
}

fn speaker(args: &Args, app: &App, assistant: &Assistant) -> Result<Option<Speaker>, Failure> {
    let is_for_a_person = io::stdout().is_terminal() && !app.json && !args.silent;
    Ok(match &args.speak_to {
        Some(path) => Some(Speaker::new(&assistant.speech, WavFile::new(path.clone()))),
        None if args.speak => Some(sound_card(assistant)?),
        None if is_for_a_person && assistant.home.config.audio.speak => sound_card(assistant).ok(),
        None => None,
    })
}

/// Fails if this machine has no speaker.
pub fn sound_card(assistant: &Assistant) -> jarvis_assistant::Result<Speaker> {
    Ok(Speaker::new(&assistant.speech, SoundCard::open(&assistant.home.config)?))
}

fn watch(host: &Host, json: bool) {
    host.listen(move |event| match event {
        Event::Heard { text, .. } if !json && !text.is_empty() => {
            output::note(format_args!("Heard: {text}"))
        }
        _ => event.announcement().into_iter().for_each(output::note),
    });
}

fn print(turn: &Turn, json: bool, explain: bool) {
    if json {
        let mut result = serde_json::json!(turn);
        if explain {
            result["explanation"] = explanation::as_json(turn);
        }
        return output::json(&result);
    }
    output::line(&turn.reply);
    if explain {
        output::line("");
        output::table(explanation::rows(turn));
    }
}
