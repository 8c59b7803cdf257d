//! Choosing and filling in the messages about times, dates and zones.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::{self, capitalized, duration, sentence, weekday};

use crate::places::{self, Place, Zone};

/// A place with several zones is spoken of by the city whose time is given.
fn name(place: &Place) -> Option<String> {
    match &place.zone {
        Zone::Named(zone) if place.is_wide => Some(places::city(zone)),
        _ => place.name.clone(),
    }
}

fn in_place(place: &Place) -> String {
    name(place).map_or_else(|| message!("here"), |place| message!("in-place", place))
}

fn with_caveat(said: String, place: &Place) -> String {
    match &place.name {
        Some(name) if place.is_wide => {
            format!("{said} {}", capitalized(&message!("several-zones", name)))
        }
        _ => said,
    }
}

fn weekday_and_date(day: Date, today: Date) -> String {
    message!("weekday-and-date", weekday = weekday(day.weekday()), date = wording::date(day, today))
}

pub fn time(local: DateTime, place: &Place, today: Date, with_date: bool) -> String {
    let day = match with_date {
        true => Some(weekday_and_date(local.date, today)),
        false => (local.date != today).then(|| weekday(local.date.weekday())),
    };
    let (time, has_day) = (wording::time(local.time), day.is_some());
    let said = match name(place) {
        Some(place) => message!("time-there", time, has_day, day, place),
        None => message!("time", time, has_day, day),
    };
    with_caveat(said, place)
}

pub fn time_then(moment: DateTime, today: Date) -> String {
    message!("time-then", time = wording::time(moment.time), day = wording::day(moment.date, today))
}

pub fn today(day: Date, place: &Place) -> String {
    let (day, year) = (weekday_and_date(day, day), day.year);
    match name(place) {
        Some(place) => message!("today-there", day, year, place),
        None => message!("today", day, year),
    }
}

pub fn other_day(day: Date, today: Date) -> String {
    let (day, ahead) = (weekday_and_date(day, today), day.days_since(today));
    match ahead {
        ..0 => message!("earlier-day", day, days = -ahead),
        _ => message!("later-day", day, days = ahead),
    }
}

pub fn year(day: Date, today: Date) -> String {
    message!("year", year = day.year, is_today = day == today)
}

pub fn time_until(seconds: i64) -> String {
    let away = seconds.unsigned_abs();
    let step = match away {
        ..60 => 1,
        60..86_400 => 60,
        _ => 3600,
    };
    let away = duration((away + step / 2) / step * step);
    if seconds < 0 { message!("time-since", away) } else { message!("time-until", away) }
}

pub fn days_until(day: Date, today: Date, in_weeks: bool) -> String {
    let ahead = day.days_since(today);
    let days = ahead.unsigned_abs();
    let away = if days >= 7 && in_weeks {
        let rest = (!days.is_multiple_of(7)).then(|| message!("jarvis-days", count = days % 7));
        wording::list([message!("weeks", count = days / 7)].into_iter().chain(rest))
    } else {
        message!("jarvis-days", count = days)
    };
    let date = wording::date(day, today);
    match ahead {
        0 | 1 => message!("near-day", day = wording::day(day, today)),
        ..0 => message!("days-since", date, away),
        _ => message!("days-until", date, away),
    }
}

pub fn conversion(said: DateTime, from: &Place, there: DateTime, to: &Place) -> String {
    let days = there.date.days_since(said.date).signum();
    let (said, there) = (wording::time(said.time), wording::time(there.time));
    message!("conversion", said, from = in_place(from), there, to = in_place(to), days)
}

/// The `$sign` and `$gap` of a difference between zones.
fn relative(seconds: i32) -> (i32, String) {
    (seconds.signum(), duration(seconds.unsigned_abs().into()))
}

pub fn difference(place: &Place, other: &Place, seconds: i32) -> String {
    let (sign, gap) = relative(seconds);
    let said = match (name(place), name(other)) {
        (Some(place), Some(other)) => message!("difference", place, other, sign, gap),
        (Some(place), None) => message!("difference-from-home", place, sign, gap),
        (None, other) => message!("difference-of-home", other, sign, gap),
    };
    with_caveat(sentence(&said), place)
}

pub fn zone(place: &Place, offset: i32) -> String {
    let (sign, gap) = relative(offset);
    let said = match (name(place), &place.zone) {
        (Some(place), _) => message!("difference", place, other = "UTC", sign, gap),
        (None, Zone::Named(zone)) if zone.contains('/') && !zone.starts_with("Etc/") => {
            message!("home-zone", city = places::city(zone), sign, gap)
        }
        (None, _) => message!("home-offset", sign, gap),
    };
    with_caveat(sentence(&said), place)
}
