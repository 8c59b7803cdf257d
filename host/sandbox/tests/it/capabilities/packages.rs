use super::assert_guarded;

#[tokio::test]
async fn a_denial_quotes_the_line_that_then_allows_the_call() {
    assert_guarded("read-packages = true", &[("packages", "packages")]).await;
}
