//! A loopback server that follows Open-Meteo's OpenAPI files for forecasts and place search. It
//! answers with just the variables asked for, and refuses those that the real one doesn't have.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use serde_json::{Map, Value, json};
use tiny_http::{Response, Server};

const CURRENT: &[(&str, f64)] = &[
    ("weather_code", 2.0),
    ("temperature_2m", 11.6),
    ("apparent_temperature", 10.0),
    ("relative_humidity_2m", 71.0),
    ("wind_speed_10m", 14.0),
];
const HOURLY: &[(&str, f64)] = &[
    ("weather_code", 61.0),
    ("temperature_2m", 9.0),
    ("relative_humidity_2m", 80.0),
    ("wind_speed_10m", 20.0),
    ("precipitation_probability", 75.0),
];
/// Each day's worst hour, which is what its daily values tell of.
const AT_3_AM: &[(&str, f64)] =
    &[("weather_code", 63.0), ("wind_speed_10m", 31.0), ("precipitation_probability", 85.0)];
/// Sunrise and sunset are seconds after midnight here, and instants in the answer.
const DAILY: &[(&str, f64)] = &[
    ("weather_code", 63.0),
    ("temperature_2m_max", 14.2),
    ("temperature_2m_min", 5.8),
    ("wind_speed_10m_max", 31.0),
    ("precipitation_probability_max", 85.0),
    ("snowfall_sum", 0.0),
    ("sunrise", 21_600.0),
    ("sunset", 64_800.0),
    ("daylight_duration", 43_200.0),
];

type Query = HashMap<String, String>;

pub struct OpenMeteo {
    pub url: String,
    server: Arc<Server>,
    forecasts: Arc<AtomicUsize>,
}

impl OpenMeteo {
    pub fn start() -> Self {
        let server = Arc::new(Server::http("127.0.0.1:0").unwrap());
        let url = format!("http://{}", server.server_addr());
        let forecasts = Arc::new(AtomicUsize::new(0));
        let (listener, served) = (server.clone(), forecasts.clone());
        thread::spawn(move || {
            for request in listener.incoming_requests() {
                let (path, query) = request.url().split_once('?').unwrap_or((request.url(), ""));
                let query = url::form_urlencoded::parse(query.as_bytes()).into_owned().collect();
                let answer = match path {
                    "/v1/search" => search(&query),
                    "/v1/forecast" => {
                        served.fetch_add(1, Ordering::SeqCst);
                        forecast(&query)
                    }
                    _ => Err("Not Found".to_owned()),
                };
                let (status, body) = match answer {
                    Ok(body) => (200, body),
                    Err(reason) => (400, json!({"error": true, "reason": reason})),
                };
                request
                    .respond(Response::from_string(body.to_string()).with_status_code(status))
                    .ok();
            }
        });
        Self { url, server, forecasts }
    }

    pub fn forecasts_served(&self) -> usize {
        self.forecasts.load(Ordering::SeqCst)
    }
}

impl Drop for OpenMeteo {
    fn drop(&mut self) {
        self.server.unblock();
    }
}

fn required<'a>(query: &'a Query, name: &str) -> Result<&'a str, String> {
    query.get(name).map(String::as_str).ok_or(format!("{name} is required"))
}

fn search(query: &Query) -> Result<Value, String> {
    let name = required(query, "name")?.to_lowercase();
    let towns = [
        json!({"name": "Reykjavik", "latitude": 64.135, "longitude": -21.895, "country": "Iceland"}),
        json!({"name": "Accra", "latitude": 5.556, "longitude": -0.197, "country": "Ghana"}),
    ];
    let fits = |town: &&Value| town["name"].as_str().unwrap().to_lowercase().starts_with(&name);
    let results: Vec<&Value> = towns.iter().filter(fits).collect();
    Ok(if results.is_empty() {
        json!({"generationtime_ms": 0.3})
    } else {
        json!({"results": results})
    })
}

fn forecast(query: &Query) -> Result<Value, String> {
    for coordinate in ["latitude", "longitude"] {
        required(query, coordinate)?.parse::<f64>().map_err(|error| error.to_string())?;
    }
    let days = query.get("forecast_days").map_or(Some(7), |days| days.parse().ok());
    let days: i64 = days.filter(|days| *days <= 16).ok_or("forecast_days is out of range")?;
    let is_unix = query.get("timeformat").is_some_and(|format| format == "unixtime");
    let time = |seconds: i64| match is_unix {
        true => json!(seconds),
        false => json!(jiff::Timestamp::from_second(seconds).unwrap().to_string()[..16]),
    };
    let now = jiff::Timestamp::now().as_second();
    let midnight = now - now % 86_400;

    let mut answer = json!({"timezone": "GMT", "utc_offset_seconds": 0});
    answer["current"] = section(query, "current", CURRENT, |_, value| json!(value))?;
    answer["current"]["time"] = time(now);
    for (name, known, step) in [("hourly", HOURLY, 3600), ("daily", DAILY, 86_400)] {
        let starts = (midnight..midnight + days * 86_400).step_by(step);
        let series = |variable: &str, value: f64| {
            let is_time = variable.starts_with("sun");
            let worst = AT_3_AM.iter().find(|(known, _)| *known == variable);
            let each = |start: i64| match worst {
                _ if is_time => time(start + value as i64),
                Some((_, worst)) if start % 86_400 == 3 * 3600 => json!(worst),
                _ => json!(value),
            };
            starts.clone().map(each).collect()
        };
        answer[name] = section(query, name, known, series)?;
        answer[name]["time"] = starts.map(time).collect();
    }
    Ok(answer)
}

fn section(
    query: &Query,
    name: &str,
    known: &[(&str, f64)],
    shape: impl Fn(&str, f64) -> Value,
) -> Result<Value, String> {
    let mut section = Map::new();
    for variable in query.get(name).into_iter().flat_map(|list| list.split(',')) {
        let found = known.iter().find(|(known, _)| *known == variable);
        let (_, value) = found.ok_or(format!("There is no {name} variable {variable}"))?;
        section.insert(variable.to_owned(), shape(variable, *value));
    }
    Ok(section.into())
}
