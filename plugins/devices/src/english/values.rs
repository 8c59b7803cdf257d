//! Values that have names, and asking for those that are missing.

use std::ops::RangeInclusive;

use jarvis_sdk::english::{has_any, number};

use crate::control::Verb;

fn named(name: &str, table: &[(&[&str], f64)]) -> Option<f64> {
    table.iter().find(|(names, _)| has_any(name, names)).map(|(_, value)| *value)
}

pub fn percent(name: &str) -> Option<f64> {
    named(
        name,
        &[
            (&["max", "maximum", "full", "highest", "high", "brightest", "fast"], 100.0),
            (&["half", "halfway", "medium"], 50.0),
            (&["low", "slow"], 25.0),
            (&["min", "minimum", "lowest"], 1.0),
        ],
    )
}

pub fn kelvin(name: &str) -> Option<f64> {
    named(
        name,
        &[
            (&["candle", "candlelight"], 1900.0),
            (&["warm", "warmer", "soft"], 2700.0),
            (&["cool", "cooler", "cold"], 5000.0),
            (&["daylight"], 6500.0),
            (&["neutral", "white"], 4000.0),
        ],
    )
}

/// Degrees to add to a thermostat's target.
pub fn nudge(name: &str) -> Option<f64> {
    named(
        name,
        &[
            (&["up", "warmer", "hotter", "higher"], 1.0),
            (&["down", "cooler", "colder", "lower"], -1.0),
        ],
    )
}

pub fn ask(verb: Verb) -> &'static str {
    match verb {
        Verb::SetBrightness => "How bright?",
        Verb::SetPosition => "How far open?",
        Verb::SetSpeed => "What speed?",
        Verb::SetVolume => "What volume?",
        Verb::SetColor => "What colour?",
        Verb::SetColorTemperature => "What colour temperature?",
        Verb::SetTemperature => "What temperature?",
        _ => "By how much?",
    }
}

pub fn out_of_range(verb: Verb, range: &RangeInclusive<f64>) -> String {
    let unit = match verb {
        Verb::SetColorTemperature => "kelvin",
        Verb::SetTemperature => "degrees",
        _ => "percent",
    };
    let (low, high) = (number(*range.start(), 0), number(*range.end(), 0));
    format!("It goes from {low} to {high} {unit}. {}", ask(verb))
}
