//! From the amount that was said to the value that one device is given.

use std::ops::RangeInclusive;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::english;
use crate::verb::Verb;

const USUAL_STEP_PERCENT: f64 = 20.0;
const USUAL_FAN_STEP: f64 = 25.0;
/// A fan with finer steps than this has no numbered speeds.
const FINEST_FAN_STEP: f64 = 10.0;
/// A thermostat that names no scale is in Fahrenheit from here up.
const LOWEST_FAHRENHEIT: f64 = 40.0;
const LOWEST_FAHRENHEIT_OF_WATER: f64 = 86.0;
const DAY_IN_SECONDS: f64 = 86_400.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Choice)]
pub enum Unit {
    Celsius,
    Fahrenheit,
    PercentClosed,
}

pub struct Amount {
    pub value: Option<NumberOrName>,
    pub by: Option<f64>,
    pub unit: Option<Unit>,
    /// A small number for a fan is one of its speeds, and no percentage.
    pub is_in_steps: bool,
}

impl Amount {
    pub fn is_down(&self) -> bool {
        self.direction() == Some(-1.0) || self.unit == Some(Unit::PercentClosed)
    }

    /// A step starts from the present value, and some devices have their own scale or range.
    pub fn depends_on_state(&self, verb: Verb) -> bool {
        self.direction().is_some()
            || matches!(verb, Verb::SetTemperature | Verb::SetSpeed | Verb::SetValue)
    }

    /// The value as a device's list would have it.
    pub fn name(&self) -> Option<String> {
        Some(match self.value.as_ref()? {
            NumberOrName::Name(name) => name.clone(),
            NumberOrName::Number(number) => number.to_string(),
        })
    }

    pub fn for_device(
        &self,
        verb: Verb,
        device: &Device,
        state: Option<&DeviceState>,
    ) -> Result<Value> {
        use Verb::*;
        match (verb, &self.value) {
            (SetPosition, _) => within(verb, self.position(state, "position"), 0.0..=100.0),
            (SetTilt, _) => within(verb, self.position(state, "tilt"), 0.0..=100.0),
            (SetValue, _) => self.value_on_dial(state),
            (Seek, _) => within(verb, self.number(|_| None), 0.0..=DAY_IN_SECONDS),
            (Skip, _) => within(verb, self.number(|_| None), -DAY_IN_SECONDS..=DAY_IN_SECONDS),
            (Oscillate, _) => Ok(json!(!self.name().is_some_and(|it| english::is_off(&it)))),
            (SetSpeed, _) => within(verb, self.speed(state), 0.0..=100.0),
            (SetBrightness | SetVolume, _)
            | (Brighten | Dim | VolumeUp | VolumeDown, Some(NumberOrName::Number(_))) => {
                within(verb, self.number(english::percent), 0.0..=100.0)
            }
            (SetColorTemperature, _) => {
                within(verb, self.number(english::kelvin), 1000.0..=10_000.0)
            }
            (SetTemperature, _) => self.temperature(state, device.domain == "water_heater"),
            (SetColor, Some(NumberOrName::Name(colour))) => Ok(json!(colour.trim().to_lowercase())),
            (SetColor, _) => {
                Err(Error::ask("value", message!("ask-value", action = verb.as_str())))
            }
            (Start, Some(NumberOrName::Name(area))) => Ok(json!(area)),
            _ => Ok(Value::Null),
        }
    }

    fn number(&self, named: impl Fn(&str) -> Option<f64>) -> Option<f64> {
        match self.value.as_ref()? {
            NumberOrName::Number(number) => Some(*number),
            NumberOrName::Name(name) => name.trim().parse().ok().or_else(|| named(name)),
        }
    }

    fn direction(&self) -> Option<f64> {
        match self.value.as_ref()? {
            NumberOrName::Name(name) => english::nudge(name),
            NumberOrName::Number(_) => None,
        }
    }

    fn position(&self, state: Option<&DeviceState>, attribute: &str) -> Option<f64> {
        let Some(direction) = self.direction() else {
            let percent = self.number(english::percent)?;
            return Some(if self.unit == Some(Unit::PercentClosed) {
                100.0 - percent
            } else {
                percent
            });
        };
        Some(
            (state?.number(attribute)? + direction * self.by.unwrap_or(USUAL_STEP_PERCENT))
                .clamp(0.0, 100.0),
        )
    }

    fn speed(&self, state: Option<&DeviceState>) -> Option<f64> {
        let step = state
            .and_then(|state| state.number("speed_step"))
            .filter(|step| *step >= FINEST_FAN_STEP);
        // A hub rounds 66.7 percent up to the speed above.
        let at_step = |number: f64, step: f64| (number * step + 0.01).floor().min(100.0);
        let is_step = |number: f64| {
            self.is_in_steps
                && number.fract() == 0.0
                && step.is_some_and(|step| number * step < 101.0)
        };
        let Some(direction) = self.direction() else {
            return self
                .number(english::percent)
                .map(|it| step.filter(|_| is_step(it)).map_or(it, |step| at_step(it, step)));
        };
        let now = if state?.state == "off" { 0.0 } else { state?.number("speed")? };
        let step = step.unwrap_or(USUAL_FAN_STEP);
        let speed = match self.by {
            Some(percent) if !is_step(percent) => now + direction * percent,
            steps => at_step((now / step).round() + direction * steps.unwrap_or(1.0), step),
        };
        // Slower is not off.
        Some(speed.clamp(at_step(1.0, step).min(now), 100.0))
    }

    /// For a `number`, which gives its own range and step.
    fn value_on_dial(&self, state: Option<&DeviceState>) -> Result<Value> {
        let given = |attribute| state.and_then(|state| state.number(attribute));
        let (low, high) = (given("min").unwrap_or(f64::MIN), given("max").unwrap_or(f64::MAX));
        let value = match self.direction() {
            Some(direction) => state.and_then(|state| state.state.parse().ok()).map(|now: f64| {
                let moved = now + direction * self.by.or(given("step")).unwrap_or(1.0);
                // Or 0.2 and 0.1 would make 0.30000000000000004.
                ((moved * 1e6).round() / 1e6).max(low).min(high)
            }),
            None => self.number(|_| None),
        };
        match given("min").and(given("max")) {
            None if value.is_some_and(|it| !(low..=high).contains(&it)) => {
                Err(Error::ask("value", message!("too-far")))
            }
            _ => within(Verb::SetValue, value, low..=high),
        }
    }

    /// The range follows the thermostat's scale, so that 70 is never taken for Celsius.
    fn temperature(&self, state: Option<&DeviceState>, is_water: bool) -> Result<Value> {
        let target = state.and_then(|state| state.number("target_temperature"));
        let (celsius, fahrenheit) = match is_water {
            true => (20.0..=80.0, LOWEST_FAHRENHEIT_OF_WATER..=176.0),
            false => (4.0..=35.0, LOWEST_FAHRENHEIT..=95.0),
        };
        let (own, range) = match state.and_then(|state| state.text("unit")) {
            Some(unit) if unit.ends_with('C') => (Some(Unit::Celsius), celsius),
            Some(unit) if unit.ends_with('F') => (Some(Unit::Fahrenheit), fahrenheit),
            _ => (
                target.map(
                    |it| if it < *fahrenheit.start() { Unit::Celsius } else { Unit::Fahrenheit },
                ),
                *celsius.start()..=*fahrenheit.end(),
            ),
        };
        let to_half = |degrees: f64| (degrees * 2.0).round() / 2.0;
        let convert = |degrees: f64, zero: f64| match (self.unit, own) {
            (Some(Unit::Fahrenheit), Some(Unit::Celsius)) => to_half((degrees - zero) / 1.8),
            (Some(Unit::Celsius), Some(Unit::Fahrenheit)) => (degrees * 1.8 + zero).round(),
            _ => degrees,
        };
        let degrees = match self.direction() {
            Some(direction) => {
                target.map(|target| target + direction * convert(self.by.unwrap_or(1.0), 0.0))
            }
            None => self.number(|_| None).map(|degrees| convert(degrees, 32.0)),
        };
        within(Verb::SetTemperature, degrees, range)
    }
}

fn within(verb: Verb, number: Option<f64>, range: RangeInclusive<f64>) -> Result<Value> {
    match number {
        None => Err(Error::ask("value", message!("ask-value", action = verb.as_str()))),
        Some(number) if !range.contains(&number) => {
            let (low, high) = range.into_inner();
            Err(Error::ask("value", message!("out-of-range", action = verb.as_str(), low, high)))
        }
        Some(number) => Ok(NumberOrName::Number(number).into()),
    }
}
