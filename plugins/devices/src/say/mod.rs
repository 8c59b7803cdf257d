//! Naming devices and their states.

pub mod actions;
pub mod answers;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::list;

use crate::english;
use crate::states::State;

/// Names the devices of one request so that they can be told apart.
pub struct Names<'a>(&'a [Device]);

impl<'a> Names<'a> {
    pub fn among(devices: &'a [Device]) -> Self {
        Self(devices)
    }

    pub fn one(&self, device: &Device) -> String {
        let name = &device.name;
        let is_shared = self.0.iter().any(|other| other.name == *name && other.id != device.id);
        match &device.area {
            Some(area) if is_shared => message!("device-in-area", name, area),
            _ if device.domain == "person" || english::is_proper(name) => name.clone(),
            _ => message!("device", name),
        }
    }

    /// A few by name, more by number: "5 lights".
    pub fn briefly(&self, devices: &[&Device]) -> String {
        if devices.len() > 3 { counted(devices) } else { self.each(devices) }
    }

    /// By name, as far as anyone would listen.
    pub fn each(&self, devices: &[&Device]) -> String {
        let (named, others) = devices.split_at(if devices.len() > 8 { 6 } else { devices.len() });
        let others = (!others.is_empty()).then(|| message!("others", count = others.len()));
        list(named.iter().map(|device| self.one(device)).chain(others))
    }
}

fn counted(devices: &[&Device]) -> String {
    let shared = devices.first().map(|first| noun(first));
    let shared = shared.filter(|shared| devices.iter().all(|device| noun(device) == *shared));
    message!("counted", count = devices.len(), noun = shared.unwrap_or("device"))
}

fn noun(device: &Device) -> &str {
    match (device.domain.as_str(), device.class.as_deref()) {
        ("cover", Some("garage")) => "garage_door",
        ("cover", Some(class)) | ("binary_sensor", Some(class @ ("door" | "window"))) => class,
        ("climate", _) => "thermostat",
        ("media_player", _) => "player",
        ("binary_sensor", _) => "sensor",
        ("lawn_mower", _) => "mower",
        ("select" | "number", _) => "setting",
        (domain, _) if domain.contains('_') => "device",
        (domain, _) => domain,
    }
}

/// What follows "is" or "are", for so many devices.
pub fn state(state: &State, count: usize) -> String {
    match state {
        State::Word(words) => message!("state", state = words.replace(' ', "_"), words, count),
        State::Measure { amount, unit } => message!("measure", amount, unit).trim_end().to_owned(),
        State::Chosen(choices) => message!("set-to", choices),
        State::Zone(zone) => message!("in-zone", zone),
        State::Mode(words) => message!("in-mode", mode = words.replace(' ', "_")),
    }
}
