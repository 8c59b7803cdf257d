use serde_json::json;

use crate::support::Rig;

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
