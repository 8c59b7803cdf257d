//! What has been heard of one device.

use jarvis_sdk::prelude::*;

use crate::codec::{number, text};
use crate::entity::{Entity, Field, Report};

const ATTRIBUTES: [(&str, Field); 9] = [
    ("brightness", Field::Brightness),
    ("color", Field::Color),
    ("color_temperature", Field::White),
    ("position", Field::Position),
    ("tilt", Field::Tilt),
    ("speed", Field::Speed),
    ("oscillating", Field::Oscillating),
    ("preset", Field::Preset),
    ("temperature", Field::Temperature),
];

pub struct Tracked {
    pub entity: Entity,
    values: Vec<(Field, Value)>,
}

impl Tracked {
    pub fn new(entity: Entity) -> Self {
        Self { entity, values: Vec::new() }
    }

    /// Its signs of being online are numbered afresh, so those are not kept.
    pub fn rewire(&mut self, entity: Entity) {
        self.values.retain(|(field, _)| !matches!(field, Field::Online(_)) && entity.reads(*field));
        self.entity = entity;
    }

    pub fn forget(&mut self) {
        self.values.clear();
    }

    pub fn get(&self, field: Field) -> Option<&Value> {
        self.values.iter().find(|(it, _)| *it == field).map(|(_, value)| value)
    }

    pub fn has(&self, field: Field, value: &str) -> bool {
        self.get(field).is_some_and(|own| own == value)
    }

    /// Says whether that changed it.
    pub fn set(&mut self, field: Field, value: Value) -> bool {
        let is_new = self.get(field) != Some(&value);
        self.values.retain(|(it, _)| *it != field);
        self.values.push((field, value));
        is_new
    }

    /// Gives the fields that the message held, and whether any of them changed.
    pub fn hear(&mut self, topic: &str, report: &Report) -> (Vec<Field>, bool) {
        let inputs = self.entity.inputs.iter().rev().filter(|input| input.topic == topic);
        let heard: Vec<_> =
            inputs.filter_map(|it| Some((it.field, it.value_in(report)?))).collect();
        let (mut fields, mut has_changed) = (Vec::new(), false);
        for (field, value) in heard {
            if !fields.contains(&field) {
                fields.push(field);
                has_changed |= self.set(field, value);
            }
        }
        (fields, has_changed)
    }

    pub fn is_known(&self) -> bool {
        self.values.iter().any(|(field, _)| !matches!(field, Field::Online(_)))
    }

    /// A sign that has not been given counts for nothing: many homes publish none.
    pub fn is_offline(&self) -> bool {
        let signs = self.values.iter().filter(|(field, _)| matches!(field, Field::Online(_)));
        let says = |online: bool| signs.clone().any(|(_, value)| *value == online);
        says(false) && !(self.entity.is_online_by_any && says(true))
    }

    /// The target that counts in the present mode.
    pub fn target(&self) -> Field {
        let cools = self.has(Field::State, "cool") || self.entity.output(Field::Target).is_none();
        match cools && self.entity.output(Field::CoolTarget).is_some() {
            true => Field::CoolTarget,
            false => Field::Target,
        }
    }

    pub fn state(&self) -> DeviceState {
        if self.is_offline() || self.has(Field::State, "unavailable") {
            return DeviceState::new("unavailable");
        }
        let mut state = DeviceState::new(self.word());
        let shows_color = match self.get(Field::ColorMode) {
            Some(mode) => mode != "color_temp" && mode != "white",
            None => self.get(Field::Color).is_some_and(|color| color != "white"),
        };
        let is_dark = state.state == "off";
        let is_shown = |field| match field {
            Field::Brightness | Field::Speed => !is_dark,
            Field::Color => !is_dark && shows_color,
            Field::White => !is_dark && !shows_color,
            _ => true,
        };
        let fields = ATTRIBUTES.into_iter().chain([("target_temperature", self.target())]);
        let shown = fields.filter(|(_, field)| is_shown(*field));
        let values = shown.filter_map(|(name, field)| Some((name, self.get(field)?.clone())));
        let all = values.chain(self.entity.facts.iter().cloned());
        state.attributes = all.map(|(name, value)| (name.to_owned(), value)).collect();
        state
    }

    fn word(&self) -> String {
        let amount = |field| self.get(field).and_then(number);
        let word = self.get(Field::State).map(text);
        match (word.as_deref(), amount(Field::Position)) {
            (Some(moving @ ("opening" | "closing")), _) => moving,
            (_, Some(0.0)) => "closed",
            (_, Some(_)) => "open",
            (Some("stopped"), _) if self.entity.is("cover") => "open",
            (Some(word), _) => word,
            _ if self.entity.reads(Field::State) || !self.is_known() => "unknown",
            // A thermostat without modes is always at work.
            _ if self.entity.is("climate") && self.target() == Field::CoolTarget => "cool",
            _ if self.entity.is("climate") => "heat",
            _ => match amount(Field::Brightness).or(amount(Field::Speed)) {
                Some(0.0) => "off",
                Some(_) => "on",
                None => "unknown",
            },
        }
        .to_owned()
    }
}
