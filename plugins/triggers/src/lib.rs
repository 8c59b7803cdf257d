//! Making, listing and deleting triggers, and questions about what devices have done.

mod english;
mod make;
mod manage;
mod past;
mod states;
#[cfg(test)]
mod tests;
mod unclear;
mod watch;

use jarvis_sdk::prelude::*;
use jarvis_sdk::{message, wording};

use crate::make::MakeTrigger;
use crate::manage::{DeleteTrigger, ListTriggers};
use crate::past::GetDeviceHistory;
use crate::unclear::CheckTrigger;

export!(commands: [MakeTrigger, CheckTrigger, ListTriggers, DeleteTrigger, GetDeviceHistory]);

fn name(device: &Device) -> String {
    let proper = device.domain == "person" || english::is_proper(&device.name);
    message!("device", name = device.name, proper)
}

fn any_of(devices: &[Device]) -> String {
    wording::alternatives(devices.iter().map(name))
}

fn ids(devices: &[Device]) -> Vec<String> {
    devices.iter().map(|device| device.id.clone()).collect()
}

/// `None` if it does not answer.
fn state_of(device: &Device) -> Option<DeviceState> {
    let outcome = devices::states(std::slice::from_ref(&device.id)).ok()?.pop()?;
    outcome.state.ok()?.filter(|it| !["unavailable", "unknown"].contains(&it.state.as_str()))
}
