//! One device as Jarvis sees it, and the topics behind it. Every kind of announcement becomes this.

use std::cell::OnceCell;

use jarvis_sdk::prelude::*;

use crate::codec::{Codec, text, tidy};
use crate::{packet, template};

const LONGEST_NAME: usize = 120;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    State,
    /// One of the signs that it can be reached.
    Online(usize),
    Brightness,
    Color,
    White,
    ColorMode,
    Position,
    Tilt,
    Speed,
    Oscillating,
    Preset,
    Temperature,
    Target,
    /// Where cooling has a target of its own.
    CoolTarget,
}

/// In a home with more than Jarvis takes, the last kinds are left out first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    #[default]
    Main,
    Reading,
    Detail,
}

/// Where in a message a value is.
#[derive(Debug, Clone, PartialEq)]
pub enum Place {
    Whole,
    /// In a JSON object. Reading may go deeper, by a path such as `ENERGY/Power`.
    Key(String),
    /// Under `state` in an object, or alone.
    StateOrWhole,
    /// A template's source, and the name that it has for a value besides `value`.
    Template(String, &'static str),
}

/// A value's way from a topic, or to one.
#[derive(Debug, Clone, PartialEq)]
pub struct Wire {
    pub field: Field,
    pub topic: String,
    pub place: Place,
    pub codec: Codec,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Entity {
    pub device: Device,
    pub rank: Rank,
    /// Of two that read one field from a message, the later counts.
    pub inputs: Vec<Wire>,
    /// In the order in which they are sent.
    pub outputs: Vec<Wire>,
    /// Attributes that never change, such as `unit`.
    pub facts: Vec<(&'static str, Value)>,
    /// A topic and a message that have it report its state.
    pub question: Option<(String, String)>,
    /// It reports after each command, even one that changed nothing.
    pub always_answers: bool,
    /// One sign of being online is enough.
    pub is_online_by_any: bool,
    /// It is switched on by being given a brightness.
    pub lights_by_brightness: bool,
    /// The state that it takes when it has been silent for so long.
    pub fades: Option<(Duration, &'static str)>,
}

impl Entity {
    pub fn new(domain: &str, key: &str, name: &str) -> Self {
        let words = key.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty());
        let slug = words.collect::<Vec<_>>().join("_").to_lowercase();
        let id = format!("{domain}.{slug:.LONGEST_NAME$}");
        let name = name.replace(char::is_control, " ");
        let name = if name.trim().is_empty() { &id } else { name.trim() };
        Self {
            device: Device::new(&id, format!("{name:.LONGEST_NAME$}"), domain),
            ..Self::default()
        }
    }

    pub fn read(&mut self, field: Field, topic: &str, place: Place, codec: Codec) {
        self.inputs.extend(wire(field, topic, place, codec));
    }

    pub fn write(&mut self, field: Field, topic: &str, place: Place, codec: Codec) {
        self.outputs.extend(wire(field, topic, place, codec));
    }

    /// Adds a sign of whether it can be reached.
    pub fn watch(&mut self, topic: &str, place: Place, [online, offline]: [Value; 2]) {
        let field = Field::Online(self.inputs.len());
        self.read(field, topic, place, Codec::names([(true, online), (false, offline)]));
    }

    pub fn reads(&self, field: Field) -> bool {
        self.inputs.iter().any(|input| input.field == field)
    }

    pub fn output(&self, field: Field) -> Option<&Wire> {
        self.outputs.iter().find(|output| output.field == field)
    }

    /// The values that a field can be set to, where it has a list.
    pub fn choices(&self, field: Field) -> impl Iterator<Item = &Value> {
        let pairs = match self.output(field).map(|output| &output.codec) {
            Some(Codec::Names(pairs)) => &pairs[..],
            _ => &[],
        };
        pairs.iter().map(|(ours, _)| ours)
    }

    pub fn is(&self, domain: &str) -> bool {
        self.device.domain == domain
    }

    /// Works out its actions and facts from its wires. `None` if it can neither be read nor driven.
    pub fn finished(mut self) -> Option<Self> {
        let actions = crate::actions::of(&self);
        let is_read = self.inputs.iter().any(|it| !matches!(it.field, Field::Online(_)));
        let lists = match self.device.domain.as_str() {
            "climate" | "water_heater" => {
                &[("modes", Field::State), ("presets", Field::Preset)][..]
            }
            "select" => &[("options", Field::State)],
            _ => &[("presets", Field::Preset)],
        };
        for &(fact, field) in lists {
            let choices: Vec<Value> = self.choices(field).cloned().collect();
            self.facts.extend((!choices.is_empty()).then(|| (fact, choices.into())));
        }
        let speeds = match self.output(Field::Speed).map(|output| &output.codec) {
            Some(Codec::Percent(zero, full)) => full - zero,
            Some(Codec::Steps(steps)) => steps.len() as f64,
            _ => 0.0,
        };
        self.facts.extend((speeds >= 1.0).then(|| ("speed_step", tidy((100.0 / speeds).max(1.0)))));
        self.facts.retain(|(_, value)| !value.is_null());
        self.question.take_if(|(topic, _)| !packet::is_topic(topic));
        let is_useful = is_read || !actions.is_empty();
        is_useful.then(|| Self { device: self.device.with_actions(actions), ..self })
    }
}

fn wire(field: Field, topic: &str, place: Place, codec: Codec) -> Option<Wire> {
    packet::is_topic(topic).then(|| Wire { field, topic: topic.to_owned(), place, codec })
}

/// A message, parsed at most once for all who read it.
pub struct Report<'a> {
    pub text: &'a str,
    json: OnceCell<Value>,
}

impl<'a> Report<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, json: OnceCell::new() }
    }

    pub fn json(&self) -> &Value {
        self.json.get_or_init(|| serde_json::from_str(self.text).unwrap_or_default())
    }
}

impl Wire {
    pub fn value_in(&self, report: &Report) -> Option<Value> {
        match &self.place {
            Place::Key(path) => {
                self.codec.decode(path.split('/').try_fold(report.json(), |it, key| it.get(key))?)
            }
            Place::StateOrWhole if report.json().is_object() => {
                self.codec.decode(&report.json()["state"])
            }
            Place::Whole | Place::StateOrWhole => self.codec.decode(&report.text.into()),
            Place::Template(source, _) => {
                self.codec.decode(&template::read(source, report)?.into())
            }
        }
    }

    /// An object, if the value has a key: those for one topic can go in one message.
    pub fn message_for(&self, ours: &Value) -> Result<Value> {
        let theirs = self.codec.encode(ours)?;
        Ok(match &self.place {
            Place::Key(key) => json!({ key: theirs }),
            Place::Whole | Place::StateOrWhole => text(&theirs).into(),
            Place::Template(source, name) => template::write(source, name, ours, &theirs)?.into(),
        })
    }
}
