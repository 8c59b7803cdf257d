//! From the amount that was said to the value that one device is given.

use std::ops::RangeInclusive;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::control::Verb;
use crate::english;

const USUAL_STEP_PERCENT: f64 = 20.0;
const USUAL_FAN_STEP: f64 = 25.0;
/// A fan with finer steps than this has no numbered speeds.
const FINEST_FAN_STEP: f64 = 10.0;
/// A thermostat that names no scale is in Fahrenheit from here up.
const LOWEST_FAHRENHEIT: f64 = 40.0;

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

    pub fn for_device(&self, verb: Verb, state: Option<&DeviceState>) -> Result<Value> {
        use Verb::*;
        match (verb, &self.value) {
            (SetPosition, _) => within(verb, self.position(state), 0.0..=100.0),
            (SetSpeed, _) => within(verb, self.speed(state), 0.0..=100.0),
            (SetBrightness | SetVolume, _)
            | (Brighten | Dim | VolumeUp | VolumeDown, Some(NumberOrName::Number(_))) => {
                within(verb, self.number(english::percent), 0.0..=100.0)
            }
            (SetColorTemperature, _) => {
                within(verb, self.number(english::kelvin), 1000.0..=10_000.0)
            }
            (SetTemperature, _) => self.temperature(state),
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

    fn position(&self, state: Option<&DeviceState>) -> Option<f64> {
        let Some(direction) = self.direction() else {
            let percent = self.number(english::percent)?;
            return Some(if self.unit == Some(Unit::PercentClosed) {
                100.0 - percent
            } else {
                percent
            });
        };
        Some(
            (state?.number("position")? + direction * self.by.unwrap_or(USUAL_STEP_PERCENT))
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

    /// The range follows the thermostat's scale, so that 70 is never taken for Celsius.
    fn temperature(&self, state: Option<&DeviceState>) -> Result<Value> {
        let target = state.and_then(|state| state.number("target_temperature"));
        let (own, range) = match state.and_then(|state| state.text("unit")) {
            Some(unit) if unit.ends_with('C') => (Some(Unit::Celsius), 4.0..=35.0),
            Some(unit) if unit.ends_with('F') => (Some(Unit::Fahrenheit), LOWEST_FAHRENHEIT..=95.0),
            _ => (
                target.map(
                    |it| if it < LOWEST_FAHRENHEIT { Unit::Celsius } else { Unit::Fahrenheit },
                ),
                4.0..=95.0,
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
