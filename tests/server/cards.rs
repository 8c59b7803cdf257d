//! Cards on Today: ours and a stranger's.

use serde_json::{Value, json};

use jarvis_test_support::phone::Phone;
use jarvis_test_support::served::{Answer, Api, Served, wait_for};
use jarvis_test_support::{Home, assert_contains};

fn items(api: &Api, package: &str) -> Vec<Value> {
    let board = api.get(&format!("/api/v1/cards?package={package}")).ok();
    board["packages"][0]["cards"][0]["items"].as_array().unwrap().clone()
}

fn titles(api: &Api, package: &str) -> Vec<String> {
    items(api, package).iter().map(|item| item["title"].as_str().unwrap().to_owned()).collect()
}

fn press(api: &Api, package: &str, press: Value) -> Answer {
    api.post(&format!("/api/v1/cards/{package}"), json!({"press": press}))
}

fn redeem(api: &Api, package: &str, ticket: &Value) -> Answer {
    api.post(&format!("/api/v1/cards/{package}"), json!({"ticket": ticket}))
}

#[test]
fn a_press_reaches_its_own_item_once_and_can_be_undone_once() {
    let home = Home::new();
    let served = Served::start(&home);
    let (api, other) = (served.key("member"), served.key("owner"));
    let mut events = other.stream("GET", "/api/v1/events", Value::Null);
    for _ in 0..2 {
        press(&api, "timers", json!({"card": "timers", "action": "10"})).ok();
    }
    assert_eq!(events.next("cards-changed")["package"], "timers");
    let ids = || Vec::from_iter(items(&api, "timers").iter().map(|item| item["id"].clone()));
    let both = ids();
    let cancel = json!({"card": "timers", "item": both[1], "action": "cancel"});
    let receipt = press(&api, "timers", cancel.clone()).ok();
    press(&api, "timers", cancel).refused(404);
    assert_eq!(ids(), both[..1]);
    redeem(&api, "timers", &receipt["undo"]).ok();
    redeem(&api, "timers", &receipt["undo"]).refused(404);
    assert_eq!(ids(), both);

    let pause = json!({"card": "timers", "item": both[0], "action": "pause"});
    let receipt = press(&api, "timers", pause.clone()).ok();
    press(&api, "timers", pause).refused(404);
    redeem(&other, "timers", &receipt["undo"]).refused(404);
    assert_eq!(items(&api, "timers")[0]["due"], Value::Null);
    let new =
        |minutes: Value| json!({"card": "timers", "action": "new", "values": {"minutes": minutes}});
    assert_contains(
        press(&api, "timers", new(json!("soon"))).refused(400),
        "“Minutes” should be a number",
    );
    assert_contains(press(&api, "timers", new(json!(1e30))).refused(400), "a second to a week");
}

#[test]
fn what_is_typed_on_a_list_stays_as_it_is() {
    let home = Home::new();
    let served = Served::start(&home);
    let api = served.key("member");
    let add =
        |item: &str| json!({"card": "list:shopping", "action": "add", "values": {"item": item}});
    let typed = ["Chicken, 2 lb", "Vitamin A", "Vitamin", "🍕", "<b>salt</b> and pepper"];
    for item in typed.into_iter().chain(["vitamin a "]) {
        press(&api, "lists", add(item)).ok();
    }
    assert_eq!(titles(&api, "lists"), typed);
    assert_contains(press(&api, "lists", add(" ")).refused(400), "Fill in");

    let tick = json!({"card": "list:shopping", "item": "Vitamin A", "action": "tick"});
    let receipt = press(&api, "lists", tick).ok();
    home.ask("add 🎉 party hats ❤️ to the shopping list");
    home.ask("add <3 stickers to the shopping list");
    redeem(&api, "lists", &receipt["undo"]).ok();
    assert_eq!(titles(&api, "lists"), [&typed[..], &["🎉 party hats ❤️", "<3 stickers"]].concat());

    let receipt = press(&api, "lists", json!({"card": "list:shopping", "action": "delete"})).ok();
    assert!(titles(&api, "lists").is_empty());
    redeem(&api, "lists", &receipt["undo"]).ok();
    assert_eq!(titles(&api, "lists").len(), 7);
}

#[test]
fn an_alarm_keeps_the_homes_clock_and_is_snoozed_from_its_alert() {
    let home = Home::new();
    home.jarvis(&["config", "set", "time-zone", "Pacific/Auckland"]).ok();
    let served = Served::start(&home);
    let api = served.key("owner");
    let new = |values: Value| json!({"card": "alarms", "action": "new", "values": values});
    let weekly = json!({"time": "06:45", "text": "bins", "repeat": ["Mon"]});
    assert_contains(press(&api, "alarms", new(weekly)).ok().to_string(), "6:45 AM every Monday");
    let past = json!({"time": "06:45", "day": "2020-01-01"});
    assert_contains(press(&api, "alarms", new(past)).refused(400), "already passed");

    // A running host follows the zone.
    let next = || {
        api.post("/api/v1/commands/check_reminders", json!({"quiet": true})).ok()["answers"][0]["data"]["entries"][0]["next"].as_i64().unwrap()
    };
    api.send("PATCH", "/api/v1/home", json!({"zone": "Etc/UTC"})).ok();
    assert_eq!(next() % (7 * 86_400_000), (4 * 24 * 60 + 6 * 60 + 45) * 60_000);

    home.ask("remind me to stretch in 1 second");
    let alert = wait_for(|| api.get("/api/v1/alerts").ok()["alerts"].get(0).cloned());
    wait_for(|| (items(&api, "alarms").len() == 1).then_some(()));
    let button = |action: &Value| json!({"card": "alert", "item": alert["id"], "action": action});
    press(&api, "alarms", button(&json!("cancel"))).refused(404);
    let snoozed = press(&api, "alarms", button(&alert["buttons"][0]["action"])).ok();
    assert_eq!(snoozed["message"], "Snoozed for 9 minutes.");
    assert_eq!(api.get("/api/v1/alerts").ok()["alerts"], json!([]));
    assert_eq!(items(&api, "alarms").len(), 2);
}

#[test]
fn a_strangers_card_must_ask_before_it_unlocks_and_cannot_spoil_the_others() {
    let home = Home::new();
    home.install("tests/plugins/chores");
    let served = Served::start(&home);
    let phone = Phone::of(&served, "Owner", "owner");
    phone.ask("lock the front door");
    let asked = press(&phone.api, "chores", json!({"card": "chores", "action": "unlock"}));
    let asked: Value = serde_json::from_slice(&asked.bytes).unwrap();
    assert_eq!(asked["error"]["message"], "Do you want me to unlock the Front Door?");
    assert_eq!(home.state("lock.front_door"), "locked");
    redeem(&phone.api, "chores", &asked["error"]["ticket"]).ok();
    assert_eq!(home.state("lock.front_door"), "unlocked");
    let last = home.json(&["history", "--limit", "1"])[0].clone();
    assert_eq!([&last["heard"], &last["person"]], ["Let the cleaner in: Chores", "Owner"]);

    for (fault, code) in [("slow", "slow"), ("twins", "failed")] {
        home.pipe(&["secret", "set", "chores", "CHORES_FAULT"], fault).ok();
        let board = phone.api.get("/api/v1/cards").ok()["packages"].clone();
        assert_eq!([&board[1]["package"], &board[1]["error"]["code"]], ["chores", code]);
        wait_for(|| phone.api.get("/api/v1/cards").ok()["packages"][3]["cards"].get(0).cloned());
    }
}

#[test]
fn a_request_with_one_key_is_done_once_however_it_overlaps() {
    let home = Home::new();
    let served = Served::start(&home);
    let (api, other) = (served.key("member"), served.key("owner"));
    let body = json!({"press": {"card": "timers", "action": "5"}}).to_string();
    let send = |api: &Api, key: &str| {
        api.raw("POST", "/api/v1/cards/timers", &[("idempotency-key", key)], body.as_bytes())
    };
    let key = "k".repeat(22);
    let answers = std::thread::scope(|scope| {
        [(); 6].map(|()| scope.spawn(|| send(&api, &key).ok())).map(|sent| sent.join().unwrap())
    });
    assert!(answers.iter().all(|answer| *answer == answers[0]));
    assert_eq!(items(&api, "timers").len(), 1);
    assert_ne!(send(&other, &key).ok(), answers[0]);
    assert_contains(send(&api, &key[1..]).refused(400), "22 to 128");
}
