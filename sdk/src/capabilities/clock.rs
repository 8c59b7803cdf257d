//! The time, here and elsewhere. Always available. `std::time`'s clocks panic in a plugin.
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! # let host = jarvis_sdk::testing::FakeHost::new();
//! let tomorrow = clock::today()?.add_days(1);
//! let breakfast = clock::resolve(tomorrow, "07:30".parse()?)?;
//! assert_eq!(clock::local_in("Asia/Tokyo", breakfast)?.time.hour, 16);
//! # Ok::<(), Error>(())
//! ```

use std::time::Duration;

use crate::{Date, DateTime, Result, Time, Timestamp, host};

pub fn now() -> Timestamp {
    host::now()
}

/// A clock that never jumps, for measuring.
pub fn monotonic() -> Duration {
    host::monotonic()
}

/// Counts against the call's deadline. For longer waits, see [`schedule`](crate::schedule).
pub fn sleep(length: Duration) {
    host::sleep(length);
}

/// The IANA name of the home's time zone.
pub fn home_zone() -> String {
    host::home_zone()
}

/// The IANA names of all time zones.
pub fn zones() -> Vec<String> {
    host::zones()
}

/// The date at home.
pub fn today() -> Result<Date> {
    Ok(local(now())?.date)
}

/// What the home's clocks show at an instant.
pub fn local(at: Timestamp) -> Result<DateTime> {
    Ok(at.at_offset(host::utc_offset(None, at)?))
}

/// What the clocks of a zone show at an instant.
pub fn local_in(zone: &str, at: Timestamp) -> Result<DateTime> {
    Ok(at.at_offset(host::utc_offset(Some(zone), at)?))
}

/// When the home's clocks show this. A time that daylight saving skips moves forward; one that it
/// repeats is the earlier.
pub fn resolve(date: Date, time: Time) -> Result<Timestamp> {
    host::resolve(None, &format!("{date}T{time}"))
}

/// As [`resolve`], in another zone.
pub fn resolve_in(zone: &str, date: Date, time: Time) -> Result<Timestamp> {
    host::resolve(Some(zone), &format!("{date}T{time}"))
}

/// A moment on the [`monotonic`] clock, for several steps that share one wait. The default has
/// passed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Deadline(Duration);

impl Deadline {
    pub fn after(wait: Duration) -> Self {
        Self(monotonic().saturating_add(wait))
    }

    /// Zero once it has passed.
    pub fn left(self) -> Duration {
        self.0.saturating_sub(monotonic())
    }

    pub fn has_passed(self) -> bool {
        self.left().is_zero()
    }
}
