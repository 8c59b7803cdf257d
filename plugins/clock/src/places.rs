//! Finds the time zone of a place.

use jarvis_sdk::english::words;
use jarvis_sdk::prelude::*;

use crate::english;

const PLACES: &str = include_str!("places.txt");
const LONGEST_NAME: usize = 8;

pub struct Place {
    /// `None` is the home.
    pub name: Option<String>,
    pub zone: Zone,
    /// The place has several zones, and this is that of most of its people.
    pub is_wide: bool,
}

pub enum Zone {
    Named(String),
    /// Seconds east of UTC.
    Fixed(i32),
}

impl Place {
    pub fn is_home(&self) -> bool {
        self.name.is_none()
    }

    pub fn local(&self, at: Timestamp) -> Result<DateTime> {
        match self.zone {
            Zone::Named(ref zone) => clock::local_in(zone, at),
            Zone::Fixed(offset_seconds) => {
                let shifted = clock::local_in("UTC", at.add_seconds(offset_seconds.into()))?;
                Ok(DateTime { offset_seconds, ..shifted })
            }
        }
    }

    pub fn offset(&self, at: Timestamp) -> Result<i32> {
        Ok(self.local(at)?.offset_seconds)
    }

    pub fn instant(&self, date: Date, time: Time) -> Result<Timestamp> {
        match self.zone {
            Zone::Named(ref zone) => clock::resolve_in(zone, date, time),
            Zone::Fixed(offset_seconds) => Ok(DateTime { date, time, offset_seconds }.timestamp()),
        }
    }

    fn continent(&self) -> Option<&str> {
        match &self.zone {
            Zone::Named(zone) => zone.split('/').next(),
            Zone::Fixed(_) => None,
        }
    }
}

pub fn find(said: &str) -> Option<Place> {
    if let Some((name, offset)) = english::utc_offset(said) {
        return Some(Place { name: Some(name), zone: Zone::Fixed(offset), is_wide: false });
    }
    let words = english::place_words(said);
    if english::means_here(&words) {
        return Some(Place { name: None, zone: Zone::Named(clock::home_zone()), is_wide: false });
    }
    if words.len() > LONGEST_NAME {
        return None;
    }
    let known = Gazetteer::new();
    known.get(&words).or_else(|| (1..words.len()).find_map(|at| known.within(words.split_at(at))))
}

/// Every name, as words, with how it is written, its zone and whether it has others too.
struct Gazetteer(Vec<(Vec<String>, String, String, bool)>);

impl Gazetteer {
    fn new() -> Self {
        let mut known = Vec::new();
        let lines = PLACES.lines().filter(|line| !line.starts_with('#'));
        for (zone, names) in lines.filter_map(|line| line.split_once(": ")) {
            for marked in names.split(", ") {
                let name = marked.trim_end_matches('*');
                known.push((english::place_words(name), name.into(), zone.into(), name != marked));
            }
        }
        // The signs in `Etc/GMT+5` are the reverse of what people mean.
        for zone in clock::zones().into_iter().filter(|zone| !zone.starts_with("Etc/")) {
            let city = city(&zone);
            known.push((words(&zone), city.clone(), zone.clone(), false));
            known.push((words(&city), city, zone, false));
        }
        Self(known)
    }

    fn get(&self, words: &[String]) -> Option<Place> {
        let (_, name, zone, is_wide) = self.0.iter().find(|(known, ..)| known == words)?;
        Some(Place { name: Some(name.clone()), zone: Zone::Named(zone.clone()), is_wide: *is_wide })
    }

    /// "Perth, Australia" is the city, but "Paris, Texas" has the time of Texas.
    fn within(&self, (town, region): (&[String], &[String])) -> Option<Place> {
        let region = self.get(region)?;
        let is_inside = |town: &Place| region.is_wide && town.continent() == region.continent();
        Some(self.get(town).filter(is_inside).unwrap_or(region))
    }
}

/// "New York" for `America/New_York`.
pub fn city(zone: &str) -> String {
    zone.rsplit('/').next().unwrap_or(zone).replace('_', " ")
}
