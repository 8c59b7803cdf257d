//! The exposes that are one value: readings, buttons, sirens, and things to choose or set.

use jarvis_sdk::prelude::*;

use super::exposes::{Expose, Node, endpoint_name};
use crate::codec::Codec;
use crate::english;
use crate::entity::{Entity, Field, Rank};

/// Zigbee2MQTT's name for a yes or no, and its class.
#[rustfmt::skip]
const DETECTED: &[(&str, &str)] = &[
    ("occupancy", "motion"), ("presence", "presence"), ("water_leak", "moisture"), ("rain", "moisture"),
    ("smoke", "smoke"), ("gas", "gas"), ("carbon_monoxide", "carbon_monoxide"), ("sos", "safety"),
    ("vibration", "vibration"), ("garage_door_contact", "garage_door"),
];
/// The same for a reading.
#[rustfmt::skip]
const MEASURED: &[(&str, &str)] = &[
    ("temperature", "temperature"), ("humidity", "humidity"), ("pressure", "pressure"),
    ("illuminance", "illuminance"), ("soil_moisture", "moisture"), ("co2", "carbon_dioxide"),
    ("pm25", "pm25"), ("voc", "volatile_organic_compounds"), ("power", "power"), ("energy", "energy"),
];
/// What says more about the device than about the home.
#[rustfmt::skip]
const NOISE: &[&str] = &[
    "linkquality", "voltage", "current", "tamper", "battery_low", "battery_state", "power_factor",
    "ac_frequency", "device_temperature", "power_on_behavior", "power_outage_memory", "effect",
];

pub fn entity(node: &Node, expose: &Expose) -> Option<Entity> {
    let name = expose.name.as_str();
    let is_way_in = english::is_way_in(node.description);
    let class_in =
        |table: &[(&str, &'static str)]| table.iter().find(|it| it.0 == name).map(|it| it.1);
    let (domain, class, rank, codec) = match (expose.kind.as_str(), expose.is_settable()) {
        ("enum" | "text", _) if name == "action" => ("event", None, Rank::Reading, Codec::Text),
        ("numeric", false) if name == "battery" => {
            ("sensor", Some("battery"), Rank::Detail, Codec::ANY_NUMBER)
        }
        _ if expose.category.is_some() || NOISE.contains(&name) || name.starts_with("action_") => {
            return None;
        }
        ("composite", true) if name == "warning" => ("siren", None, Rank::Main, warning(expose)?),
        ("binary", true) if name == "alarm" => {
            ("siren", None, Rank::Main, expose.two_states("on", "off"))
        }
        ("binary", true) if name == "state" || name == "switch" => {
            ("switch", None, Rank::Main, expose.two_states("on", "off"))
        }
        ("binary", true) if name == "trigger" && is_way_in => {
            ("switch", None, Rank::Main, expose.two_states("on", "off"))
        }
        // The host could not tell which of these lets people in.
        (_, true) if is_way_in => return None,
        // Any other is a setting, which "turn everything off" must not reach.
        ("binary", true) => ("select", None, Rank::Detail, expose.two_states("on", "off")),
        ("binary", false) => {
            let contact = (name == "contact").then(|| english::opening(&node.whereabouts.name));
            let class = contact.or(class_in(DETECTED));
            let rank = if class.is_some() { Rank::Main } else { Rank::Detail };
            ("binary_sensor", class, rank, expose.two_states("on", "off"))
        }
        ("numeric", false) => {
            let class = class_in(MEASURED);
            let rank = if class.is_some() { Rank::Reading } else { Rank::Detail };
            ("sensor", class, rank, Codec::ANY_NUMBER)
        }
        ("enum", false) => ("sensor", None, Rank::Detail, Codec::Text),
        ("numeric", true) => ("number", None, Rank::Detail, expose.number()),
        ("enum", true) => ("select", None, Rank::Detail, Codec::own_names(&expose.values)),
        _ => return None,
    };
    let label = match name {
        "state" | "contact" => String::new(),
        // By this name the host knows to ask before it opens.
        "trigger" if is_way_in => "Garage Door".to_owned(),
        "action" => "Button".to_owned(),
        "occupancy" => "Motion".to_owned(),
        "co2" | "pm25" | "voc" => name.to_uppercase(),
        _ => english::title(name),
    };
    let part = english::joined(&label, &endpoint_name(expose));
    let mut entity = Entity { rank, ..node.entity(domain, &expose.property, &part) };
    entity.device.class = class.map(Into::into);
    node.wire(&mut entity, Field::State, expose, codec);
    entity.facts.push(("unit", expose.unit.clone().into()));
    if domain == "number" {
        let limits =
            [("min", &expose.value_min), ("max", &expose.value_max), ("step", &expose.value_step)];
        entity.facts.extend(limits.map(|(fact, value)| (fact, value.clone())));
    }
    Some(entity)
}

fn warning(expose: &Expose) -> Option<Codec> {
    let modes = &expose.feature("mode")?.values;
    let loud =
        modes.iter().find(|it| *it == "emergency").or(modes.iter().find(|it| *it != "stop"))?;
    Some(Codec::names([
        ("on", json!({"mode": loud, "duration": 60})),
        ("off", json!({"mode": "stop"})),
    ]))
}
