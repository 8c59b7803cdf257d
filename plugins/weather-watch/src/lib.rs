//! Watches the forecast of Open-Meteo (<https://open-meteo.com>, CC BY 4.0) for severe weather.

use std::collections::HashMap;

use jarvis_sdk::prelude::*;
use jarvis_sdk::{message, wording};
use serde::Deserialize;

export!(agents: [Watch]);

const HOURS: u32 = 12;
const PATH: &str = "/v1/forecast";
const TIMEOUT: Duration = Duration::from_secs(4);

/// A WMO weather code, km/h and degrees Celsius.
const CODE: &str = "weather_code";
const GUSTS: &str = "wind_gusts_10m";
const TEMPERATURE: &str = "temperature_2m";

/// Its id, the variable that shows it, and the values that count.
type Hazard = (&'static str, &'static str, fn(f64) -> bool);

const HAZARDS: [Hazard; 7] = [
    ("thunderstorms", CODE, |code| code >= 95.0),
    ("freezing-rain", CODE, |code| [56.0, 57.0, 66.0, 67.0].contains(&code)),
    ("heavy-snow", CODE, |code| [75.0, 86.0].contains(&code)),
    ("very-heavy-rain", CODE, |code| [65.0, 82.0].contains(&code)),
    ("damaging-wind", GUSTS, |speed| speed >= 90.0),
    ("extreme-heat", TEMPERATURE, |degrees| degrees >= 38.0),
    ("extreme-cold", TEMPERATURE, |degrees| degrees <= -20.0),
];

#[derive(Deserialize)]
struct Forecast {
    /// One array for each variable and one for `time`, with gaps as `null`.
    hourly: HashMap<String, Vec<Option<f64>>>,
}

struct Watch;

impl Agent for Watch {
    const NAME: &str = "severe-weather";

    fn run() -> Result<Report> {
        let (forecast, mut expected) = (fetch()?, Vec::new());
        let series = |name: &str| {
            forecast.hourly.get(name).ok_or_else(|| Error::failed(message!("garbled")))
        };
        for (hazard, variable, is_severe) in HAZARDS {
            let hours = series("time")?.iter().zip(series(variable)?);
            let severe: Vec<Timestamp> = hours
                .filter(|(_, value)| value.is_some_and(is_severe))
                .filter_map(|(start, _)| start.map(|seconds| Timestamp((seconds * 1000.0) as i64)))
                .collect();
            let Some((&first, &last)) = severe.first().zip(severe.last()) else {
                alerts::dismiss(hazard)?;
                continue;
            };
            let warning = message!("warning", hazard, hours = HOURS);
            let alert = Alert::new(hazard, warning).with_priority(Priority::High);
            alerts::raise(&alert.expiring(last.add_seconds(3600)))?;
            expected.push(message!(
                "hazard-from",
                hazard,
                time = wording::time(clock::local(first)?.time)
            ));
        }
        Ok(Report::context(match expected.is_empty() {
            true => message!("none-forecast", hours = HOURS),
            false => message!("forecast", hazards = wording::series(expected)),
        }))
    }
}

fn fetch() -> Result<Forecast> {
    let (latitude, longitude) = coordinates(&settings::require("COORDINATES")?)
        .ok_or_else(|| Error::needs_setup(message!("bad-coordinates")))?;
    let server = settings::require("FORECAST_URL")?;
    let response =
        http::get(format!("{}{PATH}", server.trim_end_matches('/').trim_end_matches(PATH)))
            // Two decimals are about a kilometre: enough for weather, and not an address.
            .query("latitude", format!("{latitude:.2}"))
            .query("longitude", format!("{longitude:.2}"))
            .query("hourly", [CODE, GUSTS, TEMPERATURE].join(","))
            .query("forecast_hours", HOURS)
            .query("timeformat", "unixtime")
            .timeout(TIMEOUT)
            .send()?;
    response.ok()?.json().map_err(|_| Error::failed(message!("garbled")))
}

fn coordinates(text: &str) -> Option<(f64, f64)> {
    let numbers = text.split([',', ' ']).filter(|part| !part.is_empty()).map(str::parse::<f64>);
    match numbers.collect::<Result<Vec<_>, _>>().ok()?[..] {
        [north, east] if north.abs() <= 90.0 && east.abs() <= 180.0 => Some((north, east)),
        _ => None,
    }
}
