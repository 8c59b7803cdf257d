//! UDP datagrams. Needs a `network` rule such as `udp://lan:56700`.
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! let socket = udp::Socket::open()?;
//! socket.broadcast(56700, b"who is there?")?;
//! while let Some(answer) = socket.receive(Duration::from_millis(500))? {
//!     log::info(format!("{} is there", answer.peer));
//! }
//! # Ok::<(), Error>(())
//! ```

use std::time::Duration;

pub use super::exchange::{Exchange, Progress};
use crate::{Result, host};

/// `host:port` as it is, and a bare host with the protocol's usual port.
pub fn with_port(address: &str, usual: u16) -> String {
    if address.contains(':') { address.to_owned() } else { format!("{address}:{usual}") }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Datagram {
    /// The sender, `address:port`.
    pub peer: String,
    pub bytes: Vec<u8>,
}

impl Datagram {
    /// The sender's address without its port.
    pub fn host(&self) -> &str {
        self.peer.rsplit_once(':').map_or(&self.peer, |(host, _)| host)
    }
}

#[derive(Debug)]
pub struct Socket(host::Udp);

impl Socket {
    /// On any free port.
    pub fn open() -> Result<Self> {
        host::Udp::open(None).map(Self)
    }

    /// On a fixed port. Needs `listen:PORT` in the manifest's `discovery` list.
    pub fn bind(port: u16) -> Result<Self> {
        host::Udp::open(Some(port)).map(Self)
    }

    /// `address` is `host:port`.
    pub fn send(&self, address: &str, bytes: &[u8]) -> Result<()> {
        self.0.send(address, bytes)
    }

    /// Sends to every device on the LAN. Needs `broadcast:PORT` in the manifest's `discovery` list.
    pub fn broadcast(&self, port: u16, bytes: &[u8]) -> Result<()> {
        self.0.broadcast(None, port, bytes)
    }

    /// Sends to a multicast group. Needs `broadcast:PORT` too.
    pub fn multicast(&self, group: &str, port: u16, bytes: &[u8]) -> Result<()> {
        self.0.broadcast(Some(group), port, bytes)
    }

    /// `None` if nothing came in time.
    pub fn receive(&self, timeout: Duration) -> Result<Option<Datagram>> {
        self.0.receive(timeout)
    }
}
