//! One entry of a manifest's `discovery` list.

use std::fmt;
use std::str::FromStr;

use super::{RuleError, parse_port};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DiscoveryRule {
    /// A service type such as `_hue._tcp`.
    Mdns(String),
    Ssdp,
    Broadcast(u16),
    Listen(u16),
}

impl DiscoveryRule {
    /// A service type as [`Self::Mdns`] spells it.
    pub fn service_type(text: &str) -> Result<String, RuleError> {
        parse_service(&text.to_ascii_lowercase()).map_err(|cause| RuleError::new(text, cause))
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Mdns(service) => format!("Look for {service} services on your home network"),
            Self::Ssdp => "Look for UPnP devices on your home network".to_owned(),
            Self::Broadcast(port) => {
                format!("Send to every device on your home network, on UDP port {port}")
            }
            Self::Listen(port) => format!("Listen to your home network on UDP port {port}"),
        }
    }
}

impl FromStr for DiscoveryRule {
    type Err = RuleError;

    fn from_str(text: &str) -> Result<Self, RuleError> {
        let rule = text.trim().to_ascii_lowercase();
        let parsed = match rule.split_once(':') {
            None if rule == "ssdp" => Ok(Self::Ssdp),
            Some(("mdns", service)) => parse_service(service).map(Self::Mdns),
            Some(("broadcast", port)) => parse_port(port).map(Self::Broadcast),
            Some(("listen", port)) => parse_port(port).map(Self::Listen),
            _ => Err("write `mdns:_service._tcp`, `ssdp`, `broadcast:PORT` or `listen:PORT`"),
        };
        parsed.map_err(|cause| RuleError::new(text, cause))
    }
}

fn parse_service(text: &str) -> Result<String, &'static str> {
    let service = text.trim_end_matches('.').trim_end_matches(".local");
    let name = service.strip_suffix("._tcp").or_else(|| service.strip_suffix("._udp"));
    name.and_then(|name| name.strip_prefix('_'))
        .filter(|name| (1..63).contains(&name.len()))
        .filter(|name| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-'))
        .map(|_| service.to_owned())
        .ok_or("a service type looks like `_hue._tcp`")
}

impl fmt::Display for DiscoveryRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mdns(service) => write!(f, "mdns:{service}"),
            Self::Ssdp => f.write_str("ssdp"),
            Self::Broadcast(port) => write!(f, "broadcast:{port}"),
            Self::Listen(port) => write!(f, "listen:{port}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_have_one_spelling_and_mistakes_are_refused() {
        let canonical = |text: &str| text.parse::<DiscoveryRule>().map(|rule| rule.to_string());
        assert_eq!(canonical("MDNS:_Hue._tcp.local.").unwrap(), "mdns:_hue._tcp");
        assert_eq!(canonical("listen:04002").unwrap(), "listen:4002");
        for wrong in ["mdns", "mdns:hue", "mdns:_a.b._tcp", "broadcast:0", "listen:*", "upnp"] {
            assert!(canonical(wrong).is_err(), "{wrong}");
        }
    }
}
