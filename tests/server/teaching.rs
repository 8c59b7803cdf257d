//! The history, and teaching Jarvis from its misses.

use serde_json::{Value, json};

use jarvis_test_support::served::{Api, Served};
use jarvis_test_support::{Home, assert_contains};

fn ask(api: &Api, text: &str) -> String {
    api.post("/api/v1/turns", json!({"text": text})).ok()["reply"].as_str().unwrap().to_owned()
}

fn heard(api: &Api, query: &str) -> Vec<Value> {
    let turns = api.get(&format!("/api/v1/history?{query}")).ok()["turns"].clone();
    turns.as_array().unwrap().iter().map(|turn| turn["heard"].clone()).collect()
}

fn lesson_for_last_miss(api: &Api) -> Value {
    let missed = api.get("/api/v1/history?outcome=missed&limit=1").ok()["turns"][0]["id"].clone();
    api.get(&format!("/api/v1/history/{missed}/lessons")).ok()["lessons"][0].clone()
}

#[test]
fn a_miss_becomes_an_alias_or_a_phrase() {
    let home = Home::new();
    let before =
        "\u{feff}# Ours\r\n[Means]\r\n\"Lights out\" = \"turn off all the lights\" # At night\r\n";
    let file = home.write("home/phrases.toml", before);
    let served = Served::start(&home);
    let api = served.key("owner");

    ask(&api, "Turn on the Big Glow.");
    ask(&api, "the standing light");
    let lesson = lesson_for_last_miss(&api);
    assert_eq!([&lesson["kind"], &lesson["alias"]], ["alias", "Big Glow"]);
    let device = format!("/api/v1/devices/{}", lesson["device"].as_str().unwrap());
    api.send("PATCH", &device, json!({"add_alias": lesson["alias"]})).ok();
    assert_eq!(ask(&api, "turn off the big glow"), "Turned off the Standing Light.");

    ask(&api, "make it \"snug\"");
    ask(&api, "dim the living room lights to 20%");
    let lesson = lesson_for_last_miss(&api);
    let teach = |means: &Value| {
        api.post("/api/v1/phrases", json!({"phrase": lesson["phrase"], "means": means}))
    };
    assert_contains(teach(&json!("wibble the wug")).refused(400), "doesn't understand");
    assert_contains(teach(&json!("lights out")).refused(400), "is a phrase too");
    teach(&lesson["means"]).ok();
    assert_contains(ask(&api, "Make it snug, please"), "20 percent");
    assert_eq!(api.get("/api/v1/phrases").ok()["phrases"].as_array().unwrap().len(), 2);
    teach(&Value::Null).ok();
    assert_eq!(std::fs::read_to_string(file).unwrap(), before[3..]);
}

#[test]
fn the_history_is_searched_as_people_type_and_read_in_pages() {
    let home = Home::new();
    let served = Served::start(&home);
    let api = served.key("owner");
    let said = ["add café crème to the shopping list", "what's the time", "what’s the date"];
    for text in said {
        ask(&api, text);
    }
    assert_eq!(heard(&api, "search=CAFE+creme"), said[..1]);
    assert_eq!(heard(&api, "search=what%E2%80%99s"), said[1..]);
    let newest = api.get("/api/v1/history?limit=1").ok()["turns"][0]["id"].clone();
    assert_eq!(heard(&api, &format!("before={newest}")), said[..2]);
}
