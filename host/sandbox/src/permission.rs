//! The permission that each import needs, other than an address on the network.

use jarvis_types::network::{DiscoveryRule, NetworkRule};
use jarvis_types::{DeviceAccess, Permissions};

#[derive(Clone, Copy)]
pub struct Permission {
    /// Follows "may not".
    pub deed: &'static str,
    pub manifest_line: &'static str,
    pub is_in: fn(&Permissions) -> bool,
}

const fn permission(
    deed: &'static str,
    manifest_line: &'static str,
    is_in: fn(&Permissions) -> bool,
) -> Permission {
    Permission { deed, manifest_line, is_in }
}

pub const STORAGE: Permission = permission("keep data", "storage = true", |p| p.storage);
pub const READ_DEVICES: Permission =
    permission("see devices", r#"devices = "read""#, |p| p.devices >= DeviceAccess::Read);
pub const CONTROL_DEVICES: Permission =
    permission("control devices", r#"devices = "control""#, |p| p.devices == DeviceAccess::Control);
pub const PROTOCOLS: Permission =
    permission("use device protocols", "protocols = true", |p| p.protocols);
pub const SCHEDULE: Permission = permission("schedule jobs", "schedule = true", |p| p.schedule);
pub const NOTIFY: Permission = permission("raise alerts", "notify = true", |p| p.notify);
pub const READ_ALERTS: Permission =
    permission("read alerts", "read-alerts = true", |p| p.read_alerts);
pub const SPEAK: Permission = permission("speak", "speak = true", |p| p.speak);
pub const COMMANDS: Permission = permission("give commands", "commands = true", |p| p.commands);
pub const LLM: Permission = permission("use the language model", "llm = true", |p| p.llm);
pub const UDP: Permission = permission("use UDP", r#"network = ["udp://HOST:PORT"]"#, |p| {
    let is_udp = |rule: &DiscoveryRule| {
        matches!(rule, DiscoveryRule::Broadcast(_) | DiscoveryRule::Listen(_))
    };
    may_use(p, &["udp"]) || p.discovery_rules().iter().any(is_udp)
});

const HTTP: Permission =
    permission("use HTTP", r#"network = ["https://HOST"]"#, |p| may_use(p, &["http", "https"]));
const WEBSOCKET: Permission =
    permission("use WebSocket", r#"network = ["wss://HOST"]"#, |p| may_use(p, &["ws", "wss"]));
const TCP: Permission =
    permission("use TCP", r#"network = ["tcp://HOST:PORT"]"#, |p| may_use(p, &["tcp"]));
const MDNS: Permission = permission("use mDNS", r#"discovery = ["mdns:_SERVICE._tcp"]"#, |p| {
    p.discovery_rules().iter().any(|rule| matches!(rule, DiscoveryRule::Mdns(_)))
});
const SSDP: Permission = permission("use SSDP", r#"discovery = ["ssdp"]"#, |p| {
    p.discovery_rules().contains(&DiscoveryRule::Ssdp)
});

fn may_use(permissions: &Permissions, schemes: &[&str]) -> bool {
    permissions.network_rules().iter().any(|rule| match rule {
        NetworkRule::Address { scheme, .. } => schemes.contains(&scheme.name()),
        _ => true,
    })
}

/// The permission without which every call of this import would be denied.
pub fn implied_by(interface: &str, function: &str) -> Option<Permission> {
    Some(match (interface, function) {
        ("storage", _) => STORAGE,
        ("devices", _) => READ_DEVICES,
        ("device-control", _) => CONTROL_DEVICES,
        ("protocols", _) => PROTOCOLS,
        ("schedule", _) => SCHEDULE,
        ("alerts", "active") => READ_ALERTS,
        ("alerts", _) => NOTIFY,
        ("speech", _) => SPEAK,
        ("assistant", _) => COMMANDS,
        ("llm", _) => LLM,
        ("http", _) => HTTP,
        ("websocket", _) => WEBSOCKET,
        ("tcp", _) => TCP,
        ("udp", _) => UDP,
        ("discovery", "mdns") => MDNS,
        ("discovery", "ssdp") => SSDP,
        _ => return None,
    })
}
