//! What the actions mean for a light, so that every protocol reads them alike.
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! let now = DeviceState::new("on").with("brightness", 50);
//! let change = light::Change::of(&Action::new("dim"), Some(&now))?;
//! assert_eq!(change, light::Change::Brightness(30.0));
//! # Ok::<(), Error>(())
//! ```

mod tint;

use std::ops::RangeInclusive;

pub use tint::Tint;

use crate::english::has_any;
use crate::{Action, DeviceState, Error, Result, message};

/// How far `brighten` and `dim` go when no amount is given, in percent.
const STEP: f64 = 20.0;

/// What a light is to become. All but `Off` also switch it on. Making a change twice does no
/// harm, so it can be sent again when an answer is lost.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Change {
    On,
    Off,
    /// From 1 to 100 percent.
    Brightness(f64),
    Color(Tint),
    /// In kelvin.
    White(u32),
}

impl Change {
    /// `current` is needed only where [`is_relative`] says so.
    pub fn of(action: &Action, current: Option<&DeviceState>) -> Result<Self> {
        let step = action.value.as_f64().unwrap_or(STEP);
        let lit = current.filter(|state| state.state != "off");
        let level = lit.map(|state| state.number("brightness").unwrap_or(100.0));
        let brightness = |percent: f64| Self::Brightness(percent.clamp(1.0, 100.0));
        Ok(match action.name.as_str() {
            "turn_on" => Self::On,
            "turn_off" => Self::Off,
            "set_brightness" if action.number()? <= 0.0 => Self::Off,
            "set_brightness" => brightness(action.number()?),
            "brighten" => brightness(level.unwrap_or_default() + step),
            // Dimming a dark room asks for a little light.
            "dim" => brightness(level.map_or(STEP, |level| level - step)),
            "set_color" => Self::color(action.text()?)?,
            "set_color_temperature" => Self::White(action.number()?.round() as u32),
            action => {
                let words = action.replace('_', " ");
                return Err(Error::unsupported(message!("jarvis-light-cannot", action, words)));
            }
        })
    }

    fn color(name: &str) -> Result<Self> {
        match Tint::named(name) {
            Some(tint) if tint.saturation > 0.0 => Ok(Self::Color(tint)),
            Some(_) if has_any(name, &["warm", "soft"]) => Ok(Self::White(2700)),
            Some(_) if has_any(name, &["cool", "cold"]) => Ok(Self::White(5000)),
            Some(_) => Ok(Self::White(4000)),
            None => Err(Error::unsupported(message!("jarvis-light-no-color", color = name))),
        }
    }
}

/// Whether the light's state has to be read first.
pub fn is_relative(action: &Action) -> bool {
    ["brighten", "dim"].contains(&action.name.as_str())
}

/// Refuses a white that the light cannot show.
pub fn check_kelvin(kelvin: u32, range: RangeInclusive<u32>) -> Result<()> {
    let (low, high) = (range.start(), range.end());
    match range.contains(&kelvin) {
        true => Ok(()),
        false => Err(Error::unsupported(message!("jarvis-light-white-range", low, high))),
    }
}

/// The actions of a light with these abilities.
pub fn actions(dims: bool, colors: bool, whites: bool) -> Vec<&'static str> {
    let groups: [(bool, &[&str]); 4] = [
        (true, &["turn_on", "turn_off"]),
        (dims, &["set_brightness", "brighten", "dim"]),
        (colors, &["set_color"]),
        (whites, &["set_color_temperature"]),
    ];
    groups.into_iter().filter(|(has, _)| *has).flat_map(|(_, names)| names).copied().collect()
}
