//! Browsing for DNS-SD services with one-shot mDNS queries (RFC 6762, 5.1; RFC 6763).
//!
//! Queries leave from a port of their own, so responders answer to it directly and the system's
//! own mDNS daemon is left in peace.

use std::collections::{BTreeMap, BTreeSet};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddrV4};

use jarvis_types::PluginError;
use simple_dns::rdata::RData;
use simple_dns::{CLASS, Name, Packet, PacketFlag, Question, TYPE};

use crate::bindings::discovery::Service;
use crate::{Served, limits};

pub const GROUP: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(224, 0, 0, 251), 5353);
/// Keeps a query within one Ethernet frame.
const QUESTIONS_IN_QUERY: usize = 12;
const ADDRESSES_OF_HOST: usize = 16;

pub struct Browser {
    service_type: Name<'static>,
    instances: BTreeMap<String, Instance>,
    hosts: BTreeMap<String, BTreeSet<IpAddr>>,
}

struct Instance {
    name: Name<'static>,
    responder: IpAddr,
    location: Option<(Name<'static>, u16)>,
    properties: Option<Vec<(String, String)>>,
}

fn key(name: &Name<'_>) -> String {
    dotted(name.as_bytes()).to_lowercase()
}

fn dotted<'a>(labels: impl Iterator<Item = &'a [u8]>) -> String {
    labels.map(String::from_utf8_lossy).collect::<Vec<_>>().join(".")
}

impl Browser {
    pub fn new(service_type: &str) -> Self {
        let service_type = Name::new_unchecked(&format!("{service_type}.local")).into_owned();
        Self { service_type, instances: BTreeMap::new(), hosts: BTreeMap::new() }
    }

    /// Asks for the instances, and for whatever their answers have left out so far.
    pub fn query(&self) -> Served<Vec<u8>> {
        let wanted = [(&self.service_type, TYPE::PTR)].into_iter().chain(self.gaps());
        let mut packet = Packet::new_query(0);
        for (name, kind) in wanted.take(QUESTIONS_IN_QUERY) {
            packet.questions.push(Question::new(
                name.clone(),
                kind.into(),
                CLASS::IN.into(),
                false,
            ));
        }
        let unwritable = |error| PluginError::failed(format!("An mDNS query failed: {error}."));
        packet.build_bytes_vec().map_err(unwritable)
    }

    fn gaps(&self) -> impl Iterator<Item = (&Name<'static>, TYPE)> {
        self.instances.values().flat_map(|instance| {
            let place = match &instance.location {
                None => Some((&instance.name, TYPE::SRV)),
                Some((host, _)) => {
                    (!self.hosts.contains_key(&key(host))).then_some((host, TYPE::A))
                }
            };
            place
                .into_iter()
                .chain(instance.properties.is_none().then_some((&instance.name, TYPE::TXT)))
        })
    }

    pub fn is_complete(&self) -> bool {
        !self.instances.is_empty() && self.gaps().next().is_none()
    }

    /// Takes in an answer. Garbage, and records of other services, are ignored.
    pub fn read(&mut self, responder: IpAddr, bytes: &[u8]) {
        let Ok(packet) = Packet::parse(bytes) else { return };
        if !packet.has_flags(PacketFlag::RESPONSE) {
            return;
        }
        let records = packet.answers.iter().chain(&packet.additional_records);
        // A record with no time to live says that the service has gone.
        for record in records.filter(|record| record.ttl > 0) {
            match &record.rdata {
                RData::PTR(pointer) => _ = self.instance(&pointer.0, responder),
                RData::SRV(srv) => {
                    if let Some(instance) = self.instance(&record.name, responder) {
                        instance.location = Some((srv.target.clone().into_owned(), srv.port));
                    }
                }
                RData::TXT(txt) => {
                    if let Some(instance) = self.instance(&record.name, responder) {
                        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
                        let pairs = txt.iter_raw().filter(|(key, _)| !key.is_empty());
                        let pairs =
                            pairs.map(|(key, value)| (text(key), text(value.unwrap_or(&[]))));
                        instance.properties = Some(pairs.take(limits::HEADERS).collect());
                    }
                }
                RData::A(a) => self.locate(&record.name, Ipv4Addr::from(a.address).into()),
                RData::AAAA(a) => self.locate(&record.name, Ipv6Addr::from(a.address).into()),
                _ => {}
            }
        }
    }

    fn instance(&mut self, name: &Name<'_>, responder: IpAddr) -> Option<&mut Instance> {
        let own_key = key(name);
        let has_room =
            self.instances.len() < limits::DISCOVERED || self.instances.contains_key(&own_key);
        if !has_room || !own_key.ends_with(&format!(".{}", key(&self.service_type))) {
            return None;
        }
        let name = name.clone().into_owned();
        let new = Instance { name, responder, location: None, properties: None };
        Some(self.instances.entry(own_key).or_insert(new))
    }

    fn locate(&mut self, host: &Name<'_>, ip: IpAddr) {
        if self.hosts.len() < limits::DISCOVERED {
            let known = self.hosts.entry(key(host)).or_default();
            if known.len() < ADDRESSES_OF_HOST {
                known.insert(ip);
            }
        }
    }

    pub fn services(&self) -> Vec<Service> {
        let service = |instance: &Instance| {
            let (host, port) = instance.location.as_ref()?;
            let addresses = match self.hosts.get(&key(host)) {
                Some(addresses) => addresses.iter().map(IpAddr::to_string).collect(),
                None => vec![instance.responder.to_string()],
            };
            let labels = instance.name.get_labels().len();
            let own_labels = labels.saturating_sub(self.service_type.get_labels().len());
            let name = dotted(instance.name.as_bytes().take(own_labels));
            let properties = instance.properties.clone().unwrap_or_default();
            Some(Service { name, addresses, port: *port, properties })
        };
        self.instances.values().filter_map(service).collect()
    }
}
