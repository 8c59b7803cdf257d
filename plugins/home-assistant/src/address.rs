//! Where Home Assistant is.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Address {
    is_secure: bool,
    /// `host` or `host:port`.
    authority: String,
}

impl Address {
    /// Home Assistant cannot be served below a path, so one that was pasted along is dropped.
    pub fn from_settings() -> Result<Self> {
        let url = settings::require("HA_REST_URL")?.to_lowercase();
        let (is_secure, rest) = match url.split_once("://") {
            Some(("http" | "ws", rest)) => (false, rest),
            Some(("https" | "wss", rest)) => (true, rest),
            _ => {
                return Err(Error::needs_setup(message!("bad-url")));
            }
        };
        let authority = rest.split(['/', '?', '#']).next().unwrap_or_default().to_owned();
        Ok(Self { is_secure, authority })
    }

    pub fn websocket(&self) -> String {
        let scheme = if self.is_secure { "wss" } else { "ws" };
        format!("{scheme}://{}/api/websocket", self.authority)
    }

    /// Whether `host` or `host:port` means this address.
    pub fn is(&self, at: &str) -> bool {
        let (at, usual_port) = (at.to_lowercase(), if self.is_secure { 443 } else { 80 });
        at == self.authority
            || at == format!("{}:{usual_port}", self.authority)
            || self.authority.rsplit_once(':').is_some_and(|(host, _)| host == at)
    }
}
