//! A discovery message, whose keys may be abbreviated and whose topics may start or end with `~`.

use jarvis_sdk::prelude::*;

use crate::codec::{Codec, Space, number};
use crate::entity::{Entity, Field, Place};

/// How the keys that are read here are abbreviated: as a whole, or else word by word.
#[rustfmt::skip]
const SHORT: &[(&str, &str)] = &[
    ("color_mode_state_topic", "clrm_stat_t"), ("color_mode_value_template", "clrm_val_tpl"),
    ("enabled_by_default", "en"), ("supported_features", "sup_feat"), ("reports_position", "pos"),
    ("state_jammed", "stat_jam"), ("suggested_area", "sa"),
    ("supported_color_modes", "sup_clrm"), ("color_temp_kelvin", "clr_temp_k"),
    ("payload_return_to_base", "pl_ret"), ("code_disarm_required", "cod_dis_req"),
    ("after", "aft"), ("availability", "avty"), ("available", "avail"), ("brightness", "bri"),
    ("category", "cat"), ("class", "cla"), ("close", "cls"), ("closed", "clsd"), ("code", "cod"),
    ("color", "clr"), ("command", "cmd"), ("components", "cmps"), ("current", "curr"),
    ("delay", "dly"), ("device", "dev"), ("discovery", "discvry"), ("entity", "ent"),
    ("expire", "exp"), ("format", "form"), ("high", "hi"), ("kelvin", "k"), ("low", "lo"), ("measurement", "meas"),
    ("migrate", "migr"), ("mireds", "mirs"), ("night", "nite"), ("options", "ops"),
    ("oscillation", "osc"), ("payload", "pl"), ("percentage", "pct"), ("platform", "p"),
    ("position", "pos"), ("preset", "pr"), ("press", "prs"), ("range", "rng"), ("required", "req"),
    ("scale", "scl"), ("speed", "spd"), ("start", "strt"), ("state", "stat"),
    ("temperature", "temp"), ("template", "tpl"), ("topic", "t"), ("unique", "uniq"),
    ("unlock", "unlk"), ("value", "val"),
];
/// What a device's components take from it.
#[rustfmt::skip]
const SHARED: [&str; 10] = [
    "~", "device", "availability", "availability_mode", "availability_template", "state_topic",
    "availability_topic", "command_topic", "payload_available", "payload_not_available",
];

pub struct Config(Map<String, Value>);

fn short(key: &str) -> String {
    let shorten = |long| SHORT.iter().find(|it| it.0 == long).map(|it| it.1);
    let by_word =
        || key.split('_').map(|it| shorten(it).unwrap_or(it)).collect::<Vec<_>>().join("_");
    shorten(key).map_or_else(by_word, Into::into)
}

impl Config {
    pub fn new(members: Map<String, Value>) -> Self {
        Self(members.into_iter().map(|(key, value)| (short(&key), value)).collect())
    }

    pub fn of(value: &Value) -> Self {
        Self::new(value.as_object().cloned().unwrap_or_default())
    }

    pub fn components(&self) -> impl Iterator<Item = (&String, Self)> {
        self.get("components").as_object().into_iter().flatten().map(|(key, component)| {
            let mut component = Self::of(component);
            for key in SHARED.into_iter().filter(|key| self.has(key)) {
                component.0.entry(short(key)).or_insert_with(|| self.get(key).clone());
            }
            (key, component)
        })
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.contains_key(&short(key))
    }

    pub fn get(&self, key: &str) -> &Value {
        self.0.get(&short(key)).unwrap_or(&Value::Null)
    }

    pub fn inner(&self, key: &str) -> Self {
        Self::of(self.get(key))
    }

    /// The default is only for a key that is left out: `null` means that there is none.
    pub fn or(&self, key: &str, default: impl Into<Value>) -> Value {
        self.0.get(&short(key)).cloned().unwrap_or_else(|| default.into())
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.get(key).as_str().filter(|text| !text.is_empty())
    }

    pub fn number(&self, key: &str, default: f64) -> f64 {
        number(self.get(key)).unwrap_or(default)
    }

    pub fn list(&self, key: &str) -> &[Value] {
        self.get(key).as_array().map_or(&[], Vec::as_slice)
    }

    /// Each is Jarvis's value, the key of the device's, and its default.
    pub fn names<O: Into<Value> + Copy>(&self, names: &[(O, &str, &str)]) -> Codec {
        let pairs = names.iter().map(|(ours, key, default)| (*ours, self.or(key, *default)));
        Codec::names(pairs.filter(|(_, theirs)| !theirs.is_null()))
    }

    pub fn expanded(&self, topic: &str) -> String {
        match (self.text("~"), topic.strip_prefix('~'), topic.strip_suffix('~')) {
            (Some(base), Some(rest), _) => format!("{base}{rest}"),
            (Some(base), _, Some(start)) => format!("{start}{base}"),
            _ => topic.to_owned(),
        }
    }

    /// Empty if there is none.
    pub fn topic(&self, key: &str) -> String {
        self.expanded(self.text(key).unwrap_or_default())
    }

    pub fn place(&self, template: &str, name: &'static str) -> Place {
        self.text(template).map_or(Place::Whole, |source| Place::Template(source.to_owned(), name))
    }

    pub fn read(
        &self,
        entity: &mut Entity,
        field: Field,
        [topic, template]: [&str; 2],
        codec: Codec,
    ) {
        entity.read(field, &self.topic(topic), self.place(template, "value"), codec);
    }

    pub fn write(
        &self,
        entity: &mut Entity,
        field: Field,
        [topic, template]: [&str; 2],
        codec: Codec,
    ) {
        let name = match (field, &codec) {
            (_, Codec::Color(space, _)) => match space {
                Space::Rgb => "red,green,blue",
                Space::Hs => "hue,sat",
                Space::Xy => "x,y",
            },
            (Field::Position, _) => "position",
            (Field::Tilt, _) => "tilt_position",
            _ => "action",
        };
        entity.write(field, &self.topic(topic), self.place(template, name), codec);
    }

    /// For a value whose four keys all start with `stem`.
    pub fn wire(&self, entity: &mut Entity, field: Field, stem: &str, codec: Codec) {
        let key = |rest: &str| format!("{stem}_{rest}");
        let template =
            if self.has(&key("state_template")) { "state_template" } else { "value_template" };
        self.read(entity, field, [&key("state_topic"), &key(template)], codec.clone());
        self.write(entity, field, [&key("command_topic"), &key("command_template")], codec);
    }
}
