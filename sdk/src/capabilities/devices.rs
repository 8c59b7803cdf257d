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

/// Acts on all the devices at once, and gives an outcome for each.
pub fn control(ids: &[String], action: &Action) -> Result<Vec<Outcome>> {
    host::control_devices(ids, action)
}
