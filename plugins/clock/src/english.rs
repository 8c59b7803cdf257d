//! Everything that this plugin says or reads in English.

use jarvis_sdk::english::{self, capitalized, count, duration, has_any, sentence, words};
use jarvis_sdk::prelude::*;

use crate::places::{self, Place, Zone};

pub const UNTIL_WHEN: &str = "Until when?";
pub const COMPARED_WITH: &str = "Between here and where?";

/// The words that name a place: "the Pacific time zone" gives "pacific".
pub fn place_words(said: &str) -> Vec<String> {
    const FILLER: &str = "the in time zone timezone standard daylight right now currently";
    let mut words = words(&said.replace('.', ""));
    words.retain(|word| FILLER.split(' ').all(|filler| filler != word));
    words.into_iter().map(|word| if word == "saint" { "st".to_owned() } else { word }).collect()
}

pub fn means_here(words: &[String]) -> bool {
    const HERE: &str = "here home local my our this current area location city town place";
    words.iter().all(|word| HERE.split(' ').any(|here| here == word))
}

/// Reads "UTC+5:30" and "GMT minus 3", giving a name and seconds east.
pub fn utc_offset(said: &str) -> Option<(String, i32)> {
    let said = said.to_lowercase().replace("plus", "+").replace("minus", "-").replace(' ', "");
    let offset = said.strip_prefix("utc").or_else(|| said.strip_prefix("gmt"))?;
    let sign = if offset.starts_with('-') { -1 } else { 1 };
    let offset = offset.strip_prefix(['+', '-'])?;
    let (hours, minutes) = offset.split_once(':').unwrap_or((offset, "0"));
    let hours = hours.parse::<u8>().ok().filter(|hours| *hours <= 14)?;
    let minutes = minutes.parse::<u8>().ok().filter(|minutes| *minutes < 60)?;
    let name = format!("UTC {} {offset}", if sign < 0 { "minus" } else { "plus" });
    Some((name, sign * (i32::from(hours) * 3600 + i32::from(minutes) * 60)))
}

pub fn unknown_place(name: &str) -> String {
    format!("I don't know the time zone of {name}. Which country or big city is it near?")
}

/// A place with several zones is spoken of by the city whose time is given.
fn name(place: &Place) -> Option<String> {
    match &place.zone {
        Zone::Named(zone) if place.is_wide => Some(places::city(zone)),
        _ => place.name.clone(),
    }
}

fn in_place(place: &Place) -> String {
    name(place).map(|name| format!(" in {name}")).unwrap_or_default()
}

fn in_place_or_here(place: &Place) -> String {
    if place.is_home() { " here".to_owned() } else { in_place(place) }
}

fn with_caveat(said: String, place: &Place) -> String {
    match &place.name {
        Some(name) if place.is_wide => {
            format!("{said} {} has more than one time zone.", capitalized(name))
        }
        _ => said,
    }
}

fn weekday_and_date(day: Date, today: Date) -> String {
    format!("{}, {}", day.weekday().name(), english::date(day, today))
}

pub fn time(local: DateTime, place: &Place, today: Date, question: &str) -> String {
    let day = if has_any(question, &["date"]) {
        format!(" on {}", weekday_and_date(local.date, today))
    } else if local.date != today {
        format!(" on {}", local.date.weekday().name())
    } else {
        String::new()
    };
    with_caveat(format!("It's {}{day}{}.", english::time(local.time), in_place(place)), place)
}

pub fn time_then(moment: DateTime, today: Date) -> String {
    format!("That's {} {}.", english::time(moment.time), english::day(moment.date, today))
}

pub fn today(day: Date, place: &Place) -> String {
    format!("It's {}, {}{}.", weekday_and_date(day, day), day.year, in_place(place))
}

pub fn other_day(day: Date, today: Date) -> String {
    let said = weekday_and_date(day, today);
    match day.days_since(today) {
        1 => format!("Tomorrow is {said}."),
        -1 => format!("Yesterday was {said}."),
        ahead if ahead < 0 => format!("That was {said}."),
        _ => format!("That's {said}."),
    }
}

pub fn year(day: Date, today: Date) -> String {
    format!("{} {}.", if day == today { "It's" } else { "That's in" }, day.year)
}

pub fn time_until(seconds: i64) -> String {
    let away = seconds.unsigned_abs();
    let step = match away {
        ..60 => 1,
        60..86_400 => 60,
        _ => 3600,
    };
    let away = duration((away + step / 2) / step * step);
    if seconds < 0 { format!("That was {away} ago.") } else { format!("That's in {away}.") }
}

pub fn days_until(day: Date, today: Date, question: &str) -> String {
    let ahead = day.days_since(today);
    let days = ahead.unsigned_abs() as usize;
    let away = if days >= 7 && has_any(question, &["week", "weeks"]) {
        let rest = (!days.is_multiple_of(7)).then(|| count(days % 7, "day"));
        english::list([count(days / 7, "week")].into_iter().chain(rest))
    } else {
        count(days, "day")
    };
    let date = english::date(day, today);
    match ahead {
        0 | 1 => format!("That's {}.", english::day(day, today)),
        ..0 => format!("{date} was {away} ago."),
        _ => format!("It's {away} until {date}."),
    }
}

pub fn conversion(said: DateTime, from: &Place, there: DateTime, to: &Place) -> String {
    let day = match there.date.days_since(said.date) {
        0 => "",
        ..0 => " the day before",
        _ => " the next day",
    };
    let (said, there) = (english::time(said.time), english::time(there.time));
    format!("{said}{} is {there}{day}{}.", in_place_or_here(from), in_place_or_here(to))
}

fn relative(seconds: i32) -> String {
    match seconds {
        0 => "on the same time as".to_owned(),
        ..0 => format!("{} behind", duration(seconds.unsigned_abs().into())),
        _ => format!("{} ahead of", duration(seconds.unsigned_abs().into())),
    }
}

pub fn difference(place: &Place, other: &Place, seconds: i32) -> String {
    let subject = name(place).map_or("you are".to_owned(), |name| format!("{name} is"));
    let other = name(other).unwrap_or_else(|| "you".to_owned());
    with_caveat(sentence(&format!("{subject} {} {other}", relative(seconds))), place)
}

pub fn zone(place: &Place, offset: i32) -> String {
    let said = match (name(place), &place.zone) {
        (Some(name), _) => format!("{name} is {} UTC", relative(offset)),
        (None, Zone::Named(zone)) if zone.contains('/') && !zone.starts_with("Etc/") => {
            format!("you're on {} time, {} UTC", places::city(zone), relative(offset))
        }
        (None, _) => format!("you're {} UTC", relative(offset)),
    };
    with_caveat(sentence(&said), place)
}
