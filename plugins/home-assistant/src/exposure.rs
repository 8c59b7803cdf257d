//! Which entities Home Assistant exposes to voice, under Settings, Voice assistants.

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::prelude::*;

use crate::entity::Entity;
use crate::session::Session;

/// Home Assistant's name for Assist, its own voice assistant.
const ASSISTANT: &str = "conversation";

/// What an entity's registry entry says. Any user may read that.
pub fn chosen(entry: &Value) -> Option<bool> {
    entry["options"][ASSISTANT]["should_expose"].as_bool()
}

pub struct Exposure {
    /// Only administrators get it. It alone covers entities that are not in the registry.
    list: Value,
    /// Later versions leave out what is not exposed, so absence may be a refusal.
    lists_refusals: bool,
    exposes_new: bool,
    version: (u32, u32),
}

impl Exposure {
    pub fn read(session: &mut Session, deadline: Deadline) -> Result<Self> {
        let list = json!({"type": "homeassistant/expose_entity/list"});
        let list = session.ask_if_able(list, deadline)?["exposed_entities"].clone();
        let new = json!({"type": "homeassistant/expose_new_entities/get", "assistant": ASSISTANT});
        let exposes_new = session.ask_if_able(new, deadline)?["expose_new"] == true;
        let mut listed = list.as_object().into_iter().flatten().map(|(_, choices)| choices);
        let lists_refusals = listed.any(|choices| {
            choices.as_object().into_iter().flatten().all(|(_, is_exposed)| is_exposed == false)
        });
        Ok(Self { list, lists_refusals, exposes_new, version: session.version })
    }

    pub fn covers(&self, entity: &Entity, entry: &Value) -> bool {
        let choice = chosen(entry).or(self.list[&entity.id][ASSISTANT].as_bool());
        choice.unwrap_or_else(|| {
            self.exposes_new
                && (entry.is_object() || self.lists_refusals)
                && entry["entity_category"].is_null()
                && entry["hidden_by"].is_null()
                && self.is_usual(entity)
        })
    }

    /// Home Assistant records a choice only once Assist has looked at the entity. Until then its
    /// defaults hold.
    fn is_usual(&self, entity: &Entity) -> bool {
        let class = entity.text("device_class").unwrap_or_default();
        let is_among = |classes: &str| classes.split_whitespace().any(|usual| usual == class);
        match entity.domain() {
            "light" | "switch" | "fan" | "cover" | "climate" | "humidifier" | "water_heater"
            | "vacuum" | "scene" => true,
            "lock" | "script" => self.version <= (2024, 3),
            "media_player" => self.version >= (2025, 1),
            "binary_sensor" => is_among("door garage_door window opening lock motion presence"),
            "sensor" => is_among(
                "temperature humidity aqi pm10 pm25 carbon_monoxide carbon_dioxide \
                 volatile_organic_compounds",
            ),
            _ => false,
        }
    }
}
