//! `jarvis listen`: hands-free.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::thread;

use jarvis_assistant::{Event, Output};
use jarvis_audio::Microphone;

use crate::app::App;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Play this recording in place of the microphone, then exit
    #[arg(long, value_name = "FILE")]
    audio: Option<PathBuf>,
    /// The room that the microphone is in
    #[arg(long, value_parser = crate::input::name)]
    room: Option<String>,
    /// Don't speak or chime
    #[arg(long)]
    silent: bool,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let assistant = app.unlocked_assistant()?;
    let config = assistant.config();
    let room = args.room.or_else(|| config.room.clone());
    if args.audio.is_none() {
        drop(Microphone::open(config.audio.microphone.as_deref())?);
    }
    let is_heard = args.audio.is_none() || (io::stdout().is_terminal() && !app.json);
    let speaker = (is_heard && !args.silent && config.audio.speak)
        .then(|| assistant.speaker(Output::Device))
        .and_then(|speaker| speaker.inspect_err(|error| log::warn!("{error}")).ok());
    assistant.listen(if app.json { |event: &Event| output::json(event) } else { show });

    if let Some(file) = &args.audio {
        assistant.listen_to_file(file, room, speaker.clone())?;
        return Ok(speaker.map_or(Ok(()), |speaker| speaker.finish())?);
    }
    assistant.prepare_to_listen()?;
    assistant.warm_up()?;
    speaker.iter().for_each(|speaker| assistant.sound_through(speaker.clone()));
    let _background = assistant.start_background()?;
    output::note(format_args!("Say \"{}\". Ctrl-C ends it.", config.listening.wake_word));
    let _listening = assistant.listen_hands_free(room, speaker);
    loop {
        thread::park();
    }
}

fn show(event: &Event) {
    match event {
        Event::Wake { .. } | Event::FollowUp { .. } => output::note("Listening..."),
        Event::Heard { text, .. } => output::note(format_args!("Heard: {text}")),
        Event::Sleep { reason, .. } => output::note(format_args!("Stopped listening: {reason}.")),
        Event::Microphone { connected: true } => output::note("The microphone is on."),
        Event::Microphone { connected: false } => output::note("Waiting for the microphone."),
        _ => event.spoken().into_iter().for_each(output::line),
    }
}
