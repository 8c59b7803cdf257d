//! Finding services with mDNS and SSDP, on the whole LAN or at one address.

use std::collections::BTreeMap;
use std::net::{SocketAddr, SocketAddrV4};
use std::time::Duration;

use jarvis_types::network::{DiscoveryRule, RuleError, Scheme};
use jarvis_types::{Permission, PluginError};
use tokio::time::Instant;

use crate::bindings::Answer;
use crate::bindings::discovery::{self, Announcement, Service};
use crate::context::Context;
use crate::instance::HostState;
use crate::net::address::Target;
use crate::net::datagrams::Datagrams;
use crate::net::gate::{Gate, Route};
use crate::net::{headers, mdns, ssdp, within};
use crate::{Served, limits};

capability!(discovery "discovery" |function| Some(if function == "mdns" { MDNS } else { SSDP }));

const MDNS: Permission = Permission {
    deed: "use mDNS",
    manifest_line: r#"discovery = ["mdns:_SERVICE._tcp"]"#,
    is_in: |permissions| {
        permissions.discovery_rules().iter().any(|rule| matches!(rule, DiscoveryRule::Mdns(_)))
    },
};
const SSDP: Permission = Permission {
    deed: "use SSDP",
    manifest_line: r#"discovery = ["ssdp"]"#,
    is_in: |permissions| permissions.discovery_rules().contains(&DiscoveryRule::Ssdp),
};

/// Datagrams get lost, so the question is repeated after this long, and then ever less often.
const FIRST_REPEAT: Duration = Duration::from_millis(250);

/// One question, and the answers that come until the time is up.
struct Search<'a> {
    gate: Gate<'a>,
    datagrams: Datagrams,
    group: SocketAddrV4,
    at: Option<Route>,
    until: Instant,
    ask_at: Instant,
    pause: Duration,
}

impl<'a> Search<'a> {
    async fn new(
        context: &'a Context,
        group: SocketAddrV4,
        at: Option<String>,
        time: Duration,
    ) -> Served<Self> {
        let (gate, now) = (Gate::for_discovery(context, group.port())?, Instant::now());
        let at = match at {
            Some(at) => {
                let target = Target::from_address(Scheme::Udp, &at, Some(group.port()))?;
                Some(within(time, target.host.clone(), gate.route(target)).await?)
            }
            None => None,
        };
        let datagrams = Datagrams::bind(context, 0).await?;
        Ok(Self { gate, datagrams, group, at, until: now + time, ask_at: now, pause: FIRST_REPEAT })
    }

    async fn next_answer(
        &mut self,
        question: impl Fn() -> Served<Vec<u8>>,
    ) -> Served<Option<(SocketAddr, Vec<u8>)>> {
        while Instant::now() < self.until {
            if Instant::now() >= self.ask_at {
                self.ask(&question()?).await?;
                self.ask_at = Instant::now() + self.pause;
                self.pause *= 2;
            }
            let is_wanted = |peer: SocketAddr| match &self.at {
                Some(route) => route.addresses.iter().any(|asked| asked.ip() == peer.ip()),
                None => self.gate.policy.is_neighbour(peer.ip()),
            };
            let answer = self.datagrams.receive(self.until.min(self.ask_at), is_wanted).await?;
            if answer.is_some() {
                return Ok(answer);
            }
        }
        Ok(None)
    }

    async fn ask(&self, question: &[u8]) -> Served<()> {
        let group = self.group;
        match &self.at {
            Some(route) => self.datagrams.send(route, question).await.map(drop),
            None => {
                let lans = self.gate.lans()?;
                self.datagrams.broadcast(lans, Some(*group.ip()), group.port(), question).await
            }
        }
    }
}

impl discovery::Host for HostState {
    async fn mdns(
        &mut self,
        service_type: String,
        at: Option<String>,
        timeout_ms: u32,
    ) -> Answer<Vec<Service>> {
        let context = &self.context;
        let invalid = |error: RuleError| PluginError::invalid(error.to_string());
        let service_type = DiscoveryRule::service_type(&service_type).map_err(invalid)?;
        let deed = format!("look for {service_type} services");
        context.require_discovery(&DiscoveryRule::Mdns(service_type.clone()), &deed)?;
        let time = context.deadline.allow(Some(timeout_ms));
        let mut search = Search::new(context, mdns::GROUP, at, time).await?;
        let mut browser = mdns::Browser::new(&service_type);
        while let Some((peer, bytes)) = search.next_answer(|| browser.query()).await? {
            browser.read(peer.ip(), &bytes);
            if search.at.is_some() && browser.is_complete() {
                break;
            }
        }
        Ok(browser.services())
    }

    async fn ssdp(
        &mut self,
        search_target: String,
        at: Option<String>,
        timeout_ms: u32,
    ) -> Answer<Vec<Announcement>> {
        let context = &self.context;
        context.require_discovery(&DiscoveryRule::Ssdp, "look for UPnP devices")?;
        let time = context.deadline.allow(Some(timeout_ms));
        let question = ssdp::search(&search_target, time)?;
        let mut search = Search::new(context, ssdp::GROUP, at, time).await?;
        let mut found = BTreeMap::new();
        while found.len() < limits::DISCOVERED
            && let Some((peer, bytes)) = search.next_answer(|| Ok(question.clone())).await?
        {
            if let Some(headers) = ssdp::parse_answer(&bytes) {
                let [name, kind] =
                    ["usn", "st"].map(|n| headers::find(&headers, n).map(str::to_owned));
                found.insert(
                    (peer.ip(), name, kind),
                    Announcement { peer: peer.to_string(), headers },
                );
            }
        }
        Ok(found.into_values().collect())
    }
}
