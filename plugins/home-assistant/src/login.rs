//! Opening a connection and logging in.

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::settings::Sealed;

use crate::address::Address;
use crate::session::{lost, silence};

/// The settings that a connection was opened with. A placeholder changes with its secret.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Login {
    address: Address,
    token: Sealed,
    pub code: Option<Sealed>,
}

impl Login {
    pub fn from_settings() -> Result<Self> {
        let (address, token) = (Address::from_settings()?, settings::sealed("HA_API_KEY")?);
        Ok(Self { address, token, code: alarm_code()? })
    }

    /// Also gives Home Assistant's version: year and month.
    pub fn connect(&self, deadline: Deadline) -> Result<(websocket::Connection, (u32, u32))> {
        let url = self.address.websocket();
        let socket = websocket::Connection::open_with(&url, &[], Trust::System, deadline.left())
            .map_err(unopened)?;
        let next =
            || socket.receive_json::<Value>(deadline.left()).map_err(lost)?.ok_or_else(silence);
        let stranger = || Error::failed(message!("wrong-server"));
        if next()?["type"] != "auth_required" {
            return Err(stranger());
        }
        let auth = json!({"type": "auth", "access_token": self.token.to_string()});
        socket.send_json(&auth).map_err(lost)?;
        let answer = next()?;
        match answer["type"].as_str() {
            Some("auth_ok") => {
                let mut parts = answer["ha_version"].as_str().unwrap_or_default().split('.');
                let mut number =
                    || parts.next().and_then(|part| part.parse().ok()).unwrap_or(u32::MAX);
                Ok((socket, (number(), number())))
            }
            Some("auth_invalid") => Err(wrong_token()),
            _ => Err(stranger()),
        }
    }
}

pub fn alarm_code() -> Result<Option<Sealed>> {
    settings::sealed_if_set("HA_ALARM_CODE")
}

pub fn wrong_token() -> Error {
    Error::needs_setup(message!("wrong-token"))
}

/// The cause is worth saying only when it is not silence: a name or a certificate, for one.
fn unopened(error: Error) -> Error {
    let message = match error.is("timeout") {
        true => message!("unopened"),
        false => message!("unopened-because", cause = error.message),
    };
    Error::new(&error.code, message)
}
