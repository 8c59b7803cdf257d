//! Turns a request into checked actions, before any device is touched.

use std::collections::BTreeMap;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::amount::Amount;
use crate::query::Reading;
use crate::say::Names;
use crate::verb::{Verb, equivalents};
use crate::{choices, english};

/// One action, and the devices that are to do it.
pub struct Step<'a> {
    pub verb: Verb,
    pub value: Value,
    pub devices: Vec<&'a Device>,
}

impl Step<'_> {
    /// The host decides what needs the user's word. This only says which steps to try first.
    pub fn may_let_people_in(&self) -> bool {
        self.devices.iter().any(|device| is_entrance(device))
    }
}

pub fn is_entrance(device: &Device) -> bool {
    match (device.domain.as_str(), device.class.as_deref()) {
        ("lock" | "alarm_control_panel", _) => true,
        ("cover", Some(class)) => ["garage", "garage_door", "gate", "door"].contains(&class),
        // Openers are often wired to a plain relay, and then only the name tells.
        ("cover" | "switch" | "script", _) => english::names_an_entrance(&device.name),
        _ => false,
    }
}

/// The steps to take, and the devices that can't do what was asked.
pub fn plan<'a>(
    devices: &'a [Device],
    asked: Verb,
    amount: &Amount,
    before: &[Reading],
) -> Result<(Vec<Step<'a>>, Vec<&'a Device>)> {
    let (mut steps, mut unable) = (Vec::<Step>::new(), Vec::new());
    let states: BTreeMap<_, _> = before.iter().map(|it| (&it.device.id, &it.state)).collect();
    for device in devices {
        let mut verbs = std::iter::once(&asked).chain(equivalents(asked));
        let Some(&verb) = verbs.find(|verb| device.can(verb.as_str())) else {
            unable.push(device);
            continue;
        };
        let value = amount.for_device(verb, device, states.get(&device.id).copied())?;
        add(&mut steps, verb, value, device);
    }
    Ok((steps, unable))
}

/// The same for a value from each device's own lists. If no device has it, this asks again.
pub fn choose<'a>(
    devices: &'a [Device],
    asked: Verb,
    said: Option<&str>,
    before: &[Reading],
    parameter: &str,
) -> Result<(Vec<Step<'a>>, Vec<&'a Device>)> {
    let (mut steps, mut unable) = (Vec::new(), Vec::new());
    let readings: BTreeMap<_, _> = before.iter().map(|it| (&it.device.id, it)).collect();
    for device in devices {
        match readings.get(&device.id).and_then(|it| choices::pick(it, asked, said?)) {
            Some((verb, value)) => add(&mut steps, verb, value.into(), device),
            None => unable.push(device),
        }
    }
    let names = Names::among(devices);
    if before.is_empty() {
        return Err(Error::failed(message!("silent", devices = names.each(&unable))));
    }
    match before.iter().find(|it| steps.is_empty() && !choices::offered(it).is_empty()) {
        Some(it) => Err(choices::question(it, &names.one(it.device), said, parameter)),
        None => Ok((steps, unable)),
    }
}

fn add<'a>(steps: &mut Vec<Step<'a>>, verb: Verb, value: Value, device: &'a Device) {
    match steps.iter_mut().find(|step| step.verb == verb && step.value == value) {
        Some(step) => step.devices.push(device),
        None => steps.push(Step { verb, value, devices: vec![device] }),
    }
}
