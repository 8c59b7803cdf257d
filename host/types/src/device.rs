//! Devices, their states and what they can do.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::PluginError;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Device {
    pub id: String,
    pub name: String,
    pub domain: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub class: Option<String>,
    #[serde(default, alias = "room", skip_serializing_if = "Option::is_none")]
    pub area: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub floor: Option<String>,
    #[serde(default, alias = "alias", skip_serializing_if = "Vec::is_empty")]
    pub aliases: Vec<String>,
    /// `None` means all the actions of its domain.
    #[serde(default, alias = "abilities", skip_serializing_if = "Option::is_none")]
    pub actions: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    pub details: Value,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct DeviceState {
    pub state: String,
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub attributes: Map<String, Value>,
}

/// A state that a device came to have.
#[derive(Debug, Clone, PartialEq)]
pub struct StateChange {
    pub device: String,
    /// Unix milliseconds.
    pub at: i64,
    pub state: DeviceState,
    /// It is the first report after a start or a reconnection, so the change may be older.
    pub is_first: bool,
}

const UNDERWAY: &str = "underway";

impl DeviceState {
    /// In place of the state after an action: it was sent, and is taking its time.
    pub fn underway() -> Self {
        Self { state: UNDERWAY.to_owned(), ..Self::default() }
    }

    pub fn is_underway(&self) -> bool {
        self.state == UNDERWAY
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Action {
    pub name: String,
    pub value: Value,
}

/// One device's answer to an action or to a question about its state.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub device: String,
    pub state: Result<Option<DeviceState>, PluginError>,
}

/// How far pairing has come: `step` is `paired`, `wait` or `code`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Pairing {
    pub step: String,
    pub message: String,
}

/// What a protocol or manager saw while it was idle.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct News {
    pub states: Vec<(String, DeviceState)>,
    pub devices_changed: bool,
    pub again_ms: Option<u32>,
    /// It wants its next poll as soon as one of its connections has data.
    pub on_data: bool,
    /// Why actions that were underway have failed, by device id.
    pub failures: Vec<(String, String)>,
}
