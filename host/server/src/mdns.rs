//! Tells the LAN where the host is, and answers for its `.local` name.

use std::net::SocketAddr;
use std::time::Duration;

use mdns_sd::{IfKind, ServiceDaemon, ServiceInfo};

const SERVICE: &str = "_jarvis._tcp.local.";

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
