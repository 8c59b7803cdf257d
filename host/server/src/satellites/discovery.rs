//! Finding satellites on the LAN, and the address of a `.local` name, by mDNS.

use std::io::{self, ErrorKind};
use std::iter;
use std::net::{SocketAddr, ToSocketAddrs};
use std::time::{Duration, Instant};

use jarvis_assistant::Endpoint;
use jarvis_network::Reach;
use mdns_sd::{HostnameResolutionEvent, ResolvedService};
use serde::Serialize;

use crate::mdns::{self, with_daemon};

pub const SERVICE: &str = "_esphomelib._tcp";
const LOOK_UP: Duration = Duration::from_secs(2);

/// An ESPHome device. Only connecting tells whether it has a voice assistant.
#[derive(Serialize, schemars::JsonSchema)]
#[schemars(rename = "FoundSatellite")]
pub struct Found {
    pub name: String,
    /// By its `.local` name, which outlasts a change of IP address.
    pub address: String,
    pub project: Option<String>,
    pub needs_key: bool,
}

pub fn find(reach: Reach) -> io::Result<Vec<Found>> {
    Ok(among(&mdns::browse(&[SERVICE], reach)?))
}

pub fn among(services: &[ResolvedService]) -> Vec<Found> {
    services.iter().filter(|service| mdns::is_of(service, SERVICE)).map(describe).collect()
}

fn describe(service: &ResolvedService) -> Found {
    let text = |key| service.get_property_val_str(key).map(str::to_owned);
    Found {
        name: text("friendly_name").unwrap_or_else(|| mdns::instance_name(service).to_owned()),
        address: format!("{}:{}", service.host.trim_end_matches('.').to_lowercase(), service.port),
        project: text("project_name"),
        needs_key: text("api_encryption").is_some(),
    }
}

/// The addresses that are within reach. IPv4 comes first, since a link-local IPv6 address cannot
/// be written in the URL of a sound.
pub(super) fn resolve(endpoint: &Endpoint, reach: Reach) -> io::Result<Vec<SocketAddr>> {
    let (host, port) = endpoint.0.rsplit_once(':').unwrap_or_default();
    let look_up = || match endpoint.0.to_socket_addrs() {
        Ok(found) => Ok(found.collect()),
        // Many servers have no mDNS of their own.
        Err(_) if host.ends_with(".local") => ask_for(host, port.parse().unwrap_or_default()),
        Err(error) => Err(error),
    };
    let mut found = reach.resolve_with(host, look_up)?;
    found.sort_by_key(SocketAddr::is_ipv6);
    Ok(found)
}

fn ask_for(host: &str, port: u16) -> io::Result<Vec<SocketAddr>> {
    let found = with_daemon(|daemon| {
        let events = daemon.resolve_hostname(&format!("{host}."), None)?;
        let until = Instant::now() + LOOK_UP;
        Ok(iter::from_fn(|| events.recv_deadline(until).ok()).find_map(|event| {
            let HostnameResolutionEvent::AddressesFound(_, all) = event else { return None };
            all.iter().find(|ip| ip.is_ipv4()).map(|ip| SocketAddr::new(ip.to_ip_addr(), port))
        }))
    })?;
    let unknown = || io::Error::new(ErrorKind::NotFound, "nothing on the LAN has that name");
    Ok(vec![found.ok_or_else(unknown)?])
}
