//! Turns a request into checked actions, before any device is touched.

use std::collections::BTreeMap;

use jarvis_sdk::prelude::*;

use crate::amount::Amount;
use crate::control::Verb;
use crate::english;
use crate::query::Reading;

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
        ("lock", _) => true,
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
        let value = amount.for_device(verb, states.get(&device.id).copied())?;
        match steps.iter_mut().find(|step| step.verb == verb && step.value == value) {
            Some(step) => step.devices.push(device),
            None => steps.push(Step { verb, value, devices: vec![device] }),
        }
    }
    Ok((steps, unable))
}

/// What the same words mean to other kinds of device: turning off a valve closes it.
fn equivalents(verb: Verb) -> &'static [Verb] {
    match verb {
        Verb::TurnOn => &[Verb::Open, Verb::Start],
        Verb::TurnOff => &[Verb::Close, Verb::Stop],
        Verb::Start => &[Verb::Play, Verb::TurnOn],
        Verb::Stop => &[Verb::Pause, Verb::TurnOff],
        Verb::Pause => &[Verb::Stop],
        Verb::Play => &[Verb::Start],
        _ => &[],
    }
}
