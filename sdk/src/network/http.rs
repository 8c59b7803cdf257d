//! HTTP and HTTPS. Needs a `network` rule such as `https://api.example.com`.
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! # let host = jarvis_sdk::testing::FakeHost::new();
//! # host.set_sealed("API_KEY", "hunter2");
//! # host.answer_http("https://api.example.com/tides?port=St%20Ives&key=hunter2", 200, "{}");
//! let tides: Value = http::get("https://api.example.com/tides")
//!     .query("port", "St Ives")
//!     .query("key", settings::sealed("API_KEY")?)
//!     .send()?
//!     .json()?;
//! # Ok::<(), Error>(())
//! ```

use std::borrow::Cow;
use std::fmt::{Display, Write};
use std::time::Duration;

use serde::de::DeserializeOwned;

use crate::{Context, Error, Result, Trust, Value, host, message};

pub fn get(url: impl Into<String>) -> Request {
    Request::new("GET", url)
}

pub fn post(url: impl Into<String>) -> Request {
    Request::new("POST", url)
}

pub fn put(url: impl Into<String>) -> Request {
    Request::new("PUT", url)
}

pub fn delete(url: impl Into<String>) -> Request {
    Request::new("DELETE", url)
}

/// Sends the requests at the same time. The results are in the same order.
pub fn send_all(requests: Vec<Request>) -> Vec<Result<Response>> {
    host::http_send_all(requests)
}

/// Percent-encodes text so that it stays one segment of a path, or one value of a query.
pub fn encode(text: &str) -> String {
    let mut encoded = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            encoded.push(byte.into());
        } else {
            let _ = write!(encoded, "%{byte:02X}");
        }
    }
    encoded
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[must_use = "nothing is sent until `send` is called"]
pub struct Request {
    pub method: String,
    pub url: String,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
    pub timeout: Option<Duration>,
    pub trust: Trust,
}

impl Request {
    pub fn new(method: &str, url: impl Into<String>) -> Self {
        Self {
            method: method.to_owned(),
            url: url.into(),
            headers: Vec::new(),
            body: Vec::new(),
            timeout: None,
            trust: Trust::System,
        }
    }

    /// Adds a parameter to the address, encoded.
    pub fn query(mut self, name: &str, value: impl Display) -> Self {
        self.url.push(if self.url.contains('?') { '&' } else { '?' });
        self.url.push_str(&encode_pair(name, &value));
        self
    }

    pub fn header(mut self, name: &str, value: impl Display) -> Self {
        self.headers.push((name.to_owned(), value.to_string()));
        self
    }

    /// Adds `Authorization: Bearer`. Give it a [`sealed`](crate::settings::sealed) secret.
    pub fn bearer(self, token: impl Display) -> Self {
        self.header("Authorization", format_args!("Bearer {token}"))
    }

    pub fn body(self, body: impl Into<Vec<u8>>) -> Self {
        Self { body: body.into(), ..self }
    }

    pub fn json(self, body: &Value) -> Self {
        self.header("Content-Type", "application/json").body(body.to_string())
    }

    pub fn form<'a>(self, fields: impl IntoIterator<Item = (&'a str, impl Display)>) -> Self {
        let fields: Vec<_> =
            fields.into_iter().map(|(name, value)| encode_pair(name, &value)).collect();
        self.header("Content-Type", "application/x-www-form-urlencoded").body(fields.join("&"))
    }

    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    pub fn trust(self, trust: Trust) -> Self {
        Self { trust, ..self }
    }

    /// Follows redirects. Any status is a response: see [`Response::ok`].
    pub fn send(self) -> Result<Response> {
        host::http_send(self)
    }
}

fn encode_pair(name: &str, value: &dyn Display) -> String {
    format!("{}={}", encode(name), encode(&value.to_string()))
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response {
    pub status: u16,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
    /// The SHA-256 of the server's certificate, over HTTPS.
    pub certificate: Option<String>,
}

impl Response {
    /// For scripting a fake server.
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        Self { status, headers: Vec::new(), body: body.into(), certificate: None }
    }

    /// Makes any status outside 200 to 299 an error.
    pub fn ok(self) -> Result<Self> {
        self.check_status().map(|()| self)
    }

    /// The body as JSON. An error status fails here too, so that an error page is never taken for
    /// data; read one with [`text`](Self::text).
    #[track_caller]
    pub fn json<T: DeserializeOwned>(&self) -> Result<T> {
        self.check_status()?;
        let body = self.body.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&self.body);
        serde_json::from_slice(body).with_context(|| message!("jarvis-service-unreadable"))
    }

    pub fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.body)
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        super::find(&self.headers, name)
    }

    fn check_status(&self) -> Result<()> {
        let status = self.status;
        match status {
            200..=299 => Ok(()),
            401 | 403 => Err(Error::needs_setup(message!("jarvis-service-refused", status))),
            404 | 410 => Err(Error::not_found(message!("jarvis-service-not-found", status))),
            429 => Err(Error::limit(message!("jarvis-service-busy", status))),
            _ => Err(Error::failed(message!("jarvis-service-failed", status))),
        }
    }
}
