//! Settings sync between phones, the terminal and a plugin.

use serde_json::{Value, json};

use jarvis_test_support::phone::{Phone, SETTINGS};
use jarvis_test_support::served::Served;
use jarvis_test_support::{Home, assert_contains};

const PACKAGE: &str = "post-office";

fn edit(key: &str, value: &str) -> Value {
    json!({"package": PACKAGE, "key": key, "value": value})
}

#[test]
fn changes_apply_live_merge_by_field_and_cannot_be_replayed() {
    let home = Home::new();
    home.install("tests/plugins/post-office");
    let served = Served::start(&home);
    let (one, other) = (Phone::pair(&served), Phone::pair(&served));
    let mut events = other.api.stream("GET", "/api/v1/events", Value::Null);
    assert_eq!(one.snapshot("jokes").1["settings"], json!([]));
    let (seen, form) = one.snapshot(PACKAGE);
    assert_eq!(form["settings"][0]["choices"], json!(["pigeon", "courier"]));

    // A secret goes in, is used, and never comes back.
    let change =
        one.seal(seen, json!([edit("COURIER_KEY", "open-sesame"), edit("CARRIER", "courier")]));
    let outcome = one.api.post(SETTINGS, change.clone()).ok();
    assert_eq!(one.open("result", &outcome)["results"][0]["status"], "applied");
    let turn = one.api.post("/api/v1/commands/courier_key", json!({})).ok();
    assert_contains(turn["reply"].to_string(), "11 characters");
    while events.next("settings-changed")["revision"] != outcome["revision"] {}
    let form = other.snapshot(PACKAGE).1;
    assert_eq!(form["settings"][0]["values"], json!([{"room": null, "value": "courier"}]));
    assert_eq!(form["settings"][1]["values"], json!([{"room": null, "value": null}]));

    // The other phone edits what it saw before that.
    let mut in_den = edit("COUNTER", "7");
    in_den["room"] = "Den".into();
    let edits = json!([
        edit("CARRIER", "pigeon"),
        edit("COURIER_KEY", "open-sesame"),
        in_den,
        edit("COUNTER", "x")
    ]);
    let results = other.change(seen, edits);
    let statuses = [0, 1, 2, 3].map(|at| results[at]["status"].as_str().unwrap());
    assert_eq!(statuses, ["conflict", "conflict", "applied", "invalid"]);
    assert_eq!((&results[0]["current"], &results[1]["current"]), (&json!("courier"), &Value::Null));

    // The terminal is one more editor.
    let (seen, _) = other.snapshot(PACKAGE);
    home.jarvis(&["secret", "remove", PACKAGE, "CARRIER"]).ok();
    assert_eq!(other.change(seen, json!([edit("CARRIER", "courier")]))[0]["status"], "conflict");

    // What a proxy could do with a change that it has seen, even after a restart.
    let mut later = change.clone();
    later["revision"] = other.snapshot(PACKAGE).0.into();
    one.api.post(SETTINGS, later).refused(400);
    other.api.post(SETTINGS, change.clone()).refused(400);
    one.api.post(SETTINGS, outcome.clone()).refused(400);
    served.key("owner").post(SETTINGS, change.clone()).refused(403);
    let queued = one.seal(seen, json!([edit("COUNTER", "3")]));
    assert!(served.stop("TERM"));
    let served = Served::start(&home);
    let mut one = one;
    one.api.url.clone_from(&served.url);
    let replay = one.api.post(SETTINGS, change);
    assert_eq!((replay.status, &replay.json["result"]), (409, &outcome));
    assert_eq!(one.snapshot(PACKAGE).1["settings"][0]["values"], json!([]));

    // An edit that waited for the host.
    one.api.post(SETTINGS, queued).ok();
    let report = one.api.post("/api/v1/commands/sorting_report", json!({"quiet": true})).ok();
    assert_eq!(report["answers"][0]["data"]["counter"], "3");

    // A button belongs to the conversation that was shown it.
    let parcel = one.api.post("/api/v1/turns", json!({"text": "zzp Bristol"})).ok();
    let press = json!({"button": parcel["answers"][0]["buttons"][0]["action"]});
    assert_eq!(
        served.key("member").post("/api/v1/turns", press.clone()).ok()["answers"],
        json!([])
    );
    assert_contains(one.api.post("/api/v1/turns", press).ok()["reply"].to_string(), "Did stamp");
}
