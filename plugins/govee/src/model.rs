//! A Govee device and its state, whichever way they were learned.

use jarvis_sdk::light::{Change, Tint};
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Listing {
    /// Govee's id, the same on the LAN and in the cloud.
    pub cloud_id: String,
    pub model: String,
    pub name: String,
    pub is_plug: bool,
    pub dims: bool,
    pub colors: bool,
    /// The lowest and highest kelvin.
    pub whites: Option<(u32, u32)>,
    /// The IP address, if it has LAN Control on.
    pub address: Option<String>,
    pub is_in_cloud: bool,
}

impl Listing {
    /// The LAN tells no name and no abilities. These are the usual ones, and a change that a light
    /// ignores is reported as such.
    pub fn assumed(cloud_id: String, model: String) -> Self {
        let digits = digits(&cloud_id).to_uppercase();
        let name = format!("Govee {model} {}", &digits[digits.len().saturating_sub(4)..]);
        let whites = Some((2000, 9000));
        Self { cloud_id, model, name, dims: true, colors: true, whites, ..Self::default() }
    }

    pub fn of(device: &Device) -> Self {
        Self::deserialize(&device.details).unwrap_or_default()
    }

    pub fn device(&self) -> Device {
        let domain = if self.is_plug { "switch" } else { "light" };
        let id = format!("{domain}.govee_{}", digits(&self.cloud_id));
        let mut device = Device::new(id, &self.name, domain)
            .with_actions(light::actions(self.dims, self.colors, self.whites.is_some()))
            .with_details(json!(self));
        device.details["manufacturer"] = "Govee".into();
        device.class = self.is_plug.then(|| "outlet".to_owned());
        device
    }

    /// What the action means for this device, if it can do that.
    pub fn change(&self, action: &Action, current: Option<Status>) -> Result<Change> {
        let current = current.map(|status| status.state(self));
        match (Change::of(action, current.as_ref())?, self.whites) {
            (Change::White(_), None) => Ok(Change::Color(Tint::from_rgb([255; 3]))),
            (Change::White(kelvin), Some((low, high))) => {
                light::check_kelvin(kelvin, low..=high).map(|()| Change::White(kelvin))
            }
            (change, _) => Ok(change),
        }
    }
}

/// `None` for a blank, too.
pub fn text(value: &Value) -> Option<String> {
    value.as_str().map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned)
}

fn digits(id: &str) -> String {
    id.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "")
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Status {
    pub is_on: bool,
    pub brightness: Option<u64>,
    pub rgb: Option<[u8; 3]>,
    /// Zero while it shows a colour.
    pub kelvin: u64,
}

impl Status {
    pub fn state(self, listing: &Listing) -> DeviceState {
        let mut state = DeviceState::new(if self.is_on { "on" } else { "off" });
        if let Some(brightness) = self.brightness.filter(|_| listing.dims) {
            state = state.with("brightness", brightness.min(100));
        }
        match self.rgb.filter(|_| listing.colors) {
            _ if self.kelvin > 0 => state.with("color_temperature", self.kelvin),
            Some(rgb) => state.with("color", Tint::from_rgb(rgb).name()),
            None => state,
        }
    }

    /// Lights round what they are given.
    pub fn shows(self, change: Change) -> bool {
        let is_near = |shown: u64, asked: f64, slack: f64| (shown as f64 - asked).abs() <= slack;
        let is_as_asked = match change {
            Change::On | Change::Off => true,
            Change::Brightness(percent) => {
                self.brightness.is_some_and(|b| is_near(b, percent, 1.0))
            }
            Change::Color(tint) => self.rgb == Some(tint.rgb()) && self.kelvin == 0,
            Change::White(kelvin) => is_near(self.kelvin, kelvin.into(), 99.0),
        };
        is_as_asked && self.is_on == (change != Change::Off)
    }
}

/// What is to be done with one device, and how it went.
pub struct Transaction<'a> {
    pub listing: Listing,
    pub action: Option<&'a Action>,
    /// Fixed once known, so that "dim" is not applied on the LAN and again in the cloud.
    pub change: Option<Change>,
    pub result: Result<Option<DeviceState>>,
    pub is_over: bool,
    /// It answers on the LAN, but does not show the change yet.
    pub is_lagging: bool,
}

impl<'a> Transaction<'a> {
    pub fn new(device: &Device, action: Option<&'a Action>) -> Self {
        let (listing, result) =
            (Listing::of(device), Err(Error::timeout(message!("jarvis-no-answer"))));
        let mut transaction =
            Self { listing, action, change: None, result, is_over: false, is_lagging: false };
        if action.is_some_and(|action| !light::is_relative(action)) {
            transaction.consider(None);
        }
        transaction
    }

    /// Takes in the state from before any change.
    pub fn consider(&mut self, status: Option<Status>) {
        match self.action.map(|action| self.listing.change(action, status)) {
            Some(Ok(change)) => self.change = Some(change),
            Some(Err(error)) => self.end(Err(error)),
            None => self.end(Ok(status)),
        }
    }

    pub fn end(&mut self, result: Result<Option<Status>>) {
        self.result = result.map(|status| status.map(|status| status.state(&self.listing)));
        self.is_over = true;
    }
}
