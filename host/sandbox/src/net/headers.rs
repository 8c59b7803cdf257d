//! The headers that a plugin may send over HTTP and WebSocket.

use hyper::HeaderMap;
use hyper::header::{HeaderName, HeaderValue, USER_AGENT};
use jarvis_types::PluginError;

use crate::secrets::Unsealer;
use crate::{Served, limits};

pub type Headers = Vec<(String, String)>;

/// These decide where a request ends and which site behind an address gets it, so only the host
/// sets them. A plugin's own are left out.
const HOSTS_OWN: [&str; 12] = [
    "connection",
    "content-length",
    "expect",
    "forwarded",
    "host",
    "te",
    "trailer",
    "transfer-encoding",
    "upgrade",
    "x-forwarded-host",
    "sec-websocket-extensions",
    "sec-websocket-key",
];

pub fn find<'a>(headers: &'a Headers, name: &str) -> Option<&'a str> {
    headers.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
}

pub fn outgoing(headers: &Headers, unsealer: &Unsealer<'_>) -> Served<HeaderMap> {
    limits::check_count("headers", headers.len(), limits::HEADERS)?;
    let mut map = HeaderMap::new();
    for (name, value) in headers {
        limits::check_size("A header", name.len() + value.len(), limits::TEXT_BYTES)?;
        let name = HeaderName::from_bytes(name.as_bytes())
            .map_err(|_| PluginError::invalid("A header's name is not valid."))?;
        if HOSTS_OWN.contains(&name.as_str()) {
            continue;
        }
        let value = HeaderValue::from_bytes(&unsealer.header(value)?).map_err(|_| {
            PluginError::invalid(format!("The {name} header holds a control character."))
        })?;
        map.append(name, value);
    }
    let agent = concat!("jarvis/", env!("CARGO_PKG_VERSION"));
    map.entry(USER_AGENT).or_insert(HeaderValue::from_static(agent));
    Ok(map)
}
