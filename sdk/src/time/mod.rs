//! A small calendar. Time zones stay with the host: see [`crate::clock`].

mod countdown;
mod date;
mod instant;
mod weekday;

pub use countdown::{ClockChange, Countdown};
pub use date::Date;
pub use instant::{DateTime, Time, Timestamp};
pub use weekday::Weekday;

/// Parsing and JSON for a type with a `parse` function and an ISO 8601 `Display`.
macro_rules! written_as_text {
    ($type:ty, $example:literal) => {
        impl std::str::FromStr for $type {
            type Err = crate::Error;

            fn from_str(text: &str) -> crate::Result<Self> {
                let wrong = || crate::message!("jarvis-not-written-like", text, example = $example);
                Self::parse(text).ok_or_else(|| crate::Error::invalid(wrong()))
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

written_as_text!(Date, "2027-03-28");
written_as_text!(Time, "07:30:00");
written_as_text!(DateTime, "2027-03-28T07:30:00+02:00");
written_as_text!(Weekday, "mon");

/// A number of exactly `width` digits.
fn digits<T: std::str::FromStr>(text: &str, width: usize) -> Option<T> {
    let is_plain = text.len() == width && text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|_| is_plain)
}
