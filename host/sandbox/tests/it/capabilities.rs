//! Each capability is denied unless the manifest asks for it and the user has granted it.

use serde_json::json;

use crate::support::{Rig, assert_contains, manifest};

/// The behaviour, the line that allows it, and the call that then reaches the host.
const USES: [(&str, &str, &str); 21] = [
    ("storage-get", "storage = true", "get k"),
    ("storage-set", "storage = true", "set k"),
    ("storage-delete", "storage = true", "delete k"),
    ("storage-keys", "storage = true", "keys k"),
    ("devices", r#"devices = "read""#, "devices "),
    ("devices-get", r#"devices = "read""#, "devices light.a"),
    ("devices-states", r#"devices = "read""#, "read light.a"),
    ("devices-control", r#"devices = "control""#, "turn_on light.a"),
    ("protocols-discover", "protocols = true", "discover"),
    ("protocols-control", "protocols = true", "protocol turn_on light.a"),
    ("protocols-states", "protocols = true", "protocol read light.a"),
    ("schedule-set", "schedule = true", "schedule k 1000"),
    ("schedule-cancel", "schedule = true", "cancel k"),
    ("schedule-pending", "schedule = true", "pending"),
    ("alert-raise", "notify = true", "raise k t"),
    ("alert-dismiss", "notify = true", "dismiss k"),
    ("alerts-active", "read-alerts = true", "active"),
    ("say", "speak = true", "say t"),
    ("submit", "commands = true", "submit t"),
    ("llm-complete", "llm = true", "complete t"),
    ("llm-converse", "llm = true", "converse t"),
];

#[tokio::test]
async fn a_denial_quotes_the_line_that_then_allows_the_call() {
    for (behaviour, line, call) in USES {
        let step = json!({"do": format!("host.{behaviour}"), "key": "k", "text": "t"});
        let bare = Rig::new("");
        let denial = bare.refused("denied", step.clone()).await;
        assert_contains(&denial, &format!("would need `{line}`"));
        assert_eq!(
            (bare.home.recorded("denied"), bare.home.recorded("call")),
            (vec![denial], vec![])
        );

        let asking = manifest(&format!("[permissions]\n{line}"));
        let grant = asking.permissions.grants().pop().unwrap();
        let revoked = Rig::with(asking, &[&grant.id], [127, 0, 0, 1].into());
        assert_contains(revoked.refused("denied", step.clone()).await, "has been revoked");

        let granted = Rig::new(&format!("[permissions]\n{line}"));
        granted.ok(step).await;
        assert_eq!(granted.home.recorded("call"), [call]);
    }
}

#[tokio::test]
async fn what_is_handed_to_the_host_has_limits() {
    let rig = Rig::new("[permissions]\nstorage = true\nspeak = true\nllm = true\nnotify = true");
    for step in [
        json!({"do": "host.storage-set", "key": "k", "size": (1 << 20) + 1}),
        json!({"do": "host.storage-set", "key": "k".repeat(513)}),
        json!({"do": "host.alert-raise", "text": "a".repeat(20_000)}),
        json!({"do": "host.llm-complete", "text": "a".repeat(70_000)}),
    ] {
        rig.refused("limit", step).await;
    }
    assert!(rig.home.recorded("call").is_empty());
    rig.refused("limit", json!({"do": "host.say", "times": 1000})).await;
    assert_eq!(rig.home.recorded("call").len(), 16);
}

#[tokio::test]
async fn stored_values_can_be_swapped() {
    let rig = Rig::new("[permissions]\nstorage = true");
    for count in 1..3 {
        assert_eq!(rig.ok(json!({"do": "host.storage-update", "key": "k"})).await, count);
    }
}

#[tokio::test]
async fn only_declared_settings_are_read_and_only_writable_ones_written() {
    let rig = Rig::new("[[settings]]\nkey = 'FIXED'\n[[settings]]\nkey = 'OWN'\nwritable = true");
    rig.home.set("OTHER", "theirs");
    let read = |key| json!({"do": "host.setting-length", "key": key});
    let write = |key| json!({"do": "host.setting-set", "key": key, "text": "abc"});
    assert_contains(rig.refused("denied", read("OTHER")).await, r#"`key = "OTHER"`"#);
    assert_contains(rig.refused("denied", write("FIXED")).await, "`writable = true`");
    rig.ok(write("OWN")).await;
    assert_eq!((rig.ok(read("OWN")).await, rig.ok(read("FIXED")).await), (json!(3), json!(null)));
}

#[tokio::test]
async fn the_clock_follows_daylight_saving_and_random_bytes_differ() {
    let rig = Rig::new("");
    for (local, resolved) in [
        ("2027-03-28T02:30:00", "2027-03-28T03:30:00+02:00"),
        ("2027-10-31T02:30:00", "2027-10-31T02:30:00+02:00"),
    ] {
        assert_eq!(rig.ok(json!({"do": "host.resolve", "text": local})).await, resolved);
    }
    assert_ne!(
        rig.ok(json!({"do": "host.random"})).await,
        rig.ok(json!({"do": "host.random"})).await
    );
}
