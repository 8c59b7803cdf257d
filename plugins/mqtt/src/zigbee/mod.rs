//! Zigbee2MQTT's lists of devices and groups, and the failures that it logs.

mod exposes;
mod kinds;
mod singles;

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use serde::Deserialize;
use serde::de::{Deserializer, SeqAccess, Visitor};

use self::exposes::{Expose, Node};
use crate::english;
use crate::entity::Entity;
use crate::home::Home;

/// What a group can be of, the likeliest first.
const GROUPED: [&str; 3] = ["light", "switch", "cover"];

pub struct Zigbee {
    base: String,
    /// The list is often published again unchanged.
    list_hash: u64,
    /// What could be in a group, by its device's address and with its endpoint's number.
    members: BTreeMap<String, Vec<(Option<String>, Device)>>,
    groups: Vec<Group>,
}

#[derive(Deserialize)]
struct Listed {
    ieee_address: String,
    friendly_name: String,
    #[serde(default)]
    disabled: bool,
    definition: Option<Definition>,
    #[serde(default)]
    endpoints: BTreeMap<String, Endpoint>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Definition {
    vendor: String,
    description: String,
    exposes: Vec<Expose>,
}

#[derive(Deserialize)]
struct Endpoint {
    name: Option<String>,
}

#[derive(Deserialize)]
struct Group {
    id: u32,
    friendly_name: String,
    #[serde(default)]
    members: Vec<Member>,
    #[serde(default)]
    scenes: Vec<Scene>,
}

#[derive(Deserialize)]
struct Member {
    ieee_address: String,
    endpoint: Value,
}

#[derive(Deserialize)]
struct Scene {
    id: u32,
    name: String,
}

impl Zigbee {
    pub fn new(base: &str) -> Self {
        Self { base: base.to_owned(), list_hash: 0, members: BTreeMap::new(), groups: Vec::new() }
    }

    pub fn topics(&self) -> [String; 3] {
        ["devices", "groups", "logging"].map(|topic| format!("{}/bridge/{topic}", self.base))
    }

    pub fn hear(&mut self, home: &mut Home, topic: &str, text: &str) {
        let read = match topic.strip_prefix(&self.base) {
            _ if text.is_empty() => return,
            Some("/bridge/devices") => self.read_devices(home, topic, text),
            Some("/bridge/groups") => serde_json::from_str(text).map(|groups| self.groups = groups),
            Some("/bridge/logging") => return self.read_log(home, text),
            _ => return,
        };
        match read {
            // Groups count only beside their devices, or a list that is late would seem empty.
            Ok(()) if self.members.is_empty() && !home.has_sources() => {}
            Ok(()) => home.announce("groups", self.groups.iter().flat_map(|it| self.group(it))),
            Err(error) => log::warn(message!("unreadable", topic, cause = error.to_string())),
        }
    }

    fn read_devices(&mut self, home: &mut Home, topic: &str, text: &str) -> serde_json::Result<()> {
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        if std::mem::replace(&mut self.list_hash, hasher.finish()) == self.list_hash {
            return Ok(());
        }
        let (mut entities, mut members) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        serde_json::Deserializer::from_str(text).deserialize_seq(Each(|listed: Listed| {
            for (endpoint, entity) in self.device(&listed) {
                if GROUPED.iter().any(|domain| entity.is(domain)) {
                    let found = listed
                        .endpoints
                        .iter()
                        .find(|(_, it)| it.name.is_some() && it.name == endpoint);
                    let member = (found.map(|(number, _)| number.clone()), entity.device.clone());
                    members.entry(listed.ieee_address.clone()).or_default().push(member);
                }
                entities.push(entity);
            }
        }))?;
        self.members = members;
        home.announce(topic, entities);
        Ok(())
    }

    fn device(&self, listed: &Listed) -> Vec<(Option<String>, Entity)> {
        let Listed { ieee_address: key, friendly_name, definition, disabled, .. } = listed;
        let Some(definition) = definition.as_ref().filter(|_| !disabled) else { return Vec::new() };
        let mut node = Node::new(&self.base, key, friendly_name, &definition.description);
        if friendly_name == key {
            let tail = key.get(key.len().saturating_sub(4)..).unwrap_or_default();
            node.whereabouts.name = format!("{} {}", definition.vendor, tail.to_uppercase());
        }
        node.entities(&definition.exposes)
    }

    fn group(&self, group: &Group) -> Vec<Entity> {
        let members = group.members.iter().flat_map(|member| {
            let parts = self.members.get(&member.ieee_address).into_iter().flatten();
            let number = member.endpoint.to_string();
            parts
                .filter(move |(own, _)| own.as_ref().is_none_or(|own| *own == number))
                .map(|it| &it.1)
        });
        let members: Vec<&Device> = members.collect();
        let domain =
            GROUPED.into_iter().find(|domain| members.iter().any(|it| it.domain == *domain));
        let Some(domain) = domain.filter(|_| group.friendly_name != "default_bind_group") else {
            return Vec::new();
        };
        let key = format!("group_{}", group.id);
        let mut node = Node::new(&self.base, &key, &group.friendly_name, "");
        if members.iter().all(|member| member.area == members[0].area) && members[0].area.is_some()
        {
            node.whereabouts.area.clone_from(&members[0].area);
        }
        let expose = Expose::for_group(domain, |action| members.iter().any(|it| it.can(action)));
        let whole = node.entities(&[expose]).into_iter().map(|(_, mut entity)| {
            let ids: Vec<_> = members.iter().map(|member| &member.id).collect();
            entity.device.details = json!({"members": ids});
            // One that holds a garage door is as careful as that door.
            entity.device.class = members
                .iter()
                .find_map(|it| it.class.clone().filter(|it| it == "garage" || it == "gate"));
            entity
        });
        let scenes =
            group.scenes.iter().filter_map(|it| node.scene(it.id, &english::title(&it.name)));
        whole.chain(scenes).collect()
    }

    /// Such as `Publish 'set' 'state' to 'hall/lamp' failed: 'Error: …'`.
    fn read_log(&self, home: &mut Home, text: &str) {
        if home.orders.is_empty() || !text.contains("error") {
            return;
        }
        let entry: Value = serde_json::from_str(text).unwrap_or_default();
        let line = entry["message"].as_str().unwrap_or_default();
        let between = |start, end| line.split_once(start)?.1.split_once(end);
        let (name, error) = if line.contains("Publish 'set'")
            && let Some((name, cause)) = between("' to '", "' failed: '")
        {
            let is_silence =
                ["timed out", "timeout", "delivery failed", "route", "no ack", "no_ack"];
            match is_silence.iter().any(|sign| cause.to_lowercase().contains(sign)) {
                true => (name, Error::timeout(message!("jarvis-no-answer"))),
                false => {
                    let reason =
                        cause.rsplit("failed (").next().unwrap_or_default().replace('\'', "");
                    let reason = reason.trim_start_matches("Error: ").trim_end_matches([')', '.']);
                    (name, Error::failed(message!("refused", reason = format!("{reason:.120}"))))
                }
            }
        } else if let Some((name, _)) = between("Entity '", "' is unknown") {
            (name, Error::not_found(message!("gone")))
        } else if let Some((name, _)) =
            between("' on '", "': (").filter(|_| line.contains("No converter"))
        {
            (name, Error::unsupported(message!("cannot")))
        } else {
            return;
        };
        home.fail(Some(&format!("{}/{name}/set", self.base)), &error);
    }
}

/// Hands over an array's items one by one, so that a long list is never all in memory.
struct Each<F>(F);

impl<'de, F: FnMut(Listed)> Visitor<'de> for Each<F> {
    type Value = ();

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a list of devices")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            self.0(item);
        }
        Ok(())
    }
}
