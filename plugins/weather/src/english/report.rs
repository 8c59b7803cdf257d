//! Putting a forecast into words.

use jarvis_sdk::english::{self, count, list, number, sentence};
use jarvis_sdk::prelude::*;

use super::sky;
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
                let when = format!("at {} {}", english::time(at.time), self.day(at.date));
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
            *first = format!("in {}, {first}", place.name);
        }
        Ok(clauses.iter().map(|clause| sentence(clause)).collect::<Vec<_>>().join(" "))
    }

    fn day(&self, date: Date) -> String {
        english::day(date, self.today)
    }

    fn degrees(&self, celsius: f64) -> String {
        number(self.units.degrees(celsius).round(), 0).replace('-', "minus ")
    }

    fn speed(&self, kmh: f64) -> String {
        let unit = if self.units == Units::Metric { "kilometres" } else { "miles" };
        format!("{} {unit} an hour", number(self.units.speed(kmh), 0))
    }

    /// "12 degrees", or for a day "a high of 12 and a low of 4".
    fn warmth(&self, weather: &Weather) -> String {
        let high = self.degrees(weather.temperature);
        match weather.low {
            Some(low) => format!("a high of {high} and a low of {}", self.degrees(low)),
            None => format!("{high} degrees"),
        }
    }

    fn now(&self, topic: Topic, today: &Day) -> Result<Vec<String>> {
        let now = self.forecast.now();
        let and_sky = sky(now.code).map(|sky| format!(" and {sky}")).unwrap_or_default();
        let present = format!("it's {}{and_sky}", self.warmth(&now));
        let range = format!("today has {}", self.warmth(&today.weather));
        // What fell this morning is no reason to take an umbrella.
        let midnight = Time { hour: 23, minute: 59, second: 0 };
        let local = self.forecast.local(clock::now())?;
        let end = DateTime { time: midnight, ..local }.timestamp();
        let hours = self.forecast.hours(clock::now(), end);
        let wettest = hours.iter().map(|(_, hour)| hour);
        let wettest = wettest.max_by_key(|hour| (hour.chance.map(|n| n as u8), hour.code));
        let later = wettest.unwrap_or(&today.weather);

        Ok(match (topic, now.wind, now.humidity) {
            (Topic::Rain, ..) if now.is_rainy() => vec!["it's raining now".to_owned()],
            (Topic::Snow, ..) if now.is_snowy() => vec!["it's snowing now".to_owned()],
            (Topic::Rain, ..) => vec![self.outlook(topic, later, "for the rest of today")],
            (Topic::Snow, ..) => {
                let snowy = hours.iter().map(|(_, hour)| hour).find(|hour| hour.is_snowy());
                vec![self.outlook(topic, snowy.unwrap_or(later), "for the rest of today")]
            }
            (Topic::Wind, Some(wind), _) => {
                let peak = today.weather.wind.filter(|peak| *peak > wind + 5.0);
                let peak = peak.map(|peak| format!("today's strongest is {}", self.speed(peak)));
                [format!("the wind is {}", self.speed(wind))].into_iter().chain(peak).collect()
            }
            (Topic::Humidity, _, Some(humidity)) => {
                vec![format!("the humidity is {} percent", number(humidity, 0))]
            }
            (Topic::Temperature, ..) => {
                let feel = now.feels_like.filter(|feel| (feel - now.temperature).abs() >= 3.0);
                let feel = feel.map(|feel| format!(", and feels like {}", self.degrees(feel)));
                vec![format!("it's {}{}", self.warmth(&now), feel.unwrap_or_default()), range]
            }
            _ => [present, range].into_iter().chain(warning(later)).collect(),
        })
    }

    fn outlook(&self, topic: Topic, weather: &Weather, when: &str) -> String {
        match (topic, weather.wind, weather.humidity) {
            (Topic::Rain, ..) => rain(weather, when),
            (Topic::Snow, ..) if weather.is_snowy() => {
                let unit = if self.units == Units::Imperial { "inch" } else { "centimetre" };
                let depth = weather.snowfall.map(|cm| self.units.depth(cm).round() as usize);
                let depth = depth.filter(|depth| *depth > 0);
                let depth = depth.map(|depth| format!(", about {}", count(depth, unit)));
                format!("snow is expected {when}{}", depth.unwrap_or_default())
            }
            (Topic::Snow, ..) => format!("no snow is expected {when}"),
            (Topic::Wind, Some(wind), _) => {
                format!("the wind {when} will reach {}", self.speed(wind))
            }
            (Topic::Humidity, _, Some(humidity)) => {
                format!("the humidity {when} will be about {} percent", number(humidity, 0))
            }
            _ => {
                let warmth = self.warmth(weather);
                let link = if weather.low.is_some() { ", with" } else { " and" };
                let outlook = match sky(weather.code).filter(|_| topic != Topic::Temperature) {
                    Some(sky) => format!("{when} it will be {sky}{link} {warmth}"),
                    None => format!("expect {warmth} {when}"),
                };
                match warning(weather).filter(|_| topic == Topic::General) {
                    Some(warning) => format!("{outlook}. {}", sentence(&warning)),
                    None => outlook,
                }
            }
        }
    }

    fn summary(&self, topic: Topic, days: &[Day]) -> Vec<String> {
        let span = format!("in those {} days", days.len());
        let on_days = |what: &str, has: fn(&Weather) -> bool| {
            let found: Vec<&Day> = days.iter().filter(|day| has(&day.weather)).collect();
            let named = list(found.iter().map(|day| self.day(day.date)));
            match found.len() {
                0 => format!("no {what} is expected {span}"),
                1..=FEW_DAYS => format!("{what} is likely {named}"),
                many => format!("{what} is likely on {many} of those {} days", days.len()),
            }
        };
        let extreme = |read: fn(&Weather) -> Option<f64>, sign: f64| {
            let read = days.iter().filter_map(|day| Some((read(&day.weather)?, day.date)));
            read.max_by(|a, b| (a.0 * sign).total_cmp(&(b.0 * sign)))
        };
        let high = |sign| extreme(|day| Some(day.temperature), sign).map_or(0.0, |(high, _)| high);
        let highs = match (self.degrees(high(-1.0)), self.degrees(high(1.0))) {
            (least, most) if least == most => format!("highs will be around {most} degrees"),
            (least, most) => format!("highs will range from {least} to {most} degrees"),
        };
        let rain = on_days("rain", is_rain_likely);
        let snow = on_days("snow", Weather::is_snowy);
        match (topic, extreme(|day| day.wind, 1.0), extreme(|day| day.humidity, 1.0)) {
            (Topic::Rain, ..) => vec![rain],
            (Topic::Snow, ..) => vec![snow],
            (Topic::Sun, ..) => vec![on_days("sunshine", Weather::is_sunny)],
            (Topic::Temperature, ..) => vec![highs],
            (Topic::Wind, Some((wind, date)), _) => {
                vec![format!("the strongest wind will be {} {}", self.speed(wind), self.day(date))]
            }
            (Topic::Humidity, _, Some((most, date))) => {
                vec![format!("it will be most humid {}, at {most:.0} percent", self.day(date))]
            }
            _ if days.iter().any(|day| day.weather.is_snowy()) => vec![highs, rain, snow],
            _ => vec![highs, rain],
        }
    }

    fn sun_time(&self, topic: Topic, day: &Day) -> Result<String> {
        let (name, at) = match topic {
            Topic::Sunrise => ("sunrise", day.sunrise),
            _ => ("sunset", day.sunset),
        };
        let when = self.day(day.date);
        let Some(at) = at else { return Ok(format!("there's no {name} {when}")) };
        let is = if at < clock::now() { "was" } else { "is" };
        Ok(format!("{name} {when} {is} at {}", english::time(self.forecast.local(at)?.time)))
    }
}

fn is_rain_likely(weather: &Weather) -> bool {
    let is_only_snow = weather.is_snowy() && !weather.is_rainy();
    weather.chance.map_or(weather.is_rainy(), |chance| chance >= LIKELY && !is_only_snow)
}

fn falling(weather: &Weather) -> &'static str {
    if weather.is_snowy() && !weather.is_rainy() { "snow" } else { "rain" }
}

fn warning(weather: &Weather) -> Option<String> {
    let chance = weather.chance.filter(|chance| *chance >= POSSIBLE)?;
    Some(format!("the chance of {} is {chance:.0} percent", falling(weather)))
}

fn rain(weather: &Weather, when: &str) -> String {
    let what = falling(weather);
    match weather.chance {
        Some(chance) if chance >= POSSIBLE => {
            let odds = if chance >= LIKELY { "likely" } else { "possible" };
            format!("{what} is {odds} {when}: the chance is {chance:.0} percent")
        }
        _ if weather.is_rainy() => format!("there may be some rain {when}"),
        _ => format!("no rain is expected {when}"),
    }
}
