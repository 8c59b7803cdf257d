//! What a trigger or a condition asks of a device's state.

use jarvis_types::{Device, DeviceState};

use crate::states::is_absent;

/// How far back a reading must go before it can cross again: this share of the threshold, or this.
const MARGIN_SHARE: f64 = 0.02;
const LEAST_MARGIN: f64 = 0.5;

/// What a two-state sensor's `on` and `off` may be called.
const SENSED: &[&str] = &["open", "detected", "occupied", "wet", "running"];
const UNSENSED: &[&str] = &["closed", "clear", "dry", "stopped"];
const RESTING: &[&str] = &["off", "standby", "docked", "closed"];

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Check {
    /// Ids or names.
    pub devices: Vec<String>,
    /// What is looked at, in place of the state.
    pub attribute: Option<String>,
    pub wanted: Wanted,
}

/// States are in small letters.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Wanted {
    Is(String),
    IsNot(String),
    Above(f64),
    Below(f64),
}

impl Check {
    /// `None` if the report does not tell.
    pub fn holds(&self, device: &Device, state: &DeviceState) -> Option<bool> {
        let is = |wanted: &str| match &self.attribute {
            Some(key) => Some(attribute(state, key)?.to_lowercase() == wanted),
            None => Some(is_in(device, &state.state.to_lowercase(), wanted)),
        };
        match &self.wanted {
            _ if is_absent(state) => None,
            Wanted::Is(wanted) => is(wanted),
            Wanted::IsNot(unwanted) => is(unwanted).map(|is| !is),
            Wanted::Above(limit) => Some(self.reading(state)? > *limit),
            Wanted::Below(limit) => Some(self.reading(state)? < *limit),
        }
    }

    /// For a state of which it does not hold: whether that is more than a wobble.
    pub fn is_well_clear(&self, state: &DeviceState) -> bool {
        let (Wanted::Above(limit) | Wanted::Below(limit)) = self.wanted else { return true };
        let margin = (limit.abs() * MARGIN_SHARE).max(LEAST_MARGIN);
        self.reading(state).is_some_and(|reading| (reading - limit).abs() >= margin)
    }

    /// A state that is asked for and that no device of this kind has, such as a misspelt one.
    pub fn impossible_for(&self, device: &Device) -> Option<String> {
        let (Wanted::Is(wanted) | Wanted::IsNot(wanted)) = &self.wanted else { return None };
        let states: &[&str] = match device.domain.as_str() {
            "binary_sensor" | "light" | "switch" | "fan" => &["on", "off"],
            "cover" | "valve" => &["open", "closed", "opening", "closing", "stopped"],
            "lock" => &["locked", "unlocked", "locking", "unlocking", "open", "jammed"],
            _ => return None,
        };
        let is_possible =
            self.attribute.is_some() || states.iter().any(|state| is_in(device, state, wanted));
        let (name, states) = (&device.name, states.join(", "));
        (!is_possible).then(|| format!("{name} is never \"{wanted}\". Its states are {states}."))
    }

    pub fn is_threshold(&self) -> bool {
        matches!(self.wanted, Wanted::Above(_) | Wanted::Below(_))
    }

    /// A thermostat's state is its mode, so its reading is its temperature.
    fn reading(&self, state: &DeviceState) -> Option<f64> {
        let number = |key: &str| attribute(state, key)?.parse().ok();
        let found = match &self.attribute {
            Some(key) => number(key),
            None => state.state.trim().parse().ok().or_else(|| number("temperature")),
        };
        found.filter(|reading: &f64| reading.is_finite())
    }
}

fn attribute(state: &DeviceState, key: &str) -> Option<String> {
    let (_, value) = state.attributes.iter().find(|(name, _)| name.eq_ignore_ascii_case(key))?;
    (!value.is_null()).then(|| value.as_str().map_or_else(|| value.to_string(), str::to_owned))
}

fn is_in(device: &Device, state: &str, wanted: &str) -> bool {
    match (device.domain.as_str(), wanted) {
        ("binary_sensor", _) if SENSED.contains(&wanted) => state == "on",
        ("binary_sensor", _) if UNSENSED.contains(&wanted) => state == "off",
        ("cover" | "valve", "open") => state != "closed",
        ("climate" | "water_heater" | "media_player" | "valve", "on") => !RESTING.contains(&state),
        ("climate" | "water_heater" | "media_player" | "valve", "off") => RESTING.contains(&state),
        ("vacuum" | "lawn_mower", "running") => ["cleaning", "mowing"].contains(&state),
        ("alarm_control_panel", "armed") => state.starts_with("armed"),
        ("event", "pressed") => true,
        _ => state == wanted,
    }
}
