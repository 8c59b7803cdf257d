//! `control_device`.

use std::collections::BTreeMap;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::amount::{Amount, Unit};
use crate::query::Reading;
use crate::say::{Names, actions as say};
use crate::steps::{self, Step};
use crate::{by_device, english, look_up, query, states, undo};

/// After a driver has been silent for this long, there is no time left to wait for it again.
const LONGEST_READ: Duration = Duration::from_secs(3);

/// Change devices in the home: lights, switches, fans, blinds, locks, thermostats, media players,
/// vacuums and scenes. Never for a question.
#[derive(Arguments)]
pub struct ControlDevice {
    /// The devices to change.
    devices: Devices,
    /// What they should do.
    action: Verb,
    /// A percentage, degrees, kelvin or a colour's name, for the actions that take one. A
    /// temperature, position or speed may also be "up" or "down".
    value: Option<NumberOrName>,
    /// How far up or down.
    by: Option<f64>,
    /// What the number counts, if that was said.
    unit: Option<Unit>,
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

/// What "a bit more" is about.
#[derive(Serialize, Deserialize)]
struct Topic {
    devices: Vec<String>,
    action: String,
    is_down: bool,
}

impl Command for ControlDevice {
    const HOOKS: &[Hook] = &[Hook::PreRoute];

    /// Claims "a bit more" and "too much" after an order that has degrees.
    fn pre_route(request: &Request) -> Option<Value> {
        let (Topic { devices, action, is_down }, is_more) =
            (request.metadata()?, english::wants_more(&request.text)?);
        let is_up = is_more != is_down;
        let (action, value) = match action.as_str() {
            "set_brightness" => (if is_up { "brighten" } else { "dim" }, None),
            "set_volume" => (if is_up { "volume_up" } else { "volume_down" }, None),
            other => (other, Some(if is_up { "up" } else { "down" })),
        };
        Some(json!({"devices": devices, "action": action, "value": value}))
    }

    fn run(self, request: &Request) -> Result<Response> {
        let (all, started) = (look_up(&self.devices)?, clock::monotonic());
        let (before, _) = query::read(&all)?;
        if before.is_empty() && clock::monotonic().saturating_sub(started) > LONGEST_READ {
            let silent: Vec<_> = all.iter().map(|device| (device, message!("no-answer"))).collect();
            return Ok(Response::error(
                say::failed(&silent, &Names::among(&all)).unwrap_or_default(),
            ));
        }
        let is_in_steps = !english::says_percent(&request.text);
        let mut amount = Amount { value: self.value, by: self.by, unit: self.unit, is_in_steps };
        let has_positions = || {
            before.len() == all.len()
                && before.iter().all(|it| {
                    it.device.can("set_position")
                        && it.state.number("position").is_some()
                        && !steps::is_entrance(it.device)
                })
        };
        let verb = match self.action {
            Verb::Toggle => toggled(&before)?,
            verb @ (Verb::Open | Verb::Close)
                if english::is_slight(&request.text) && has_positions() =>
            {
                amount.value = Some(NumberOrName::Name(
                    if verb == Verb::Open { "up" } else { "down" }.to_owned(),
                ));
                Verb::SetPosition
            }
            verb => verb,
        };
        let (steps, unable) = steps::plan(&all, verb, &amount, &before)?;
        let (mut response, done) = perform(&all, &steps, (verb, &unable))?;
        response.undo = undo::note(&steps, &done, &before);
        let topic = scale_of(verb, &all).map(|(action, is_down)| Topic {
            devices: self.devices.0,
            action: action.as_str().to_owned(),
            is_down: is_down || amount.is_down(),
        });
        Ok(response.metadata(json!(topic)))
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        let note: undo::Note = serde_json::from_value(note)?;
        if note.is_empty() {
            return Ok(Response::success(message!("nothing-changed")));
        }
        let mut ids: Vec<String> = note.iter().flat_map(|(.., ids)| ids).cloned().collect();
        ids.sort();
        ids.dedup();
        let all = look_up(&Devices(ids))?;
        Ok(perform(&all, &undo::steps(note, &all), (Verb::TurnOn, &[]))?.0)
    }
}

/// The setting that a verb moves, and whether it moves it down.
fn scale_of(verb: Verb, devices: &[Device]) -> Option<(Verb, bool)> {
    use Verb::*;
    Some(match verb {
        SetBrightness | Brighten | Dim => (SetBrightness, verb == Dim),
        SetVolume | VolumeUp | VolumeDown => (SetVolume, verb == VolumeDown),
        SetPosition | Open | Close => (SetPosition, verb == Close),
        SetSpeed | SetTemperature => (verb, false),
        TurnOn => {
            let fits = |verb: &Verb| devices.iter().all(|device| device.can(verb.as_str()));
            ([SetBrightness, SetSpeed, SetTemperature, SetVolume].into_iter().find(fits)?, false)
        }
        _ => return None,
    })
}

/// The response, and the devices that obeyed. `unable` are those that could not do what was asked.
fn perform<'a>(
    all: &[Device],
    steps: &[Step<'a>],
    (asked, unable): (Verb, &[&Device]),
) -> Result<(Response, Vec<&'a Device>)> {
    let (names, outcomes) = (Names::among(all), carry_out(steps)?);
    let (mut sentences, mut done, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    for step in steps {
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
        sentences.push(say::unable(asked, unable, &names));
    }
    let failed: Vec<&Device> = failures.iter().map(|(device, _)| *device).collect();
    let data = json!({"done": ids(&done), "failed": ids(&failed), "unable": ids(unable)});
    let message = sentences.join(" ");
    let response =
        if done.is_empty() { Response::error(message) } else { Response::success(message) };
    Ok((response.data(data), done))
}

/// As a wall switch would: all go off if any is on.
fn toggled(readings: &[Reading]) -> Result<Verb> {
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
