//! The sensitive values that an instance has read, so that it cannot let them slip by mistake.

use jarvis_types::{SettingSpec, SettingType};
use serde_json::{Map, Value};

use super::scrub::{Pattern, scrub_text};

const HIDDEN: &str = "[hidden]";
/// A driver that renews a token for months would otherwise gather them without end.
const REMEMBERED: usize = 32;

#[derive(Default)]
pub struct Sensitive {
    values: Vec<String>,
    patterns: Vec<Pattern>,
}

impl Sensitive {
    pub fn note(&mut self, spec: &SettingSpec, value: Option<&str>) {
        // What the manifest itself shows is no secret, and is often an everyday word.
        let is_public = spec.kind == SettingType::Bool
            || !spec.choices.is_empty()
            || spec.default.as_deref() == value;
        let Some(value) = value.filter(|_| spec.is_sensitive() && !is_public) else { return };
        let known = self.values.iter().position(|known| known == value);
        if let Some(stale) = known.or((self.values.len() == REMEMBERED).then_some(0)) {
            self.values.remove(stale);
            self.patterns.remove(stale);
        }
        self.values.push(value.to_owned());
        self.patterns.push(Pattern::new(value, HIDDEN.to_owned()));
    }

    pub fn hide(&self, text: &str) -> String {
        scrub_text(&self.patterns, text)
    }

    pub fn hide_in_json(&self, json: Value) -> Value {
        match json {
            _ if self.values.is_empty() => json,
            Value::String(text) => self.hide(&text).into(),
            Value::Number(number) if self.hide(&number.to_string()) == HIDDEN => HIDDEN.into(),
            Value::Array(items) => items.into_iter().map(|item| self.hide_in_json(item)).collect(),
            Value::Object(object) => self.hide_in_object(object).into(),
            _ => json,
        }
    }

    pub fn hide_in_object(&self, object: Map<String, Value>) -> Map<String, Value> {
        object.into_iter().map(|(key, value)| (self.hide(&key), self.hide_in_json(value))).collect()
    }
}
