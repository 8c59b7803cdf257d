//! Web Push: alerts for phones whose app is closed.

mod courier;
mod message;
mod vapid;

pub use self::courier::{Courier, Notice, deliver};
pub use self::message::seal;
pub use self::vapid::HomeKey;
