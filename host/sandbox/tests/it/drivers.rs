//! Protocols and managers stay alive, and are restarted with back-off.

use std::sync::Arc;
use std::time::Duration;

use jarvis_sandbox::Cause;
use serde_json::json;

use crate::support::{Home, Rig};

#[tokio::test]
async fn a_driver_keeps_its_state_and_gets_each_calls_services() {
    let rig @ Rig { plugin, home, .. } = &Rig::new("[permissions]\nspeak = true");
    let devices = plugin.discover(home.services(), Some("hub")).await.unwrap();
    assert_eq!(devices[0].details, json!({"address": "hub"}));
    assert_eq!(plugin.states(home.services(), &devices).await.unwrap()[0].device, "light.a");
    assert_eq!(plugin.pair(home.services(), "hub", Some("12")).await.unwrap().message, "hub 12");
    for polls in 1..4 {
        let other = Arc::new(Home::default());
        assert_eq!(plugin.poll(other.services()).await.unwrap().again_ms, Some(polls));
        assert_eq!(Arc::strong_count(&other), 1);
    }
    rig.drive(json!({"do": "host.say", "text": "Hi."})).await.unwrap();
    assert_eq!(home.recorded("call"), ["say Hi."]);
    assert_eq!(home.recorded("log"), ["initialized"]);
}

#[tokio::test]
async fn one_fault_restarts_it_at_once_and_more_make_it_wait() {
    let (rig, count, trap) = (Rig::new(""), json!({"do": "count"}), json!({"do": "trap"}));
    assert_eq!(rig.drive(count.clone()).await, Ok(json!(1)));
    assert_eq!(rig.drive(json!({"do": "fail"})).await, Ok(json!("not-found")));
    assert_eq!(rig.drive(count.clone()).await, Ok(json!(2)));
    assert!(rig.drive(trap.clone()).await.unwrap_err().is_fault());
    assert_eq!(rig.drive(count.clone()).await, Ok(json!(1)));
    assert_eq!(rig.home.recorded("log"), ["initialized", "initialized"]);

    let wait = loop {
        if let Cause::Restarting(wait) = rig.drive(trap.clone()).await.unwrap_err().cause {
            break wait;
        }
    };
    tokio::time::sleep(wait).await;
    assert_eq!(rig.drive(count).await, Ok(json!(1)));
}

#[tokio::test]
async fn a_call_that_is_dropped_leaves_a_working_driver() {
    let rig = Rig::new("");
    for behaviour in ["sleep", "spin"] {
        assert_eq!(rig.drive(json!({"do": "count"})).await, Ok(json!(1)));
        let call = rig.drive(json!({"do": behaviour}));
        assert!(tokio::time::timeout(Duration::from_millis(100), call).await.is_err());
    }
    assert_eq!(rig.drive(json!({"do": "count"})).await, Ok(json!(1)));
}
