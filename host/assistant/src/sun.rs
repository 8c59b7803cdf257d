//! Sunrise and sunset where the home is. All times are Unix milliseconds.

use chrono::{DateTime, Datelike, NaiveDate};
use serde::{Deserialize, Serialize};
use sunrise::{Coordinates, SolarDay, SolarEvent};

const DAY_MS: i64 = 86_400_000;
/// The days of the year between the equinoxes.
const NORTHERN_SUMMER: std::ops::Range<u32> = 80..266;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Sun {
    Sunrise,
    Sunset,
}

/// Written as `52.52, 13.40`.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Location(Coordinates);

impl Location {
    /// Near a pole it may be months away.
    pub(crate) fn next(self, sun: Sun, after: i64) -> Option<i64> {
        let days = (-1..370).filter_map(|ahead| day_of(after + ahead * DAY_MS));
        days.filter_map(|day| self.time_of(sun, day)).find(|&at| at > after)
    }

    /// Whether the sun is down.
    pub(crate) fn is_dark(self, now: i64) -> bool {
        // The day by the sun's own clock, which is four minutes ahead for each degree east.
        let Some(day) = day_of(now + (self.0.lon() * 240_000.0) as i64) else { return false };
        match self.time_of(Sun::Sunrise, day).zip(self.time_of(Sun::Sunset, day)) {
            Some((rise, set)) => !(rise..set).contains(&now),
            None => NORTHERN_SUMMER.contains(&day.ordinal()) != (self.0.lat() > 0.0),
        }
    }

    fn time_of(self, sun: Sun, day: NaiveDate) -> Option<i64> {
        let event = if sun == Sun::Sunrise { SolarEvent::Sunrise } else { SolarEvent::Sunset };
        Some(SolarDay::new(self.0, day).event_time(event)?.timestamp_millis())
    }
}

fn day_of(instant: i64) -> Option<NaiveDate> {
    Some(DateTime::from_timestamp_millis(instant)?.date_naive())
}

impl TryFrom<String> for Location {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let degrees = |text: &str| text.trim().replace('−', "-").parse().ok();
        let place = text
            .split_once(',')
            .and_then(|(north, east)| Coordinates::new(degrees(north)?, degrees(east)?));
        place.map(Self).ok_or(
            "`location` should be a latitude and a longitude, as in \"52.52, 13.40\", with a minus \
             for south and west",
        )
    }
}

impl From<Location> for String {
    fn from(Location(place): Location) -> Self {
        format!("{}, {}", place.lat(), place.lon())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(time: &str) -> i64 {
        time.parse::<jiff::Timestamp>().unwrap().as_millisecond()
    }

    fn place(text: &str) -> Location {
        text.to_owned().try_into().unwrap()
    }

    #[test]
    fn the_sun_sets_within_minutes_of_the_almanac() {
        for (location, after, sunset) in [
            ("51.51, -0.13", "2027-06-21T12:00Z", "2027-06-21T20:21Z"),
            ("-33.87, 151.21", "2027-12-20T22:00Z", "2027-12-21T09:05Z"),
            ("21.31, -157.86", "2027-06-22T01:00Z", "2027-06-22T05:16Z"),
        ] {
            let found = place(location).next(Sun::Sunset, at(after)).unwrap();
            assert!((found - at(sunset)).abs() < 180_000, "{location}");
            assert!(!place(location).is_dark(found - 1000) && place(location).is_dark(found));
        }
    }

    #[test]
    fn a_polar_day_has_no_sunset_and_a_polar_night_is_dark_at_noon() {
        let tromso = place("69.65, 18.96");
        let sunset = tromso.next(Sun::Sunset, at("2027-06-01T12:00Z")).unwrap();
        assert!((at("2027-07-20T00:00Z")..at("2027-07-30T00:00Z")).contains(&sunset));
        assert!(
            !tromso.is_dark(at("2027-06-21T23:00Z")) && tromso.is_dark(at("2027-12-21T11:00Z"))
        );
        assert!(place("-77.85, 166.67").is_dark(at("2027-06-21T01:00Z")));
    }
}
