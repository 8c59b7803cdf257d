//! `get_device_state`.

use jarvis_sdk::Effect;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::sentence;

use crate::say::{Names, answers};
use crate::states::{self, State};
use crate::{by_device, english, look_up};

/// Answer a question about devices, sensors, thermostats or people, without changing anything.
#[derive(Arguments)]
pub struct GetDeviceState {
    /// The devices that the question is about.
    devices: Devices,
    /// The kind of question.
    question: Option<Kind>,
    /// The state asked about, such as "on", "open" or "locked".
    state: Option<String>,
    /// The reading asked for.
    attribute: Option<Attribute>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Choice)]
pub enum Kind {
    Value,
    Any,
    All,
    Which,
    Count,
    Where,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Choice)]
pub enum Attribute {
    Temperature,
    TargetTemperature,
    Humidity,
    Brightness,
    Position,
    Speed,
    Volume,
    Color,
}

pub struct Reading<'a> {
    pub device: &'a Device,
    pub state: DeviceState,
}

impl Command for GetDeviceState {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, _: &Request) -> Result<Response> {
        let all = look_up(&self.devices)?;
        let names = Names::among(&all);
        let (readings, silent) = read(&all)?;
        if readings.is_empty() {
            return Ok(Response::error(answers::silent(&silent, &names)));
        }
        let mut message = match (self.state.as_deref(), self.question) {
            (_, Some(Kind::Where)) => sentence(&answers::grouped(&readings, &names, states::place)),
            (Some(wanted), kind) => {
                let wanted = english::canonical(wanted);
                let (yes, no): (Vec<_>, Vec<_>) =
                    readings.iter().partition(|reading| states::is(reading, &wanted));
                let is_complete = silent.is_empty();
                answers::Tally { wanted: State::Word(wanted), yes, no, is_complete }
                    .answer(kind, &names)
            }
            (None, Some(Kind::Count)) => answers::total(&all),
            (None, _) => {
                let fact = |reading: &Reading| states::fact(reading, self.attribute);
                sentence(&answers::grouped(&readings, &names, fact))
            }
        };
        if !silent.is_empty() {
            message = format!("{message} {}", answers::silent(&silent, &names));
        }
        let entry = |reading: &Reading| (reading.device.id.clone(), json!(reading.state));
        let states = Value::Object(readings.iter().map(entry).collect());
        Ok(Response::success(message).data(json!({"states": states})))
    }
}

/// The devices whose state is known, and the others.
pub fn read(all: &[Device]) -> Result<(Vec<Reading<'_>>, Vec<&Device>)> {
    let ids: Vec<String> = all.iter().map(|device| device.id.clone()).collect();
    let outcomes = by_device(devices::states(&ids)?);
    let (mut readings, mut silent) = (Vec::new(), Vec::new());
    for device in all {
        match outcomes.get(&device.id).map(|outcome| &outcome.state) {
            Some(Ok(Some(state))) if !["unknown", "unavailable"].contains(&&*state.state) => {
                readings.push(Reading { device, state: state.clone() });
            }
            _ => silent.push(device),
        }
    }
    Ok((readings, silent))
}
