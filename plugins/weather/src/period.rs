//! The part of the forecast that a question is about.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::Topic;
use crate::forecast::{Day, Forecast, Weather};

pub enum Period {
    /// The present, with today as a whole.
    Now(Day),
    Hour(DateTime, Weather),
    Day(Day),
    Days(Vec<Day>),
}

impl Period {
    pub fn of(when: Option<When>, topic: Topic, forecast: &Forecast) -> Result<Self> {
        let (now, today) = (clock::now(), forecast.today()?);
        let is_sun_time = matches!(topic, Topic::Sunrise | Topic::Sunset);
        let (first, last) = match when {
            None if is_sun_time => {
                let time =
                    |day: &Day| if topic == Topic::Sunrise { day.sunrise } else { day.sunset };
                let is_ahead = |day: &Day| time(day).is_none_or(|at| at > now);
                let next = forecast.days().into_iter().find(is_ahead).map_or(today, |day| day.date);
                (next, next)
            }
            None => (today, today),
            Some(When::At(moment)) if is_sun_time => (moment.date, moment.date),
            Some(When::At(moment)) if moment.timestamp().millis_since(now).abs() < 600_000 => {
                return Self::of(None, topic, forecast);
            }
            Some(When::At(moment)) => {
                // "At six in Oslo" means six o'clock there.
                let at = clock::resolve_in(&forecast.timezone, moment.date, moment.time)
                    .unwrap_or(moment.timestamp());
                let hour = forecast.hours(at, at).pop();
                let hour = hour.map(|(_, weather)| Self::Hour(moment, weather));
                return hour.ok_or_else(|| out_of_reach(at < now));
            }
            Some(When::Day(day)) if day == clock::today()? => (today, today),
            Some(When::Day(day)) => (day, day),
            Some(When::Days(first, last)) => (first, last),
        };
        let mut days = forecast.days();
        days.retain(|day| day.date.days_since(first) >= 0 && last.days_since(day.date) >= 0);
        if days.len() > 1 && !is_sun_time {
            return Ok(Self::Days(days));
        }
        match days.into_iter().next() {
            None => Err(out_of_reach(last.days_since(today) < 0)),
            Some(day) if day.date == today => Ok(Self::Now(day)),
            Some(day) => Ok(Self::Day(day)),
        }
    }
}

fn out_of_reach(is_past: bool) -> Error {
    Error::not_found(if is_past { message!("no-history") } else { message!("too-far") })
}
