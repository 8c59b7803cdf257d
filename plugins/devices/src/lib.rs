//! Controls the home's devices and answers questions about them.

mod control;
mod english;
mod query;
mod steps;
#[cfg(test)]
mod tests;

use jarvis_sdk::prelude::*;

export!(commands: [control::ControlDevice, query::GetDeviceState]);

/// The devices with these ids. It fails if any has gone, so that no reply covers only some.
fn look_up(Devices(ids): &Devices) -> Result<Vec<Device>> {
    if ids.is_empty() {
        return Err(Error::ask("devices", english::WHICH_DEVICE));
    }
    let found = devices::get(ids)?;
    if ids.iter().any(|id| found.iter().all(|device| device.id != *id)) {
        return Err(Error::not_found(english::UNKNOWN_DEVICE));
    }
    Ok(found)
}
