//! What every kind of satellite shares: finding it, its key, and a connection that is kept up.

mod attend;
mod connection;
mod discovery;
mod key;
mod noise;
mod roster;

use jarvis_assistant::{Assistant, Config, Endpoint, Protocol, SatelliteConfig};

pub(crate) use self::attend::Peer;
pub(crate) use self::connection::{Connection, invalid};
pub use self::discovery::{Found, find};
pub(crate) use self::discovery::{SERVICE, among};
pub use self::key::Key;
pub(crate) use self::roster::{Satellites, Status};
use crate::{esphome, wyoming};

/// Whether a satellite answers to a key, and why not. It is left to whoever has it.
pub fn try_out(
    assistant: &Assistant,
    protocol: Protocol,
    satellite: &SatelliteConfig,
    key: Option<&Key>,
) -> Result<(), String> {
    let peer = Peer::new(assistant, protocol, satellite);
    let greeted = peer.connect(|| Ok(key.cloned())).and_then(|connection| match protocol {
        Protocol::Esphome => esphome::try_out(connection),
        Protocol::Wyoming => wyoming::try_out(connection),
    });
    greeted
        .map_err(|error| format!("Cannot use {}: {}.", satellite.address.0, peer.explain(&error)))
}

/// With no room, the satellite is removed.
pub fn keep(
    assistant: &Assistant,
    (protocol, address): (Protocol, &Endpoint),
    room: Option<&str>,
    key: Option<&Key>,
) -> jarvis_assistant::Result<()> {
    // A running host connects as soon as it is in the file, so the key comes first.
    Key::keep(&assistant.settings.vault, address, key)?;
    Config::place_satellite(&assistant.home.paths, protocol, address, room)
}
