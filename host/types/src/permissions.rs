//! What a package asks for, and what is left of that after the user's choices.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Permissions {
    pub storage: bool,
    pub devices: DeviceAccess,
    pub protocols: bool,
    pub schedule: bool,
    pub notify: bool,
    pub read_alerts: bool,
    pub speak: bool,
    pub commands: bool,
    pub llm: bool,
    /// Rules such as `https://api.example.com`, `udp://lan:56700` or `setting:SERVER_URL`.
    pub network: Vec<String>,
    /// `mdns:_service._tcp`, `ssdp`, `broadcast:PORT` or `listen:PORT`.
    pub discovery: Vec<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DeviceAccess {
    #[default]
    None,
    Read,
    Control,
}
