//! Between the host's types and those of the WIT. What comes from a plugin is checked on the way.

use jarvis_types::{Action, Alert, CommandRequest, Device, DeviceState, Job, Outcome, PluginError};
use serde_json::Value;

use crate::Served;
use crate::bindings::{alerts, commands, types};
use crate::limits::{self, NAME_BYTES, check_size};

pub fn into_all<A, B: From<A>>(items: Vec<A>) -> Vec<B> {
    items.into_iter().map(B::from).collect()
}

pub fn try_all<A, B: TryFrom<A, Error = PluginError>>(items: Vec<A>) -> Served<Vec<B>> {
    items.into_iter().map(B::try_from).collect()
}

/// `what` starts a sentence: "A job's payload".
pub fn parse_json(what: &str, text: &str) -> Served<Value> {
    check_size(what, text.len(), limits::JSON_BYTES)?;
    if text.is_empty() {
        return Ok(Value::Null);
    }
    serde_json::from_str(text)
        .map_err(|error| PluginError::invalid(format!("{what} must be JSON: {error}.")))
}

pub fn parse_object(what: &str, text: &str) -> Served<serde_json::Map<String, Value>> {
    match parse_json(what, text)? {
        Value::Object(object) => Ok(object),
        Value::Null => Ok(Default::default()),
        _ => Err(PluginError::invalid(format!("{what} must be a JSON object."))),
    }
}

impl From<PluginError> for types::Error {
    fn from(PluginError { code, message }: PluginError) -> Self {
        Self { code, message }
    }
}

impl From<&CommandRequest> for commands::Request {
    fn from(request: &CommandRequest) -> Self {
        let CommandRequest { text, room, conversation, language, certain, previous } =
            request.clone();
        let previous = previous.map(|previous| commands::Previous {
            command: previous.command,
            data: previous.data.to_string(),
            metadata: previous.metadata.to_string(),
        });
        Self { text, room, conversation, language, certain, previous, extra: String::new() }
    }
}

impl From<Device> for types::Device {
    fn from(device: Device) -> Self {
        let Device { id, name, domain, class, area, floor, aliases, actions, details } = device;
        let details = details.to_string();
        Self {
            id,
            name,
            domain,
            class,
            area,
            floor,
            aliases,
            actions,
            details,
            extra: String::new(),
        }
    }
}

impl TryFrom<types::Device> for Device {
    type Error = PluginError;

    fn try_from(device: types::Device) -> Served<Self> {
        let types::Device {
            id, name, domain, class, area, floor, aliases, actions, details, ..
        } = device;
        let places = [&class, &area, &floor].into_iter().flatten();
        let lists = aliases.iter().chain(actions.iter().flatten());
        for text in [&id, &name, &domain].into_iter().chain(places).chain(lists) {
            check_size("A device's id or name", text.len(), NAME_BYTES)?;
        }
        let details = parse_json("A device's details", &details)?;
        Ok(Self { id, name, domain, class, area, floor, aliases, actions, details })
    }
}

impl From<DeviceState> for types::DeviceState {
    fn from(DeviceState { state, attributes }: DeviceState) -> Self {
        Self { state, attributes: Value::Object(attributes).to_string() }
    }
}

impl TryFrom<types::DeviceState> for DeviceState {
    type Error = PluginError;

    fn try_from(types::DeviceState { state, attributes }: types::DeviceState) -> Served<Self> {
        check_size("A device's state", state.len(), limits::TEXT_BYTES)?;
        Ok(Self { state, attributes: parse_object("A state's attributes", &attributes)? })
    }
}

impl From<Action> for types::Action {
    fn from(Action { name, value }: Action) -> Self {
        Self { name, value: value.to_string(), extra: String::new() }
    }
}

impl TryFrom<types::Action> for Action {
    type Error = PluginError;

    fn try_from(types::Action { name, value, .. }: types::Action) -> Served<Self> {
        check_size("An action's name", name.len(), NAME_BYTES)?;
        Ok(Self { name, value: parse_json("An action's value", &value)? })
    }
}

impl From<Outcome> for types::Outcome {
    fn from(Outcome { device, state }: Outcome) -> Self {
        Self { device, state: state.map(|state| state.map(Into::into)).map_err(Into::into) }
    }
}

impl From<Job> for types::Job {
    fn from(Job { id, at, room, payload }: Job) -> Self {
        Self { id, at, room, payload: payload.to_string() }
    }
}

impl TryFrom<types::Job> for Job {
    type Error = PluginError;

    fn try_from(types::Job { id, at, room, payload }: types::Job) -> Served<Self> {
        check_size("A job's id", id.len(), NAME_BYTES)?;
        check_size("A job's payload", payload.len(), limits::TEXT_BYTES)?;
        limits::check_room(room.as_deref())?;
        instant(at)?;
        Ok(Self { id, at, room, payload: parse_json("A job's payload", &payload)? })
    }
}

impl From<Alert> for alerts::Alert {
    fn from(Alert { id, message, priority, room, expires, person, .. }: Alert) -> Self {
        let extra = person.map(|person| serde_json::json!({"person": person}).to_string());
        Self { id, message, priority, room, expires, extra: extra.unwrap_or_default() }
    }
}

impl TryFrom<alerts::Alert> for Alert {
    type Error = PluginError;

    fn try_from(alert: alerts::Alert) -> Served<Self> {
        let alerts::Alert { id, message, mut priority, room, expires, extra } = alert;
        check_size("An alert's id", id.len(), NAME_BYTES)?;
        check_size("An alert's message", message.len(), limits::TEXT_BYTES)?;
        limits::check_room(room.as_deref())?;
        expires.map(instant).transpose()?;
        if !["low", "high", "ring"].contains(&priority.as_str()) {
            priority = "normal".to_owned();
        }
        // Releases before 1.1 never read `extra`, so its form is no fault.
        let AlertExtra { person, buttons } = serde_json::from_str(&extra).unwrap_or_default();
        limits::check_count("buttons", buttons.len(), limits::ALERT_BUTTONS)?;
        for name in buttons.iter().flat_map(|it| [&it.label, &it.action]).chain(&person) {
            check_size("An alert's person or button", name.len(), NAME_BYTES)?;
        }
        Ok(Self { id, message, priority, room, expires, person, buttons })
    }
}

#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct AlertExtra {
    person: Option<String>,
    buttons: Vec<jarvis_types::AlertButton>,
}

pub fn instant(ms: i64) -> Served<jiff::Timestamp> {
    jiff::Timestamp::from_millisecond(ms)
        .map_err(|_| PluginError::invalid(format!("The time {ms} is out of range.")))
}
