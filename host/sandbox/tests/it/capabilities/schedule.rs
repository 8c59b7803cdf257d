use super::assert_guarded;

#[tokio::test]
async fn a_denial_quotes_the_line_that_then_allows_the_call() {
    assert_guarded(
        "schedule = true",
        &[
            ("schedule-set", "schedule k 1000"),
            ("schedule-cancel", "cancel k"),
            ("schedule-pending", "pending"),
        ],
    )
    .await;
}
