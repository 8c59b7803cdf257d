//! `control_device`.

use std::collections::BTreeMap;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::say::{Names, actions as say};
use crate::steps::{self, Step};
use crate::{by_device, look_up, query, states};

/// Change devices in the home: lights, switches, fans, blinds, locks, thermostats, media players,
/// vacuums and scenes. Never for a question.
#[derive(Arguments)]
pub struct ControlDevice {
    /// The devices to change.
    devices: Devices,
    /// What they should do.
    action: Verb,
    /// A percentage, degrees, kelvin or a colour's name, for the actions that take one.
    value: Option<NumberOrName>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Choice)]
pub enum Verb {
    TurnOn,
    TurnOff,
    Toggle,
    Open,
    Close,
    SetPosition,
    Lock,
    Unlock,
    SetBrightness,
    Brighten,
    Dim,
    SetColor,
    SetColorTemperature,
    SetSpeed,
    SetTemperature,
    SetVolume,
    VolumeUp,
    VolumeDown,
    Mute,
    Unmute,
    Play,
    Pause,
    Next,
    Previous,
    Start,
    Stop,
    Dock,
}

impl Command for ControlDevice {
    fn run(self, _: &Request) -> Result<Response> {
        let all = look_up(&self.devices)?;
        let names = Names::among(&all);
        let verb = if self.action == Verb::Toggle { toggled(&all)? } else { self.action };
        let (steps, unable) = steps::plan(&all, verb, self.value.as_ref())?;
        let outcomes = carry_out(&steps)?;

        let (mut sentences, mut done, mut failures) = (Vec::new(), Vec::new(), Vec::new());
        for step in &steps {
            let (obeyed, under_way) = sort_out(step, &outcomes, &mut failures);
            if !obeyed.is_empty() {
                sentences.push(say::done(step, &obeyed, &names));
            }
            if !under_way.is_empty() {
                sentences.push(say::under_way(step.verb, &under_way, &names));
            }
            done.extend(obeyed.into_iter().chain(under_way));
        }
        sentences.extend(say::failed(&failures, &names));
        if !unable.is_empty() {
            sentences.push(say::unable(verb, &unable, &names));
        }
        let failed: Vec<&Device> = failures.iter().map(|(device, _)| *device).collect();
        let data = json!({"done": ids(&done), "failed": ids(&failed), "unable": ids(&unable)});
        let message = sentences.join(" ");
        let response =
            if done.is_empty() { Response::error(message) } else { Response::success(message) };
        Ok(response.data(data))
    }
}

/// As a wall switch would: all go off if any is on.
fn toggled(all: &[Device]) -> Result<Verb> {
    let (readings, _) = query::read(all)?;
    if readings.is_empty() {
        return Err(Error::failed(message!("cannot-toggle")));
    }
    let is_on = |reading| ["on", "open"].iter().any(|state| states::is(reading, state));
    Ok(if readings.iter().any(is_on) { Verb::TurnOff } else { Verb::TurnOn })
}

/// The host may refuse a step as `unconfirmed`, and run the whole command again once the user has
/// agreed. So the steps that it may refuse come before anything is done.
fn carry_out(steps: &[Step]) -> Result<BTreeMap<String, Outcome>> {
    let (risky, others): (Vec<_>, Vec<_>) = steps.iter().partition(|step| step.may_let_people_in());
    let mut outcomes = Vec::new();
    for step in risky.into_iter().chain(others) {
        let action = Action::new(step.verb.as_str()).with_value(step.value.clone());
        outcomes.extend(devices::control(&ids(&step.devices), &action)?);
    }
    Ok(by_device(outcomes))
}

/// Gives the devices that obeyed and the locks that are still at it, and adds the others to
/// `failures` with the reason.
fn sort_out<'a>(
    step: &Step<'a>,
    outcomes: &BTreeMap<String, Outcome>,
    failures: &mut Vec<(&'a Device, String)>,
) -> (Vec<&'a Device>, Vec<&'a Device>) {
    let (mut obeyed, mut under_way) = (Vec::new(), Vec::new());
    for &device in &step.devices {
        match outcomes.get(&device.id).map(|outcome| &outcome.state) {
            Some(Ok(Some(after))) if ["jammed", "unavailable"].contains(&after.state.as_str()) => {
                failures.push((device, message!("reports", state = after.state)));
            }
            Some(Ok(Some(after))) if ["locking", "unlocking"].contains(&after.state.as_str()) => {
                under_way.push(device);
            }
            Some(Ok(_)) => obeyed.push(device),
            Some(Err(error)) => failures.push((device, error.message.clone())),
            None => failures.push((device, message!("no-answer"))),
        }
    }
    (obeyed, under_way)
}

fn ids(devices: &[&Device]) -> Vec<String> {
    devices.iter().map(|device| device.id.clone()).collect()
}
