//! Carries steps out, and says how they went.

use std::collections::BTreeMap;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::by_device;
use crate::say::{Names, actions as say};
use crate::steps::Step;
use crate::verb::Verb;

/// The response, and the devices that obeyed. `unable` are those that could not do what was asked.
pub fn perform<'a>(
    all: &[Device],
    steps: &[Step<'a>],
    (asked, unable): (Verb, &[&Device]),
) -> Result<(Response, Vec<&'a Device>)> {
    let (names, outcomes) = (Names::among(all), carry_out(steps)?);
    let (mut sentences, mut done, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    for step in steps {
        let Progress { obeyed, moving, sent } = sort_out(step, &outcomes, &mut failures);
        if !obeyed.is_empty() {
            sentences.push(say::done(step, &obeyed, &names));
        }
        if !moving.is_empty() {
            sentences.push(say::under_way(step.verb, &moving, &names));
        }
        if !sent.is_empty() {
            sentences.push(say::sent(&sent, &names));
        }
        done.extend([obeyed, moving, sent].concat());
    }
    sentences.extend(say::failed(&failures, &names));
    if !unable.is_empty() {
        sentences.push(say::unable(asked, unable, &names));
    }
    let failed: Vec<&Device> = failures.iter().map(|(device, _)| *device).collect();
    let data = json!({"done": ids(&done), "failed": ids(&failed), "unable": ids(unable)});
    let message = sentences.join(" ");
    let response =
        if done.is_empty() { Response::error(message) } else { Response::success(message) };
    Ok((response.data(data), done))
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

/// The devices of one step that have not failed.
#[derive(Default)]
struct Progress<'a> {
    obeyed: Vec<&'a Device>,
    /// Locks and panels that say that they are at it.
    moving: Vec<&'a Device>,
    /// Those that have not answered yet.
    sent: Vec<&'a Device>,
}

/// Adds the devices that failed to `failures`, with the reason.
fn sort_out<'a>(
    step: &Step<'a>,
    outcomes: &BTreeMap<String, Outcome>,
    failures: &mut Vec<(&'a Device, String)>,
) -> Progress<'a> {
    const MOVING: [&str; 4] = ["locking", "unlocking", "arming", "disarming"];
    let mut progress = Progress::default();
    for &device in &step.devices {
        match outcomes.get(&device.id).map(|outcome| &outcome.state) {
            Some(Ok(Some(after))) if ["jammed", "unavailable"].contains(&after.state.as_str()) => {
                failures.push((device, message!("reports", state = after.state)));
            }
            Some(Ok(Some(after))) if MOVING.contains(&&*after.state) => {
                progress.moving.push(device)
            }
            Some(Ok(Some(after))) if after.is_underway() => progress.sent.push(device),
            Some(Ok(_)) => progress.obeyed.push(device),
            Some(Err(error)) => failures.push((device, error.message.clone())),
            None => failures.push((device, message!("no-answer"))),
        }
    }
    progress
}

fn ids(devices: &[&Device]) -> Vec<String> {
    devices.iter().map(|device| device.id.clone()).collect()
}
