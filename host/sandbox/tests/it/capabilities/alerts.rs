use serde_json::json;

use super::{assert_guarded, assert_over_a_limit};

#[tokio::test]
async fn a_denial_quotes_the_line_that_then_allows_the_call() {
    assert_guarded(
        "notify = true",
        &[("alert-raise", "raise k t"), ("alert-dismiss", "dismiss k")],
    )
    .await;
    assert_guarded("read-alerts = true", &[("alerts-active", "active")]).await;
}

#[tokio::test]
async fn a_message_has_a_limit() {
    assert_over_a_limit(
        "notify = true",
        json!({"do": "host.alert-raise", "text": "a".repeat(20_000)}),
    )
    .await;
}
