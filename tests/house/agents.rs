//! Agents on their schedules, their alerts, and the two optional packages that use them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU16, AtomicUsize};
use std::time::Duration;
use std::{fs, thread};

use serde_json::{Value, json};

use super::host::{Host, eventually};
use super::site::Site;
use jarvis_test_support::{Home, assert_contains};

const STORM: &str = "Weather warning: expect thunderstorms within the next 12 hours.";

#[derive(Default)]
struct Sky {
    /// A WMO weather code. With 0 the server is broken.
    code: AtomicU16,
    answering: AtomicUsize,
    has_overlapped: AtomicBool,
}

fn forecast_server(sky: Arc<Sky>) -> Site {
    Site::start(move |_| {
        sky.has_overlapped.fetch_or(sky.answering.fetch_add(1, SeqCst) > 0, SeqCst);
        thread::sleep(Duration::from_millis(300));
        sky.answering.fetch_sub(1, SeqCst);
        let (now, code) = (jiff::Timestamp::now().as_second(), sky.code.load(SeqCst));
        let hourly = json!({
            "time": [now, now + 3600], "weather_code": [1, code],
            "wind_gusts_10m": [20.5, null], "temperature_2m": [11.0, 12.0],
        });
        (if code == 0 { 500 } else { 200 }, json!({"hourly": hourly}).to_string())
    })
}

fn set(home: &Home, package: &str, key: &str, value: &str) {
    home.pipe(&["secret", "set", package, key], value).ok();
}

fn status(home: &Home, package: &str) -> Value {
    let agents = home.json(&["agents"]);
    agents.as_array().unwrap().iter().find(|agent| agent["package"] == package).unwrap().clone()
}

fn installed_folder(under: &Path, name: &str) -> Option<PathBuf> {
    let manifest = fs::read_to_string(under.join("plugin.toml")).unwrap_or_default();
    if manifest.contains(&format!("name = \"{name}\"")) {
        return Some(under.to_owned());
    }
    fs::read_dir(under).ok()?.flatten().find_map(|entry| installed_folder(&entry.path(), name))
}

/// The bundled watch, with another schedule.
fn install_watch(home: &Home, schedule: &str) -> jarvis_test_support::Output {
    let folder = installed_folder(&home.path().join("packages"), "weather-watch").unwrap();
    let manifest = fs::read_to_string(folder.join("plugin.toml")).unwrap();
    home.write("watch/plugin.toml", manifest.replace("every-seconds = 1800", schedule));
    for file in ["plugin.wasm", "messages/en.ftl"] {
        home.write(&format!("watch/{file}"), fs::read(folder.join(file)).unwrap());
    }
    home.jarvis(&["pantry", "install", "--local", "watch", "--yes"])
}

#[test]
fn the_weather_watch_warns_once_pushes_never_overlaps_and_backs_off() {
    let (home, sky) = (Home::new(), Arc::new(Sky::default()));
    let forecasts = forecast_server(sky.clone());
    let is_up = AtomicBool::new(false);
    let ntfy =
        Site::start(move |_| (if is_up.swap(true, SeqCst) { 200 } else { 503 }, "{}".into()));
    home.jarvis(&["config", "set", "alerts.ntfy-url", &ntfy.url]).fails(2);
    home.jarvis(&["config", "set", "alerts.ntfy-url", &format!("{}/our-house", ntfy.url)]).ok();
    set(&home, "jarvis", "NTFY_TOKEN", "tk_loopback");
    home.jarvis(&["pantry", "install", "weather-watch", "--yes"]).ok();
    let refused = install_watch(&home, "cron = '0 25 * * *'");
    assert!(refused.status != 0 && refused.stderr.contains("not a schedule"), "{refused:?}");
    install_watch(&home, "every-seconds = 1").ok();
    set(&home, "weather-watch", "FORECAST_URL", &forecasts.url);
    sky.code.store(95, SeqCst);

    let mut host = Host::start(&home);
    assert_contains(status(&home, "weather-watch")["error"].to_string(), "COORDINATES");
    set(&home, "weather-watch", "COORDINATES", "64.1355, -21.8954");
    assert_eq!(host.alert(), STORM);
    assert_contains(&forecasts.visits()[0].target, "/v1/forecast?latitude=64.14&longitude=-21.90&");
    eventually(|| ntfy.visits().len() == 2);
    let pushed = &ntfy.visits()[1];
    assert_eq!((&*pushed.target, &*pushed.body), ("/our-house", STORM));
    assert_contains(&pushed.headers, "authorization: Bearer tk_loopback");
    assert_contains(&pushed.headers, "priority: 4");

    home.jarvis(&["alerts", "dismiss", "thunderstorms"]).ok();
    thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| {
                assert_contains(home.jarvis(&["agents", "run", "weather-watch"]).ok(), "thunder")
            });
        }
    });
    assert!(!sky.has_overlapped.load(SeqCst));
    assert_eq!(home.json(&["alerts"]), json!([]));
    sky.code.store(67, SeqCst);
    assert_contains(host.alert(), "freezing rain");

    sky.code.store(0, SeqCst);
    eventually(|| status(&home, "weather-watch")["failures"] != 0);
    let failed = status(&home, "weather-watch");
    assert!(failed["next_run"].as_i64().unwrap() >= failed["last_run"].as_i64().unwrap() + 30_000);
    assert_contains(home.jarvis(&["agents"]).ok(), "500");
    assert_eq!(ntfy.visits().iter().filter(|visit| visit.body == STORM).count(), 2);
}

#[test]
fn a_limit_of_ntfy_is_named_and_not_blamed_on_the_address() {
    let tries = AtomicUsize::new(0);
    let ntfy = Site::start(move |_| match [42901, 42908].get(tries.fetch_add(1, SeqCst)) {
        Some(code) => (429, json!({"code": code, "http": 429, "error": "limit"}).to_string()),
        None => (200, "{}".to_owned()),
    });
    let home = Home::new();
    home.jarvis(&["config", "set", "alerts.ntfy-url", &format!("{}/our-house", ntfy.url)]).ok();
    let log = home.scratch().join("log");
    let mut chat = home.command(&["chat", "--json"]);
    let mut host = Host::of(chat.stderr(fs::File::create(&log).unwrap()));
    host.say("set a timer for 1 second");
    eventually(|| ntfy.visits().len() >= 3);
    let log = fs::read_to_string(log).unwrap();
    assert_contains(&log, "too many requests");
    assert_contains(&log, "the day's quota");
    assert!(!log.contains("ntfy-url") && !log.contains("our-house"), "{log}");
}

#[test]
fn the_news_is_fetched_ahead_and_read_in_parts() {
    let feeds = Site::start(|visit| match visit.target.as_str() {
        "/rss" => {
            let item = |title| format!("<item><title>{title}</title></item>");
            let items = ["Bridge opens", "Otters return", "Choir wins"].map(item).concat();
            (200, format!("<rss version='2.0'><channel>{items}</channel></rss>"))
        }
        "/atom" => {
            let entry = "<entry><title>Comet seen</title></entry>";
            (200, format!("<feed xmlns='http://www.w3.org/2005/Atom'>{entry}</feed>"))
        }
        _ => (404, String::new()),
    });
    let home = Home::with_models();
    home.jarvis(&["pantry", "install", "news", "--yes"]).ok();
    for (key, path) in [("FEED_URL", "rss"), ("FEED_URL_2", "atom"), ("FEED_URL_3", "gone")] {
        set(&home, "news", key, &format!("{}/{path}", feeds.url));
    }
    let mut host = Host::start(&home);
    eventually(|| !status(&home, "news")["last_run"].is_null());
    assert_eq!(
        host.say("what's the news"),
        "Here are the headlines. Bridge opens. Comet seen. Otters return. Say \"more\" for the rest."
    );
    assert_eq!(host.say("more"), "Choir wins.");
    assert_eq!(feeds.visits().len(), 3);
}
