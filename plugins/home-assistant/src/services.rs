//! Which service does each action, and which entities have it.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{message, wording};

use crate::entity::Entity;

const ALWAYS: u64 = 0;
const VOLUME_SET: u64 = 4;
const VOLUME_STEP: u64 = 1 << 10;
/// Stands in for a limit that a thermostat does not give.
const MOST_DEGREES: f64 = 1_000.0;
const SWITCHED: [&str; 8] =
    ["light", "switch", "input_boolean", "fan", "script", "humidifier", "siren", "group"];

/// Domain, action, the bits of `supported_features` of which it needs one, and service. The first
/// row that fits is used.
#[rustfmt::skip]
const SERVICES: &[(&str, &str, u64, &str)] = &[
    ("scene",        "turn_on",         ALWAYS,  "turn_on"),
    ("button",       "turn_on",         ALWAYS,  "press"),
    ("input_button", "turn_on",         ALWAYS,  "press"),
    ("fan",          "set_speed",       1,       "set_percentage"),
    ("cover",        "open",            1,       "open_cover"),
    ("cover",        "close",           2,       "close_cover"),
    ("cover",        "set_position",    4,       "set_cover_position"),
    ("cover",        "stop",            8,       "stop_cover"),
    ("cover",        "open",            16,      "open_cover_tilt"),
    ("cover",        "close",           32,      "close_cover_tilt"),
    ("cover",        "stop",            64,      "stop_cover_tilt"),
    ("cover",        "set_position",    128,     "set_cover_tilt_position"),
    ("valve",        "open",            1,       "open_valve"),
    ("valve",        "close",           2,       "close_valve"),
    ("valve",        "set_position",    4,       "set_valve_position"),
    ("lock",         "lock",            ALWAYS,  "lock"),
    ("lock",         "unlock",          ALWAYS,  "unlock"),
    ("climate",      "turn_on",         256,     "turn_on"),
    ("climate",      "turn_off",        128,     "turn_off"),
    ("climate",      "set_temperature", 1 | 2,   "set_temperature"),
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
    ("vacuum",       "start",           1 << 13, "start"),
    ("vacuum",       "stop",            8,       "stop"),
    ("vacuum",       "stop",            4,       "pause"),
    ("vacuum",       "dock",            16,      "return_to_base"),
    ("lawn_mower",   "start",           1,       "start_mowing"),
    ("lawn_mower",   "stop",            2,       "pause"),
    ("lawn_mower",   "dock",            4,       "dock"),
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
        "light" => light_call(entity, action)?,
        _ => with_data(service, entity, action)?,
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

fn light_call(entity: &Entity, action: &Action) -> Result<(&'static str, Value)> {
    let data = match light::Change::of(action, Some(&entity.reading("")))? {
        light::Change::Off => return Ok(("turn_off", json!({}))),
        light::Change::On => json!({}),
        light::Change::Brightness(percent) => json!({"brightness_pct": percent}),
        light::Change::Color(tint) => json!({"hs_color": [tint.hue, tint.saturation * 100.0]}),
        light::Change::White(kelvin) => {
            let limit = |name| entity.number(name).map(|kelvin| kelvin as u32);
            if let Some((low, high)) =
                limit("min_color_temp_kelvin").zip(limit("max_color_temp_kelvin"))
            {
                light::check_kelvin(kelvin, low..=high)?;
            }
            json!({"color_temp_kelvin": kelvin})
        }
    };
    Ok(("turn_on", data))
}

fn with_data(
    service: &'static str,
    entity: &Entity,
    action: &Action,
) -> Result<(&'static str, Value)> {
    let percent = || action.number().map(|number| number.round().clamp(0.0, 100.0) as u8);
    let volume = |level: f64| ("volume_set", json!({"volume_level": level.clamp(0.0, 1.0)}));
    let data = match service {
        "set_percentage" => json!({"percentage": percent()?}),
        "set_cover_position" | "set_valve_position" => json!({"position": percent()?}),
        "set_cover_tilt_position" => json!({"tilt_position": percent()?}),
        "set_temperature" => temperature(entity, action.number()?)?,
        "volume_mute" => json!({"is_volume_muted": action.name == "mute"}),
        "volume_set" => return Ok(volume(action.number()? / 100.0)),
        "volume_up" | "volume_down" => {
            let level =
                entity.number("volume_level").filter(|_| entity.features() & VOLUME_SET != 0);
            let sign = if service == "volume_up" { 1.0 } else { -1.0 };
            match level.zip(action.value.as_f64()) {
                Some((level, step)) => return Ok(volume(level + sign * step / 100.0)),
                None => json!({}),
            }
        }
        "start" if action.value.is_string() => {
            return Err(Error::unsupported(message!("whole-home-only")));
        }
        _ => json!({}),
    };
    Ok((service, data))
}

/// A thermostat that keeps a range has it moved, so that the target is in its middle.
fn temperature(entity: &Entity, target: f64) -> Result<Value> {
    let limit = |name, otherwise: f64| {
        entity.number(name).filter(|limit| limit.abs() < MOST_DEGREES).unwrap_or(otherwise)
    };
    let (lowest, highest) = (limit("min_temp", -MOST_DEGREES), limit("max_temp", MOST_DEGREES));
    if !(lowest..=highest).contains(&target) {
        let [low, high] = [lowest, highest].map(|degrees| wording::number(degrees, 1));
        let is_known = lowest > -MOST_DEGREES && highest < MOST_DEGREES;
        return Err(Error::unsupported(if is_known {
            message!("out-of-range", low, high)
        } else {
            message!("too-far")
        }));
    }
    Ok(match entity.target_range() {
        Some((low, high)) => json!({
            "target_temp_low": (target - (high - low) / 2.0).max(lowest),
            "target_temp_high": (target + (high - low) / 2.0).min(highest),
        }),
        None => json!({"temperature": target}),
    })
}
