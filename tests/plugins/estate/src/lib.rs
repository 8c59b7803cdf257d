//! The manager for `tests/bench/hub.py`, which has any number of devices.

use std::hint::black_box;

use jarvis_sdk::prelude::*;

#[derive(Default)]
struct Estate;

fn ask_hub(path: &str, body: &Value) -> Result<http::Response> {
    http::post(format!("{}/{path}", settings::require("HUB")?)).json(body).send()?.ok()
}

impl DeviceDriver for Estate {
    fn discover(&mut self, _: Option<&str>) -> Result<Vec<Device>> {
        ask_hub("devices", &json!({}))?.json()
    }

    fn control(&mut self, device: &Device, action: &Action) -> Result<Option<DeviceState>> {
        let order = json!({"id": device.id, "action": action.name, "value": action.value});
        ask_hub("control", &order)?.json()
    }

    fn state(&mut self, device: &Device) -> Result<Option<DeviceState>> {
        ask_hub("state", &json!({"id": device.id}))?.json()
    }
}

/// Says which edition of the estate package is running.
#[derive(Arguments)]
struct EstateEdition;

impl Command for EstateEdition {
    fn run(self, _: &Request) -> Result<Response> {
        // The soak test makes a second edition by changing these bytes in the component.
        Ok(Response::done(black_box("This is edition 0.")))
    }
}

export!(commands: [EstateEdition], driver: Estate);

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}
