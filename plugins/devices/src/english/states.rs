//! A device's state and readings, in the words that people use for them.

use jarvis_sdk::english::{number, words};
use jarvis_sdk::prelude::*;

use crate::query::{Attribute, Reading};

/// One word for each state that has several.
pub fn canonical(state: &str) -> String {
    let state = words(state).join(" ");
    match state.as_str() {
        "opened" => "open",
        "shut" | "close" => "closed",
        "not home" | "out" => "away",
        "at home" | "in" => "home",
        "lit" | "running" => "on",
        other => other,
    }
    .to_owned()
}

/// What follows "is".
pub fn plain(Reading { device, state }: &Reading) -> String {
    if let Ok(amount) = state.state.parse() {
        return measure(amount, state.text("unit").unwrap_or_default());
    }
    let word = canonical(&state.state);
    match (device.domain.as_str(), word.as_str()) {
        ("binary_sensor", "on") => sensed(device).0.to_owned(),
        ("binary_sensor", "off") => sensed(device).1.to_owned(),
        ("person", "home" | "away") => word,
        ("person", _) => format!("at {}", state.state),
        ("climate", "heat" | "cool" | "auto" | "heat cool" | "dry") => format!("in {word} mode"),
        _ => word,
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
        ("lock", "closed") => state == "locked",
        ("person", "away") => state != "home",
        ("binary_sensor", "detected" | "triggered" | "active") => state == "on",
        (_, "muted") => reading.state.flag("muted") == Some(true),
        _ => state == wanted || canonical(&plain(reading)) == wanted,
    }
}

/// What follows the device's name: the reading asked for, or else its most telling one.
pub fn predicate(reading: &Reading, attribute: Option<Attribute>) -> String {
    let Reading { device, state } = reading;
    let is_off = ["off", "closed"].contains(&state.state.as_str());
    let read = |attribute| attribute_phrase(state, attribute);
    match attribute {
        Some(Attribute::Brightness | Attribute::Speed | Attribute::Color | Attribute::Position)
            if is_off => {}
        Some(attribute) => {
            let is_sensor = device.domain == "sensor";
            match read(attribute) {
                Some(phrase) => return phrase,
                None if is_sensor => {}
                None => return format!("doesn't report its {}", attribute_name(attribute)),
            }
        }
        None => match (read(Attribute::Temperature), read(Attribute::TargetTemperature)) {
            (Some(now), _) if is_off => return format!("is off, and {now}"),
            (Some(now), Some(target)) => return format!("{now} and {target}"),
            (Some(now), None) => return now,
            _ => {}
        },
    }
    format!("is {}", plain(reading))
}

fn attribute_phrase(state: &DeviceState, attribute: Attribute) -> Option<String> {
    let amount = |decimals| state.number(attribute.as_str()).map(|value| number(value, decimals));
    Some(match attribute {
        Attribute::Temperature => format!("reads {} degrees", amount(1)?),
        Attribute::TargetTemperature => format!("is set to {} degrees", amount(1)?),
        Attribute::Humidity => format!("reads {} percent humidity", amount(0)?),
        Attribute::Position => format!("is {} percent open", amount(0)?),
        Attribute::Volume if state.flag("muted") == Some(true) => "is muted".to_owned(),
        Attribute::Brightness | Attribute::Speed | Attribute::Volume => {
            format!("is at {} percent", amount(0)?)
        }
        Attribute::Color => match state.text("color") {
            Some(colour) => format!("is {colour}"),
            None => format!("is white, at {} kelvin", state.number("color_temperature")?),
        },
    })
}

fn attribute_name(attribute: Attribute) -> String {
    attribute.as_str().replace('_', " ").replace("color", "colour")
}

fn measure(amount: f64, unit: &str) -> String {
    let unit = match unit {
        "%" => "percent",
        "°C" | "°F" | "°" => "degrees",
        "W" => "watts",
        "kW" => "kilowatts",
        "kWh" => "kilowatt hours",
        "V" => "volts",
        "lx" => "lux",
        "ppm" => "parts per million",
        "hPa" => "hectopascals",
        other => other,
    };
    format!("{} {unit}", number(amount, 2)).trim_end().to_owned()
}
