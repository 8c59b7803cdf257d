use serde_json::json;

use crate::support::{Rig, assert_contains};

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
