//! mDNS: telling the LAN where the host is, and asking it what else is there.

use std::collections::{BTreeMap, BTreeSet};
use std::net::SocketAddr;
use std::time::{Duration, Instant};
use std::{io, thread};

use jarvis_network::Reach;
use mdns_sd::{IfKind, ResolvedService, ServiceDaemon, ServiceEvent, ServiceInfo};

const SERVICE: &str = "_jarvis._tcp.local.";
/// Long enough for the question to be asked three times, since Wi-Fi loses multicast.
const SEARCH: Duration = Duration::from_millis(3_500);
const COLLECT_EVERY: Duration = Duration::from_millis(20);
const MAX_FOUND: usize = 1_000;

/// Withdrawn when it is dropped.
pub struct Announcement {
    daemon: ServiceDaemon,
    full_name: String,
}

impl Announcement {
    pub fn start(name: &str, bound: SocketAddr) -> Result<Self, mdns_sd::Error> {
        let (ip, host) = (bound.ip(), format!("{name}.local."));
        let daemon = ServiceDaemon::new()?;
        let properties = [("scheme", "https"), ("api", "/api/v1")];
        let service = if ip.is_unspecified() {
            if ip.is_ipv4() {
                daemon.disable_interface(IfKind::IPv6)?;
            }
            daemon.disable_interface(vec![IfKind::LoopbackV4, IfKind::LoopbackV6])?;
            ServiceInfo::new(SERVICE, name, &host, (), bound.port(), &properties[..])?
                .enable_addr_auto()
        } else {
            daemon.disable_interface(IfKind::All)?;
            daemon.enable_interface(IfKind::Addr(ip))?;
            ServiceInfo::new(SERVICE, name, &host, ip, bound.port(), &properties[..])?
        };
        let announcement = Self { daemon, full_name: service.get_fullname().to_owned() };
        announcement.daemon.register(service)?;
        Ok(announcement)
    }
}

impl Drop for Announcement {
    fn drop(&mut self) {
        if let Ok(withdrawn) = self.daemon.unregister(&self.full_name) {
            withdrawn.recv_timeout(Duration::from_secs(1)).ok();
        }
        self.daemon.shutdown().ok();
    }
}

/// What answers for services such as `_hue._tcp`, all asked at once.
pub fn browse(services: &[&str], reach: Reach) -> io::Result<Vec<ResolvedService>> {
    if reach == Reach::Loopback {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, reach.refusal()));
    }
    with_daemon(|daemon| {
        let ask = |service: &&str| daemon.browse(&format!("{service}.local."));
        let questions = BTreeSet::from_iter(services).into_iter().map(ask);
        let questions = questions.collect::<Result<Vec<_>, _>>()?;
        let (mut found, until) = (BTreeMap::new(), Instant::now() + SEARCH);
        while Instant::now() < until && found.len() < MAX_FOUND {
            thread::sleep(COLLECT_EVERY);
            for event in questions.iter().flat_map(|answers| answers.try_iter()) {
                if let ServiceEvent::ServiceResolved(service) = event {
                    found.insert(service.fullname.clone(), *service);
                }
            }
        }
        Ok(found.into_values().collect())
    })
}

pub fn is_of(found: &ResolvedService, service: &str) -> bool {
    found.ty_domain.strip_suffix(".local.").is_some_and(|own| own.eq_ignore_ascii_case(service))
}

pub fn instance_name(found: &ResolvedService) -> &str {
    found.fullname.trim_end_matches(&found.ty_domain).trim_end_matches('.')
}

pub fn with_daemon<T>(ask: impl FnOnce(&ServiceDaemon) -> mdns_sd::Result<T>) -> io::Result<T> {
    let daemon = ServiceDaemon::new().map_err(io::Error::other)?;
    let answer = ask(&daemon);
    daemon.shutdown().ok();
    answer.map_err(io::Error::other)
}
