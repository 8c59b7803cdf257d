//! What a device's state and readings come to, whatever the language.

use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::number;

use crate::english::canonical;
use crate::query::{Attribute, Reading};
use crate::say;

/// What a device is.
#[derive(PartialEq)]
pub enum State {
    /// A canonical state, such as "on".
    Word(String),
    Measure {
        amount: String,
        unit: String,
    },
    /// Where a person is.
    Zone(String),
    /// How a thermostat runs.
    Mode(String),
}

/// What there is to say of a device. Devices with the same are named together.
#[derive(PartialEq)]
pub enum Fact {
    Is(State),
    InArea(String),
    Unreported(Attribute),
    /// The value is in words.
    Reads(Attribute, String),
    White {
        kelvin: f64,
    },
    OffAt {
        now: String,
    },
    Regulating {
        now: String,
        target: String,
    },
}

pub fn plain(Reading { device, state }: &Reading) -> State {
    if let Ok(amount) = state.state.parse() {
        let unit = unit(state.text("unit").unwrap_or_default()).to_owned();
        return State::Measure { amount: number(amount, 2), unit };
    }
    let word = canonical(&state.state);
    match (device.domain.as_str(), word.as_str()) {
        ("binary_sensor", "on") => State::Word(sensed(device).0.to_owned()),
        ("binary_sensor", "off") => State::Word(sensed(device).1.to_owned()),
        ("person", "home" | "away") => State::Word(word),
        ("person", _) => State::Zone(state.state.clone()),
        ("climate", "heat" | "cool" | "auto" | "heat cool" | "dry") => State::Mode(word),
        _ => State::Word(word),
    }
}

/// A message can choose only by letters.
fn unit(symbol: &str) -> &str {
    match symbol {
        "%" => "percent",
        "°C" | "°F" | "°" => "degrees",
        other => other,
    }
}

/// What a two-state sensor means by on and by off.
fn sensed(device: &Device) -> (&'static str, &'static str) {
    match device.class.as_deref().unwrap_or_default() {
        "door" | "window" | "opening" | "garage_door" => ("open", "closed"),
        "lock" => ("unlocked", "locked"),
        "motion" => ("detecting motion", "clear"),
        "occupancy" | "presence" => ("occupied", "clear"),
        "smoke" | "gas" | "carbon_monoxide" | "problem" | "tamper" => ("triggered", "clear"),
        "moisture" => ("wet", "dry"),
        "battery" => ("low", "normal"),
        "battery_charging" => ("charging", "not charging"),
        "connectivity" => ("connected", "disconnected"),
        _ => ("on", "off"),
    }
}

/// Whether the device is in the `wanted` state, which is canonical.
pub fn is(reading: &Reading, wanted: &str) -> bool {
    let state = canonical(&reading.state.state);
    let is_resting = ["off", "standby", "docked", "closed"].contains(&state.as_str());
    match (reading.device.domain.as_str(), wanted) {
        ("vacuum" | "lawn_mower", "on") => ["cleaning", "mowing", "on"].contains(&state.as_str()),
        ("vacuum" | "lawn_mower", "off") => !is(reading, "on"),
        ("media_player" | "climate" | "valve", "on") => !is_resting,
        ("media_player" | "climate" | "valve", "off") => is_resting,
        ("cover" | "valve", "open") => state != "closed",
        ("lock", "unlocked" | "open") => state != "locked",
        ("lock", "secure") => state == "locked",
        (_, "secure") => is(reading, "closed"),
        ("lock", "closed") => state == "locked",
        ("person", "away") => state != "home",
        ("binary_sensor", "detected" | "triggered" | "active") => state == "on",
        (_, "muted") => reading.state.flag("muted") == Some(true),
        _ if state == wanted => true,
        _ => match plain(reading) {
            State::Word(word) => word == wanted,
            other => canonical(&say::state(&other, 1)) == wanted,
        },
    }
}

/// The reading asked for, or else the device's most telling one.
pub fn fact(reading: &Reading, attribute: Option<Attribute>) -> Fact {
    let Reading { device, state } = reading;
    let is_off = ["off", "closed"].contains(&state.state.as_str());
    match attribute {
        Some(Attribute::Brightness | Attribute::Speed | Attribute::Color | Attribute::Position)
            if is_off => {}
        Some(attribute) => match read(state, attribute) {
            Some(fact) => return fact,
            None if device.domain == "sensor" => {}
            None => return Fact::Unreported(attribute),
        },
        None => match (
            amount(state, Attribute::Temperature),
            amount(state, Attribute::TargetTemperature),
        ) {
            (Some(now), _) if is_off => return Fact::OffAt { now },
            (Some(now), Some(target)) => return Fact::Regulating { now, target },
            (Some(now), None) => return Fact::Reads(Attribute::Temperature, now),
            _ => {}
        },
    }
    Fact::Is(plain(reading))
}

pub fn place(reading: &Reading) -> Fact {
    let roams = ["person", "vacuum", "lawn_mower"].contains(&&*reading.device.domain);
    match &reading.device.area {
        Some(area) if !roams => Fact::InArea(area.clone()),
        _ => Fact::Is(plain(reading)),
    }
}

fn read(state: &DeviceState, attribute: Attribute) -> Option<Fact> {
    Some(match attribute {
        Attribute::Volume if state.flag("muted") == Some(true) => {
            Fact::Is(State::Word("muted".to_owned()))
        }
        Attribute::Color => match state.text("color") {
            Some(colour) => Fact::Reads(attribute, colour.to_owned()),
            None => Fact::White { kelvin: state.number("color_temperature")? },
        },
        _ => Fact::Reads(attribute, amount(state, attribute)?),
    })
}

fn amount(state: &DeviceState, attribute: Attribute) -> Option<String> {
    let is_degrees = matches!(attribute, Attribute::Temperature | Attribute::TargetTemperature);
    Some(number(state.number(attribute.as_str())?, usize::from(is_degrees)))
}
