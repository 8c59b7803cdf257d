//! Joins the states and the registries into the home's devices.

use std::collections::BTreeMap;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::entity::Entity;
use crate::exposure::Exposure;
use crate::services;
use crate::session::Session;

/// Things that can only be asked about. Lists, calendars and forecasts are not devices.
const READ_ONLY: [&str; 4] = ["sensor", "binary_sensor", "person", "event"];
/// Keeps each answer well below the sandbox's limit for a message.
const ENTRIES_AT_ONCE: usize = 500;
/// These are never exposed, but the host needs their rooms for the commands that they pass on.
pub const SATELLITE: &str = "assist_satellite";

/// Unlike the registry's plain list, this gives the aliases.
pub fn entries_of(ids: &[&str]) -> Value {
    json!({"type": "config/entity_registry/get_entries", "entity_ids": ids})
}

pub fn list(session: &mut Session, deadline: Deadline) -> Result<Vec<Device>> {
    if !session.read_config(deadline)? {
        return Err(Error::unreachable(message!("starting")));
    }
    let exposure = Exposure::read(session, deadline)?;
    let registries = Registries::read(session, deadline)?;
    let mut devices = Vec::new();
    for entities in entities(session, deadline)?.chunks(ENTRIES_AT_ONCE) {
        let ids: Vec<&str> = entities.iter().map(|entity| entity.id.as_str()).collect();
        let entries = session.ask(entries_of(&ids), deadline)?;
        for entity in entities {
            let entry = &entries[&entity.id];
            if exposure.covers(entity, entry) || entity.domain() == SATELLITE {
                let mut device = registries.describe(entity, entry);
                device.details["device_id"] = entry["device_id"].clone();
                devices.push(device);
            }
        }
    }
    if devices.is_empty() {
        log::warn(
            "Home Assistant exposes nothing. Choose there, under Settings, Voice assistants.",
        );
    }
    devices.sort_by(|one, other| one.id.cmp(&other.id));
    Ok(devices)
}

fn entities(session: &mut Session, deadline: Deadline) -> Result<Vec<Entity>> {
    let states = session.ask(json!({"type": "get_states"}), deadline)?;
    let states = states.as_array().with_context(|| message!("garbled-states"))?;
    let entity = |state: &Value| {
        let id = state["entity_id"].as_str().filter(|id| id.contains('.'))?;
        Some(Entity::new(id, &state["state"], &state["attributes"]))
    };
    let is_device =
        |entity: &Entity| READ_ONLY.contains(&entity.domain()) || services::drives(entity.domain());
    let is_wanted = |entity: &Entity| is_device(entity) || entity.domain() == SATELLITE;
    Ok(states.iter().filter_map(entity).filter(is_wanted).collect())
}

struct Registries {
    devices: Value,
    areas: Value,
    floors: Value,
    /// By sensor, the area whose temperature or humidity it gives.
    measured: BTreeMap<String, String>,
}

impl Registries {
    fn read(session: &mut Session, deadline: Deadline) -> Result<Self> {
        let list = |name: &str| json!({"type": format!("config/{name}_registry/list")});
        let areas = by_key("area_id", session.ask(list("area"), deadline)?);
        let measured = areas.as_object().into_iter().flatten().flat_map(|(id, area)| {
            let sensors =
                ["temperature_entity_id", "humidity_entity_id"].map(|it| area[it].as_str());
            sensors.into_iter().flatten().map(|sensor| (sensor.to_owned(), id.clone()))
        });
        Ok(Self {
            measured: measured.collect(),
            devices: by_key("id", session.ask(list("device"), deadline)?),
            areas,
            floors: by_key("floor_id", session.ask_if_able(list("floor"), deadline)?),
        })
    }

    fn describe(&self, entity: &Entity, entry: &Value) -> Device {
        let key = |id: &Value| id.as_str().unwrap_or_default().to_owned();
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let hardware = &self.devices[key(&entry["device_id"])];
        // One outlet of a power strip is a child of the strip.
        let parent = &self.devices[key(&hardware["parent_device_id"])];
        let measured = self.measured.get(&entity.id).map(|area| &self.areas[area]);
        let placed = [entry, hardware, parent].into_iter().find(|it| it["area_id"].is_string());
        let area = placed.map(|it| &self.areas[key(&it["area_id"])]).or(measured);
        let area = area.unwrap_or(&Value::Null);
        let floor = &self.floors[key(&area["floor_id"])];

        // As in Home Assistant, a child with a name or a place of its own needs no parent's name.
        let is_dependent =
            [&entry["name"], &entry["area_id"], &hardware["area_id"]].iter().all(|it| it.is_null());
        let parent_name = parent["name_by_user"].as_str().or(parent["name"].as_str());
        let name = name(entity, parent_name.filter(|_| is_dependent));
        let domain = match entity.domain() {
            "input_select" => "select",
            "input_number" => "number",
            domain => domain,
        };
        let mut device = Device::new(&entity.id, name, domain);
        device.class = text(entity.attribute("device_class"));
        (device.area, device.floor) = (text(&area["name"]), text(&floor["name"]));
        device.aliases =
            entry["aliases"].as_array().into_iter().flatten().filter_map(text).collect();
        let made = if parent.is_object() { parent } else { hardware };
        let aliases = |place: &Value| Some((text(&place["name"])?, place["aliases"].clone()));
        let aliases: Map<_, _> = [area, floor].into_iter().filter_map(aliases).collect();
        device.details = json!({
            "manufacturer": made["manufacturer"],
            "model": made["model"],
            "members": entity.members(),
            "speaks_for": measured.map(|area| &area["name"]),
            "place_aliases": aliases,
        });
        device.with_actions(services::actions(entity))
    }
}

fn name(entity: &Entity, parent: Option<&str>) -> String {
    let from_id = entity.id.rsplit('.').next().unwrap_or_default().replace('_', " ");
    let names = [entity.text("friendly_name").unwrap_or_default(), &from_id];
    let name = names.into_iter().find(|name| !name.trim().is_empty()).unwrap_or(&entity.id);
    match parent.filter(|parent| !name.starts_with(parent)) {
        Some(parent) => format!("{parent} {name}"),
        None => name.to_owned(),
    }
}

fn by_key(key: &str, list: Value) -> Value {
    let Value::Array(items) = list else { return Value::Null };
    let keyed = |item: Value| Some((item[key].as_str()?.to_owned(), item));
    Value::Object(items.into_iter().filter_map(keyed).collect())
}
