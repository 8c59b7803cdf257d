use serde_json::json;

use super::assert_guarded;
use crate::support::Rig;

#[tokio::test]
async fn a_denial_quotes_the_line_that_then_allows_the_call() {
    assert_guarded("speak = true", &[("say", "say t")]).await;
    assert_guarded("commands = true", &[("submit", "submit t")]).await;
}

#[tokio::test]
async fn one_call_says_only_so_much() {
    let rig = Rig::new("[permissions]\nspeak = true");
    rig.refused("limit", json!({"do": "host.say", "times": 1000})).await;
    assert_eq!(rig.home.recorded("call").len(), 16);
}
