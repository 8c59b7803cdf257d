//! How a button is pressed: how often, and for how long.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

const TAP: Duration = Duration::from_millis(60);
/// Without it, an appliance takes two presses for one.
pub const GAP: Duration = Duration::from_millis(80);
pub const LONG_PRESS: Duration = Duration::from_secs(2);
const MOST_PRESSES: u32 = 20;
const LONGEST: Duration = Duration::from_secs(10);
// Nobody can tell how loud an appliance is, so a misheard number must not deafen.
const MOST_VOLUME_STEPS: u32 = 10;
const LONGEST_VOLUME_UP: Duration = Duration::from_secs(3);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stroke {
    pub times: u32,
    pub hold: Duration,
}

impl Stroke {
    pub const ONCE: Self = Self { times: 1, hold: TAP };

    /// What a user asked for, if it is within the limits.
    pub fn asked(times: Option<f64>, hold: Option<Duration>, is_volume_up: bool) -> Result<Self> {
        let (most, longest) = match is_volume_up {
            true => (MOST_VOLUME_STEPS, LONGEST_VOLUME_UP),
            false => (MOST_PRESSES, LONGEST),
        };
        let (times, hold) = (times.unwrap_or(1.0), hold.unwrap_or(TAP));
        if times.fract() != 0.0 || !(1.0..=most.into()).contains(&times) {
            return Err(Error::limit(message!("too-many-presses", most)));
        }
        if hold.is_zero() || hold.saturating_mul(times as u32) > longest {
            return Err(Error::limit(message!("held-too-long", seconds = longest.as_secs())));
        }
        Ok(Self { times: times as u32, hold })
    }

    /// Some amplifiers need several presses, or long ones, for a step that can be heard.
    pub fn for_volume(steps: Option<f64>) -> Result<Self> {
        let repeat = settings::parse::<i64>("VOLUME_REPEAT")?.unwrap_or(1);
        let hold = settings::parse::<i64>("VOLUME_HOLD_MS")?.unwrap_or_default();
        if !(1..=10).contains(&repeat) || !(0..=500).contains(&hold) {
            return Err(Error::needs_setup(message!("bad-volume-settings")));
        }
        let hold = TAP.max(Duration::from_millis(hold as u64));
        let steps = steps.unwrap_or(1.0).clamp(1.0, MOST_VOLUME_STEPS.into()) as u32;
        let in_time = LONGEST.div_duration_f64(hold + GAP) as u32;
        Ok(Self { times: (steps * repeat as u32).min(in_time), hold })
    }
}
