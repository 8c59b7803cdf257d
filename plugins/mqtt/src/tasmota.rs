//! Tasmota's own discovery, which its usual builds publish in place of Home Assistant's.

use jarvis_sdk::prelude::*;

use crate::codec::{Codec, Space, text};
use crate::english;
use crate::entity::{Entity, Field, Place, Rank};
use crate::home::Home;

pub const FILTER: &str = "tasmota/discovery/+/+";

/// A reading's name, class and unit. A temperature's unit comes with the readings.
const MEASURED: [(&str, &str, &str); 7] = [
    ("Temperature", "temperature", ""),
    ("Humidity", "humidity", "%"),
    ("Pressure", "pressure", "hPa"),
    ("Illuminance", "illuminance", "lx"),
    ("CarbonDioxide", "carbon_dioxide", "ppm"),
    ("Power", "power", "W"),
    ("Total", "energy", "kWh"),
];

/// Each device's two announcements, by its MAC address. Either may come first.
#[derive(Default)]
pub struct Tasmota(std::collections::BTreeMap<String, [Value; 2]>);

impl Tasmota {
    pub fn hear(&mut self, home: &mut Home, topic: &str, payload: &str) {
        let (mac, half) =
            match topic.strip_prefix("tasmota/discovery/").and_then(|it| it.split_once('/')) {
                Some((mac, "config")) => (mac, 0),
                Some((mac, "sensors")) => (mac, 1),
                _ => return,
            };
        let halves = self.0.entry(mac.to_owned()).or_default();
        match serde_json::from_str(payload) {
            Ok(announced) => halves[half] = announced,
            Err(_) if payload.is_empty() => halves[half] = Value::Null,
            Err(_) => return,
        }
        let (node, source) = (Node { mac, config: &halves[0] }, format!("tasmota {mac}"));
        if !node.config["ft"].is_string() {
            return home.withdraw(&source);
        }
        let entities = node.relays().into_iter().chain(node.sensors(&halves[1]["sn"]));
        home.announce(&source, entities.filter_map(Entity::finished));
    }
}

struct Node<'a> {
    mac: &'a str,
    config: &'a Value,
}

#[derive(Clone, Copy)]
enum Prefix {
    Command,
    Status,
    Telemetry,
}

impl Node<'_> {
    fn topic(&self, prefix: Prefix, leaf: &str) -> String {
        let config = self.config;
        let full = text(&config["ft"])
            .replace("%prefix%", &text(&config["tp"][prefix as usize]))
            .replace("%topic%", &text(&config["t"]))
            .replace("%hostname%", &text(&config["hn"]))
            .replace("%id%", self.mac.get(self.mac.len().saturating_sub(6)..).unwrap_or_default());
        format!("{}/{leaf}", full.trim_end_matches('/'))
    }

    fn entity(&self, domain: &str, key: &str, name: &str) -> Entity {
        let mut entity = Entity::new(domain, &format!("{}_{key}", self.mac), name);
        entity.device.area = english::room_in(name);
        let words = [self.config["onln"].clone(), self.config["ofln"].clone()];
        entity.watch(&self.topic(Prefix::Telemetry, "LWT"), Place::Whole, words);
        entity
    }

    fn name(&self) -> String {
        english::title(self.config["dn"].as_str().unwrap_or("Tasmota"))
    }

    /// `command` sets the value, and `path` finds it in a result.
    fn wire(&self, entity: &mut Entity, field: Field, command: &str, path: &str, codec: Codec) {
        entity.write(field, &self.topic(Prefix::Command, command), Place::Whole, codec.clone());
        self.read(entity, field, command, path, &codec);
    }

    fn read(&self, entity: &mut Entity, field: Field, command: &str, path: &str, codec: &Codec) {
        let mut topics =
            vec![(Prefix::Status, "RESULT".to_owned()), (Prefix::Telemetry, "STATE".to_owned())];
        // With SetOption4, a result comes under the name of its command.
        if self.config["so"]["4"] == 1 {
            topics.extend(
                [command.to_uppercase(), "STATE".to_owned()].map(|it| (Prefix::Status, it)),
            );
        }
        for (prefix, leaf) in topics {
            entity.read(
                field,
                &self.topic(prefix, &leaf),
                Place::Key(path.to_owned()),
                codec.clone(),
            );
        }
    }

    /// `rl` has 1 for a relay, 2 for a light, and 3 for each of a shutter's two relays.
    fn relays(&self) -> Vec<Entity> {
        let kinds = self.config["rl"].as_array().into_iter().flatten().take(32);
        let kinds: Vec<u64> = kinds.map(|kind| kind.as_u64().unwrap_or(0)).collect();
        let count = |kind| kinds.iter().filter(|it| **it == kind).count();
        let name = |place: usize, number: usize| match self.config["fn"][place].as_str() {
            Some(name) if !name.is_empty() && !name.starts_with("Tasmota") => english::title(name),
            _ if count(1) + count(2) + count(3) / 2 == 1 => self.name(),
            _ => format!("{} {number}", self.name()),
        };
        let shutters = (0..kinds.len()).filter(|place| kinds[*place] == 3).step_by(2);
        let mut entities: Vec<_> = shutters
            .zip(1..)
            .map(|(place, number)| self.shutter(number, &name(place, number)))
            .collect();
        for (place, &kind) in kinds.iter().enumerate().filter(|it| [1, 2].contains(it.1)) {
            let domain = if kind == 2 || self.config["so"]["30"] == 1 { "light" } else { "switch" };
            let mut entity = self.entity(domain, &(place + 1).to_string(), &name(place, place + 1));
            let words = Codec::names([
                ("off", self.config["state"][0].clone()),
                ("on", self.config["state"][1].clone()),
            ]);
            let power = format!("POWER{}", place + 1);
            self.wire(&mut entity, Field::State, &power, &power, words.clone());
            if place == 0 {
                self.read(&mut entity, Field::State, "POWER", "POWER", &words);
            }
            if kind == 2 && count(2) == 1 {
                self.dimmer(&mut entity);
            }
            entity.question = Some((self.topic(Prefix::Command, "STATE"), String::new()));
            entities.push(Entity { always_answers: true, ..entity });
        }
        entities
    }

    /// `lt_st` counts the channels: 1 dims, 2 has whites, 3 and 4 have colours, and 5 has both.
    fn dimmer(&self, entity: &mut Entity) {
        let channels = self.config["lt_st"].as_u64().unwrap_or(0);
        let (least, most) =
            if self.config["so"]["82"] == 1 { (200.0, 380.0) } else { (153.0, 500.0) };
        for (has, field, command, codec) in [
            (channels >= 1, Field::Brightness, "Dimmer", Codec::Percent(0.0, 100.0)),
            (channels == 2 || channels == 5, Field::White, "CT", Codec::mireds(least, most)),
            (channels >= 3, Field::Color, "HSBColor", Codec::Color(Space::Hs, &[])),
        ] {
            if has {
                self.wire(entity, field, command, command, codec);
            }
        }
    }

    fn shutter(&self, number: usize, name: &str) -> Entity {
        let mut entity = self.entity("cover", &number.to_string(), name);
        entity.device.class = english::cover(name, "").map(Into::into);
        let orders = [("open", "Open"), ("closed", "Close"), ("stopped", "Stop")];
        let orders =
            Codec::names(orders.map(|(ours, word)| (ours, format!("Shutter{word}{number}"))));
        entity.write(Field::State, &self.topic(Prefix::Command, "Backlog"), Place::Whole, orders);
        let is_inverted =
            self.config["sho"][number - 1].as_u64().is_some_and(|options| options & 1 == 1);
        let position =
            if is_inverted { Codec::Percent(100.0, 0.0) } else { Codec::Percent(0.0, 100.0) };
        let command = self.topic(Prefix::Command, &format!("ShutterPosition{number}"));
        entity.write(Field::Position, &command, Place::Whole, position.clone());
        let motion = Codec::names([("opening", 1), ("closing", -1), ("stopped", 0)]);
        for (field, key, codec) in
            [(Field::Position, "Position", position), (Field::State, "Direction", motion)]
        {
            let path = format!("Shutter{number}/{key}");
            self.read(&mut entity, field, "SHUTTER", &path, &codec);
            self.measure(&mut entity, field, &path, &codec);
        }
        entity
    }

    fn measure(&self, entity: &mut Entity, field: Field, path: &str, codec: &Codec) {
        for (prefix, leaf, within) in
            [(Prefix::Telemetry, "SENSOR", ""), (Prefix::Status, "STATUS10", "StatusSNS/")]
        {
            entity.read(
                field,
                &self.topic(prefix, leaf),
                Place::Key(format!("{within}{path}")),
                codec.clone(),
            );
        }
        entity.question = Some((self.topic(Prefix::Command, "STATUS"), "10".to_owned()));
    }

    fn sensors(&self, readings: &Value) -> Vec<Entity> {
        let chips = || {
            readings
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(chip, _)| !chip.starts_with("ESP32"))
        };
        let mut entities = Vec::new();
        for (key, class, unit) in MEASURED {
            let measuring: Vec<_> = chips().filter(|(_, values)| values[key].is_number()).collect();
            for (chip, _) in &measuring {
                let which = if measuring.len() > 1 { chip } else { "" };
                let name =
                    english::joined(&self.name(), &english::title(&format!("{which} {class}")));
                let mut entity = self.entity("sensor", &format!("{chip}_{key}"), &name);
                let degrees = || format!("°{}", readings["TempUnit"].as_str().unwrap_or("C"));
                entity
                    .facts
                    .push(("unit", if unit.is_empty() { degrees().into() } else { unit.into() }));
                self.measure(
                    &mut entity,
                    Field::State,
                    &format!("{chip}/{key}"),
                    &Codec::ANY_NUMBER,
                );
                entity.device.class = Some(class.to_owned());
                entities.push(Entity { rank: Rank::Reading, ..entity });
            }
        }
        entities
    }
}
