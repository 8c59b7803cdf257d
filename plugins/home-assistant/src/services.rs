//! Which service does each action, and which entities have it.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::entity::Entity;
use crate::service_data;

const ALWAYS: u64 = 0;
pub const VOLUME_SET: u64 = 4;
const VOLUME_STEP: u64 = 1 << 10;
const SWITCHED: [&str; 10] = [
    "light",
    "switch",
    "input_boolean",
    "fan",
    "script",
    "humidifier",
    "siren",
    "group",
    "automation",
    "remote",
];

/// Domain, action, the bits of `supported_features` of which it needs one, and service. The first
/// row that fits is used.
#[rustfmt::skip]
const SERVICES: &[(&str, &str, u64, &str)] = &[
    ("scene",        "turn_on",         ALWAYS,  "turn_on"),
    ("button",       "turn_on",         ALWAYS,  "press"),
    ("input_button", "turn_on",         ALWAYS,  "press"),
    ("fan",          "set_speed",       1,       "set_percentage"),
    ("fan",          "oscillate",       2,       "oscillate"),
    ("fan",          "set_preset",      8,       "set_preset_mode"),
    ("humidifier",   "set_preset",      1,       "set_mode"),
    ("cover",        "open",            1,       "open_cover"),
    ("cover",        "close",           2,       "close_cover"),
    ("cover",        "set_position",    4,       "set_cover_position"),
    ("cover",        "stop",            8,       "stop_cover"),
    ("cover",        "open",            16,      "open_cover_tilt"),
    ("cover",        "close",           32,      "close_cover_tilt"),
    ("cover",        "stop",            64,      "stop_cover_tilt"),
    ("cover",        "set_position",    128,     "set_cover_tilt_position"),
    ("cover",        "set_tilt",        128,     "set_cover_tilt_position"),
    ("cover",        "set_tilt",        16,      "open_cover_tilt"),
    ("valve",        "open",            1,       "open_valve"),
    ("valve",        "close",           2,       "close_valve"),
    ("valve",        "set_position",    4,       "set_valve_position"),
    ("lock",         "lock",            ALWAYS,  "lock"),
    ("lock",         "unlock",          ALWAYS,  "unlock"),
    ("climate",      "turn_on",         256,     "turn_on"),
    ("climate",      "turn_off",        128,     "turn_off"),
    ("climate",      "set_temperature", 1 | 2,   "set_temperature"),
    ("climate",      "set_mode",        ALWAYS,  "set_hvac_mode"),
    ("climate",      "set_preset",      16,      "set_preset_mode"),
    ("water_heater", "set_temperature", 1,       "set_temperature"),
    ("water_heater", "set_mode",        2,       "set_operation_mode"),
    ("water_heater", "turn_on",         8,       "turn_on"),
    ("water_heater", "turn_off",        8,       "turn_off"),
    ("select",       "set_option",      ALWAYS,  "select_option"),
    ("input_select", "set_option",      ALWAYS,  "select_option"),
    ("number",       "set_value",       ALWAYS,  "set_value"),
    ("input_number", "set_value",       ALWAYS,  "set_value"),
    ("media_player", "turn_on",         128,     "turn_on"),
    ("media_player", "turn_off",        256,     "turn_off"),
    ("media_player", "set_volume",      VOLUME_SET,               "volume_set"),
    ("media_player", "volume_up",       VOLUME_SET | VOLUME_STEP, "volume_up"),
    ("media_player", "volume_down",     VOLUME_SET | VOLUME_STEP, "volume_down"),
    ("media_player", "mute",            8,       "volume_mute"),
    ("media_player", "unmute",          8,       "volume_mute"),
    ("media_player", "play",            1 << 14, "media_play"),
    ("media_player", "pause",           1,       "media_pause"),
    ("media_player", "pause",           1 << 12, "media_stop"),
    ("media_player", "next",            32,      "media_next_track"),
    ("media_player", "previous",        16,      "media_previous_track"),
    ("media_player", "set_source",      1 << 11, "select_source"),
    ("media_player", "seek",            2,       "media_seek"),
    ("media_player", "skip",            2,       "media_seek"),
    ("vacuum",       "start",           1 << 13, "start"),
    ("vacuum",       "stop",            8,       "stop"),
    ("vacuum",       "stop",            4,       "pause"),
    ("vacuum",       "dock",            16,      "return_to_base"),
    ("lawn_mower",   "start",           1,       "start_mowing"),
    ("lawn_mower",   "stop",            2,       "pause"),
    ("lawn_mower",   "dock",            4,       "dock"),
    ("alarm_control_panel", "arm_home",  1,      "alarm_arm_home"),
    ("alarm_control_panel", "arm_away",  2,      "alarm_arm_away"),
    ("alarm_control_panel", "arm_night", 4,      "alarm_arm_night"),
    ("alarm_control_panel", "disarm",    ALWAYS, "alarm_disarm"),
];

pub fn drives(domain: &str) -> bool {
    SWITCHED.contains(&domain) || SERVICES.iter().any(|(driven, ..)| *driven == domain)
}

pub fn actions(entity: &Entity) -> Vec<String> {
    let mut actions: Vec<String> = Vec::new();
    for (action, _) in abilities(entity) {
        if actions.iter().all(|known| known != action) {
            actions.push(action.to_owned());
        }
    }
    actions
}

/// Each action with its service.
fn abilities(entity: &Entity) -> Vec<(&'static str, &'static str)> {
    let mut abilities = Vec::new();
    if SWITCHED.contains(&entity.domain()) {
        abilities.extend([("turn_on", "turn_on"), ("turn_off", "turn_off")]);
    }
    if entity.domain() == "light" {
        let modes = entity.attribute("supported_color_modes").as_array();
        let has =
            |wanted: &[&str]| wanted.iter().any(|w| modes.is_some_and(|m| m.contains(&json!(w))));
        let colors = has(&["hs", "xy", "rgb", "rgbw", "rgbww"]);
        // Home Assistant mixes a white from colours where it has to.
        let whites = colors || has(&["color_temp"]);
        let actions = light::actions(whites || has(&["brightness"]), colors, whites);
        abilities.extend(actions.into_iter().map(|action| (action, "turn_on")));
    }
    for &(domain, action, bits, service) in SERVICES {
        if domain == entity.domain() && (bits == ALWAYS || entity.features() & bits != 0) {
            abilities.push((action, service));
        }
    }
    abilities
}

/// The command that makes the entity do the action.
pub fn call(entity: &Entity, action: &Action) -> Result<Value> {
    // Home Assistant would skip it, and report success.
    if entity.state == "unavailable" {
        return Err(Error::unreachable(message!("no-contact")));
    }
    let ability = abilities(entity).into_iter().find(|(name, _)| *name == action.name);
    let (_, service) = ability.ok_or_else(|| Error::unsupported(message!("cannot")))?;
    let (service, data) = match entity.domain() {
        "light" => service_data::for_light(entity, action)?,
        _ => service_data::for_other(service, entity, action)?,
    };
    // A group has no services of its own for this.
    let domain = if entity.domain() == "group" { "homeassistant" } else { entity.domain() };
    Ok(json!({
        "type": "call_service",
        "domain": domain,
        "service": service,
        "service_data": data,
        "target": {"entity_id": entity.id},
    }))
}
