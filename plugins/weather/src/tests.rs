use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::GetWeather;

const FORECAST: &str = "http://forecast.test/v1/forecast";
const SEARCH: &str = "http://places.test/v1/search";

/// Midnight before the fake host's Monday noon.
const MONDAY: i64 = 1_803_859_200;

/// An hour's weather code and chance of rain, by the hours since Monday began.
fn sky(hour: i64) -> (i64, i64) {
    match (hour / 24, hour % 24) {
        (0, 0..9) => (61, 90),
        (1, 8..11) => (63, 80),
        (2, 8..11) => (73, 70),
        (3, 3) => (80, 60),
        (3, _) => (0, 0),
        _ => (3, 5),
    }
}

/// It rained on Monday morning, will on Tuesday, and snows on Wednesday. Thursday is clear after a
/// shower at 3 am. Saturday is missing. As from Open-Meteo, a day has the worst of its hours.
pub fn forecast() -> Value {
    let days = |offset: i64| (0..6).map(|day| MONDAY + day * 86_400 + offset).collect::<Vec<_>>();
    let hourly = |value: fn(i64) -> i64| (0..120).map(value).collect::<Vec<_>>();
    json!({
        "timezone": "UTC",
        "utc_offset_seconds": 0,
        "current": {
            "weather_code": 2, "temperature_2m": 10.2, "apparent_temperature": 6.0,
            "relative_humidity_2m": 71, "wind_speed_10m": 16.1,
        },
        "hourly": {
            "time": hourly(|hour| MONDAY + hour * 3600),
            "weather_code": hourly(|hour| sky(hour).0),
            "temperature_2m": hourly(|hour| hour % 24),
            "precipitation_probability": hourly(|hour| sky(hour).1),
        },
        "daily": {
            "time": days(0),
            "weather_code": [61, 63, 73, 80, 3, null],
            "temperature_2m_max": [12.4, 9.0, 1.0, 5.0, 7.0, null],
            "temperature_2m_min": [3.6, 2.0, -4.0, -1.0, 0.0, null],
            "precipitation_probability_max": [90, 80, 70, 60, 5, null],
            "snowfall_sum": [0, 0, 5.2, 0, 0, null],
            "sunrise": days(6 * 3600 + 45 * 60),
            "sunset": days(18 * 3600),
            "daylight_duration": [40500, 40500, 40500, 40500, 0, null],
        },
    })
}

fn without_location() -> FakeHost {
    let host = FakeHost::new();
    host.set_setting("FORECAST_URL", "http://forecast.test/");
    host.set_setting("GEOCODING_URL", "http://places.test");
    let portland =
        |state, latitude| json!({"name": "Portland", "admin1": state, "latitude": latitude});
    let results = json!({"results": [portland("Oregon", 45.523), portland("Maine", 43.657)]});
    let (forecast, results) = (forecast().to_string(), results.to_string());
    host.answer_http(&format!("{SEARCH}?name=portland&"), 200, &*results);
    host.answer_http(&format!("{SEARCH}?name=portland%20"), 200, "{}");
    host.answer_http(&format!("{SEARCH}?name=x"), 200, r#"{"generationtime_ms": 0.4}"#);
    host.answer_http(&format!("{FORECAST}?latitude=4"), 200, &*forecast);
    host
}

fn at_home() -> FakeHost {
    let host = without_location();
    host.set_setting("LOCATION", "48.8566, 2.35");
    host
}

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}

#[test]
fn each_topic_and_period_has_its_answer() {
    let host = at_home();
    #[rustfmt::skip]
    let answers = [
        ("general", None, "It's 10 degrees and partly cloudy. Today has a high of 12 and a low of 4."),
        ("temperature", None, "It's 10 degrees, and feels like 6. Today has a high of 12 and a low of 4."),
        ("rain", None, "No rain is expected for the rest of today."),
        ("wind", None, "The wind is 16 kilometres an hour."),
        ("humidity", None, "The humidity is 71 percent."),
        ("sunrise", None, "Sunrise tomorrow is at 6:45 AM."),
        ("sunset", None, "Sunset today is at 6 PM."),
        ("sunset", Some("2027-03-05"), "There's no sunset on Friday."),
        ("rain", Some("2027-03-02"), "Rain is likely tomorrow: the chance is 80 percent."),
        ("snow", Some("2027-03-03"), "Snow is expected on Wednesday, about 5 centimetres."),
        ("general", Some("2027-03-04"), "On Thursday it will be clear, with a high of 5 and a low of minus 1."),
        ("general", Some("2027-03-02T15:00:00+00:00"), "At 3 PM tomorrow it will be overcast and 15 degrees."),
        ("general", Some("2027-03-02/2027-03-09"), "Highs will range from 1 to 9 degrees. Rain is likely tomorrow. Snow is likely on Wednesday."),
        ("general", Some("2027-03-06"), "The forecast only goes about two weeks ahead."),
        ("general", Some("2027-02-27"), "I only have the forecast, not past weather."),
    ];
    for (topic, date, answer) in answers {
        assert_eq!(host.reply::<GetWeather>(json!({"topic": topic, "date": date})), answer);
    }
}

#[test]
fn a_day_is_judged_by_the_waking_hours_of_its_place() {
    let reply = |change: fn(&mut Value), topic: &str, date: &str| {
        let (host, mut forecast) = (without_location(), forecast());
        change(&mut forecast);
        host.set_setting("LOCATION", "1, 1");
        host.answer_http(&format!("{FORECAST}?latitude=1"), 200, forecast);
        host.reply::<GetWeather>(json!({"topic": topic, "date": date}))
    };
    assert_eq!(
        reply(|_| {}, "rain", "2027-03-04"),
        "No rain is expected in the daytime on Thursday, but there may be some at night."
    );
    let showery = "On Thursday it will be showery, with a high of 5 and a low of minus 1. The \
        chance of rain is 60 percent.";
    // There the shower comes at 9 am.
    assert_eq!(reply(|it| it["timezone"] = json!("Asia/Dhaka"), "general", "2027-03-04"), showery);
    assert_eq!(reply(|it| it["hourly"] = json!({}), "general", "2027-03-04"), showery);
    // There all the rain falls at night.
    assert_eq!(
        reply(|it| it["timezone"] = json!("America/La_Paz"), "rain", "2027-03-01/2027-03-05"),
        "In those 5 days, rain is expected only at night."
    );
}

#[test]
fn one_request_serves_ten_minutes_and_gives_no_exact_address() {
    let host = at_home();
    host.reply::<GetWeather>(json!({}));
    host.reply::<GetWeather>(json!({"date": "2027-03-02"}));
    assert_eq!(host.http_requests().len(), 1);
    assert!(host.http_requests()[0].url.contains("latitude=48.86&"));
    host.advance(Duration::from_secs(601));
    host.reply::<GetWeather>(json!({}));
    assert_eq!(host.http_requests().len(), 2);
}

#[test]
fn it_asks_where_home_is_and_remembers_only_a_real_answer() {
    let host = without_location();
    assert_eq!(host.reply::<GetWeather>(json!({})), "Which town or city are you in?");
    assert!(host.reply::<GetWeather>(json!({"place": "xyzzy"})).starts_with("I can't find"));
    assert_eq!(settings::get("LOCATION").unwrap(), None);
    let answer = host.reply::<GetWeather>(json!({"place": "portland maine"}));
    assert!(
        answer.starts_with("I'll remember that you're in Portland, Maine. It's 10"),
        "{answer}"
    );
    assert!(
        host.reply::<GetWeather>(json!({"place": "portland, OR"}))
            .starts_with("In Portland, it's 10")
    );
    assert_eq!(settings::get("LOCATION").unwrap().unwrap(), "portland maine");
}

#[test]
fn a_new_question_is_not_taken_for_the_homes_location() {
    let host = without_location();
    host.reply::<GetWeather>(json!({}));
    let afresh = Request::new("give me the forecast for portland");
    let _ = host.run_with::<GetWeather>(json!({"place": "portland"}), afresh).unwrap();
    assert_eq!(settings::get("LOCATION").unwrap(), None);
}

#[test]
fn units_follow_the_zone_unless_set() {
    let host = at_home();
    host.set_zone("America/Chicago");
    assert!(host.reply::<GetWeather>(json!({})).starts_with("It's 50 degrees"));
    host.set_setting("UNITS", "uk");
    assert!(host.reply::<GetWeather>(json!({})).starts_with("It's 10 degrees"));
    assert_eq!(host.reply::<GetWeather>(json!({"topic": "wind"})), "The wind is 10 miles an hour.");
}

#[test]
fn a_failing_server_is_explained() {
    let host = without_location();
    let busy = r#"{"error": true, "reason": "Too many requests"}"#;
    host.answer_http(&format!("{FORECAST}?latitude=1"), 429, busy);
    host.answer_http(&format!("{FORECAST}?latitude=2"), 200, "<html>");
    let refused = host.reply::<GetWeather>(json!({"place": "1, 1"}));
    assert_eq!(refused, "The weather service answered with error 429. Too many requests.");
    assert!(host.reply::<GetWeather>(json!({"place": "2, 2"})).contains("FORECAST_URL"));
}

#[test]
fn the_manifest_asks_for_its_default_servers() {
    let (permissions, settings) =
        include_str!("../plugin.toml").split_once("[[settings]]").unwrap();
    let defaults = settings.lines().filter_map(|line| line.strip_prefix("default = "));
    let servers: Vec<&str> = defaults.filter(|value| value.contains("://")).collect();
    assert_eq!(servers.len(), 2);
    assert!(servers.iter().all(|server| permissions.contains(server)), "{servers:?}");
}
