//! What only a remote control can do.
//!
//! These go to the hub themselves. Going through the home's devices would need the permission to
//! control every device, locks included.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::buttons;
use crate::hub::Hub;
use crate::remote::{Remote, TIMEOUT};

const HIGHEST_CHANNEL: f64 = 99_999.0;

/// Change the TV to a channel, by its number.
#[derive(Arguments)]
pub struct ChangeChannel {
    /// The TV.
    devices: Devices,
    /// The channel's number.
    channel: f64,
}

impl Command for ChangeChannel {
    fn run(self, _: &Request) -> Result<Response> {
        if !(0.0..=HIGHEST_CHANNEL).contains(&self.channel) {
            return Err(Error::ask("channel", message!("which-channel")));
        }
        let action = Action::new("set_channel").with_value(self.channel);
        carry_out(&self.devices, &action, message!("changed-channel", channel = self.channel))
    }
}

/// Press a button of the remote control, such as OK, back, guide or channel up.
#[derive(Arguments)]
pub struct PressButton {
    /// The TV or other appliance.
    devices: Devices,
    /// The button's name.
    button: String,
}

impl Command for PressButton {
    fn run(self, _: &Request) -> Result<Response> {
        let action = Action::new("press_button").with_value(&*self.button);
        carry_out(
            &self.devices,
            &action,
            message!("pressed", button = buttons::spoken(&self.button)),
        )
    }
}

fn carry_out(Devices(ids): &Devices, action: &Action, done: String) -> Result<Response> {
    if ids.is_empty() {
        return Err(Error::ask("devices", message!("which-device")));
    }
    let hubs = Hub::known()?;
    let act = |id: &String| {
        let found = hubs.iter().find_map(|hub| Some((hub, hub.part(id)?)));
        let (hub, part) = found.with_context(|| message!("not-harmony"))?;
        Remote::reach(hub, None, TIMEOUT)?.act(part, action)
    };
    Ok(match ids.iter().try_for_each(act) {
        Ok(()) => Response::success(done),
        Err(error) => Response::error(error.message),
    })
}
