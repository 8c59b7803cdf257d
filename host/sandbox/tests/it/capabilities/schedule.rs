use serde_json::json;

use super::assert_guarded;
use crate::support::Rig;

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

#[tokio::test]
async fn changing_a_value_with_its_jobs_needs_both_permissions() {
    let step = json!({"do": "host.schedule-update", "key": "k"});
    for line in ["schedule = true", "storage = true"] {
        Rig::new(&format!("[permissions]\n{line}")).refused("denied", step.clone()).await;
    }
    let rig = Rig::new("[permissions]\nschedule = true\nstorage = true");
    rig.ok(step).await;
    assert_eq!(rig.home.recorded("call").last().unwrap(), "commit k 1");
}
