//! Turns a request into checked actions, before any device is touched.

use std::ops::RangeInclusive;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::control::Verb;
use crate::english;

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

fn is_entrance(device: &Device) -> bool {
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
    value: Option<&NumberOrName>,
) -> Result<(Vec<Step<'a>>, Vec<&'a Device>)> {
    let (mut steps, mut unable) = (Vec::<Step>::new(), Vec::new());
    for device in devices {
        let mut verbs = std::iter::once(&asked).chain(equivalents(asked));
        let Some(&verb) = verbs.find(|verb| device.can(verb.as_str())) else {
            unable.push(device);
            continue;
        };
        let value = checked(verb, value, device)?;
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

fn checked(verb: Verb, value: Option<&NumberOrName>, device: &Device) -> Result<Value> {
    use Verb::*;
    match (verb, value) {
        (SetBrightness | SetPosition | SetSpeed | SetVolume, _)
        | (Brighten | Dim | VolumeUp | VolumeDown, Some(NumberOrName::Number(_))) => {
            within(verb, number(value, english::percent), 0.0..=100.0)
        }
        (SetColorTemperature, _) => within(verb, number(value, english::kelvin), 1000.0..=10_000.0),
        (SetTemperature, _) => temperature(value, device),
        (SetColor, Some(NumberOrName::Name(colour))) => Ok(json!(colour.trim().to_lowercase())),
        (SetColor, _) => Err(Error::ask("value", message!("ask-value", action = verb.as_str()))),
        (Start, Some(NumberOrName::Name(area))) => Ok(json!(area)),
        _ => Ok(Value::Null),
    }
}

fn number(value: Option<&NumberOrName>, named: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    match value? {
        NumberOrName::Number(number) => Some(*number),
        NumberOrName::Name(name) => name.trim().parse().ok().or_else(|| named(name)),
    }
}

fn within(verb: Verb, number: Option<f64>, range: RangeInclusive<f64>) -> Result<Value> {
    match number {
        None => Err(Error::ask("value", message!("ask-value", action = verb.as_str()))),
        Some(number) if !range.contains(&number) => {
            let (low, high) = range.into_inner();
            Err(Error::ask("value", message!("out-of-range", action = verb.as_str(), low, high)))
        }
        Some(number) if number.fract() == 0.0 => Ok(json!(number as i64)),
        Some(number) => Ok(json!(number)),
    }
}

/// The range follows the thermostat's scale, so that 70 is never taken for Celsius.
fn temperature(value: Option<&NumberOrName>, device: &Device) -> Result<Value> {
    let outcome = devices::states(std::slice::from_ref(&device.id))?.pop();
    let state = outcome.and_then(|outcome| outcome.state.ok().flatten());
    let range = match state.as_ref().and_then(|state| state.text("unit")) {
        Some(unit) if unit.ends_with('C') => 4.0..=35.0,
        Some(unit) if unit.ends_with('F') => 40.0..=95.0,
        _ => 4.0..=95.0,
    };
    let target = state.as_ref().and_then(|state| state.number("target_temperature"));
    let nudged = |name: &str| Some(target? + english::nudge(name)?);
    within(Verb::SetTemperature, number(value, nudged), range)
}
