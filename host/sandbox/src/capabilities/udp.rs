//! UDP, to one peer or to the whole LAN.

use std::collections::HashSet;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use jarvis_types::network::{DiscoveryRule, Scheme};
use jarvis_types::{Permission, PluginError};
use tokio::time::Instant;
use wasmtime::component::Resource;

use crate::bindings::network::Datagram;
use crate::bindings::{Answer, udp};
use crate::instance::HostState;
use crate::limits;
use crate::net::address::{Host, Target};
use crate::net::datagrams::{self, Datagrams};
use crate::net::gate::Gate;
use crate::net::within;

capability!(udp "udp" |_| Some(UDP));

const UDP: Permission = Permission {
    deed: "use UDP",
    manifest_line: r#"network = ["udp://HOST:PORT"]"#,
    is_in: |permissions| {
        let is_udp = |rule: &DiscoveryRule| {
            matches!(rule, DiscoveryRule::Broadcast(_) | DiscoveryRule::Listen(_))
        };
        permissions.may_use(&["udp"]) || permissions.discovery_rules().iter().any(is_udp)
    },
};

const PEERS_REMEMBERED: usize = 4096;

pub struct Socket {
    datagrams: Datagrams,
    /// Devices often answer from another port than the one that they listen on.
    sent_to: HashSet<IpAddr>,
    hears_lan: bool,
}

impl udp::Host for HostState {}

impl udp::HostSocket for HostState {
    async fn open(&mut self, port: Option<u16>) -> Answer<Resource<Socket>> {
        let port = port.unwrap_or(0);
        if port == 0 {
            self.context.require(UDP)?;
        } else {
            let deed = format!("listen on UDP port {port}");
            self.context.require_discovery(&DiscoveryRule::Listen(port), &deed)?;
        }
        let datagrams = Datagrams::bind(&self.context, port).await?;
        let socket = Socket { datagrams, sent_to: HashSet::new(), hears_lan: port != 0 };
        Ok(self.resources.push(socket)?)
    }

    async fn send(
        &mut self,
        socket: Resource<Socket>,
        address: String,
        bytes: Vec<u8>,
    ) -> Answer<()> {
        limits::check_size("A datagram", bytes.len(), datagrams::LARGEST)?;
        let (context, socket) = (&self.context, self.resources.get_mut(&socket)?);
        let target = Target::from_address(Scheme::Udp, &address, None)?;
        let peer = target.host.clone();
        let sending = async {
            let route = Gate::new(context)?.route(target).await?;
            socket.datagrams.send(&route, &bytes).await
        };
        let sent_to = within(context.deadline.allow(None), peer, sending).await?;
        if socket.sent_to.len() == PEERS_REMEMBERED {
            socket.sent_to.clear();
        }
        socket.sent_to.insert(sent_to.ip());
        Ok(())
    }

    async fn broadcast(
        &mut self,
        socket: Resource<Socket>,
        group: Option<String>,
        port: u16,
        bytes: Vec<u8>,
    ) -> Answer<()> {
        let deed = format!("broadcast on UDP port {port}");
        self.context.require_discovery(&DiscoveryRule::Broadcast(port), &deed)?;
        limits::check_size("A datagram", bytes.len(), datagrams::LARGEST)?;
        let group = group.map(|group| {
            group.parse().ok().filter(Ipv4Addr::is_multicast).ok_or_else(|| {
                PluginError::invalid("A group is a multicast address, such as 239.255.255.250.")
            })
        });
        let lans = Gate::new(&self.context)?.lans()?;
        let socket = self.resources.get_mut(&socket)?;
        socket.hears_lan = true;
        Ok(socket.datagrams.broadcast(lans, group.transpose()?, port, &bytes).await?)
    }

    async fn receive(
        &mut self,
        socket: Resource<Socket>,
        timeout_ms: u32,
    ) -> Answer<Option<Datagram>> {
        let (gate, socket) = (Gate::new(&self.context)?, &*self.resources.get_mut(&socket)?);
        let is_wanted = |peer: SocketAddr| {
            let (ip, port) = (peer.ip(), peer.port());
            socket.sent_to.contains(&ip)
                || socket.hears_lan && gate.policy.is_neighbour(ip)
                || gate.allows(&Target { scheme: Scheme::Udp, host: Host::Ip(ip), port }, ip)
        };
        let until = Instant::now() + self.context.deadline.allow(Some(timeout_ms));
        let received = socket.datagrams.receive(until, is_wanted).await?;
        Ok(received.map(|(peer, bytes)| Datagram { peer: peer.to_string(), bytes }))
    }

    async fn drop(&mut self, socket: Resource<Socket>) -> wasmtime::Result<()> {
        self.resources.delete(socket)?;
        Ok(())
    }
}
