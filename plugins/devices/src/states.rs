//! What a device's state and readings come to, whatever the language.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::number;

use crate::english::canonical;
use crate::query::{Attribute, Reading};
use crate::{choices, say};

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
    /// Some of the device's own modes, presets, sources or options, in words.
    Chosen(String),
}

/// What there is to say of a device. Devices with the same are named together.
#[derive(PartialEq)]
pub enum Fact {
    Is(State),
    InArea(String),
    Unreported(Attribute),
    /// The value is in words.
    Reads(Attribute, String),
    Playing {
        title: String,
        artist: Option<String>,
        is_paused: bool,
    },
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
        ("climate" | "water_heater", "on" | "off") => State::Word(word),
        ("climate" | "water_heater" | "select", _) => State::Chosen(choices::spoken(&state.state)),
        _ => State::Word(word),
    }
}

/// What the device is, said to someone who asked whether it is `wanted`.
pub fn instead(reading: &Reading, wanted: &State) -> State {
    match wanted {
        State::Chosen(_) => chosen(reading).unwrap_or_else(|| plain(reading)),
        State::Word(word) if word == "oscillating" && is(reading, "on") => {
            State::Word("not oscillating".to_owned())
        }
        _ => plain(reading),
    }
}

/// What a question's canonical word asks about, among these devices.
pub fn asked(wanted: &str, readings: &[Reading]) -> State {
    let own = |reading| choices::meant(&choices::offered(reading), wanted).first().copied();
    match readings.iter().find_map(own).filter(|_| !["on", "off"].contains(&wanted)) {
        Some((_, value)) => State::Chosen(choices::spoken(value)),
        None if wanted == "detected" && !readings.is_empty() => {
            State::Word(sensed(readings[0].device).0.to_owned())
        }
        None => State::Word(wanted.to_owned()),
    }
}

fn chosen(reading: &Reading) -> Option<State> {
    let settings = choices::settings(reading);
    let is_off = reading.state.state == "off" && reading.device.domain != "select";
    match &settings[..] {
        _ if is_off => None,
        [mode, preset] => Some(State::Chosen(message!("mode-and-preset", mode, preset))),
        settings => settings.first().cloned().map(State::Chosen),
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
        ("media_player" | "climate" | "water_heater" | "valve", "on") => !is_resting,
        ("media_player" | "climate" | "water_heater" | "valve", "off") => is_resting,
        ("cover" | "valve", "open") => state != "closed",
        ("lock", "unlocked" | "open") => state != "locked",
        ("lock", "secure") => state == "locked",
        ("alarm_control_panel", "armed" | "on" | "set" | "secure") => {
            state.starts_with("armed") || state == "triggered"
        }
        ("alarm_control_panel", "off") => state == "disarmed",
        (_, "oscillating") => state != "off" && reading.state.flag("oscillating") == Some(true),
        (_, "secure") => is(reading, "closed"),
        ("lock", "closed") => state == "locked",
        ("person", "away") => state != "home",
        ("binary_sensor", "detected" | "triggered" | "active") => state == "on",
        (_, "muted") => reading.state.flag("muted") == Some(true),
        _ if state == wanted || choices::is_set_to(reading, wanted) => true,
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
        Some(Attribute::Mode) => match chosen(reading) {
            Some(chosen) => return Fact::Is(chosen),
            None if is_off || device.domain == "climate" => {}
            None => return Fact::Unreported(Attribute::Mode),
        },
        Some(Attribute::Choices) => {
            let recited = choices::recited(reading).map(|all| Fact::Reads(Attribute::Choices, all));
            return recited.unwrap_or(Fact::Unreported(Attribute::Choices));
        }
        Some(Attribute::Title) | None if let Some(playing) = playing(state) => return playing,
        Some(Attribute::Title) if state.state != "playing" => {}
        Some(attribute) => match read(state, attribute) {
            Some(fact) => return fact,
            None if ["sensor", "select", "number"].contains(&&*device.domain) => {}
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

fn playing(state: &DeviceState) -> Option<Fact> {
    let text = |attribute| state.text(attribute).map(str::to_owned).filter(|it| !it.is_empty());
    let (title, is_paused) = (text("title")?, state.state == "paused");
    let is_loaded = is_paused || ["playing", "on", "buffering"].contains(&&*state.state);
    is_loaded.then(|| Fact::Playing { title, artist: text("artist"), is_paused })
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
