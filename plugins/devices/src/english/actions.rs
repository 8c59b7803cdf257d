//! What was done, and what wasn't.

use jarvis_sdk::english::{list, number, sentence};
use jarvis_sdk::prelude::*;

use super::{Names, is_or_are};
use crate::control::Verb;
use crate::steps::Step;

pub const NO_ANSWER: &str = "There was no answer.";
pub const CANNOT_TOGGLE: &str = "I can't tell whether that is on. Ask me to turn it on or off.";

/// How to report the action, with `@` for the devices and `#` for the value, and how to name it
/// after "can't".
fn phrases(verb: Verb) -> (&'static str, &'static str) {
    match verb {
        Verb::TurnOn => ("turned on @", "be turned on"),
        Verb::TurnOff => ("turned off @", "be turned off"),
        Verb::Toggle => ("toggled @", "be toggled"),
        Verb::Open => ("opening @", "be opened"),
        Verb::Close => ("closing @", "be closed"),
        Verb::SetPosition => ("set @ to # percent open", "be set to a position"),
        Verb::Lock => ("locked @", "be locked"),
        Verb::Unlock => ("unlocked @", "be unlocked"),
        Verb::SetBrightness => ("set @ to # percent", "change brightness"),
        Verb::Brighten => ("brightened @", "change brightness"),
        Verb::Dim => ("dimmed @", "be dimmed"),
        Verb::SetColor => ("set @ to #", "change colour"),
        Verb::SetColorTemperature => ("set @ to # kelvin", "change colour temperature"),
        Verb::SetSpeed => ("set @ to # percent", "change speed"),
        Verb::SetTemperature => ("set @ to # degrees", "be set to a temperature"),
        Verb::SetVolume => ("set the volume of @ to # percent", "change volume"),
        Verb::VolumeUp => ("turned up @", "change volume"),
        Verb::VolumeDown => ("turned down @", "change volume"),
        Verb::Mute => ("muted @", "be muted"),
        Verb::Unmute => ("unmuted @", "be unmuted"),
        Verb::Play => ("playing on @", "play"),
        Verb::Pause => ("paused @", "be paused"),
        Verb::Next => ("skipped ahead on @", "skip ahead"),
        Verb::Previous => ("went back on @", "go back"),
        Verb::Start => ("started @", "be started"),
        Verb::Stop => ("stopped @", "be stopped"),
        Verb::Dock => ("sent @ back to the dock", "dock"),
    }
}

pub fn done(step: &Step, devices: &[&Device], names: &Names) -> String {
    let is_scene = devices.iter().all(|device| ["scene", "script"].contains(&&*device.domain));
    if is_scene && step.verb == Verb::TurnOn {
        return sentence(&format!("started {}", list(devices.iter().map(|scene| &scene.name))));
    }
    let value = match step.value.as_f64() {
        Some(amount) => number(amount, 1),
        None => step.value.as_str().unwrap_or_default().to_owned(),
    };
    let (before, after) = phrases(step.verb).0.split_once('@').unwrap_or_default();
    sentence(&format!("{before}{}{}", names.briefly(devices), after.replace('#', &value)))
}

/// A lock that is moving may yet jam.
pub fn under_way(verb: Verb, locks: &[&Device], names: &Names) -> String {
    let doing = if verb == Verb::Unlock { "unlocking" } else { "locking" };
    sentence(&format!("{} {} still {doing}", names.each(locks), is_or_are(locks.len())))
}

pub fn unable(verb: Verb, devices: &[&Device], names: &Names) -> String {
    sentence(&format!("{} can't {}", names.each(devices), phrases(verb).1))
}

pub fn reports(state: &str) -> String {
    format!("It reports that it is {state}.")
}

pub fn failed(failures: &[(&Device, String)], names: &Names) -> Option<String> {
    let (_, reason) = failures.first()?;
    let devices: Vec<&Device> = failures.iter().map(|(device, _)| *device).collect();
    let failed = format!("That didn't work for {}.", names.each(&devices));
    let is_shared = failures.iter().all(|(_, other)| other == reason);
    Some(if is_shared { format!("{failed} {}", sentence(reason)) } else { failed })
}

pub fn confirm(steps: &[Step], names: &Names) -> String {
    let risky = steps.iter().filter(|step| step.lets_people_in()).map(|step| {
        let verb = match step.verb {
            Verb::Unlock => "unlock",
            Verb::TurnOn => "turn on",
            _ => "open",
        };
        format!("{verb} {}", names.each(&step.devices))
    });
    format!("Do you want me to {}?", list(risky))
}
