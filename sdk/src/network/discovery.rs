//! Finding services on the LAN. With `at`, only that address is asked.

use std::time::Duration;

use crate::{Result, host};

/// An answer over mDNS.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Service {
    /// The instance's name, without the service type.
    pub name: String,
    pub addresses: Vec<String>,
    pub port: u16,
    pub properties: Vec<(String, String)>,
}

impl Service {
    /// For scripting a fake network.
    pub fn new(name: &str, addresses: &[&str], port: u16) -> Self {
        let addresses = addresses.iter().map(|&address| address.to_owned()).collect();
        Self { name: name.to_owned(), addresses, port, properties: Vec::new() }
    }

    #[must_use]
    pub fn with_property(mut self, name: &str, value: &str) -> Self {
        self.properties.push((name.to_owned(), value.to_owned()));
        self
    }

    pub fn property(&self, name: &str) -> Option<&str> {
        super::find(&self.properties, name)
    }
}

/// An answer over SSDP.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Announcement {
    /// The sender, `address:port`.
    pub peer: String,
    pub headers: Vec<(String, String)>,
}

impl Announcement {
    /// For scripting a fake network.
    pub fn new(peer: &str) -> Self {
        Self { peer: peer.to_owned(), headers: Vec::new() }
    }

    #[must_use]
    pub fn with_header(mut self, name: &str, value: &str) -> Self {
        self.headers.push((name.to_owned(), value.to_owned()));
        self
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        super::find(&self.headers, name)
    }
}

/// `service_type` is like `_hue._tcp`. Needs `mdns:_hue._tcp` in the manifest's `discovery` list.
pub fn mdns(service_type: &str, at: Option<&str>, timeout: Duration) -> Result<Vec<Service>> {
    host::mdns(service_type, at, timeout)
}

/// Needs `ssdp` in the manifest's `discovery` list.
pub fn ssdp(search_target: &str, at: Option<&str>, timeout: Duration) -> Result<Vec<Announcement>> {
    host::ssdp(search_target, at, timeout)
}
