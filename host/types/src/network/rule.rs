//! One entry of a `network` or `sealed-to` list.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::str::FromStr;

use super::{RuleError, Zone, parse_port};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum NetworkRule {
    /// Every protocol and port on the LAN.
    Lan,
    /// The address that the user has put in this setting.
    Setting(String),
    /// `None` stands for any port.
    Address { scheme: Scheme, host: HostPattern, port: Option<u16> },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum HostPattern {
    Name(String),
    /// The names below this one, but not the name itself.
    Subdomains(String),
    Ip(IpAddr),
    Internet,
    Lan,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scheme {
    Http,
    Https,
    Ws,
    Wss,
    Tcp,
    Udp,
}

impl Scheme {
    pub fn from_name(name: &str) -> Option<Self> {
        let all = [Self::Http, Self::Https, Self::Ws, Self::Wss, Self::Tcp, Self::Udp];
        all.into_iter().find(|scheme| scheme.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Http => "http",
            Self::Https => "https",
            Self::Ws => "ws",
            Self::Wss => "wss",
            Self::Tcp => "tcp",
            Self::Udp => "udp",
        }
    }

    pub fn default_port(self) -> Option<u16> {
        match self {
            Self::Http | Self::Ws => Some(80),
            Self::Https | Self::Wss => Some(443),
            Self::Tcp | Self::Udp => None,
        }
    }

    fn describe(self) -> &'static str {
        match self {
            Self::Http => "unencrypted HTTP",
            Self::Https => "HTTPS",
            Self::Ws => "an unencrypted WebSocket",
            Self::Wss => "a WebSocket",
            Self::Tcp => "TCP",
            Self::Udp => "UDP",
        }
    }
}

impl NetworkRule {
    /// The place, in words that can follow "connect to".
    pub fn describe(&self) -> String {
        let (scheme, host, port) = match self {
            Self::Lan => return "any device on your home network".to_owned(),
            Self::Setting(key) => return format!("the address that you put in its setting {key}"),
            Self::Address { scheme, host, port } => (scheme, host, port),
        };
        let host = match host {
            HostPattern::Name(name) => name.clone(),
            HostPattern::Subdomains(name) => format!("any site under {name}"),
            HostPattern::Ip(ip) if Zone::of(*ip) == Zone::Lan => {
                format!("{ip} on your home network")
            }
            HostPattern::Ip(ip) => ip.to_string(),
            HostPattern::Internet => "any site on the internet".to_owned(),
            HostPattern::Lan => "any device on your home network".to_owned(),
        };
        let port = match port {
            None => ", on any port".to_owned(),
            _ if *port == scheme.default_port() => String::new(),
            Some(port) => format!(", on port {port}"),
        };
        format!("{host} over {}{port}", scheme.describe())
    }
}

impl FromStr for NetworkRule {
    type Err = RuleError;

    fn from_str(text: &str) -> Result<Self, RuleError> {
        parse_rule(text.trim()).map_err(|cause| RuleError::new(text, cause))
    }
}

fn parse_rule(text: &str) -> Result<NetworkRule, &'static str> {
    let rule = text.to_ascii_lowercase();
    if rule == "lan" {
        return Ok(NetworkRule::Lan);
    }
    if rule.starts_with("setting:") {
        let key = &text["setting:".len()..];
        let is_key = !key.is_empty() && key.bytes().all(is_name_byte);
        return is_key.then(|| NetworkRule::Setting(key.to_owned())).ok_or("write `setting:KEY`");
    }
    let (scheme, address) = rule
        .split_once("://")
        .ok_or("write `https://example.com`, `udp://lan:PORT`, `lan` or `setting:KEY`")?;
    let scheme =
        Scheme::from_name(scheme).ok_or("the scheme must be https, http, wss, ws, tcp or udp")?;
    let address = address.strip_suffix('/').unwrap_or(address);
    if address.contains(['/', '?', '#', '@']) {
        return Err("a rule covers a whole host, so leave out the path and the user name");
    }
    let (host, port) = match address.rsplit_once(':').filter(|_| !address.ends_with(']')) {
        Some((host, "*")) => (host, None),
        Some((host, port)) => (host, Some(parse_port(port)?)),
        None => (address, Some(scheme.default_port().ok_or("add a port, or `:*` for any port")?)),
    };
    Ok(NetworkRule::Address { scheme, host: parse_host(host)?, port })
}

const USE_A_SETTING: &str =
    "only the user can point a plugin at this address, so use `setting:KEY` instead";

fn parse_host(host: &str) -> Result<HostPattern, &'static str> {
    let ip = match host.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(inner) => inner.parse::<Ipv6Addr>().ok().map(|ip| ip.to_canonical()),
        None => host.parse::<Ipv4Addr>().ok().map(IpAddr::V4),
    };
    if let Some(ip) = ip {
        let may_be_named = matches!(Zone::of(ip), Zone::Internet | Zone::Lan);
        return may_be_named.then_some(HostPattern::Ip(ip)).ok_or(USE_A_SETTING);
    }
    match (host, host.strip_prefix("*.")) {
        ("*", _) => Ok(HostPattern::Internet),
        ("lan", _) => Ok(HostPattern::Lan),
        (_, Some(parent)) => parse_name(parent).map(HostPattern::Subdomains),
        (_, None) => parse_name(host).map(HostPattern::Name),
    }
}

fn parse_name(name: &str) -> Result<String, &'static str> {
    let name = name.strip_suffix('.').unwrap_or(name);
    let is_label = |label: &str| (1..64).contains(&label.len()) && label.bytes().all(is_name_byte);
    if name.len() > 253 || !name.split('.').all(is_label) {
        return Err("a host is a name in ASCII, `*.` and a name, an IP address, `lan` or `*`");
    }
    match name.rsplit('.').next().unwrap_or(name) {
        "localhost" => Err(USE_A_SETTING),
        "local" | "lan" | "internal" | "arpa" => {
            Err("a name covers only internet addresses, so use `lan` or `setting:KEY` instead")
        }
        // Resolvers read `0x7f.1` and `2130706433` as addresses.
        last if last.starts_with(|c: char| c.is_ascii_digit()) => {
            Err("write an IPv4 address as four decimal numbers")
        }
        _ if !name.contains('.') => Err("write the whole name, such as `api.example.com`"),
        _ => Ok(name.to_owned()),
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_')
}

impl fmt::Display for NetworkRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lan => f.write_str("lan"),
            Self::Setting(key) => write!(f, "setting:{key}"),
            Self::Address { scheme, host, port } => {
                write!(f, "{}://{host}", scheme.name())?;
                match port {
                    None => f.write_str(":*"),
                    _ if *port == scheme.default_port() => Ok(()),
                    Some(port) => write!(f, ":{port}"),
                }
            }
        }
    }
}

impl fmt::Display for HostPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Subdomains(name) => write!(f, "*.{name}"),
            Self::Ip(IpAddr::V4(ip)) => write!(f, "{ip}"),
            Self::Ip(IpAddr::V6(ip)) => write!(f, "[{ip}]"),
            Self::Internet => f.write_str("*"),
            Self::Lan => f.write_str("lan"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_has_one_spelling() {
        for (written, canonical) in [
            ("HTTPS://API.Example.com.:443/", "https://api.example.com"),
            ("wss://*.example.com:8443", "wss://*.example.com:8443"),
            ("tcp://[::ffff:192.168.1.9]:*", "tcp://192.168.1.9:*"),
            ("http://[2001:db8::1]", "http://[2001:db8::1]"),
            ("udp://LAN:56700", "udp://lan:56700"),
            (" Setting:SERVER_URL ", "setting:SERVER_URL"),
        ] {
            assert_eq!(written.parse::<NetworkRule>().unwrap().to_string(), canonical);
        }
    }

    #[test]
    fn a_mistake_is_refused_with_its_cure() {
        for (rule, cure) in [
            ("example.com", "https://example.com"),
            ("ftp://example.com", "scheme"),
            ("tcp://example.com", "add a port"),
            ("https://example.com:70000", "65535"),
            ("https://example.com/v1", "path"),
            ("https://example.com@example.net", "user name"),
            ("https://*.com", "whole name"),
            ("https://a*.example.com", "ASCII"),
            ("https://ex\u{430}mple.com", "ASCII"),
            ("http://hub.local", "`lan`"),
            ("http://localhost:8123", "setting:KEY"),
            ("http://127.0.0.1", "setting:KEY"),
            ("http://[::ffff:127.0.0.1]", "setting:KEY"),
            ("http://169.254.1.1", "setting:KEY"),
            ("http://0x7f.1", "four decimal"),
            ("http://2130706433", "four decimal"),
        ] {
            let error = rule.parse::<NetworkRule>().unwrap_err().to_string();
            assert!(error.contains(cure), "{rule}: {error}");
        }
    }
}
