//! The units that the home thinks in.

use jarvis_sdk::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Units {
    Metric,
    Imperial,
    /// Celsius, but miles an hour.
    British,
}

/// The start of every zone name in the United States.
const AMERICAN_ZONES: &str = "US/ Pacific/Honolulu America/New_York America/Chicago America/Denver \
    America/Los_Angeles America/Phoenix America/Detroit America/Boise America/Indiana \
    America/Kentucky America/Louisville America/North_Dakota America/Menominee America/Anchorage \
    America/Juneau America/Sitka America/Metlakatla America/Yakutat America/Nome America/Adak";

impl Units {
    pub fn of_home() -> Result<Self> {
        let zone = clock::home_zone();
        Ok(match settings::get("UNITS")?.as_deref() {
            Some("metric") => Self::Metric,
            Some("imperial") => Self::Imperial,
            Some("uk") => Self::British,
            _ if zone == "Europe/London" => Self::British,
            _ if AMERICAN_ZONES.split(' ').any(|start| zone.starts_with(start)) => Self::Imperial,
            _ => Self::Metric,
        })
    }

    pub fn degrees(self, celsius: f64) -> f64 {
        if self == Self::Imperial { celsius * 1.8 + 32.0 } else { celsius }
    }

    pub fn speed(self, kmh: f64) -> f64 {
        if self == Self::Metric { kmh } else { kmh / 1.609_344 }
    }

    pub fn depth(self, centimetres: f64) -> f64 {
        if self == Self::Imperial { centimetres / 2.54 } else { centimetres }
    }
}
