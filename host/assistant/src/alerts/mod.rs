//! What the house says unasked: announcements, alerts and ringing alarms.

mod board;
mod countdowns;
mod push;
mod relay;
mod ringing;

pub use self::board::Alerts;
pub use self::countdowns::Countdown;
pub(crate) use self::push::Pusher;
pub(crate) use self::relay::Relay;
pub(crate) use self::ringing::Ringer;
