//! Which devices tell of what was asked for, as tables of a routine's file.

use jarvis_sdk::english::{mentions, same};
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::states::State;
use crate::{any_of, state_of};

/// A machine that draws less is idle. It must stay so for a while, since a wash has pauses.
const IDLE_WATTS: f64 = 5.0;
const LONGEST_PAUSE: &str = "3m";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Choice)]
pub enum Sense {
    Temperature,
    Humidity,
    Power,
    Battery,
    Motion,
    Smoke,
    Moisture,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Choice)]
pub enum Unit {
    Celsius,
    Fahrenheit,
}

/// `side` is `above` or `below`.
#[derive(Clone, Copy)]
pub struct Threshold {
    pub side: &'static str,
    pub limit: f64,
    pub sense: Option<Sense>,
    pub unit: Option<Unit>,
}

/// The devices that sense this, in an area or anywhere.
pub fn sensing(sense: Sense, area: Option<&str>) -> Result<Vec<Device>> {
    let mut found = devices::all()?;
    found
        .retain(|it| area.is_none_or(|area| it.area.as_deref().is_some_and(|its| same(its, area))));
    let senses = |device: &Device| match device.class.as_deref() {
        Some("occupancy" | "presence") => sense == Sense::Motion,
        class => class == Some(sense.as_str()),
    };
    if found.iter().any(senses) {
        found.retain(senses);
    } else {
        let is_climate = matches!(sense, Sense::Temperature | Sense::Humidity);
        found.retain(|device| is_climate && device.domain == "climate");
    }
    match found.is_empty() {
        true => Err(Error::not_found(message!(
            "no-sensor",
            sense = sense.as_str(),
            area = area.unwrap_or("anywhere")
        ))),
        false => Ok(found),
    }
}

/// The one device of that name, or all the people.
pub fn called(name: &str) -> Result<Vec<Device>> {
    let mut all = devices::all()?;
    let is_named = |it: &Device| it.aliases.iter().chain([&it.name]).any(|its| same(its, name));
    let is_everyone = crate::english::is_everyone(name);
    match all.iter().any(is_named) {
        true => all.retain(is_named),
        false if is_everyone => all.retain(|device| device.domain == "person"),
        false => all.retain(|device| mentions(&device.name, name)),
    }
    match all.len() {
        1 => Ok(all),
        2.. if is_everyone => Ok(all),
        _ => Err(Error::not_found(message!("no-such-device", name))),
    }
}

pub fn in_state(devices: &[Device], state: State) -> Result<Vec<Value>> {
    let table = |device: &Device| match state {
        State::Running | State::Stopped if ["switch", "sensor"].contains(&&*device.domain) => {
            at_work(device, state).or_else(|| plainly(device, state))
        }
        _ => plainly(device, state),
    };
    let refusal = || message!("cannot-be", devices = any_of(devices), state = state.as_str());
    merged(devices.iter().filter_map(table), refusal)
}

pub fn past(devices: &[Device], threshold: Threshold) -> Result<Vec<Value>> {
    // A room's own sensor knows better than its thermostat.
    let has_sensor = devices.iter().any(|device| device.domain == "sensor");
    let best = devices.iter().filter(|device| !has_sensor || device.domain == "sensor");
    let refusal = || message!("no-reading", devices = any_of(devices));
    merged(best.filter_map(|device| reading(device, threshold)), refusal)
}

fn plainly(device: &Device, state: State) -> Option<Value> {
    state.of(device).map(|(key, value)| json!({"device": [device.id], key: value}))
}

/// A machine's plug stays on when it is done, so its own word or its power has to tell.
fn at_work(device: &Device, state: State) -> Option<Value> {
    if let Some(own_word) = part(device, "running") {
        return plainly(&own_word, state);
    }
    let side = if state == State::Running { "above" } else { "below" };
    let idle = Threshold { side, limit: IDLE_WATTS, sense: Some(Sense::Power), unit: None };
    let mut table = reading(device, idle)?;
    if state == State::Stopped {
        table["for"] = LONGEST_PAUSE.into();
    }
    Some(table)
}

/// The sensor of this class that is named after the device.
fn part(device: &Device, class: &str) -> Option<Device> {
    let mut all = devices::all().ok()?.into_iter();
    all.find(|it| it.class.as_deref() == Some(class) && it.name.starts_with(&device.name))
}

fn reading(device: &Device, Threshold { side, limit, sense, unit }: Threshold) -> Option<Value> {
    let (wanted, class) = (sense.map(|sense| sense.as_str()), device.class.as_deref());
    let is_itself = ["sensor", "number"].contains(&&*device.domain)
        && wanted.zip(class).is_none_or(|(wanted, class)| wanted == class);
    let key = wanted.unwrap_or("temperature");
    let sensor = if is_itself { Some(device.clone()) } else { part(device, key) };
    let state = state_of(sensor.as_ref().unwrap_or(device)).unwrap_or_default();
    let limit = match (unit, state.text("unit")) {
        (Some(Unit::Fahrenheit), Some("°C")) => ((limit - 32.0) / 0.18).round() / 10.0,
        (Some(Unit::Celsius), Some("°F")) => (limit * 18.0 + 320.0).round() / 10.0,
        (_, Some("kW")) if sense == Some(Sense::Power) => limit / 1000.0,
        _ => limit,
    };
    match sensor {
        Some(sensor) => Some(json!({"device": [sensor.id], side: limit})),
        None => {
            state.number(key).map(|_| json!({"device": [device.id], "attribute": key, side: limit}))
        }
    }
}

/// Tables that differ only in their devices become one.
fn merged(tables: impl Iterator<Item = Value>, refusal: impl Fn() -> String) -> Result<Vec<Value>> {
    let mut groups: Vec<(Value, Vec<Value>)> = Vec::new();
    for mut table in tables {
        let device = table["device"].take()[0].take();
        match groups.iter_mut().find(|(known, _)| *known == table) {
            Some((_, devices)) => devices.push(device),
            None => groups.push((table, vec![device])),
        }
    }
    let whole = |(mut table, devices): (Value, Vec<Value>)| {
        table["device"] = devices.into();
        table
    };
    match groups.is_empty() {
        true => Err(Error::unsupported(refusal())),
        false => Ok(groups.into_iter().map(whole).collect()),
    }
}
