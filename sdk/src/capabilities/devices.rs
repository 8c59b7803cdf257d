//! The home's devices. Needs `devices = "read"`, or `"control"` for [`control`].
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! let lights = devices::all()?.into_iter().filter(|device| device.domain == "light");
//! let ids: Vec<_> = lights.map(|light| light.id).collect();
//! for outcome in devices::control(&ids, &Action::new("set_brightness").with_value(20))? {
//!     outcome.state?;
//! }
//! # Ok::<(), Error>(())
//! ```

use crate::{Action, Device, Outcome, Result, host};

pub fn all() -> Result<Vec<Device>> {
    host::all_devices()
}

/// Unknown ids are left out.
pub fn get(ids: &[String]) -> Result<Vec<Device>> {
    host::devices(ids)
}

pub fn states(ids: &[String]) -> Result<Vec<Outcome>> {
    host::device_states(ids)
}

/// As [`states`], where they are not worth a wait: a slow device's outcome is `timeout`.
pub fn glance(ids: &[String]) -> Result<Vec<Outcome>> {
    host::glance(ids)
}

/// Acts on all the devices at once, and gives an outcome for each.
///
/// An action that lets people in, such as unlocking, needs the user's word. Without it nothing is
/// done and this fails with `unconfirmed`. Pass that on: the host asks the user, and on "yes" runs
/// the whole command again, so do this before anything that must not happen twice.
pub fn control(ids: &[String], action: &Action) -> Result<Vec<Outcome>> {
    host::control_devices(ids, action)
}
