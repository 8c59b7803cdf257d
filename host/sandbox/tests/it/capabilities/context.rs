use serde_json::json;

use crate::support::Rig;

#[tokio::test]
async fn the_origin_needs_no_permission_and_reaches_a_driver_too() {
    let (rig, step) = (Rig::new(""), json!({"do": "host.origin"}));
    let origin = json!({"door": "voice", "room": "Hall", "person": "guest", "language": "en"});
    assert_eq!(rig.ok(step.clone()).await, origin);
    assert_eq!(rig.drive(step).await.unwrap(), origin);
}
