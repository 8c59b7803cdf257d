//! Other rooms and machines, over the Wyoming protocol. It has no authentication, so nothing here
//! runs unless `config.toml` names the other side.

mod frame;
#[cfg(test)]
mod fuzz;
mod link;
mod pcm;
mod playhead;
mod port;
mod remote;
mod satellite;
mod service;
mod transport;

use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use jarvis_assistant::{Assistant, Room, SatelliteConfig};

pub use self::port::Port;
pub use self::remote::use_speech_servers;
pub use self::satellite::be_satellite;
use self::transport::Satellite;
use crate::Error;

/// Keeps the satellites connected and the service open until it is dropped.
pub struct Wyoming {
    port: Option<Port>,
    _rooms: Vec<Room>,
}

impl Wyoming {
    pub fn start(assistant: &Assistant) -> Result<Self, Error> {
        let config = &assistant.home.config.wyoming;
        let (serving, last) = (assistant.clone(), Mutex::default());
        let serve = move |link: &link::Link| service::serve(&serving, &last, link);
        let port =
            config.bind.map(|address| Port::open(address, &config.peers, serve)).transpose()?;
        port.iter().for_each(|port| assistant.plugins.protect(port.address()));

        let open = |satellite: &SatelliteConfig| {
            let transport = Arc::new(Satellite::new(satellite, &assistant.home.config));
            assistant.rooms.open(Some(satellite.room.clone()), transport, assistant.turns.clone())
        };
        Ok(Self { port, _rooms: config.satellites.iter().map(open).collect() })
    }

    /// Where the service listens, if it does.
    pub fn address(&self) -> Option<SocketAddr> {
        self.port.as_ref().map(Port::address)
    }
}
