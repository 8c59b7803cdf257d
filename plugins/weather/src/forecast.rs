//! The forecast as Open-Meteo gives it: metric, one array for each variable, with gaps as `null`.

use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::places::Place;
use crate::server::Endpoint;

const FORECAST: Endpoint = Endpoint {
    setting: "FORECAST_URL",
    path: "/v1/forecast",
    keep_for: Duration::from_secs(10 * 60),
};

const CURRENT: &str =
    "weather_code,temperature_2m,apparent_temperature,relative_humidity_2m,wind_speed_10m";
const HOURLY: &str =
    "weather_code,temperature_2m,relative_humidity_2m,wind_speed_10m,precipitation_probability";
const DAILY: &str = "weather_code,temperature_2m_max,temperature_2m_min,wind_speed_10m_max,\
    precipitation_probability_max,snowfall_sum,sunrise,sunset,daylight_duration";

/// The first and last hour by which a day's sky and chance of rain are judged.
const WAKING_HOURS: [u8; 2] = [7, 22];

type Series = Vec<Option<f64>>;

#[derive(Serialize, Deserialize)]
pub struct Forecast {
    pub timezone: String,
    utc_offset_seconds: i64,
    current: Current,
    hourly: Hourly,
    daily: Daily,
}

#[derive(Serialize, Deserialize)]
struct Current {
    weather_code: Option<f64>,
    temperature_2m: f64,
    apparent_temperature: Option<f64>,
    relative_humidity_2m: Option<f64>,
    wind_speed_10m: Option<f64>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Hourly {
    time: Vec<i64>,
    weather_code: Series,
    temperature_2m: Series,
    relative_humidity_2m: Series,
    wind_speed_10m: Series,
    precipitation_probability: Series,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Daily {
    time: Vec<i64>,
    weather_code: Series,
    temperature_2m_max: Series,
    temperature_2m_min: Series,
    wind_speed_10m_max: Series,
    precipitation_probability_max: Series,
    snowfall_sum: Series,
    sunrise: Series,
    sunset: Series,
    daylight_duration: Series,
}

/// The weather of a moment or of a day, in Celsius, km/h, centimetres and percent.
#[derive(Clone, Default)]
pub struct Weather {
    /// A WMO weather code.
    pub code: Option<u8>,
    /// For a day, its high.
    pub temperature: f64,
    pub low: Option<f64>,
    pub feels_like: Option<f64>,
    pub humidity: Option<f64>,
    pub wind: Option<f64>,
    /// Of rain or snow.
    pub chance: Option<f64>,
    pub snowfall: Option<f64>,
    /// For a day, whether any of its 24 hours has rain.
    pub has_wet_hour: bool,
}

impl Weather {
    pub fn is_rainy(&self) -> bool {
        self.code.is_some_and(is_rain)
    }

    pub fn is_snowy(&self) -> bool {
        matches!(self.code, Some(71..=77 | 85 | 86)) || self.snowfall.is_some_and(|cm| cm >= 0.1)
    }

    pub fn is_sunny(&self) -> bool {
        matches!(self.code, Some(0..=2))
    }
}

pub struct Day {
    pub date: Date,
    pub weather: Weather,
    pub sunrise: Option<Timestamp>,
    pub sunset: Option<Timestamp>,
}

fn is_rain(code: u8) -> bool {
    matches!(code, 51..=67 | 80..=82 | 95..=99)
}

fn at(series: &Series, index: usize) -> Option<f64> {
    series.get(index).copied().flatten()
}

fn instant(seconds: i64) -> Timestamp {
    Timestamp(seconds.saturating_mul(1000))
}

impl Forecast {
    pub fn at(place: &Place) -> Result<Self> {
        // Two decimals are about a kilometre: enough for a forecast, and no street address.
        let [latitude, longitude] = [place.latitude, place.longitude].map(|n| format!("{n:.2}"));
        let query = [
            ("latitude", latitude.as_str()),
            ("longitude", longitude.as_str()),
            ("current", CURRENT),
            ("hourly", HOURLY),
            ("daily", DAILY),
            ("forecast_days", "16"),
            ("timezone", "auto"),
            ("timeformat", "unixtime"),
        ];
        FORECAST.get(&format!("{latitude},{longitude}"), &query)
    }

    /// The date where the forecast is for.
    pub fn today(&self) -> Result<Date> {
        Ok(self.local(clock::now())?.date)
    }

    pub fn local(&self, at: Timestamp) -> Result<DateTime> {
        clock::local_in(&self.timezone, at)
            .or_else(|_| clock::local_in("UTC", at.add_seconds(self.utc_offset_seconds)))
    }

    pub fn now(&self) -> Weather {
        let current = &self.current;
        Weather {
            code: current.weather_code.map(|code| code as u8),
            temperature: current.temperature_2m,
            feels_like: current.apparent_temperature,
            humidity: current.relative_humidity_2m,
            wind: current.wind_speed_10m,
            ..Weather::default()
        }
    }

    /// The hours that overlap the span, each with its start.
    pub fn hours(&self, from: Timestamp, to: Timestamp) -> Vec<(Timestamp, Weather)> {
        let hourly = &self.hourly;
        let starts = hourly.time.iter().map(|&seconds| instant(seconds)).enumerate();
        let within = starts.filter(|(_, start)| start.add_seconds(3600) > from && *start <= to);
        let hour = |(index, start)| {
            let weather = Weather {
                code: at(&hourly.weather_code, index).map(|code| code as u8),
                temperature: at(&hourly.temperature_2m, index)?,
                humidity: at(&hourly.relative_humidity_2m, index),
                wind: at(&hourly.wind_speed_10m, index),
                chance: at(&hourly.precipitation_probability, index),
                ..Weather::default()
            };
            Some((start, weather))
        };
        within.filter_map(hour).collect()
    }

    pub fn days(&self) -> Vec<Day> {
        (0..self.daily.time.len()).filter_map(|index| self.day(index)).collect()
    }

    fn day(&self, index: usize) -> Option<Day> {
        let daily = &self.daily;
        // Days start at one fixed offset, so after a clock change only noon is sure to be right.
        let noon = instant(daily.time[index]).add_seconds(12 * 3600);
        let midday = self.hours(noon, noon).pop();
        // Near the poles a day may be all light or all dark.
        let has_both = at(&daily.daylight_duration, index).is_none_or(|s| 0.0 < s && s < 86_400.0);
        let sun = |series| at(series, index).filter(|_| has_both).map(|s| instant(s as i64));
        let local = self.local(noon).ok()?;
        let [morning, evening] = WAKING_HOURS.map(|hour| {
            DateTime { time: Time { hour, minute: 0, second: 0 }, ..local }.timestamp()
        });
        // The daily code and chance are the worst of all 24 hours, so they only fill a gap.
        let awake = self.hours(morning, evening);
        let worst_code = at(&daily.weather_code, index).map(|code| code as u8);
        let chance = awake.iter().filter_map(|(_, hour)| hour.chance).reduce(f64::max);
        let weather = Weather {
            code: awake.iter().filter_map(|(_, hour)| hour.code).max().or(worst_code),
            temperature: at(&daily.temperature_2m_max, index)?,
            low: at(&daily.temperature_2m_min, index),
            feels_like: None,
            humidity: midday.and_then(|(_, weather)| weather.humidity),
            wind: at(&daily.wind_speed_10m_max, index),
            chance: chance.or(at(&daily.precipitation_probability_max, index)),
            snowfall: at(&daily.snowfall_sum, index),
            has_wet_hour: worst_code.is_some_and(is_rain),
        };
        let date = local.date;
        Some(Day { date, weather, sunrise: sun(&daily.sunrise), sunset: sun(&daily.sunset) })
    }
}
