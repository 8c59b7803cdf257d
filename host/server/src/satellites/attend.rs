//! Connecting to a satellite again and again, and saying once why it is away.

use std::collections::HashSet;
use std::io::{self, ErrorKind};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use jarvis_assistant::{Assistant, Inlet, Protocol, SatelliteConfig, Signal};
use schemars::JsonSchema;
use serde::Serialize;

use super::connection::Connection;
use super::key::Key;
use crate::lock;

const RECONNECT_EVERY: Duration = Duration::from_secs(2);
/// A locked keyring may prompt at each try.
const AFTER_LOCKED_VAULT: Duration = Duration::from_secs(60);
const TIMEOUT: Duration = Duration::from_secs(20);
/// After a connection that lasted this long, an old trouble is news again.
const RECOVERED_AFTER: Duration = Duration::from_secs(60);

/// A satellite of this home.
pub struct Peer {
    pub assistant: Assistant,
    pub config: SatelliteConfig,
    protocol: Protocol,
    pub(super) link: Arc<Mutex<Link>>,
    pub(super) connection: Arc<Mutex<Option<Connection>>>,
}

#[derive(Clone, Default, PartialEq, Serialize, JsonSchema)]
pub(super) struct Link {
    connected: bool,
    /// Why it is not.
    trouble: Option<String>,
}

impl Peer {
    pub(super) fn new(assistant: &Assistant, protocol: Protocol, config: &SatelliteConfig) -> Self {
        Self {
            assistant: assistant.clone(),
            config: config.clone(),
            protocol,
            link: Arc::default(),
            connection: Arc::default(),
        }
    }

    /// Has `serve` use one connection after another, for as long as the room is open. It is given
    /// a function to call once the satellite has proved to be working.
    pub fn attend(
        &self,
        inlet: &Inlet,
        serve: impl Fn(&Connection, &mut dyn FnMut()) -> io::Result<()>,
    ) {
        let (SatelliteConfig { address, room }, mut troubles) = (&self.config, Troubles::default());
        let key = || {
            let key = Key::of(&self.assistant.settings.vault, address);
            key.map_err(|error| io::Error::new(ErrorKind::ResourceBusy, error))
        };
        while inlet.is_open() {
            let mut since = None;
            let attended = self.connect(key).and_then(|connection| {
                *lock(&self.connection) = Some(connection.clone());
                if !inlet.is_open() {
                    connection.close();
                }
                let ended = serve(&connection, &mut || {
                    log::info!("the satellite in {room} is connected");
                    *lock(&self.link) = Link { connected: true, trouble: None };
                    since = Some(Instant::now());
                });
                connection.close();
                inlet.signal(Signal::Disconnected);
                ended
            });
            let Some(error) = attended.err().filter(|_| inlet.is_open()) else { continue };
            let cause = self.explain(&error);
            *lock(&self.link) = Link { connected: false, trouble: Some(cause.clone()) };
            if troubles.is_news(&error, since.map(|since| since.elapsed())) {
                log::warn!("waiting for the satellite in {room}, at {}: {cause}", address.0);
            }
            let is_locked = error.kind() == ErrorKind::ResourceBusy;
            thread::sleep(if is_locked { AFTER_LOCKED_VAULT } else { RECONNECT_EVERY });
        }
    }

    pub(super) fn connect(
        &self,
        key: impl FnOnce() -> io::Result<Option<Key>>,
    ) -> io::Result<Connection> {
        let reach = self.assistant.home.config.network.reach;
        let connection = Connection::open(&self.config.address, reach, TIMEOUT)?;
        match key()? {
            Some(key) => connection.encrypt(&key),
            None => Ok(connection),
        }
    }

    /// The cause, and its cure if that is a key.
    pub(super) fn explain(&self, error: &io::Error) -> String {
        if error.kind() != ErrorKind::InvalidInput || error.get_ref().is_none() {
            return error.to_string();
        }
        let SatelliteConfig { address, room } = &self.config;
        let flag = if self.protocol == Protocol::Wyoming { " --wyoming" } else { "" };
        let add = format!("jarvis rooms add {room:?} {}{flag}", address.0);
        format!("{error}. Run `{add}`, with `--key` if it has one")
    }
}

#[derive(Default)]
struct Troubles {
    told: HashSet<String>,
    is_away: bool,
}

impl Troubles {
    /// `lasted` is for a connection that had been working.
    fn is_news(&mut self, error: &io::Error, lasted: Option<Duration>) -> bool {
        use ErrorKind::{ConnectionRefused, HostUnreachable, NotFound, TimedOut, UnexpectedEof};
        if lasted.is_some_and(|lasted| lasted > RECOVERED_AFTER) {
            self.told.clear();
        }
        // A satellite that restarts is away in several ways before it is back.
        let is_absence = matches!(
            error.kind(),
            ConnectionRefused | HostUnreachable | NotFound | TimedOut | UnexpectedEof
        );
        let was_away = std::mem::replace(&mut self.is_away, true) && lasted.is_none();
        !(was_away && is_absence) && self.told.insert(error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_cause_is_told_once_until_the_satellite_has_recovered() {
        let (mut troubles, briefly) = (Troubles::default(), Some(Duration::ZERO));
        let mut is_news = |kind: ErrorKind, lasted| troubles.is_news(&kind.into(), lasted);
        assert!(is_news(ErrorKind::UnexpectedEof, briefly));
        assert!(!is_news(ErrorKind::ConnectionRefused, None));
        assert!(is_news(ErrorKind::InvalidData, None));
        assert!(is_news(ErrorKind::TimedOut, briefly));
        assert!(!is_news(ErrorKind::InvalidData, briefly));
        assert!(is_news(ErrorKind::InvalidData, Some(2 * RECOVERED_AFTER)));
    }
}
