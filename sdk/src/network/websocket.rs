//! WebSocket connections. Needs a `network` rule such as `wss://events.example.com`.
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! # let host = jarvis_sdk::testing::FakeHost::new();
//! # host.on_websocket(|_, _| Vec::new());
//! let hub = websocket::Connection::open("wss://events.example.com")?;
//! hub.send_json(&json!({"type": "subscribe"}))?;
//! while let Some(event) = hub.receive_json::<Value>(Duration::from_millis(100))? {
//!     log::info(event);
//! }
//! # Ok::<(), Error>(())
//! ```

use std::time::Duration;

use serde::de::DeserializeOwned;

use crate::{Context, Result, Trust, Value, host, message};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Message {
    Text(String),
    Binary(Vec<u8>),
}

impl Message {
    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Binary(bytes) => bytes,
        }
    }
}

/// Dropping it closes the connection.
#[derive(Debug)]
pub struct Connection(host::WebSocket);

impl Connection {
    /// Waits up to five seconds.
    pub fn open(url: &str) -> Result<Self> {
        Self::open_with(url, &[], Trust::System, Duration::from_secs(5))
    }

    pub fn open_with(
        url: &str,
        headers: &[(String, String)],
        trust: Trust,
        timeout: Duration,
    ) -> Result<Self> {
        host::WebSocket::open(url, headers, trust, timeout).map(Self)
    }

    pub fn send(&self, message: Message) -> Result<()> {
        self.0.send(message)
    }

    pub fn send_json(&self, message: &Value) -> Result<()> {
        self.send(Message::Text(message.to_string()))
    }

    /// `None` if nothing came in time. Fails with `closed` when the other side has gone.
    pub fn receive(&self, timeout: Duration) -> Result<Option<Message>> {
        self.0.receive(timeout)
    }

    pub fn receive_json<T: DeserializeOwned>(&self, timeout: Duration) -> Result<Option<T>> {
        let parsed =
            self.receive(timeout)?.map(|message| serde_json::from_slice(message.as_bytes()));
        parsed.transpose().with_context(|| message!("jarvis-message-unreadable"))
    }

    pub fn ping(&self) -> Result<()> {
        self.0.ping()
    }
}
