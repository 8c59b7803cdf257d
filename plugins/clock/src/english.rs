//! What this plugin reads in English.

use jarvis_sdk::english::{has_any, words};
use jarvis_sdk::message;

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
    let name = message!("utc-offset", offset, is_behind = sign < 0);
    Some((name, sign * (i32::from(hours) * 3600 + i32::from(minutes) * 60)))
}

pub fn asks_for_date(said: &str) -> bool {
    has_any(said, &["date"])
}

pub fn asks_for_weeks(said: &str) -> bool {
    has_any(said, &["week", "weeks"])
}
