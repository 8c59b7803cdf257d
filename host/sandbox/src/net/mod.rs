//! The network, as plugins get it.
//!
//! Every protocol asks [`gate`] for a route, and then uses the very addresses that were checked.

pub mod address;
pub mod connect;
pub mod datagrams;
pub mod exchange;
#[cfg(test)]
mod fuzz;
pub mod gate;
pub mod headers;
pub mod incoming;
pub mod mdns;
pub mod policy;
pub mod ssdp;
pub mod tls;

use std::fmt::Display;
use std::io;
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::sync::Mutex;
use std::time::Duration;

use jarvis_network::Reach;
use jarvis_types::PluginError;

use crate::{Served, lock};

type Resolver = Box<dyn Fn(&str) -> io::Result<Vec<IpAddr>> + Send + Sync>;

pub struct Network {
    resolver: Resolver,
    reach: Reach,
    protected: Mutex<Vec<SocketAddr>>,
}

impl Network {
    pub fn new(resolver: Resolver, reach: Reach) -> Self {
        Self { resolver, reach, protected: Mutex::default() }
    }

    pub fn protect(&self, listening: SocketAddr) {
        lock(&self.protected).push(listening);
    }
}

pub fn system_resolver(name: &str) -> io::Result<Vec<IpAddr>> {
    Ok((name, 0).to_socket_addrs()?.map(|address| address.ip()).collect())
}

pub async fn within<T>(
    time: Duration,
    peer: impl Display,
    work: impl Future<Output = Served<T>>,
) -> Served<T> {
    let waited = tokio::time::timeout(time, work).await;
    waited.map_err(|_| PluginError::timeout(format!("{peer} did not answer in time.")))?
}

pub fn unreachable(peer: impl Display, cause: impl Display) -> PluginError {
    PluginError::new("unreachable", format!("{peer} cannot be reached: {cause}."))
}

pub fn closed(peer: impl Display) -> PluginError {
    PluginError::new("closed", format!("The connection to {peer} has closed."))
}
