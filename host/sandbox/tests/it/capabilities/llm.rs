use serde_json::json;

use super::{assert_guarded, assert_over_a_limit};

#[tokio::test]
async fn a_denial_quotes_the_line_that_then_allows_the_call() {
    assert_guarded("llm = true", &[("llm-complete", "complete t"), ("llm-converse", "converse t")])
        .await;
}

#[tokio::test]
async fn a_prompt_has_a_limit() {
    assert_over_a_limit(
        "llm = true",
        json!({"do": "host.llm-complete", "text": "a".repeat(70_000)}),
    )
    .await;
}
