//! The settings and secrets that the manifest declares.
//!
//! Declare an API key with `sealed-to`, and use it through [`sealed`]. The plugin then holds only a
//! placeholder, and the host puts the value into requests to the declared addresses.
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! # let host = jarvis_sdk::testing::FakeHost::new();
//! # host.set_sealed("API_KEY", "hunter2");
//! # host.answer_http("https://api.example.com/", 200, "{}");
//! let tides: Value = http::get("https://api.example.com/tides")
//!     .bearer(settings::sealed("API_KEY")?)
//!     .send()?
//!     .json()?;
//! # Ok::<(), Error>(())
//! ```

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result, host, message};

/// Stands for a sealed secret in a request's address, headers or body, in a WebSocket message, or
/// in a [`Frame`](crate::tcp::Frame).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sealed(String);

impl fmt::Display for Sealed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// A per-room setting has the value of the speaker's room. A sealed secret is `denied`.
pub fn get(key: &str) -> Result<Option<String>> {
    host::setting(key)
}

/// Fails with `needs-setup` if the setting has no value.
pub fn require(key: &str) -> Result<String> {
    get(key)?.ok_or_else(|| unset(key))
}

/// A setting as a number, a `bool` or the like.
pub fn parse<T: FromStr>(key: &str) -> Result<Option<T>> {
    let wrong = |_| Error::needs_setup(message!("jarvis-setting-unusable", key));
    get(key)?.map(|value| value.parse().map_err(wrong)).transpose()
}

/// Fails with `needs-setup` if the secret has no value.
pub fn sealed(key: &str) -> Result<Sealed> {
    sealed_if_set(key)?.ok_or_else(|| unset(key))
}

pub fn sealed_if_set(key: &str) -> Result<Option<Sealed>> {
    Ok(host::sealed(key)?.map(Sealed))
}

/// Stores a value that the plugin obtained, such as a pairing key. Needs `writable = true`.
pub fn set(key: &str, value: &str) -> Result<()> {
    host::set_setting(key, Some(value))
}

/// Needs `writable = true`.
pub fn remove(key: &str) -> Result<()> {
    host::set_setting(key, None)
}

fn unset(key: &str) -> Error {
    Error::needs_setup(message!("jarvis-setting-unset", key))
}
