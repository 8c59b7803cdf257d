//! Devices, their states and what they can do.

use serde::{Deserialize, Serialize};

use crate::{Error, Map, Result, Value, message};

/// A thing in the home.
///
/// ```
/// # use jarvis_sdk::prelude::*;
/// let lamp = Device::new("light.desk_lamp", "Desk Lamp", "light")
///     .with_area("Study")
///     .with_actions(["turn_on", "turn_off"]);
/// assert!(!lamp.can("dim"));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Device {
    /// Stable, and unique in the home.
    pub id: String,
    pub name: String,
    /// `light`, `switch`, `fan`, `cover`, `lock`, `climate`, `sensor`, or another.
    pub domain: String,
    /// A finer kind within the domain: `blind`, `garage`, `humidity`.
    pub class: Option<String>,
    pub area: Option<String>,
    pub floor: Option<String>,
    pub aliases: Vec<String>,
    /// `None` means all the actions of its domain.
    pub actions: Option<Vec<String>>,
    /// An object that only the plugin that reported the device gets back.
    pub details: Value,
}

impl Device {
    pub fn new(id: impl Into<String>, name: impl Into<String>, domain: impl Into<String>) -> Self {
        Self { id: id.into(), name: name.into(), domain: domain.into(), ..Self::default() }
    }

    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        Self { id: id.into(), ..self }
    }

    #[must_use]
    pub fn with_class(self, class: impl Into<String>) -> Self {
        Self { class: Some(class.into()), ..self }
    }

    #[must_use]
    pub fn with_area(self, area: impl Into<String>) -> Self {
        Self { area: Some(area.into()), ..self }
    }

    #[must_use]
    pub fn with_floor(self, floor: impl Into<String>) -> Self {
        Self { floor: Some(floor.into()), ..self }
    }

    #[must_use]
    pub fn with_alias(mut self, alias: impl Into<String>) -> Self {
        self.aliases.push(alias.into());
        self
    }

    #[must_use]
    pub fn with_actions(self, actions: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { actions: Some(actions.into_iter().map(Into::into).collect()), ..self }
    }

    #[must_use]
    pub fn with_details(self, details: Value) -> Self {
        Self { details, ..self }
    }

    /// A text among the details, such as `address`.
    pub fn detail(&self, key: &str) -> Option<&str> {
        self.details.get(key)?.as_str()
    }

    pub fn can(&self, action: &str) -> bool {
        match &self.actions {
            Some(actions) => actions.iter().any(|known| known == action),
            None => domain_actions(&self.domain).split(' ').any(|known| known == action),
        }
    }
}

/// The SDK cannot depend on the host's table, so a test keeps the two alike.
fn domain_actions(domain: &str) -> &'static str {
    match domain {
        "light" => "turn_on turn_off set_brightness brighten dim set_color set_color_temperature",
        "switch" | "input_boolean" | "scene" | "script" => "turn_on turn_off",
        "fan" => "turn_on turn_off set_speed",
        "cover" | "valve" => "open close set_position",
        "lock" => "lock unlock",
        "climate" => "turn_on turn_off set_temperature",
        "media_player" => {
            "turn_on turn_off set_volume volume_up volume_down mute unmute play pause next previous"
        }
        "vacuum" | "lawn_mower" => "start stop dock",
        _ => "",
    }
}

/// What a device is doing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DeviceState {
    /// `on`, `off`, `open`, `closed`, `locked`, `playing`, a sensor's reading, or another.
    pub state: String,
    /// Well-known keys: `brightness`, `position`, `speed` and `volume` (0 to 100),
    /// `speed_step`, `color`, `color_temperature`, `temperature`, `target_temperature`, `muted`, `unit`.
    #[serde(default)]
    pub attributes: Map<String, Value>,
}

impl DeviceState {
    pub fn new(state: impl Into<String>) -> Self {
        Self { state: state.into(), attributes: Map::new() }
    }

    /// In place of the state after an action: it was sent, and is taking its time.
    pub fn underway() -> Self {
        Self::new("underway")
    }

    pub fn is_underway(&self) -> bool {
        self.state == "underway"
    }

    #[must_use]
    pub fn with(mut self, attribute: &str, value: impl Into<Value>) -> Self {
        self.attributes.insert(attribute.to_owned(), value.into());
        self
    }

    pub fn number(&self, attribute: &str) -> Option<f64> {
        self.attributes.get(attribute)?.as_f64()
    }

    pub fn text(&self, attribute: &str) -> Option<&str> {
        self.attributes.get(attribute)?.as_str()
    }

    pub fn flag(&self, attribute: &str) -> Option<bool> {
        self.attributes.get(attribute)?.as_bool()
    }
}

/// Something for a device to do.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Action {
    /// `turn_on`, `set_brightness`, `lock`, or another.
    pub name: String,
    /// A number (percent, kelvin, degrees), a colour's name, or null.
    pub value: Value,
}

impl Action {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), value: Value::Null }
    }

    #[must_use]
    pub fn with_value(self, value: impl Into<Value>) -> Self {
        Self { value: value.into(), ..self }
    }

    pub fn number(&self) -> Result<f64> {
        self.value.as_f64().ok_or_else(|| {
            Error::invalid(message!("jarvis-action-needs-number", action = self.name))
        })
    }

    pub fn text(&self) -> Result<&str> {
        self.value
            .as_str()
            .ok_or_else(|| Error::invalid(message!("jarvis-action-needs-name", action = self.name)))
    }

    /// The error for a device that cannot do this.
    pub fn unsupported_by(&self, device: &Device) -> Error {
        let (device, action, words) = (&device.name, &self.name, self.name.replace('_', " "));
        Error::unsupported(message!("jarvis-device-cannot", device, action, words))
    }
}

/// One device's answer to an action or to a question about its state.
#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    /// The device's id.
    pub device: String,
    /// The state afterwards, where the device reports one.
    pub state: Result<Option<DeviceState>>,
}

impl Outcome {
    /// Pairs devices with their states, which are in the same order.
    pub fn each(
        devices: &[Device],
        states: impl IntoIterator<Item = Result<DeviceState>>,
    ) -> Vec<Self> {
        let pairs = devices.iter().zip(states);
        pairs
            .map(|(device, state)| Self { device: device.id.clone(), state: state.map(Some) })
            .collect()
    }
}
