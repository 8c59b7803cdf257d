//! `control_device`.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::amount::{Amount, Unit};
use crate::perform::perform;
use crate::query::Reading;
use crate::verb::Verb;
use crate::{choices, english, look_up, query, states, steps, undo};

/// Change devices in the home: lights, switches, fans, blinds, locks, thermostats, media players,
/// vacuums, alarm panels and scenes. Never for a question.
#[derive(Arguments)]
pub struct ControlDevice {
    /// The devices to change.
    pub devices: Devices,
    /// What they should do.
    pub action: Verb,
    /// A percentage, degrees, kelvin, seconds or a name, for the actions that take one. A
    /// temperature, position or speed may also be "up" or "down", and oscillation "off".
    pub value: Option<NumberOrName>,
    /// How far up or down.
    pub by: Option<f64>,
    /// What the number counts, if that was said.
    pub unit: Option<Unit>,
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
        self.obey(request, "value")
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

impl ControlDevice {
    /// A question about a named value is about `parameter`.
    pub fn obey(self, request: &Request, parameter: &str) -> Result<Response> {
        let all = look_up(&self.devices)?;
        let is_in_steps = !english::says_percent(&request.text);
        let mut amount = Amount { value: self.value, by: self.by, unit: self.unit, is_in_steps };
        let is_slight =
            matches!(self.action, Verb::Open | Verb::Close) && english::is_slight(&request.text);
        let needs_states = is_slight
            || self.action == Verb::Toggle
            || choices::is_chosen_by(self.action)
            || amount.depends_on_state(self.action);
        // Otherwise they serve only "undo", which is not worth a wait.
        let (before, _) =
            query::read(&all, if needs_states { devices::states } else { devices::glance })?;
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
            verb if is_slight && has_positions() => {
                amount.value = Some(NumberOrName::Name(
                    if verb == Verb::Open { "up" } else { "down" }.to_owned(),
                ));
                Verb::SetPosition
            }
            Verb::Rewind => {
                if let Some(NumberOrName::Number(seconds)) = &mut amount.value {
                    *seconds = -seconds.abs();
                }
                Verb::Skip
            }
            verb => verb,
        };
        let (steps, unable) = match choices::is_chosen_by(verb) {
            true => steps::choose(&all, verb, amount.name().as_deref(), &before, parameter)?,
            false => steps::plan(&all, verb, &amount, &before)?,
        };
        let (mut response, done) = perform(&all, &steps, (verb, &unable))?;
        response.undo = undo::note(&steps, &done, &before);
        let topic = scale_of(verb, &all).map(|(action, is_down)| Topic {
            devices: self.devices.0,
            action: action.as_str().to_owned(),
            is_down: is_down || amount.is_down(),
        });
        Ok(response.metadata(json!(topic)))
    }
}

/// The setting that a verb moves, and whether it moves it down.
fn scale_of(verb: Verb, devices: &[Device]) -> Option<(Verb, bool)> {
    use Verb::*;
    Some(match verb {
        SetBrightness | Brighten | Dim => (SetBrightness, verb == Dim),
        SetVolume | VolumeUp | VolumeDown => (SetVolume, verb == VolumeDown),
        SetPosition | Open | Close => (SetPosition, verb == Close),
        SetSpeed | SetTemperature | SetTilt | SetValue => (verb, false),
        TurnOn => {
            let fits = |verb: &Verb| devices.iter().all(|device| device.can(verb.as_str()));
            ([SetBrightness, SetSpeed, SetTemperature, SetVolume].into_iter().find(fits)?, false)
        }
        _ => return None,
    })
}

/// As a wall switch would: all go off if any is on.
fn toggled(readings: &[Reading]) -> Result<Verb> {
    if readings.is_empty() {
        return Err(Error::failed(message!("cannot-toggle")));
    }
    let is_on = |reading| ["on", "open"].iter().any(|state| states::is(reading, state));
    Ok(if readings.iter().any(is_on) { Verb::TurnOff } else { Verb::TurnOn })
}
