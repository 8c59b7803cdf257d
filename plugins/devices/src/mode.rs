//! `set_device_mode`.

use jarvis_sdk::prelude::*;

use crate::control::ControlDevice;
use crate::english;
use crate::verb::Verb;

/// Put a device in one of its own named settings: a thermostat's, water heater's or fan's mode or
/// preset, a player's source, or a selector's option.
#[derive(Arguments)]
pub struct SetDeviceMode {
    /// The devices to change.
    devices: Devices,
    /// The mode, preset, source or option, such as "cool", "eco" or "HDMI 1".
    choice: Option<String>,
}

impl Command for SetDeviceMode {
    fn run(self, request: &Request) -> Result<Response> {
        let action =
            if english::says_preset(&request.text) { Verb::SetPreset } else { Verb::SetMode };
        let value = self.choice.map(NumberOrName::Name);
        let order = ControlDevice { devices: self.devices, action, value, by: None, unit: None };
        order.obey(request, "choice")
    }

    fn undo(note: Value, request: &Request) -> Result<Response> {
        ControlDevice::undo(note, request)
    }
}
