//! Putting a forecast into words.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::{self, capitalized, list, number};

use crate::Topic;
use crate::forecast::{Day, Forecast, Weather};
use crate::period::Period;
use crate::places::Place;
use crate::units::Units;

/// Percent chances from which rain is called likely, and possible.
const LIKELY: f64 = 50.0;
const POSSIBLE: f64 = 20.0;

/// More days than this are summed up rather than read one by one.
const FEW_DAYS: usize = 3;

pub struct Forecaster<'a> {
    pub forecast: &'a Forecast,
    pub units: Units,
    /// `None` at home, where there is no need to say it.
    pub place: Option<&'a Place>,
    pub today: Date,
}

impl Forecaster<'_> {
    pub fn report(&self, topic: Topic, period: &Period) -> Result<String> {
        let mut clauses = match (topic, period) {
            (Topic::Sunrise | Topic::Sunset, Period::Now(day) | Period::Day(day)) => {
                vec![self.sun_time(topic, day)?]
            }
            (_, Period::Now(today)) => self.now(topic, today)?,
            (_, Period::Hour(at, weather)) => {
                let when = message!("at", time = wording::time(at.time), day = self.day(at.date));
                vec![self.outlook(topic, weather, &when)]
            }
            (_, Period::Day(day)) => vec![self.outlook(topic, &day.weather, &self.day(day.date))],
            (_, Period::Days(days)) if days.len() > FEW_DAYS => self.summary(topic, days),
            (_, Period::Days(days)) => {
                let outlook = |day: &Day| self.outlook(topic, &day.weather, &self.day(day.date));
                days.iter().map(outlook).collect()
            }
        };
        if let (Some(place), Some(first)) = (self.place, clauses.first_mut()) {
            *first = message!("in-place", place = place.name, report = first);
        }
        Ok(clauses.iter().map(|clause| capitalized(clause)).collect::<Vec<_>>().join(" "))
    }

    fn day(&self, date: Date) -> String {
        wording::day(date, self.today)
    }

    fn degrees(&self, celsius: f64) -> String {
        let degrees = self.units.degrees(celsius).round();
        let amount = number(degrees.abs(), 0);
        if degrees < 0.0 { message!("below-zero", amount) } else { amount }
    }

    fn speed(&self, kmh: f64) -> String {
        message!(
            "speed",
            amount = number(self.units.speed(kmh), 0),
            is_metric = self.units == Units::Metric
        )
    }

    /// "12 degrees", or for a day "a high of 12 and a low of 4".
    fn warmth(&self, weather: &Weather) -> String {
        let high = self.degrees(weather.temperature);
        match weather.low {
            Some(low) => message!("high-and-low", high, low = self.degrees(low)),
            None => message!("degrees", amount = high),
        }
    }

    fn now(&self, topic: Topic, today: &Day) -> Result<Vec<String>> {
        let now = self.forecast.now();
        let warmth = self.warmth(&now);
        let present = match sky(now.code) {
            Some(sky) => message!("now-with-sky", warmth, sky),
            None => message!("now", warmth),
        };
        let range = message!("today", warmth = self.warmth(&today.weather));
        // What fell this morning is no reason to take an umbrella.
        let midnight = Time { hour: 23, minute: 59, second: 0 };
        let local = self.forecast.local(clock::now())?;
        let end = DateTime { time: midnight, ..local }.timestamp();
        let hours = self.forecast.hours(clock::now(), end);
        let wettest = hours.iter().map(|(_, hour)| hour);
        let wettest = wettest.max_by_key(|hour| (hour.chance.map(|n| n as u8), hour.code));
        let later = wettest.unwrap_or(&today.weather);

        Ok(match (topic, now.wind, now.humidity) {
            (Topic::Rain, ..) if now.is_rainy() => vec![message!("raining-now")],
            (Topic::Snow, ..) if now.is_snowy() => vec![message!("snowing-now")],
            (Topic::Rain, ..) => vec![self.outlook(topic, later, &message!("rest-of-today"))],
            (Topic::Snow, ..) => {
                let snowy = hours.iter().map(|(_, hour)| hour).find(|hour| hour.is_snowy());
                vec![self.outlook(topic, snowy.unwrap_or(later), &message!("rest-of-today"))]
            }
            (Topic::Wind, Some(wind), _) => {
                let peak = today.weather.wind.filter(|peak| *peak > wind + 5.0);
                let peak = peak.map(|peak| message!("wind-peak", speed = self.speed(peak)));
                [message!("wind-now", speed = self.speed(wind))].into_iter().chain(peak).collect()
            }
            (Topic::Humidity, _, Some(humidity)) => {
                vec![message!("humidity-now", percent = number(humidity, 0))]
            }
            (Topic::Temperature, ..) => {
                let feel = now.feels_like.filter(|feel| (feel - now.temperature).abs() >= 3.0);
                match feel {
                    Some(feel) => {
                        vec![message!("now-with-feel", warmth, feel = self.degrees(feel)), range]
                    }
                    None => vec![message!("now", warmth), range],
                }
            }
            _ => [present, range].into_iter().chain(warning(later)).collect(),
        })
    }

    fn outlook(&self, topic: Topic, weather: &Weather, when: &str) -> String {
        match (topic, weather.wind, weather.humidity) {
            (Topic::Rain, ..) => rain(weather, when),
            (Topic::Snow, ..) if weather.is_snowy() => {
                let depth = weather.snowfall.map(|cm| self.units.depth(cm).round() as usize);
                let is_metric = self.units != Units::Imperial;
                message!("snow", when, count = depth.unwrap_or_default(), is_metric)
            }
            (Topic::Snow, ..) => message!("no-snow", when),
            (Topic::Wind, Some(wind), _) => {
                message!("wind", when, speed = self.speed(wind))
            }
            (Topic::Humidity, _, Some(humidity)) => {
                message!("humidity", when, percent = number(humidity, 0))
            }
            _ => {
                let warmth = self.warmth(weather);
                let is_day = weather.low.is_some();
                let outlook = match sky(weather.code).filter(|_| topic != Topic::Temperature) {
                    Some(sky) => message!("outlook-with-sky", when, sky, warmth, is_day),
                    None => message!("outlook", when, warmth),
                };
                match warning(weather).filter(|_| topic == Topic::General) {
                    Some(warning) => format!("{outlook} {}", capitalized(&warning)),
                    None => outlook,
                }
            }
        }
    }

    fn summary(&self, topic: Topic, days: &[Day]) -> Vec<String> {
        let total = days.len();
        let on_days = |what: &str, has: fn(&Weather) -> bool| {
            let found: Vec<&Day> = days.iter().filter(|day| has(&day.weather)).collect();
            let named = list(found.iter().map(|day| self.day(day.date)));
            match found.len() {
                0 => message!("on-no-day", what, total),
                1..=FEW_DAYS => message!("on-few-days", what, days = named),
                count => message!("on-many-days", what, count, total),
            }
        };
        let extreme = |read: fn(&Weather) -> Option<f64>, sign: f64| {
            let read = days.iter().filter_map(|day| Some((read(&day.weather)?, day.date)));
            read.max_by(|a, b| (a.0 * sign).total_cmp(&(b.0 * sign)))
        };
        let high = |sign| extreme(|day| Some(day.temperature), sign).map_or(0.0, |(high, _)| high);
        let highs = match (self.degrees(high(-1.0)), self.degrees(high(1.0))) {
            (least, most) if least == most => message!("highs-around", most),
            (least, most) => message!("highs-between", least, most),
        };
        let is_dry_by_day = !days.iter().any(|day| is_rain_likely(&day.weather));
        let rain = if is_dry_by_day && days.iter().any(|day| is_wet_only_at_night(&day.weather)) {
            message!("only-at-night", total)
        } else {
            on_days("rain", is_rain_likely)
        };
        let snow = on_days("snow", Weather::is_snowy);
        match (topic, extreme(|day| day.wind, 1.0), extreme(|day| day.humidity, 1.0)) {
            (Topic::Rain, ..) => vec![rain],
            (Topic::Snow, ..) => vec![snow],
            (Topic::Sun, ..) => vec![on_days("sunshine", Weather::is_sunny)],
            (Topic::Temperature, ..) => vec![highs],
            (Topic::Wind, Some((wind, date)), _) => {
                vec![message!("windiest", speed = self.speed(wind), day = self.day(date))]
            }
            (Topic::Humidity, _, Some((most, date))) => {
                vec![message!("most-humid", day = self.day(date), percent = number(most, 0))]
            }
            _ if days.iter().any(|day| day.weather.is_snowy()) => vec![highs, rain, snow],
            _ => vec![highs, rain],
        }
    }

    fn sun_time(&self, topic: Topic, day: &Day) -> Result<String> {
        let (event, at) = match topic {
            Topic::Sunrise => ("sunrise", day.sunrise),
            _ => ("sunset", day.sunset),
        };
        let when = self.day(day.date);
        let Some(at) = at else { return Ok(message!("no-sun-time", event, when)) };
        let time = wording::time(self.forecast.local(at)?.time);
        Ok(message!("sun-time", event, when, time, is_past = at < clock::now()))
    }
}

fn is_rain_likely(weather: &Weather) -> bool {
    let is_only_snow = weather.is_snowy() && !weather.is_rainy();
    weather.chance.map_or(weather.is_rainy(), |chance| chance >= LIKELY && !is_only_snow)
}

fn is_wet_only_at_night(weather: &Weather) -> bool {
    weather.has_wet_hour && !weather.is_rainy()
}

fn falling(weather: &Weather) -> &'static str {
    if weather.is_snowy() && !weather.is_rainy() { "snow" } else { "rain" }
}

fn warning(weather: &Weather) -> Option<String> {
    let chance = weather.chance.filter(|chance| *chance >= POSSIBLE)?;
    Some(message!("chance", what = falling(weather), percent = number(chance, 0)))
}

fn rain(weather: &Weather, when: &str) -> String {
    let what = falling(weather);
    match weather.chance {
        Some(chance) if chance >= POSSIBLE => {
            message!("odds", what, when, percent = number(chance, 0), is_likely = chance >= LIKELY)
        }
        _ if weather.is_rainy() => message!("some-rain", when),
        _ if is_wet_only_at_night(weather) => message!("night-rain", when),
        _ => message!("no-rain", when),
    }
}

/// The `$sky` of the messages, for a WMO weather code.
fn sky(code: Option<u8>) -> Option<&'static str> {
    Some(match code? {
        0 => "clear",
        1 => "mostly-clear",
        2 => "partly-cloudy",
        3 => "overcast",
        45 | 48 => "foggy",
        51..=55 => "drizzly",
        56 | 57 | 66 | 67 => "icy-with-freezing-rain",
        61 | 63 => "rainy",
        65 | 82 => "very-wet",
        71 | 73 | 77 | 85 => "snowy",
        75 | 86 => "snowing-heavily",
        80 | 81 => "showery",
        95..=99 => "stormy-with-thunder",
        _ => return None,
    })
}
