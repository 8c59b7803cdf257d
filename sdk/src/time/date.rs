use std::fmt;

use super::{Weekday, digits};

/// A day in the Gregorian calendar, written `2027-03-28`.
///
/// ```
/// # use jarvis_sdk::prelude::*;
/// let leap_day = "2028-02-28".parse::<Date>()?.add_days(1);
/// assert_eq!((leap_day.day, leap_day.weekday()), (29, Weekday::Tuesday));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    pub year: i32,
    /// From 1 to 12.
    pub month: u8,
    pub day: u8,
}

// The arithmetic counts years from March, which puts each leap day at a year's end, in cycles of
// 400 years.
const DAYS_IN_CYCLE: i64 = 146_097;
const DAYS_BEFORE_1970: i64 = 719_468;

fn days_before_year(year_of_cycle: i64) -> i64 {
    year_of_cycle * 365 + year_of_cycle / 4 - year_of_cycle / 100
}

fn days_before_month(months_since_march: i64) -> i64 {
    (153 * months_since_march + 2) / 5
}

impl Date {
    /// `None` if there is no such day.
    pub fn new(year: i32, month: u8, day: u8) -> Option<Self> {
        let date = Self { year, month, day };
        (Self::from_epoch_days(date.epoch_days()) == date).then_some(date)
    }

    pub fn weekday(self) -> Weekday {
        // 1970 began on a Thursday.
        Weekday::ALL[(self.epoch_days() + 3).rem_euclid(7) as usize]
    }

    #[must_use]
    pub fn add_days(self, days: i64) -> Self {
        Self::from_epoch_days(self.epoch_days().saturating_add(days))
    }

    /// Negative if `other` is later.
    pub fn days_since(self, other: Self) -> i64 {
        self.epoch_days() - other.epoch_days()
    }

    /// In English. To say a date, use [`wording::date`](crate::wording::date).
    #[rustfmt::skip]
    pub fn month_name(self) -> &'static str {
        const NAMES: [&str; 12] = [
            "January", "February", "March", "April", "May", "June", "July", "August", "September",
            "October", "November", "December",
        ];
        NAMES[(usize::from(self.month) + 11) % 12]
    }

    pub(super) fn epoch_days(self) -> i64 {
        let year = i64::from(self.year) - i64::from(self.month <= 2);
        let day_of_year =
            days_before_month((i64::from(self.month) + 9) % 12) + i64::from(self.day) - 1;
        let day_of_cycle = days_before_year(year.rem_euclid(400)) + day_of_year;
        year.div_euclid(400) * DAYS_IN_CYCLE + day_of_cycle - DAYS_BEFORE_1970
    }

    pub(super) fn from_epoch_days(days: i64) -> Self {
        let days = days.clamp(i32::MIN.into(), i32::MAX.into()) + DAYS_BEFORE_1970;
        let day_of_cycle = days.rem_euclid(DAYS_IN_CYCLE);
        let leap_days = day_of_cycle / 1460 - day_of_cycle / 36_524 + day_of_cycle / 146_096;
        let year_of_cycle = (day_of_cycle - leap_days) / 365;
        let day_of_year = day_of_cycle - days_before_year(year_of_cycle);
        let months_since_march = (5 * day_of_year + 2) / 153;
        let month = (months_since_march + 2) % 12 + 1;
        let year = days.div_euclid(DAYS_IN_CYCLE) * 400 + year_of_cycle + i64::from(month <= 2);
        let day = day_of_year - days_before_month(months_since_march) + 1;
        Self { year: year as i32, month: month as u8, day: day as u8 }
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let (year, rest) = text.split_once('-')?;
        let (month, day) = rest.split_once('-')?;
        Self::new(digits(year, 4)?, digits(month, 2)?, digits(day, 2)?)
    }
}

impl fmt::Display for Date {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}
