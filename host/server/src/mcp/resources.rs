//! Devices as resources: one for the whole home, and one for each device.

use jarvis_assistant::Assistant;
use jarvis_types::{Device, Outcome};
use serde_json::{Value, json};
use url::form_urlencoded::byte_serialize;

use super::session::{Client, Session};
use super::wire::Fault;

const HOME: &str = "jarvis://devices";
const JSON: &str = "application/json";

pub(super) fn list(assistant: &Assistant) -> Result<Value, Fault> {
    let description = "Every device, with its area, its actions and its state.";
    let mut resources =
        vec![json!({"uri": HOME, "name": "devices", "description": description, "mimeType": JSON})];
    resources.extend(assistant.household()?.devices().iter().map(|device| {
        json!({"uri": uri_of(device), "name": device.id, "title": device.name, "mimeType": JSON})
    }));
    Ok(json!({"resources": resources}))
}

pub(super) fn templates() -> Value {
    let device =
        json!({"uriTemplate": format!("{HOME}/{{id}}"), "name": "device", "mimeType": JSON});
    json!({"resourceTemplates": [device]})
}

pub(super) fn read(session: &Session, client: Client, params: &Value) -> Result<Value, Fault> {
    let uri =
        params["uri"].as_str().ok_or_else(|| Fault::new(Fault::BAD_PARAMS, "Give a `uri`."))?;
    let household = session.assistant.household()?;
    let is_meant = |device: &&Device| uri == HOME || uri == uri_of(device);
    let devices: Vec<&Device> = household.devices().iter().filter(is_meant).collect();
    let outcomes =
        session.executor.device_states(devices.iter().map(|one| one.id.clone()).collect())?;
    let mut described = devices.into_iter().zip(outcomes).map(describe);
    let contents = match uri {
        HOME => json!({"devices": described.collect::<Vec<_>>()}),
        _ => described.next().ok_or_else(|| {
            let code =
                if client.is_stateless { Fault::BAD_PARAMS } else { Fault::NO_SUCH_RESOURCE };
            Fault { data: json!({"uri": uri}), ..Fault::new(code, "There is no such resource.") }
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
