//! Devices as resources: one for the whole home, and one for each device.

use jarvis_types::{Device, Outcome};
use rmcp::ErrorData;
use serde_json::{Value, json};
use url::form_urlencoded::byte_serialize;

use super::session::{Session, internal};

const HOME: &str = "jarvis://devices";
const JSON: &str = "application/json";

pub(super) fn list(session: &Session) -> Result<Value, ErrorData> {
    let description = "Every device, with its area, its actions and its state.";
    let mut resources =
        vec![json!({"uri": HOME, "name": "devices", "description": description, "mimeType": JSON})];
    resources.extend(session.devices.household().map_err(internal)?.devices().iter().map(|device| {
        json!({"uri": uri_of(device), "name": device.id, "title": device.name, "mimeType": JSON})
    }));
    Ok(json!({"resources": resources}))
}

pub(super) fn templates() -> Value {
    let device =
        json!({"uriTemplate": format!("{HOME}/{{id}}"), "name": "device", "mimeType": JSON});
    json!({"resourceTemplates": [device]})
}

pub(super) fn read(session: &Session, uri: &str) -> Result<Value, ErrorData> {
    let household = session.devices.household().map_err(internal)?;
    let is_meant = |device: &&Device| uri == HOME || uri == uri_of(device);
    let devices: Vec<&Device> = household.devices().iter().filter(is_meant).collect();
    let outcomes = session
        .executor
        .device_states(devices.iter().map(|one| one.id.clone()).collect())
        .map_err(internal)?;
    let mut described = devices.into_iter().zip(outcomes).map(describe);
    let contents = match uri {
        HOME => json!({"devices": described.collect::<Vec<_>>()}),
        _ => described.next().ok_or_else(|| {
            ErrorData::resource_not_found("There is no such resource.", Some(json!({"uri": uri})))
        })?,
    };
    Ok(json!({"contents": [{"uri": uri, "mimeType": JSON, "text": contents.to_string()}]}))
}

/// Without `details`, which are its driver's business.
fn describe((device, outcome): (&Device, Outcome)) -> Value {
    let mut described = json!(Device { details: Value::Null, ..device.clone() });
    if device.actions.is_none() {
        described["actions"] = json!(Device::domain_actions(&device.domain));
    }
    match outcome.state {
        Ok(Some(state)) => {
            described["state"] = state.state.into();
            described["attributes"] = state.attributes.into();
        }
        Ok(None) => {}
        Err(error) => described["error"] = error.message.into(),
    }
    described
}

fn uri_of(device: &Device) -> String {
    let id: String = byte_serialize(device.id.as_bytes()).collect();
    format!("{HOME}/{}", id.replace('+', "%20"))
}
