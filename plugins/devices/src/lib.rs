//! Controls the home's devices and answers questions about them.

mod amount;
mod choices;
mod control;
mod english;
mod mode;
mod perform;
mod query;
mod say;
mod states;
mod steps;
#[cfg(test)]
mod tests;
mod undo;
mod verb;

use std::collections::{BTreeMap, BTreeSet};

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

export!(commands: [control::ControlDevice, query::GetDeviceState, mode::SetDeviceMode]);

/// The devices with these ids. It fails if any has gone, so that no reply covers only some.
fn look_up(Devices(ids): &Devices) -> Result<Vec<Device>> {
    if ids.is_empty() {
        return Err(Error::ask("devices", message!("which-device")));
    }
    let found = devices::get(ids)?;
    let known: BTreeSet<&String> = found.iter().map(|device| &device.id).collect();
    if !ids.iter().all(|id| known.contains(id)) {
        return Err(Error::not_found(message!("unknown-device")));
    }
    Ok(found)
}

/// "Everything off" may be about thousands, which are too many to search one by one.
fn by_device(outcomes: Vec<Outcome>) -> BTreeMap<String, Outcome> {
    outcomes.into_iter().map(|outcome| (outcome.device.clone(), outcome)).collect()
}
