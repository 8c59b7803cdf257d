//! Placing a [`Moment`] on the calendar, in the speaker's time zone.

use jiff::civil::{Date, Time, Weekday};
use jiff::{SignedDuration, Span, ZonedDateTime};

use super::clock::Clock;
use super::moment::{Day, Holiday, Moment, Stretch, Year};

/// What decides between the readings of "at seven".
#[derive(Clone, Copy)]
pub struct Calendar<'a> {
    pub now: &'a ZonedDateTime,
    /// The hours in which a time without "am" or "pm" is likeliest.
    pub hours: [i64; 2],
    /// The time repeats, so how soon it first comes says nothing.
    pub repeats: bool,
    /// A day that was settled earlier in the conversation.
    pub day: Option<Date>,
}

fn shift(date: Date, days: i64) -> Option<Date> {
    date.checked_add(Span::new().try_days(days).ok()?).ok()
}

fn weekday_of(date: Date) -> i64 {
    date.weekday().to_monday_zero_offset().into()
}

impl Calendar<'_> {
    /// The moment in the JSON form of a `date-time`, unless there is no such day.
    pub fn place(&self, moment: &Moment) -> Option<String> {
        if let Some(seconds) = moment.delay {
            return Some(written(&self.now.checked_add(SignedDuration::from_secs(seconds)).ok()?));
        }
        let stretch = match moment.stretch {
            Some(stretch) => Some(self.stretch(stretch)?),
            None => None,
        };
        let date = match moment.day {
            Some(day) => Some(shift(
                self.date(day, moment, stretch.map(|(first, _)| first))?,
                moment.days_on,
            )?),
            None => None,
        };
        let today = self.now.date();
        match (moment.clock, date, stretch) {
            (Some(clock), ..) => {
                let date = date.or(stretch.map(|(first, _)| first.max(today))).or(self.day);
                self.time(clock, date, moment).map(|time| written(&time))
            }
            (None, Some(date), _) => Some(date.to_string()),
            (None, None, Some((first, last))) if last < today => Some(format!("{first}/{last}")),
            (None, None, Some((first, last))) => Some(format!("{}/{last}", first.max(today))),
            (None, None, None) if moment.period.is_some() => {
                Some(self.day.unwrap_or(today).to_string())
            }
            (None, None, None) => {
                let year = self.year(moment.year?);
                Some(format!("{}/{}", Date::new(year, 1, 1).ok()?, Date::new(year, 12, 31).ok()?))
            }
        }
    }

    fn year(&self, year: Year) -> i16 {
        match year {
            Year::Numbered(year) => year,
            Year::FromNow(years) => self.now.year().saturating_add(years),
        }
    }

    fn stretch(&self, (unit, count): (Stretch, i64)) -> Option<(Date, Date)> {
        let today = self.now.date();
        let monday = || shift(today, count.checked_mul(7)? - weekday_of(today));
        Some(match unit {
            // On a Sunday, nobody means a week that ends tonight.
            Stretch::Week if count == 0 && weekday_of(today) == 6 => (today, shift(today, 6)?),
            Stretch::Week => (monday()?, shift(monday()?, 6)?),
            Stretch::Weekend => (shift(monday()?, 5)?, shift(monday()?, 6)?),
            Stretch::Days => (today, shift(today, count - 1)?),
            Stretch::Month => {
                let months = Span::new().try_months(count).ok()?;
                let first = today.first_of_month().checked_add(months).ok()?;
                (first, first.last_of_month())
            }
        })
    }

    /// The day meant: the first from today, or from the start of the stretch that was named.
    fn date(&self, day: Day, moment: &Moment, stretch: Option<Date>) -> Option<Date> {
        let today = self.now.date();
        let from = stretch.unwrap_or(today);
        match day {
            Day::FromToday(days) => shift(today, days),
            Day::Weekday(weekday, direction) => {
                let ahead = (i64::from(weekday) - weekday_of(from)).rem_euclid(7);
                shift(
                    from,
                    match direction {
                        1 if ahead == 0 && stretch.is_none() => 7,
                        -1 => ahead - 7,
                        _ => ahead,
                    },
                )
            }
            Day::OfMonth(day) => {
                (0..62).filter_map(|n| shift(from, n)).find(|date| date.day() == day)
            }
            Day::OfYear(day) => match moment.year {
                Some(year) => in_year(day, self.year(year)),
                // Eight years reach the next 29 February.
                None => (0..=8)
                    .filter_map(|n| in_year(day, today.year() + n))
                    .find(|date| *date >= today),
            },
        }
    }

    fn time(&self, clock: Clock, date: Option<Date>, moment: &Moment) -> Option<ZonedDateTime> {
        let today = self.now.date();
        let mut hours = vec![clock.hour];
        if !clock.exact && clock.hour > 0 {
            hours = vec![clock.hour % 12, clock.hour % 12 + 12];
            if let Some(period) = moment.period {
                // "One at night" is in the small hours of the next day.
                hours.push(clock.hour % 12 + 24);
                hours.sort_by_key(|hour| (hour - period).abs());
                hours.truncate(1);
            } else if hours.iter().any(|hour| (self.hours[0]..self.hours[1]).contains(hour)) {
                hours.retain(|hour| (self.hours[0]..self.hours[1]).contains(hour));
            }
            if self.repeats {
                hours.truncate(1);
            }
        }
        let on = |date: Date, hour: i64| {
            let minutes = SignedDuration::from_mins(hour * 60 + clock.minutes);
            let civil = date.at(0, 0, 0, 0).checked_add(minutes).ok()?;
            let time = civil.to_zoned_datetime(self.now.time_zone().clone()).ok()?;
            // A time that summer time skips once must not be repeated an hour late for ever.
            (!self.repeats || time.time() == civil.time()).then_some(time)
        };
        let dates = match (date, moment.day) {
            (Some(date), Some(Day::Weekday(_, 0))) => vec![date, shift(date, 7)?],
            (Some(date), _) if self.repeats => vec![date, shift(date, 1)?],
            (Some(date), _) => vec![date],
            (None, _) => vec![shift(today, -1)?, today, shift(today, 1)?, shift(today, 2)?],
        };
        let times =
            dates.iter().flat_map(|&date| hours.iter().filter_map(move |&hour| on(date, hour)));
        let times: Vec<ZonedDateTime> = times.collect();
        times.iter().find(|time| time.timestamp() > self.now.timestamp()).or(times.first()).cloned()
    }
}

fn in_year(day: Holiday, year: i16) -> Option<Date> {
    let Some(weekday) = day.weekday else { return Date::new(year, day.month, day.day).ok() };
    let weekday = Weekday::from_monday_zero_offset(weekday).ok()?;
    Date::new(year, day.month, 1).ok()?.nth_weekday_of_month(day.day, weekday).ok()
}

/// The first day of a `date-time` value, and its time of day if it has one.
pub fn read_back(written: &str) -> (Option<Date>, Option<Time>) {
    let time = written.split_once('T').and_then(|(_, time)| time.get(..8)?.parse().ok());
    (written.get(..10).and_then(|day| day.parse().ok()), time)
}

pub fn written(time: &ZonedDateTime) -> String {
    time.strftime("%Y-%m-%dT%H:%M:%S%:z").to_string()
}
