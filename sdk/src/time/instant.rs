use std::fmt;
use std::ops::{Add, Sub};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Date, digits};

const SECONDS_IN_DAY: i64 = 86_400;

/// An instant, in milliseconds since 1970-01-01T00:00:00Z. Its arithmetic saturates.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
pub struct Timestamp(pub i64);

impl Timestamp {
    #[must_use]
    pub fn add_seconds(self, seconds: i64) -> Self {
        Self(self.0.saturating_add(seconds.saturating_mul(1000)))
    }

    /// Negative if `other` is later.
    pub fn millis_since(self, other: Self) -> i64 {
        self.0.saturating_sub(other.0)
    }

    /// What a clock this many seconds east of UTC shows.
    pub fn at_offset(self, offset_seconds: i32) -> DateTime {
        let seconds = self.0.div_euclid(1000) + i64::from(offset_seconds);
        let of_day = seconds.rem_euclid(SECONDS_IN_DAY);
        DateTime {
            date: Date::from_epoch_days(seconds.div_euclid(SECONDS_IN_DAY)),
            time: Time {
                hour: (of_day / 3600) as u8,
                minute: (of_day / 60 % 60) as u8,
                second: (of_day % 60) as u8,
            },
            offset_seconds,
        }
    }
}

impl Add<Duration> for Timestamp {
    type Output = Self;

    fn add(self, length: Duration) -> Self {
        Self(self.0.saturating_add(length.as_millis().try_into().unwrap_or(i64::MAX)))
    }
}

impl Sub<Duration> for Timestamp {
    type Output = Self;

    fn sub(self, length: Duration) -> Self {
        Self(self.0.saturating_sub(length.as_millis().try_into().unwrap_or(i64::MAX)))
    }
}

/// A time of day, written `07:30:00`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
}

impl Time {
    /// `None` if no clock shows this.
    pub fn new(hour: u8, minute: u8, second: u8) -> Option<Self> {
        (hour < 24 && minute < 60 && second < 60).then_some(Self { hour, minute, second })
    }

    fn seconds(self) -> i32 {
        i32::from(self.hour) * 3600 + i32::from(self.minute) * 60 + i32::from(self.second)
    }

    /// The seconds may be left out, and a fraction of one is dropped.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (text, fraction) = text.split_once('.').unwrap_or((text, "0"));
        fraction.parse::<u64>().ok()?;
        let (hour, rest) = text.split_once(':')?;
        let (minute, second) = rest.split_once(':').unwrap_or((rest, "00"));
        Self::new(digits(hour, 2)?, digits(minute, 2)?, digits(second, 2)?)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:02}:{:02}:{:02}", self.hour, self.minute, self.second)
    }
}

/// An instant as some place's clock shows it, written `2027-03-28T07:30:00+02:00`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct DateTime {
    pub date: Date,
    pub time: Time,
    /// East of UTC.
    pub offset_seconds: i32,
}

impl DateTime {
    pub fn timestamp(self) -> Timestamp {
        let seconds = i64::from(self.time.seconds()) - i64::from(self.offset_seconds);
        Timestamp(0).add_seconds(self.date.epoch_days() * SECONDS_IN_DAY + seconds)
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let (date, rest) = text.split_once('T')?;
        let (time, offset) = rest.split_at(rest.find(['Z', '+', '-'])?);
        let offset_seconds = match offset.split_at(1) {
            ("Z", "") => 0,
            ("+", size) => Time::parse(size)?.seconds(),
            ("-", size) => -Time::parse(size)?.seconds(),
            _ => return None,
        };
        Some(Self { date: Date::parse(date)?, time: Time::parse(time)?, offset_seconds })
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.offset_seconds < 0 { '-' } else { '+' };
        let size = self.offset_seconds.unsigned_abs();
        let (hours, minutes) = (size / 3600, size / 60 % 60);
        write!(formatter, "{}T{}{sign}{hours:02}:{minutes:02}", self.date, self.time)?;
        // Before standard time, a place's offset had seconds.
        match size % 60 {
            0 => Ok(()),
            seconds => write!(formatter, ":{seconds:02}"),
        }
    }
}
