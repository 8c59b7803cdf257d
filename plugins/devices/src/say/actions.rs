//! What was done, and what wasn't.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::{duration, list, number, sentence};

use super::Names;
use crate::choices;
use crate::steps::Step;
use crate::verb::Verb;

pub fn done(step: &Step, devices: &[&Device], names: &Names) -> String {
    let is_scene = devices.iter().all(|device| ["scene", "script"].contains(&&*device.domain));
    if is_scene && step.verb == Verb::TurnOn {
        let scenes = list(devices.iter().map(|scene| &scene.name));
        return sentence(&message!("scenes-started", scenes, count = devices.len()));
    }
    let amount = step.value.as_f64();
    let value = match (step.verb, amount) {
        (Verb::Seek | Verb::Skip, Some(seconds)) => duration(seconds.abs() as u64),
        (Verb::SetValue, Some(amount)) => number(amount, 3),
        (_, Some(amount)) => number(amount, 1),
        (_, None) => choices::spoken(step.value.as_str().unwrap_or_default()),
    };
    let action = match step.verb {
        Verb::Oscillate if step.value == false => "stop_oscillating",
        Verb::SetPreset if step.value == "none" => "clear_preset",
        Verb::Seek if amount == Some(0.0) => "restart",
        Verb::Skip if amount < Some(0.0) => "skip_back",
        verb => verb.as_str(),
    };
    let count = devices.len();
    sentence(&message!("done", action, devices = names.briefly(devices), count, value))
}

/// A lock that is moving may yet jam.
pub fn under_way(verb: Verb, locks: &[&Device], names: &Names) -> String {
    let (action, count) = (verb.as_str(), locks.len());
    sentence(&message!("under-way", action, devices = names.each(locks), count))
}

/// The host speaks up later if it fails.
pub fn sent(devices: &[&Device], names: &Names) -> String {
    message!("sent", devices = names.briefly(devices), count = devices.len())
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
