//! Keeps a room open for each satellite that `config.toml` names, as the file changes.

use std::sync::{Arc, Mutex};

use jarvis_assistant::{Assistant, Protocol, Room, SatelliteConfig};
use schemars::JsonSchema;
use serde::Serialize;

use super::attend::{Link, Peer};
use super::connection::Connection;
use crate::{esphome, lock, wyoming};

pub struct Satellites {
    assistant: Assistant,
    sounds: Arc<esphome::Sounds>,
    /// `None` until the host is ready to listen, and again once it stops.
    open: Mutex<Option<Vec<Open>>>,
}

struct Open {
    protocol: Protocol,
    config: SatelliteConfig,
    link: Arc<Mutex<Link>>,
    _room: Room,
    _line: Line,
}

/// Hangs up once the room is closed, since a satellite serves one caller at a time.
struct Line(Arc<Mutex<Option<Connection>>>);

impl Drop for Line {
    fn drop(&mut self) {
        lock(&self.0).iter().for_each(Connection::close);
    }
}

#[derive(PartialEq, Serialize, JsonSchema)]
#[schemars(rename = "Satellite")]
pub struct Status {
    address: String,
    room: String,
    /// `esphome` or `wyoming`.
    protocol: &'static str,
    /// The device through which it is adjusted, if it can be.
    device: Option<String>,
    #[serde(flatten)]
    link: Link,
}

impl Satellites {
    pub fn new(assistant: &Assistant) -> Self {
        let sounds = Arc::new(esphome::Sounds::new(assistant));
        Self { assistant: assistant.clone(), sounds, open: Mutex::default() }
    }

    pub fn open(&self) {
        lock(&self.open).get_or_insert_default();
        self.follow();
    }

    pub fn close(&self) {
        lock(&self.open).take();
    }

    pub fn follow(&self) {
        let Some(open) = &mut *lock(&self.open) else { return };
        let config = self.assistant.home.current();
        open.retain(|it| config.satellites().any(|named| named == (it.protocol, &it.config)));
        for (protocol, satellite) in config.satellites() {
            if open.iter().all(|it| (it.protocol, &it.config) != (protocol, satellite)) {
                open.push(self.open_room(protocol, satellite));
            }
        }
    }

    fn open_room(&self, protocol: Protocol, config: &SatelliteConfig) -> Open {
        let (Assistant { rooms, turns, .. }, name) = (&self.assistant, Some(config.room.clone()));
        let peer = Peer::new(&self.assistant, protocol, config);
        let (link, line, turns) = (peer.link.clone(), Line(peer.connection.clone()), turns.clone());
        let room = match protocol {
            Protocol::Esphome => {
                rooms.open(name, esphome::Satellite::new(peer, self.sounds.clone()), turns)
            }
            Protocol::Wyoming => rooms.open(name, Arc::new(wyoming::Satellite::new(peer)), turns),
        };
        Open { protocol, config: config.clone(), link, _room: room, _line: line }
    }

    pub fn statuses(&self) -> Vec<Status> {
        let status = |Open { protocol, config, link, .. }: &Open| Status {
            address: config.address.0.clone(),
            room: config.room.clone(),
            protocol: protocol.name(),
            device: self.assistant.home.own_devices.id_of(&config.address),
            link: lock(link).clone(),
        };
        lock(&self.open).iter().flatten().map(status).collect()
    }
}
