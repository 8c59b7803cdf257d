use super::assert_guarded;

#[tokio::test]
async fn a_denial_quotes_the_line_that_then_allows_the_call() {
    assert_guarded(
        r#"devices = "read""#,
        &[
            ("devices", "devices "),
            ("devices-get", "devices light.a"),
            ("devices-states", "read light.a"),
        ],
    )
    .await;
    assert_guarded(r#"devices = "control""#, &[("devices-control", "turn_on light.a")]).await;
    assert_guarded(
        "protocols = true",
        &[
            ("protocols-discover", "discover"),
            ("protocols-control", "protocol turn_on light.a"),
            ("protocols-states", "protocol read light.a"),
        ],
    )
    .await;
}
