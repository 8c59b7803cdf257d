//! Carrying out an action as the remote would, given the current activity.

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::buttons;
use crate::connection::Connection;
use crate::hub::{Hub, Item, OFF, Part};

/// So that a silent hub is named within two seconds.
pub const TIMEOUT: Duration = Duration::from_millis(1_500);
/// The hub answers once it has sent every digit.
const CHANNEL_TIMEOUT: Duration = Duration::from_secs(6);
/// Nobody can tell how loud an appliance is, so a misheard number must not deafen.
const MOST_VOLUME_STEPS: f64 = 10.0;

/// A hub that has just said which activity is on.
pub struct Remote<'a> {
    pub hub: &'a Hub,
    pub connection: Connection,
    pub current: String,
}

impl<'a> Remote<'a> {
    /// A kept connection is tried with a harmless question first, since the hub may have restarted
    /// and a press cannot safely be sent twice.
    pub fn reach(hub: &'a Hub, kept: Option<Connection>, patience: Duration) -> Result<Self> {
        let deadline = Deadline::after(patience);
        if let Some(mut connection) = kept
            && let Ok(current) = connection.current_activity(Deadline::after(patience / 2))
        {
            return Ok(Self { hub, connection, current });
        }
        let mut connection = Connection::open(hub, deadline)?;
        let current = connection.current_activity(deadline)?;
        Ok(Self { hub, connection, current })
    }

    pub fn act(&mut self, part: Part, action: &Action) -> Result<()> {
        let hub = self.hub;
        let device = hub.device(part);
        if !device.can(&action.name) {
            return Err(action.unsupported_by(&device));
        }
        match (part, action.name.as_str()) {
            (Part::Hub, "turn_on") if self.current != OFF => Ok(()),
            (Part::Hub, "turn_on") => {
                let television = hub.activities.iter().find(|activity| activity.is_television);
                let first = television.or(hub.activities.first());
                self.start(&first.with_context(|| message!("no-activities"))?.id)
            }
            (Part::Hub, "turn_off") => self.start(OFF),
            (Part::Hub, "set_channel") => self.change_channel(action.number()?),
            (Part::Hub, _) => self.press(self.activity()?, action),
            (Part::Activity(activity), "turn_off") if activity.id != self.current => Ok(()),
            (Part::Activity(_), "turn_off") => self.start(OFF),
            (Part::Activity(activity), _) => self.start(&activity.id),
            (Part::Appliance(appliance), _) => self.press(appliance, action),
            (Part::Sequence(sequence), _) => {
                self.connection.press(&json!({"sequenceId": sequence.id}).to_string(), 1, TIMEOUT)
            }
        }
    }

    fn activity(&self) -> Result<&'a Item> {
        let missing =
            || if self.current == OFF { message!("no-activity") } else { message!("not-harmony") };
        self.hub.activity(&self.current).with_context(missing)
    }

    fn start(&mut self, activity: &str) -> Result<()> {
        if self.current != activity {
            self.connection.start_activity(activity, Deadline::after(TIMEOUT))?;
            self.current = activity.to_owned();
        }
        Ok(())
    }

    fn change_channel(&mut self, channel: f64) -> Result<()> {
        let activity = self.activity()?;
        if !activity.has_channels {
            return Err(Error::unsupported(message!("no-channels", activity = activity.name)));
        }
        self.connection.change_channel(&channel.to_string(), Deadline::after(CHANNEL_TIMEOUT))
    }

    fn press(&mut self, owner: &Item, action: &Action) -> Result<()> {
        let name = if action.name == "press_button" { action.text()? } else { &action.name };
        let missing = || {
            let button = buttons::spoken(&name.replace('_', " "));
            Error::unsupported(message!("no-button", owner = owner.name, button))
        };
        let button = owner.buttons.find(name).ok_or_else(missing)?;
        let steps = action.value.as_f64().filter(|_| action.name.starts_with("volume_"));
        let times = steps.map_or(1, |steps| steps.clamp(1.0, MOST_VOLUME_STEPS) as u32);
        self.connection.press(button, times, TIMEOUT)
    }
}
