//! What only a remote control can do.
//!
//! These go to the hub themselves. Going through the home's devices would need the permission to
//! control every device, locks included.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::hub::{Hub, Part};
use crate::remote::{Remote, TIMEOUT};
use crate::{buttons, stroke};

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
        let done = message!("changed-channel", channel = self.channel);
        carry_out(&self.devices, done, |remote, part| remote.act(part, &action))
    }
}

/// Press a button of the remote control, such as OK, back, guide or channel up.
#[derive(Arguments)]
pub struct PressButton {
    /// The TV or other appliance.
    devices: Devices,
    /// The button's name.
    button: String,
    /// How many times to press it.
    times: Option<f64>,
    /// How long to hold it down.
    seconds: Option<Seconds>,
    /// Whether to hold it down, when no time is given.
    hold: Option<bool>,
}

impl Command for PressButton {
    fn run(self, _: &Request) -> Result<Response> {
        let Self { devices, button: name, times, .. } = self;
        let hold = self.seconds.map(|Seconds(seconds)| Duration::from_secs(seconds.unsigned_abs()));
        let hold = hold.or((self.hold == Some(true)).then_some(stroke::LONG_PRESS));
        let button = buttons::spoken(&name);
        let done = match hold {
            Some(hold) => message!("held", button, seconds = hold.as_secs()),
            None => message!("pressed", button, times = times.unwrap_or(1.0)),
        };
        carry_out(&devices, done, |remote, part| remote.press(part, &name, times, hold))
    }
}

fn carry_out(
    Devices(ids): &Devices,
    done: String,
    work: impl for<'a> Fn(&mut Remote<'a>, Part<'a>) -> Result<()>,
) -> Result<Response> {
    if ids.is_empty() {
        return Err(Error::ask("devices", message!("which-device")));
    }
    let hubs = Hub::known()?;
    let act = |id: &String| {
        let found = hubs.iter().find_map(|hub| Some((hub, hub.part(id)?)));
        let (hub, part) = found.with_context(|| message!("not-harmony"))?;
        work(&mut Remote::reach(hub, None, TIMEOUT)?, part)
    };
    Ok(match ids.iter().try_for_each(act) {
        Ok(()) => Response::success(done),
        Err(error) => Response::error(error.message),
    })
}
