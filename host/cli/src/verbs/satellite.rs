//! `jarvis satellite`: be the microphone and speaker of another machine's Jarvis.

use std::net::{IpAddr, SocketAddr};
use std::thread;

use jarvis_assistant::Config;
use jarvis_audio::Microphone;
use jarvis_server::satellites::Key;
use jarvis_server::wyoming::be_satellite;
use serde_json::json;

use crate::app::App;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Where to wait for the host
    #[arg(long, value_name = "ADDR", default_value = "0.0.0.0:10700")]
    bind: SocketAddr,
    /// The IP address of a host that may listen through this microphone; may be repeated
    /// [default: wyoming.peers in config.toml]
    #[arg(long, value_name = "IP")]
    peer: Vec<IpAddr>,
    /// Encrypt everything, and print the key that the host needs
    #[arg(long)]
    encrypt: bool,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let config = Config::load(&app.paths)?;
    let peers = if args.peer.is_empty() { config.wyoming.peers.clone() } else { args.peer };
    if peers.is_empty() {
        return Err(Failure::usage(
            "Name the host that may listen here: jarvis satellite --peer 192.168.1.10",
        ));
    }
    drop(Microphone::open(config.audio.microphone.as_deref())?);
    let key = match args.encrypt {
        true => Some(Key::own(&app.unlocked_assistant()?.settings.vault)?),
        false => None,
    };
    let port = be_satellite(args.bind, &peers, key.clone(), config)?;
    if app.json {
        output::json(&json!({"address": port.address(), "key": key.map(|key| key.to_string())}));
    } else {
        output::line(format_args!("Waiting for the host on {}", port.address()));
        match key {
            Some(key) => {
                output::line(format_args!("Key: {key}"));
                output::note("On the host, run `jarvis rooms add ROOM ADDRESS --wyoming --key`.");
            }
            None => output::note("Nothing is encrypted without --encrypt."),
        }
    }
    loop {
        thread::park();
    }
}
