//! What was done, and what wasn't.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::{list, number, sentence};

use super::Names;
use crate::control::Verb;
use crate::steps::Step;

pub fn done(step: &Step, devices: &[&Device], names: &Names) -> String {
    let is_scene = devices.iter().all(|device| ["scene", "script"].contains(&&*device.domain));
    if is_scene && step.verb == Verb::TurnOn {
        let scenes = list(devices.iter().map(|scene| &scene.name));
        return sentence(&message!("scenes-started", scenes, count = devices.len()));
    }
    let value = match step.value.as_f64() {
        Some(amount) => number(amount, 1),
        None => step.value.as_str().unwrap_or_default().to_owned(),
    };
    let (action, count) = (step.verb.as_str(), devices.len());
    sentence(&message!("done", action, devices = names.briefly(devices), count, value))
}

/// A lock that is moving may yet jam.
pub fn under_way(verb: Verb, locks: &[&Device], names: &Names) -> String {
    let (action, count) = (verb.as_str(), locks.len());
    sentence(&message!("under-way", action, devices = names.each(locks), count))
}

pub fn unable(verb: Verb, devices: &[&Device], names: &Names) -> String {
    let (action, count) = (verb.as_str(), devices.len());
    sentence(&message!("unable", action, devices = names.each(devices), count))
}

pub fn failed(failures: &[(&Device, String)], names: &Names) -> Option<String> {
    let (_, reason) = failures.first()?;
    let devices: Vec<&Device> = failures.iter().map(|(device, _)| *device).collect();
    let failed = message!("failed", devices = names.each(&devices));
    let is_shared = failures.iter().all(|(_, other)| other == reason);
    Some(if is_shared { format!("{failed} {}", sentence(reason)) } else { failed })
}
