//! `get_device_state`.

use jarvis_sdk::Effect;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::sentence;

use crate::say::{Names, answers};
use crate::states;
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
    /// The reading asked for. A preset, source or option counts as a mode.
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
    Tilt,
    Mode,
    Choices,
    Title,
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
        let (mut readings, mut silent) = read(&all, devices::states)?;
        if readings.is_empty() {
            return Ok(Response::error(answers::silent(&silent, &names)));
        }
        // Asked what is playing, nobody wants to hear of the players that are not.
        let is_playing = |reading: &Reading| reading.state.state == "playing";
        if self.attribute == Some(Attribute::Title) && readings.iter().any(is_playing) {
            readings.retain(is_playing);
            silent.clear();
        }
        let mut message = match (self.state.as_deref(), self.question) {
            (Some(place), _) if let Some(area) = unwatched_area(place, &readings)? => {
                message!("cannot-see-into", area)
            }
            (_, Some(Kind::Where)) => sentence(&answers::grouped(&readings, &names, states::place)),
            (Some(wanted), kind) => {
                let wanted = english::canonical(wanted);
                let (yes, no): (Vec<_>, Vec<_>) =
                    readings.iter().partition(|reading| states::is(reading, &wanted));
                let is_complete = silent.is_empty();
                let wanted = states::asked(&wanted, &readings);
                answers::Tally { wanted, yes, no, is_complete }.answer(kind, &names)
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

/// A person is known to be home, but not in which room.
fn unwatched_area(place: &str, readings: &[Reading]) -> Result<Option<String>> {
    let is_elsewhere =
        |it: &Reading| it.device.domain == "person" && !states::is(it, &english::canonical(place));
    if !readings.iter().all(is_elsewhere) || !readings.iter().any(|it| states::is(it, "home")) {
        return Ok(None);
    }
    let mut areas = devices::all()?.into_iter().filter_map(|device| device.area);
    Ok(areas.find(|area| jarvis_sdk::english::same(area, place)))
}

/// A selector that nobody has set yet still has its options.
fn is_known(state: &DeviceState) -> bool {
    state.state != "unavailable"
        && (state.state != "unknown" || state.attributes.contains_key("options"))
}

/// The devices whose state is known, and the others.
pub fn read(
    all: &[Device],
    ask: fn(&[String]) -> Result<Vec<Outcome>>,
) -> Result<(Vec<Reading<'_>>, Vec<&Device>)> {
    let ids: Vec<String> = all.iter().map(|device| device.id.clone()).collect();
    let outcomes = by_device(ask(&ids)?);
    let (mut readings, mut silent) = (Vec::new(), Vec::new());
    for device in all {
        match outcomes.get(&device.id).map(|outcome| &outcome.state) {
            Some(Ok(Some(state))) if is_known(state) => {
                readings.push(Reading { device, state: state.clone() });
            }
            _ => silent.push(device),
        }
    }
    Ok((readings, silent))
}
