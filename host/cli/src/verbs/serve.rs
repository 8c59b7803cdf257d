//! `jarvis serve`: the long-running host.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::{Arc, mpsc};
use std::thread;

use jarvis_assistant::{Assistant, Event, Home, LocalSound, SoundCard};
use jarvis_server::{Options, Server, wyoming};
use tokio::runtime::{Builder, Runtime};
use tokio::signal::unix::{Signal, SignalKind, signal};

use crate::app::App;
use crate::failure::Failure;
use crate::{heap, output};

#[derive(clap::Args)]
pub struct Args {
    /// Listen here, with plain HTTP on loopback and HTTPS elsewhere; may be repeated
    /// [default: 0.0.0.0:7743 and 127.0.0.1:7700]
    #[arg(long, value_name = "ADDR", value_parser = address)]
    bind: Vec<SocketAddr>,
    /// Use HTTPS on loopback too
    #[arg(long)]
    tls: bool,
    /// Don't speak alarms and announcements on this machine's speaker
    #[arg(long)]
    silent: bool,
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let port = text.strip_prefix("localhost:").unwrap_or(text).parse::<u16>();
    let on_loopback = port.map(|port| (Ipv4Addr::LOCALHOST, port).into());
    on_loopback
        .or_else(|_| text.parse())
        .map_err(|_| "give an address and a port, like 0.0.0.0:7743")
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    heap::keep_small();
    let assistant = app.unlocked_assistant()?;
    let stop = Stop::watch()?;
    let mut server = Server::start(assistant, &Options { bind: args.bind, always_tls: args.tls })?;

    // Whatever else listens starts here, and stops when its guard is dropped.
    let (wyoming, config) = (wyoming::offer(assistant)?, &assistant.home.config);
    server.attend_satellites();
    warm_up(assistant, config.satellites().next().is_some() || wyoming.is_some());
    let sound = Arc::new(local_sound(&assistant.home, args.silent, config.listening.in_serve));
    let _room = assistant.rooms.open(config.room.clone(), sound, assistant.turns.clone());
    let _workers = assistant.background.start()?;
    if let Err(error) = server.serve_verbs(&app.paths) {
        log::warn!("The other verbs will work alone: {error}.");
    }
    if let Some(port) = &wyoming {
        output::note(format_args!("Wyoming is offered on {}", port.address()));
    }

    if app.json {
        output::json(server.presence());
    } else {
        server
            .presence()
            .urls
            .iter()
            .for_each(|url| output::line(format_args!("Listening on {url}")));
        output::note("To add a phone, run `jarvis pair`.");
    }
    stop.wait();
    drop(server);
    Ok(())
}

/// A speaker that is missing now is used once it is plugged in.
pub fn local_sound(home: &Arc<Home>, silent: bool, listens: bool) -> LocalSound {
    let awaited = |error| {
        output::note(format_args!("Nothing is spoken here until there is a speaker. {error}"));
        SoundCard::awaited(&home.config)
    };
    let is_wanted = !silent && home.config.audio.speak;
    let speaker = is_wanted.then(|| SoundCard::open(&home.config).unwrap_or_else(awaited));
    LocalSound { home: home.clone(), speaker, listens }
}

/// Loads the models as soon as there is a microphone. With none, they load at their first use.
fn warm_up(assistant: &Assistant, at_once: bool) {
    let (on_microphone, is_wanted) = mpsc::sync_channel(1);
    assistant.home.events.subscribe(move |event| {
        if *event == (Event::Microphone { connected: true }) {
            on_microphone.try_send(()).ok();
        }
    });
    let turns = assistant.turns.clone();
    thread::spawn(move || (at_once || is_wanted.recv().is_ok()).then(|| turns.warm_up(None)));
}

/// SIGTERM and SIGINT, caught from the start so that neither can cut the shutdown short.
struct Stop {
    signals: [Signal; 2],
    runtime: Runtime,
}

impl Stop {
    fn watch() -> io::Result<Self> {
        let runtime = Builder::new_current_thread().enable_io().build()?;
        let watch = |kind| runtime.block_on(async { signal(kind) });
        Ok(Self {
            signals: [watch(SignalKind::terminate())?, watch(SignalKind::interrupt())?],
            runtime,
        })
    }

    fn wait(self) {
        let Self { signals: [mut terminate, mut interrupt], runtime } = self;
        runtime.block_on(async {
            tokio::select! {
                _ = terminate.recv() => {}
                _ = interrupt.recv() => {}
            }
        });
    }
}
