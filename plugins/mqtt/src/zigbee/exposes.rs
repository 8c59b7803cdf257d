//! What Zigbee2MQTT says that a device `exposes`, and wiring that to the device's topics.

use jarvis_sdk::prelude::*;
use serde::Deserialize;

use super::{kinds, singles};
use crate::codec::{Codec, number};
use crate::english::{self, Whereabouts};
use crate::entity::{Entity, Field, Place};

const PUBLISHED: u8 = 1;
const SETTABLE: u8 = 2;
const GETTABLE: u8 = 4;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Expose {
    #[serde(rename = "type")]
    pub kind: String,
    pub name: String,
    pub property: String,
    pub endpoint: Option<String>,
    pub category: Option<String>,
    pub unit: Option<String>,
    pub features: Vec<Expose>,
    pub values: Vec<Value>,
    pub value_on: Value,
    pub value_off: Value,
    pub value_min: Value,
    pub value_max: Value,
    pub value_step: Value,
    access: u8,
}

impl Expose {
    /// A group exposes nothing, and takes what its members take.
    pub fn for_group(kind: &str, can: impl Fn(&str) -> bool) -> Self {
        let features = [
            ("turn_on", "state", "state"),
            ("open", "state", "state"),
            ("set_brightness", "brightness", "brightness"),
            ("set_color_temperature", "color_temp", "color_temp"),
            ("set_color", "color_xy", "color"),
            ("set_position", "position", "position"),
        ];
        let feature = |(_, name, property): (&str, &str, &str)| Self {
            name: name.to_owned(),
            property: property.to_owned(),
            values: ["OPEN", "CLOSE", "STOP"].map(Value::from).into(),
            value_on: "ON".into(),
            value_off: "OFF".into(),
            // It is not told where its covers have got to.
            access: if kind == "cover" { SETTABLE } else { PUBLISHED | SETTABLE | GETTABLE },
            ..Self::default()
        };
        let features = features.into_iter().filter(|it| can(it.0)).map(feature).collect();
        Self { kind: kind.to_owned(), features, ..Self::default() }
    }

    pub fn feature(&self, name: &str) -> Option<&Self> {
        self.features.iter().find(|feature| feature.name == name)
    }

    pub fn is_settable(&self) -> bool {
        self.access & SETTABLE != 0
    }

    pub fn is_published(&self) -> bool {
        self.access & PUBLISHED != 0
    }

    pub fn range(&self, least: f64, most: f64) -> (f64, f64) {
        (number(&self.value_min).unwrap_or(least), number(&self.value_max).unwrap_or(most))
    }

    pub fn number(&self) -> Codec {
        let (least, most) = self.range(f64::MIN, f64::MAX);
        Codec::Number(least..=most)
    }

    pub fn two_states(&self, on: &str, off: &str) -> Codec {
        Codec::names([(on, self.value_on.clone()), (off, self.value_off.clone())])
    }
}

/// A device or a group.
pub struct Node<'a> {
    base: &'a str,
    key: &'a str,
    topic: String,
    pub description: &'a str,
    pub whereabouts: Whereabouts,
}

impl<'a> Node<'a> {
    pub fn new(base: &'a str, key: &'a str, name: &str, description: &'a str) -> Self {
        let (topic, whereabouts) = (format!("{base}/{name}"), english::whereabouts(name));
        Self { base, key, topic, description, whereabouts }
    }

    /// Each with the name of its endpoint.
    pub fn entities(&self, exposes: &[Expose]) -> Vec<(Option<String>, Entity)> {
        let mut found = Vec::new();
        for expose in exposes {
            let entity = kinds::entity(self, expose).or_else(|| singles::entity(self, expose));
            found.extend(
                entity.and_then(|it| self.finished(it)).map(|it| (expose.endpoint.clone(), it)),
            );
        }
        // What a device is for goes by the device's own name, where that is one thing.
        let best = found.iter().map(|(_, entity)| entity.rank).min();
        let mut foremost = found.iter_mut().filter(|(_, entity)| Some(entity.rank) == best);
        if let (Some((_, only)), None) = (foremost.next(), foremost.next())
            && !(only.is("switch") && english::is_way_in(self.description))
            && !self.whereabouts.name.trim().is_empty()
            && self.whereabouts.area.as_ref() != Some(&self.whereabouts.name)
        {
            only.device.name = Entity::new("", "", &self.whereabouts.name).device.name;
        }
        found
    }

    pub fn scene(&self, id: u32, name: &str) -> Option<Entity> {
        let mut scene = self.entity("scene", &format!("scene_{id}"), name);
        let (topic, place) = (format!("{}/set", self.topic), Place::Key("scene_recall".to_owned()));
        scene.write(Field::State, &topic, place, Codec::names([("on", id)]));
        scene.device.aliases.push(name.to_owned());
        self.finished(scene)
    }

    /// `key` and `part` tell it from the device's other entities, in its id and in its name.
    pub fn entity(&self, domain: &str, key: &str, part: &str) -> Entity {
        let name = english::joined(&self.whereabouts.name, part);
        let mut entity = Entity::new(domain, &format!("{}_{key}", self.key), &name);
        entity.device.area.clone_from(&self.whereabouts.area);
        entity.device.floor.clone_from(&self.whereabouts.floor);
        // A motor is reported only as it moves.
        entity.always_answers = !["cover", "lock"].contains(&domain);
        entity
    }

    pub fn wire(&self, entity: &mut Entity, field: Field, expose: &Expose, codec: Codec) {
        if expose.is_settable() && entity.output(field).is_none() {
            let place = Place::Key(expose.property.clone());
            entity.write(field, &format!("{}/set", self.topic), place, codec.clone());
        }
        if expose.is_published() {
            self.read(entity, field, &expose.property, codec);
        }
        // Any answer brings all that Zigbee2MQTT remembers of the device.
        if expose.access & GETTABLE != 0 && entity.question.is_none() {
            let question = json!({ &expose.property: "" }).to_string();
            entity.question = Some((format!("{}/get", self.topic), question));
        }
    }

    pub fn read(&self, entity: &mut Entity, field: Field, property: &str, codec: Codec) {
        entity.read(field, &self.topic, Place::Key(property.to_owned()), codec);
    }

    fn finished(&self, mut entity: Entity) -> Option<Entity> {
        for topic in [format!("{}/bridge/state", self.base), format!("{}/availability", self.topic)]
        {
            entity.watch(&topic, Place::StateOrWhole, ["online".into(), "offline".into()]);
        }
        entity.finished()
    }
}

/// `l2` is "2", and `top_left` is "Top Left".
pub fn endpoint_name(expose: &Expose) -> String {
    let endpoint = expose.endpoint.as_deref().unwrap_or_default();
    english::title(
        endpoint.strip_prefix('l').filter(|it| it.parse::<u8>().is_ok()).unwrap_or(endpoint),
    )
}
