//! The installed device protocols, for a manager that gathers them. Needs `protocols = true`.

use crate::{Action, Device, Outcome, Result, host};

/// A protocol's name, and what it found.
pub type Found = (String, Result<Vec<Device>>);

/// Runs every protocol's discovery. Each device's details get its `protocol`.
pub fn discover(at: Option<&str>) -> Result<Vec<Found>> {
    host::protocols_discover(at)
}

/// Passes each device to the protocol that its details name.
pub fn control(devices: &[Device], action: &Action) -> Result<Vec<Outcome>> {
    host::protocols_control(devices, action)
}

pub fn states(devices: &[Device]) -> Result<Vec<Outcome>> {
    host::protocols_states(devices)
}
