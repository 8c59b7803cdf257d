//! Finding a place's coordinates.

use jarvis_sdk::english::{same, words};
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::english;
use crate::server::Endpoint;

const SEARCH: Endpoint = Endpoint {
    setting: "GEOCODING_URL",
    path: "/v1/search",
    keep_for: Duration::from_secs(7 * 86_400),
};
const LONGEST_NAME: usize = 100;

/// The server leaves out every member that is empty or zero.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Place {
    pub name: String,
    pub latitude: f64,
    pub longitude: f64,
    /// The state or province.
    pub admin1: String,
    pub country: String,
    country_code: String,
}

#[derive(Serialize, Deserialize)]
struct Found {
    #[serde(default)]
    results: Vec<Place>,
}

pub fn find(said: &str) -> Result<Option<Place>> {
    let said = said.trim_matches(|it: char| !it.is_alphanumeric() && it != '-');
    if said.len() > LONGEST_NAME {
        return Ok(None);
    }
    if let Some(place) = coordinates(said) {
        return Ok(Some(place));
    }
    for (town, region) in readings(said) {
        let query = [("name", town.as_str()), ("count", "20"), ("language", "en")];
        let found: Found = SEARCH.get(&town.to_lowercase(), &query)?;
        let fits = |place: &Place| region.is_empty() || place.is_in(&region);
        if let Some(place) = found.results.into_iter().find(fits) {
            return Ok(Some(place));
        }
    }
    Ok(None)
}

fn coordinates(said: &str) -> Option<Place> {
    let (latitude, longitude) = said.split_once(',')?;
    let degrees =
        |text: &str, most: f64| text.trim().parse().ok().filter(|n: &f64| n.abs() <= most);
    let (latitude, longitude) = (degrees(latitude, 90.0)?, degrees(longitude, 180.0)?);
    Some(Place { name: said.to_owned(), latitude, longitude, ..Place::default() })
}

/// The ways to read a name as a town and its region. Speech has no comma to go by.
fn readings(said: &str) -> Vec<(String, String)> {
    if let Some((town, region)) = said.split_once(',') {
        let region = region.split(',').next().unwrap_or_default();
        return vec![(town.trim().to_owned(), region.trim().to_owned())];
    }
    let words: Vec<&str> = said.split_whitespace().collect();
    let cuts = (1..=words.len()).rev().take(3);
    cuts.map(|cut| (words[..cut].join(" "), words[cut..].join(" "))).collect()
}

impl Place {
    fn is_in(&self, region: &str) -> bool {
        let region = words(region).join(" ");
        let region = english::full_region_name(region.trim_start_matches("in "));
        [&self.admin1, &self.country, &self.country_code].iter().any(|known| same(known, region))
    }
}
