//! `jarvis listen`: hands-free.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use jarvis_assistant::{Event, Home, LocalSound};
use jarvis_audio::Microphone;

use crate::app::App;
use crate::failure::Failure;
use crate::host::Host;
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
    let host = Host::new(app.assistant()?);
    let is_here = host.is_here();
    let assistant = if is_here { app.unlocked_assistant() } else { app.assistant() }?;
    let (home, config) = (&assistant.home, &assistant.home.config);
    let room = args.room.or_else(|| config.room.clone());
    // A running host may hold the microphone.
    if args.audio.is_none() && !LocalSound::is_microphone_taken(home) {
        drop(Microphone::open(config.audio.microphone.as_deref())?);
    }
    let is_heard = args.audio.is_none() || (io::stdout().is_terminal() && !app.json);
    let sound = Arc::new(super::serve::local_sound(home, args.silent || !is_heard, true));
    let print = if app.json { |event: &Event| output::json(event) } else { show };
    home.events.subscribe(print);

    if let Some(file) = &args.audio {
        return Ok(assistant.rooms.listen_to_file(file, room, sound, Arc::new(host))?);
    }
    assistant.rooms.warm_up()?;
    if is_here {
        assistant.turns.warm_up(None)?;
    }
    let following = follow(&host, home, print);
    let workers = following.is_none().then(|| assistant.background.start()).transpose()?;
    output::note(format_args!("Say \"{}\". Ctrl-C ends it.", config.listening.wake_word));
    let _room = assistant.rooms.open(room, sound, Arc::new(host));
    following.map(JoinHandle::join);
    let _workers = workers.map_or_else(|| assistant.background.start(), Ok)?;
    loop {
        thread::park();
    }
}

/// Shows what the running host hears. Its alarms sound here too if the microphone is here, since
/// that host may have no sound devices at all.
fn follow(host: &Host, home: &Arc<Home>, print: fn(&Event)) -> Option<JoinHandle<()>> {
    let has_microphone = Arc::new(AtomicBool::new(false));
    let (known, here) = (has_microphone.clone(), home.clone());
    home.events.subscribe(move |event| {
        if let Event::Microphone { connected } = event {
            known.store(*connected, Ordering::Relaxed);
        }
    });
    let following = host.follow(move |event| {
        if event.is_unasked() && has_microphone.load(Ordering::Relaxed) {
            here.events.send(event);
        } else if event.is_unasked() || event.is_of_other_listener() {
            print(event);
        }
    })?;
    if LocalSound::is_microphone_taken(home) {
        output::note("`jarvis serve` has the microphone. This shows what it hears.");
    }
    Some(following)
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
