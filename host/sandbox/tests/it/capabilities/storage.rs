use serde_json::json;

use super::{assert_guarded, assert_over_a_limit};
use crate::support::Rig;

#[tokio::test]
async fn a_denial_quotes_the_line_that_then_allows_the_call() {
    assert_guarded(
        "storage = true",
        &[
            ("storage-get", "get k"),
            ("storage-set", "set k"),
            ("storage-delete", "delete k"),
            ("storage-keys", "keys k"),
        ],
    )
    .await;
}

#[tokio::test]
async fn keys_and_values_have_limits() {
    assert_over_a_limit(
        "storage = true",
        json!({"do": "host.storage-set", "key": "k", "size": (1 << 20) + 1}),
    )
    .await;
    assert_over_a_limit(
        "storage = true",
        json!({"do": "host.storage-set", "key": "k".repeat(513)}),
    )
    .await;
}

#[tokio::test]
async fn stored_values_can_be_swapped() {
    let rig = Rig::new("[permissions]\nstorage = true");
    for count in 1..3 {
        assert_eq!(rig.ok(json!({"do": "host.storage-update", "key": "k"})).await, count);
    }
}
