//! Everything that this plugin says or reads in English.

pub mod actions;
pub mod answers;
pub mod states;
pub mod values;

use jarvis_sdk::english::{count, list, words};
use jarvis_sdk::prelude::*;

pub const WHICH_DEVICE: &str = "Which device?";
pub const UNKNOWN_DEVICE: &str = "I can't find that device. It may have been removed.";

pub fn names_an_entrance(name: &str) -> bool {
    words(name).last().is_some_and(|last| ["door", "gate", "garage", "opener"].contains(&&**last))
}

/// Names the devices of one request so that they can be told apart.
pub struct Names<'a>(&'a [Device]);

impl<'a> Names<'a> {
    pub fn among(devices: &'a [Device]) -> Self {
        Self(devices)
    }

    pub fn one(&self, device: &Device) -> String {
        let name = &device.name;
        let is_shared = self.0.iter().any(|other| other.name == *name && other.id != device.id);
        let is_proper = device.domain == "person"
            || name.contains(['\'', '’'])
            || words(name).first().is_some_and(|first| first == "the" || first == "my");
        match &device.area {
            Some(area) if is_shared => format!("the {area} {name}"),
            _ if is_proper => name.clone(),
            _ => format!("the {name}"),
        }
    }

    /// A few by name, more by number: "5 lights".
    pub fn briefly(&self, devices: &[&Device]) -> String {
        if devices.len() > 3 { counted(devices) } else { self.each(devices) }
    }

    /// By name, as far as anyone would listen.
    pub fn each(&self, devices: &[&Device]) -> String {
        let (named, others) = devices.split_at(if devices.len() > 8 { 6 } else { devices.len() });
        let others = (!others.is_empty()).then(|| count(others.len(), "other"));
        list(named.iter().map(|device| self.one(device)).chain(others))
    }
}

fn counted(devices: &[&Device]) -> String {
    let shared = devices.first().map(|first| noun(first));
    match shared.filter(|shared| devices.iter().all(|device| noun(device) == *shared)) {
        Some("person") if devices.len() > 1 => format!("{} people", devices.len()),
        shared => count(devices.len(), shared.unwrap_or("device")),
    }
}

fn noun(device: &Device) -> &str {
    match (device.domain.as_str(), device.class.as_deref()) {
        ("cover", Some("garage")) => "garage door",
        ("cover", Some(class)) | ("binary_sensor", Some(class @ ("door" | "window"))) => class,
        ("climate", _) => "thermostat",
        ("media_player", _) => "player",
        ("binary_sensor", _) => "sensor",
        ("lawn_mower", _) => "mower",
        (domain, _) if domain.contains('_') => "device",
        (domain, _) => domain,
    }
}

fn is_or_are(amount: usize) -> &'static str {
    if amount == 1 { "is" } else { "are" }
}
