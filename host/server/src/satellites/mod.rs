//! What every kind of satellite shares: finding it, its key, and a connection that is kept up.

mod attend;
mod connection;
mod discovery;
mod key;
mod noise;

use std::io;
use std::sync::Arc;

use jarvis_assistant::{Assistant, Protocol, Room, SatelliteConfig};

pub(crate) use self::attend::Peer;
pub(crate) use self::connection::{Connection, invalid};
pub use self::discovery::{Found, find};
pub use self::key::Key;
use crate::{esphome, wyoming};

/// Keeps each satellite that `config.toml` names connected, until its room is dropped.
pub fn open_rooms(assistant: &Assistant) -> Vec<Room> {
    let sounds = Arc::new(esphome::Sounds::new(assistant));
    let open = |(protocol, satellite): (Protocol, &SatelliteConfig)| {
        let (room, turns) = (Some(satellite.room.clone()), assistant.turns.clone());
        let peer = Peer::new(assistant, protocol, satellite);
        match protocol {
            Protocol::Esphome => {
                assistant.rooms.open(room, esphome::Satellite::new(peer, sounds.clone()), turns)
            }
            Protocol::Wyoming => {
                assistant.rooms.open(room, Arc::new(wyoming::Satellite::new(peer)), turns)
            }
        }
    };
    assistant.home.config.satellites().map(open).collect()
}

/// Whether a satellite answers to a key. It is left to whoever has it.
pub fn try_out(
    assistant: &Assistant,
    protocol: Protocol,
    satellite: &SatelliteConfig,
    key: Option<&Key>,
) -> io::Result<()> {
    let peer = Peer::new(assistant, protocol, satellite);
    let greeted = peer.connect(|| Ok(key.cloned())).and_then(|connection| match protocol {
        Protocol::Esphome => esphome::try_out(connection),
        Protocol::Wyoming => wyoming::try_out(connection),
    });
    greeted.map_err(|error| io::Error::new(error.kind(), peer.explain(&error)))
}
