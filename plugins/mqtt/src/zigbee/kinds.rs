//! The exposes that are a whole kind of device: a light, a switch, a cover, a lock, a fan, a thermostat.

use super::exposes::{Expose, Node, endpoint_name};
use crate::codec::{Codec, Space, text};
use crate::english;
use crate::entity::{Entity, Field};

/// Switches and locks that are a device's settings.
const SETTINGS: [&str; 6] =
    ["child_lock", "window_detection", "valve_detection", "auto_lock", "away_mode", "led"];

pub fn entity(node: &Node, expose: &Expose) -> Option<Entity> {
    let (kind, state) = (expose.kind.as_str(), expose.feature("state"));
    let property = state.map_or("", |state| &state.property);
    if !["light", "switch", "cover", "lock", "fan", "climate"].contains(&kind)
        || expose.category.is_some()
        || SETTINGS.iter().any(|setting| property.starts_with(setting))
    {
        return None;
    }
    let endpoint = expose.endpoint.as_deref().unwrap_or_default();
    let (key, part) = match kind {
        "switch" if !property.starts_with("state") => (property, english::title(property)),
        // A ceiling fan's light has the device's name.
        "fan" if endpoint.is_empty() => ("", "Fan".to_owned()),
        _ => (endpoint, endpoint_name(expose)),
    };
    let mut entity = node.entity(kind, key, &part);
    for feature in &expose.features {
        for (field, codec) in meanings(kind, feature) {
            node.wire(&mut entity, field, feature, codec);
        }
    }
    match kind {
        "light" if entity.reads(Field::Color) && entity.reads(Field::White) => {
            let property = format!("color_mode_{endpoint}");
            node.read(&mut entity, Field::ColorMode, property.trim_end_matches('_'), Codec::Text);
        }
        "cover" => {
            entity.device.class =
                english::cover(&entity.device.name, node.description).map(Into::into);
        }
        "climate" => {
            let unit = expose.features.iter().find(|it| it.name.ends_with("setpoint"));
            entity.facts.push(("unit", unit.and_then(|it| it.unit.clone()).into()));
        }
        _ => {}
    }
    Some(entity)
}

fn meanings(kind: &str, feature: &Expose) -> Vec<(Field, Codec)> {
    let percent = |most| Codec::Percent(0.0, feature.range(0.0, most).1);
    let among = |names: &[(&str, &str)]| {
        let own = |name: &str| feature.values.iter().find(|it| text(it).eq_ignore_ascii_case(name));
        Codec::names(names.iter().filter_map(|(ours, theirs)| Some((*ours, own(theirs)?.clone()))))
    };
    vec![match (kind, feature.name.as_str()) {
        ("light" | "switch" | "fan", "state") => (Field::State, feature.two_states("on", "off")),
        ("light", "brightness") => (Field::Brightness, percent(254.0)),
        ("light", "color_temp") => {
            let (least, most) = feature.range(150.0, 500.0);
            (Field::White, Codec::mireds(least, most))
        }
        ("light", "color_xy") => (Field::Color, Codec::Color(Space::Xy, &["x", "y"])),
        ("light", "color_hs") => (Field::Color, Codec::Color(Space::Hs, &["hue", "saturation"])),
        ("cover", "state") => {
            (Field::State, among(&[("open", "open"), ("closed", "close"), ("stopped", "stop")]))
        }
        ("cover", "position") => (Field::Position, percent(100.0)),
        ("cover", "tilt") => (Field::Tilt, percent(100.0)),
        ("lock", "state") => (Field::State, feature.two_states("locked", "unlocked")),
        ("lock", "lock_state") => {
            let bolt =
                [("locked", "locked"), ("unlocked", "unlocked"), ("jammed", "not_fully_locked")];
            (Field::State, among(&bolt))
        }
        ("fan", "speed") => (Field::Speed, percent(254.0)),
        ("fan", "mode") => return fan_modes(feature),
        ("climate", "system_mode") => (Field::State, Codec::own_names(&feature.values)),
        ("climate", "preset") => (Field::Preset, Codec::own_names(&feature.values)),
        ("climate", "local_temperature") => (Field::Temperature, Codec::ANY_NUMBER),
        ("climate", "occupied_heating_setpoint" | "current_heating_setpoint") => {
            (Field::Target, feature.number())
        }
        ("climate", "occupied_cooling_setpoint" | "current_cooling_setpoint") => {
            (Field::CoolTarget, feature.number())
        }
        _ => return Vec::new(),
    }]
}

/// One list holds a fan's speeds and its presets.
fn fan_modes(feature: &Expose) -> Vec<(Field, Codec)> {
    let modes = feature.values.iter().filter(|mode| *mode != "off" && *mode != "on").cloned();
    let (speeds, presets): (Vec<_>, Vec<_>) = modes.partition(|mode| {
        ["low", "medium", "high"].contains(&&*text(mode)) || text(mode).parse::<u8>().is_ok()
    });
    let presets = (!presets.is_empty()).then(|| (Field::Preset, Codec::own_names(&presets)));
    (!speeds.is_empty())
        .then_some((Field::Speed, Codec::Steps(speeds)))
        .into_iter()
        .chain(presets)
        .collect()
}
