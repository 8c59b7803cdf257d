//! `jarvis serve`: the long-running host.

use std::net::{Ipv4Addr, SocketAddr};
use std::{io, thread};

use jarvis_assistant::{Assistant, Output, Speaker};
use jarvis_server::wyoming::Wyoming;
use jarvis_server::{Options, Server};
use tokio::runtime::{Builder, Runtime};
use tokio::signal::unix::{Signal, SignalKind, signal};

use crate::app::App;
use crate::failure::Failure;
use crate::host::Desk;
use crate::output;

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
    let assistant = app.unlocked_assistant()?;
    let stop = Stop::watch()?;
    let server = Server::start(assistant, &Options { bind: args.bind, always_tls: args.tls })?;
    let speaker = speaker(assistant, args.silent);
    speaker.iter().for_each(|speaker| assistant.sound_through(speaker.clone()));
    let _background = assistant.start_background()?;
    let desk = Desk::open(assistant)
        .inspect_err(|error| log::warn!("The other verbs will work alone: {error}."));

    // Whatever else listens starts here, and stops when its guard is dropped.
    let wyoming = Wyoming::start(assistant)?;
    let config = assistant.config();
    let _listening = config
        .listening
        .in_serve
        .then(|| assistant.listen_hands_free(config.room.clone(), speaker));
    if let Some(address) = wyoming.address() {
        output::note(format_args!("Wyoming is offered on {address}"));
    }

    let warming = assistant.clone();
    let warming = thread::spawn(move || warming.warm_up());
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
    drop(desk);
    drop(server);
    // Exiting while a model loads would pull its library out from under it.
    warming.join().ok();
    Ok(())
}

fn speaker(assistant: &Assistant, silent: bool) -> Option<Speaker> {
    let speaker =
        (!silent && assistant.config().audio.speak).then(|| assistant.speaker(Output::Device))?;
    speaker
        .inspect_err(|error| output::note(format_args!("Nothing will be spoken here. {error}")))
        .ok()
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
