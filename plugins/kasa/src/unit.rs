//! One thing that can be switched: a plug, a bulb, an outlet of a strip, or half of a double switch.

use std::ops::RangeInclusive;

use jarvis_sdk::light::{Change, Tint};
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

/// A fan has four speeds.
pub const SPEED_STEP: u64 = 25;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Unit {
    pub name: String,
    pub model: String,
    pub mac: String,
    /// The outlet's id within its strip.
    pub child: Option<String>,
    pub form: Form,
    pub is_on: bool,
    pub brightness: Option<u64>,
    /// A fan's, from 1 to 4.
    pub speed: Option<u64>,
    /// Present if it can show colours.
    pub tint: Option<Tint>,
    /// Zero while it shows a colour.
    pub kelvin: u64,
    pub whites: Option<RangeInclusive<u32>>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Outlet,
    WallSwitch,
    Dimmer,
    Bulb,
    LightStrip,
    Fan,
}

impl Unit {
    /// Without its address.
    pub fn device(&self) -> Device {
        let (domain, class) = match self.form {
            Form::Outlet => ("switch", Some("outlet".to_owned())),
            Form::WallSwitch => ("switch", None),
            Form::Dimmer | Form::Bulb | Form::LightStrip => ("light", None),
            Form::Fan => ("fan", None),
        };
        let mut id = format!("{domain}.kasa_{}", self.mac);
        let mut details = json!({"manufacturer": "TP-Link", "model": self.model, "mac": self.mac});
        if let Some(child) = &self.child {
            // An outlet's id is the strip's, followed by two digits.
            id = format!("{id}_{}", child.get(child.len().saturating_sub(2)..).unwrap_or(child));
            details["child"] = child.as_str().into();
        }
        let name = [self.name.trim(), self.model.trim()].into_iter().find(|name| !name.is_empty());
        let mut actions =
            light::actions(self.brightness.is_some(), self.tint.is_some(), self.whites.is_some());
        actions.extend(self.speed.map(|_| "set_speed"));
        let mut device = Device::new(id, name.unwrap_or("Kasa"), domain);
        device.class = class;
        device.with_actions(actions).with_details(details)
    }

    pub fn state(&self) -> DeviceState {
        let mut state = DeviceState::new(if self.is_on { "on" } else { "off" });
        if let Some(brightness) = self.brightness {
            state = state.with("brightness", brightness.min(100));
        }
        if let Some(speed) = self.speed {
            state = state.with("speed", speed.min(4) * SPEED_STEP).with("speed_step", SPEED_STEP);
        }
        match self.tint {
            _ if self.kelvin > 0 => state.with("color_temperature", self.kelvin),
            Some(tint) => state.with("color", tint.name()),
            None => state,
        }
    }

    /// A fan's speed is a level in percent, as a light's brightness is.
    pub fn change(&self, action: &Action) -> Result<Change> {
        match action.name == "set_speed" {
            true => Change::of(&Action::new("set_brightness").with_value(action.number()?), None),
            false => Change::of(action, Some(&self.state())),
        }
    }

    pub fn is(&self, device: &Device) -> bool {
        self.child.as_deref() == device.detail("child")
    }
}

pub fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

/// Twelve lower-case digits, however the device punctuates them.
pub fn mac(value: &Value) -> Option<String> {
    let digits = value.as_str()?.to_lowercase().replace([':', '-'], "");
    (digits.len() == 12 && digits.chars().all(|c| c.is_ascii_hexdigit())).then_some(digits)
}

pub fn tint(light: &Value) -> Tint {
    let number = |key: &str| light[key].as_f64().unwrap_or_default();
    Tint { hue: number("hue"), saturation: (number("saturation") / 100.0).clamp(0.0, 1.0) }
}

/// The light's part of a change, which both dialects spell alike.
pub fn light_fields(change: Change) -> Value {
    let whole = |number: f64| number.round() as u32;
    match change {
        Change::On | Change::Off => json!({}),
        Change::Brightness(percent) => json!({"brightness": whole(percent)}),
        Change::White(kelvin) => json!({"color_temp": kelvin}),
        Change::Color(tint) => json!({
            "hue": whole(tint.hue), "saturation": whole(tint.saturation * 100.0), "color_temp": 0,
        }),
    }
}

/// Turns a device's error code into a failure.
pub fn check(code: i64) -> Result<()> {
    match code {
        0 => Ok(()),
        code => Err(Error::failed(message!("refused", code))),
    }
}
