//! Carrying out an action as the remote would, given the current activity.

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::buttons;
use crate::connection::Connection;
use crate::hub::{Hub, Item, OFF, Part};
use crate::stroke::Stroke;

/// So that a silent hub is named within two seconds.
pub const TIMEOUT: Duration = Duration::from_millis(1_500);
/// The hub answers once it has sent every digit.
const CHANNEL_TIMEOUT: Duration = Duration::from_secs(6);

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

    pub fn act(&mut self, part: Part<'a>, action: &Action) -> Result<()> {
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
            (Part::Activity(activity), "turn_off") if activity.id != self.current => Ok(()),
            (Part::Activity(_), "turn_off") => self.start(OFF),
            (Part::Activity(activity), _) => self.start(&activity.id),
            (Part::Hub | Part::Appliance(_), "press_button") => {
                self.press(part, action.text()?, None, None)
            }
            (Part::Hub | Part::Appliance(_), key) => {
                let stroke = match key.starts_with("volume_") {
                    true => Stroke::for_volume(action.value.as_f64())?,
                    false => Stroke::ONCE,
                };
                self.connection.press(self.button(part, key)?, stroke, TIMEOUT)
            }
            (Part::Sequence(sequence), _) => self.connection.press(
                &json!({"sequenceId": sequence.id}).to_string(),
                Stroke::ONCE,
                TIMEOUT,
            ),
        }
    }

    pub fn press(
        &mut self,
        part: Part<'a>,
        name: &str,
        times: Option<f64>,
        hold: Option<Duration>,
    ) -> Result<()> {
        let button = self.button(part, name)?;
        let is_volume_up = self.button(part, "volume_up") == Ok(button);
        self.connection.press(button, Stroke::asked(times, hold, is_volume_up)?, TIMEOUT)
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

    fn button(&self, part: Part<'a>, name: &str) -> Result<&'a str> {
        let owner = match part {
            Part::Hub => self.activity()?,
            Part::Activity(item) | Part::Appliance(item) | Part::Sequence(item) => item,
        };
        owner.buttons.find(name).ok_or_else(|| {
            let button = buttons::spoken(&name.replace('_', " "));
            Error::unsupported(message!("no-button", owner = owner.name, button))
        })
    }
}
