//! Everything that this plugin says in English.

use jarvis_sdk::english::time;
use jarvis_sdk::prelude::Time;

use crate::HOURS;

pub const BAD_COORDINATES: &str = "COORDINATES must be a latitude and a longitude, such as \
    43.66, -70.26. Run `jarvis secret set weather-watch COORDINATES`.";
pub const GARBLED: &str = "The weather server's answer is no forecast. Check FORECAST_URL.";

/// It names no hour: a forecast that shifts a little must not be announced again.
pub fn warning(hazard: &str) -> String {
    format!("Weather warning: expect {hazard} within the next {HOURS} hours.")
}

pub fn context(expected: &[(&str, Time)]) -> String {
    if expected.is_empty() {
        return format!("No severe weather is forecast for the next {HOURS} hours.");
    }
    let each = expected.iter().map(|(hazard, from)| format!("{hazard} from {}", time(*from)));
    format!("Severe weather is forecast: {}.", each.collect::<Vec<_>>().join(", "))
}
