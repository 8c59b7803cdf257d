//! The states that people speak of, and which devices can be in them.

use jarvis_sdk::prelude::*;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Choice)]
pub enum State {
    On,
    Off,
    Open,
    Closed,
    Locked,
    Unlocked,
    Running,
    Stopped,
    Playing,
    Paused,
    Home,
    Away,
    Detected,
    Clear,
    Armed,
    Disarmed,
    Triggered,
    Pressed,
    Double,
    Hold,
}

impl State {
    /// The key of a routine's file and its value, for a device that can be in this state.
    pub fn of(self, device: &Device) -> Option<(&'static str, &'static str)> {
        use State::*;
        let is = |state: Self| Some(("state", state.as_str()));
        match (device.domain.as_str(), self) {
            ("binary_sensor", On | Off | Open | Closed | Running | Stopped | Detected | Clear)
            | ("cover" | "valve", Open | Closed)
            | ("lock", Locked | Unlocked)
            | ("media_player", Playing | Paused)
            | ("person" | "device_tracker", Home)
            | ("alarm_control_panel", Armed | Disarmed | Triggered)
            | ("event", Pressed | Double | Hold) => is(self),
            ("binary_sensor", Triggered) => is(Detected),
            ("person" | "device_tracker", Away) => Some(("not", "home")),
            ("media_player", Running) => is(Playing),
            ("media_player", Stopped) => Some(("not", "playing")),
            ("vacuum" | "lawn_mower", On | Running) => is(Running),
            ("vacuum" | "lawn_mower", Off | Stopped | Home) => Some(("not", "running")),
            ("valve", On | Running) => is(Open),
            ("valve", Off | Stopped) => is(Closed),
            ("scene" | "script", _) => None,
            (_, On | Running) if device.can("turn_on") => is(On),
            (_, Off | Stopped) if device.can("turn_off") => is(Off),
            _ => None,
        }
    }

    /// Whether a device that has reported this is in the state.
    pub fn holds(self, device: &Device, reported: &str) -> bool {
        let Some((key, wanted)) = self.of(device) else { return false };
        let is = match (device.domain.as_str(), wanted) {
            ("binary_sensor", "open" | "running" | "detected") => reported == "on",
            ("binary_sensor", "closed" | "stopped" | "clear") => reported == "off",
            (_, "open") => reported != "closed",
            (_, "on") => !["off", "standby"].contains(&reported),
            (_, "off") => ["off", "standby"].contains(&reported),
            (_, "running") => ["cleaning", "mowing"].contains(&reported),
            (_, "armed") => reported.starts_with("armed"),
            _ => wanted == "pressed" || wanted == reported,
        };
        is == (key == "state")
    }
}
