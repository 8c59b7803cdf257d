//! Between the SDK's types and the generated ones. These are functions because `From` would make
//! the generated types part of the SDK's public face.

use std::time::Duration;

use super::bindings::imports::jarvis::plugin::types as wit;
use crate::{Action, Device, DeviceState, Error, Job, Map, Outcome, Timestamp, Value};

/// The empty string reads as null.
pub fn json_in(json: &str) -> Value {
    serde_json::from_str(json).unwrap_or_default()
}

pub fn object_in(json: &str) -> Map<String, Value> {
    match json_in(json) {
        Value::Object(object) => object,
        _ => Map::new(),
    }
}

pub fn millis(length: Duration) -> u32 {
    length.as_millis().try_into().unwrap_or(u32::MAX)
}

pub fn each<A, B>(items: Vec<A>, convert: impl Fn(A) -> B) -> Vec<B> {
    items.into_iter().map(convert).collect()
}

pub fn error_in(error: wit::Error) -> Error {
    Error::new(&error.code, error.message)
}

pub fn error_out(error: Error) -> wit::Error {
    error.detail.iter().for_each(|detail| super::imports::log("cause", detail));
    wit::Error { code: error.code, message: error.message }
}

pub fn device_in(device: wit::Device) -> Device {
    let wit::Device { id, name, domain, class, area, floor, aliases, actions, details, .. } =
        device;
    Device { id, name, domain, class, area, floor, aliases, actions, details: json_in(&details) }
}

pub fn device_out(device: Device) -> wit::Device {
    let Device { id, name, domain, class, area, floor, aliases, actions, details } = device;
    let (details, extra) = (details.to_string(), String::new());
    wit::Device { id, name, domain, class, area, floor, aliases, actions, details, extra }
}

pub fn state_in(state: wit::DeviceState) -> DeviceState {
    DeviceState { state: state.state, attributes: object_in(&state.attributes) }
}

pub fn state_out(state: DeviceState) -> wit::DeviceState {
    wit::DeviceState { state: state.state, attributes: Value::Object(state.attributes).to_string() }
}

pub fn action_in(action: wit::Action) -> Action {
    Action { name: action.name, value: json_in(&action.value) }
}

pub fn action_out(action: &Action) -> wit::Action {
    wit::Action { name: action.name.clone(), value: action.value.to_string(), extra: String::new() }
}

pub fn outcome_in(outcome: wit::Outcome) -> Outcome {
    let state = outcome.state.map(|state| state.map(state_in)).map_err(error_in);
    Outcome { device: outcome.device, state }
}

pub fn outcome_out(outcome: Outcome) -> wit::Outcome {
    let state = outcome.state.map(|state| state.map(state_out)).map_err(error_out);
    wit::Outcome { device: outcome.device, state }
}

pub fn job_in(job: wit::Job) -> Job {
    Job { id: job.id, at: Timestamp(job.at), room: job.room, payload: json_in(&job.payload) }
}

pub fn job_out(job: Job) -> wit::Job {
    wit::Job { id: job.id, at: job.at.0, room: job.room, payload: job.payload.to_string() }
}

pub fn list_in<A, B>(
    list: Result<Vec<A>, wit::Error>,
    convert: impl Fn(A) -> B,
) -> crate::Result<Vec<B>> {
    list.map(|items| each(items, convert)).map_err(error_in)
}
