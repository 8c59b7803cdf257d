//! SSDP's search and its answers (UPnP Device Architecture 1.1, section 1.3).

use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use jarvis_types::PluginError;

use super::headers::Headers;
use crate::{Served, limits};

pub const GROUP: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(239, 255, 255, 250), 1900);

pub fn search(target: &str, wait: Duration) -> Served<Vec<u8>> {
    limits::check_size("A search target", target.len(), limits::NAME_BYTES)?;
    if target.is_empty() || !target.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err(PluginError::invalid("A search target is one word, such as ssdp:all."));
    }
    // Devices spread their answers over this many seconds.
    let spread = wait.as_secs().saturating_sub(1).clamp(1, 5);
    let headers =
        format!("HOST: {GROUP}\r\nMAN: \"ssdp:discover\"\r\nMX: {spread}\r\nST: {target}");
    Ok(format!("M-SEARCH * HTTP/1.1\r\n{headers}\r\n\r\n").into_bytes())
}

/// The headers of an answer, with their names in lower case.
pub fn parse_answer(bytes: &[u8]) -> Option<Headers> {
    let text = String::from_utf8_lossy(bytes);
    let mut lines = text.lines();
    let mut status = lines.next()?.split_whitespace();
    if !status.next()?.starts_with("HTTP/") || status.next()? != "200" {
        return None;
    }
    let headers = lines.take_while(|line| !line.is_empty()).filter_map(|line| line.split_once(':'));
    let header = |(name, value): (&str, &str)| (name.trim().to_lowercase(), value.trim().into());
    Some(headers.take(limits::HEADERS).map(header).collect())
}
