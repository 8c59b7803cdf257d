//! TCP connections. Needs a `network` rule such as `tcp://lan:9999`.
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! # let host = jarvis_sdk::testing::FakeHost::new();
//! # host.on_tcp(|_, _| b"\x02on".to_vec());
//! let timeout = Duration::from_secs(1);
//! let plug = tcp::Connection::open("192.168.1.40:9999", timeout)?;
//! plug.write(b"state?")?;
//! let length = plug.read_exact(1, timeout)?[0];
//! assert_eq!(plug.read_exact(length.into(), timeout)?, b"on");
//! # Ok::<(), Error>(())
//! ```

use std::time::Duration;

pub use super::frame::{Encoding, Frame};
use crate::{Error, Result, Trust, clock, host, message};

/// Dropping it closes the connection.
#[derive(Debug)]
pub struct Connection(host::Tcp);

impl Connection {
    /// `address` is `host:port`.
    pub fn open(address: &str, timeout: Duration) -> Result<Self> {
        host::Tcp::open(address, None, timeout).map(Self)
    }

    pub fn open_tls(address: &str, trust: Trust, timeout: Duration) -> Result<Self> {
        host::Tcp::open(address, Some(trust), timeout).map(Self)
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.0.write(bytes)
    }

    /// As [`write`](Self::write), with each [sealed secret](crate::settings::sealed) put in place of
    /// its placeholder.
    pub fn write_sealed(&self, frame: &Frame) -> Result<()> {
        self.0.write_sealed(frame)
    }

    /// Encrypts from here on, after the protocol's STARTTLS. A failure closes the connection.
    pub fn start_tls(&self, trust: Trust, timeout: Duration) -> Result<()> {
        self.0.start_tls(trust, timeout)
    }

    /// Up to `max` bytes; none if nothing came in time. Fails with `closed` at the end.
    pub fn read(&self, max: usize, timeout: Duration) -> Result<Vec<u8>> {
        self.0.read(max, timeout)
    }

    /// Fails with `timeout` unless all the bytes come in time. Those that did come are lost, so
    /// drop the connection then.
    pub fn read_exact(&self, count: usize, timeout: Duration) -> Result<Vec<u8>> {
        let deadline = clock::monotonic().saturating_add(timeout);
        let mut bytes = Vec::new();
        while bytes.len() < count {
            let more =
                self.read(count - bytes.len(), deadline.saturating_sub(clock::monotonic()))?;
            if more.is_empty() {
                return Err(Error::timeout(message!("jarvis-no-answer-in-time")));
            }
            bytes.extend(more);
        }
        Ok(bytes)
    }
}
