//! A plugin that goes wrong is stopped and named, and the next call works.
//!
//! These run on one thread, where a ticker or a timer that needed the runtime would starve.

use std::time::Duration;

use jarvis_sandbox::{Cause, Error};
use serde_json::{Value, json};

use crate::support::{Rig, assert_contains};

const HURRIED: &str = "[limits]\ntimeout-ms = 2000\n[permissions]\nllm = true\ndevices = 'read'";
const LATE: Cause = Cause::Deadline(Duration::from_secs(2));

async fn fault(manifest: &str, step: Value) -> Error {
    let rig = Rig::new(manifest);
    let error = rig.run(step).await.unwrap_err();
    assert!(error.is_fault(), "{error}");
    assert!(
        error.to_string().starts_with("The unruly plugin ") && error.to_string().ends_with('.')
    );
    rig.still_answers().await;
    error
}

#[tokio::test]
async fn its_own_error_is_not_a_fault() {
    let error = Rig::new("").run(json!({"do": "fail"})).await.unwrap_err();
    assert!(!error.is_fault());
    assert_eq!(error.to_string(), "The unruly plugin says: There is no such thing.");
}

#[tokio::test]
async fn a_trap_and_an_overflowing_stack() {
    assert_contains(fault("", json!({"do": "trap"})).await, "crashed: it aborted");
    assert_contains(fault("", json!({"do": "recurse"})).await, "ran out of stack");
}

#[tokio::test]
async fn a_panic_shows_its_message_and_place_as_plain_text() {
    let error = fault("", json!({"do": "panic"})).await;
    assert_contains(&error, "the kettle is \u{FFFD}[2Jempty");
    assert_contains(&error, "faults.rs:");
}

#[tokio::test]
async fn spinning() {
    assert_eq!(fault(HURRIED, json!({"do": "spin"})).await.cause, LATE);
}

#[tokio::test]
async fn others_run_while_one_spins_on_the_only_thread() {
    let rig = Rig::new("");
    rig.still_answers().await;
    tokio::select! {
        biased;
        spun = rig.run(json!({"do": "spin"})) => panic!("it held the thread until {spun:?}"),
        () = rig.still_answers() => {}
    }
}

#[tokio::test]
async fn blocking_in_a_host_call() {
    assert_eq!(fault(HURRIED, json!({"do": "sleep"})).await.cause, LATE);
}

#[tokio::test]
async fn a_plugin_is_told_of_silent_devices_and_not_blamed() {
    let rig = Rig::new(HURRIED);
    *rig.home.delay.lock().unwrap() = Duration::from_secs(1000);
    rig.plugin.precompile().await.unwrap();
    tokio::time::timeout(
        Duration::from_secs(60),
        rig.refused("timeout", json!({"do": "host.devices-states"})),
    )
    .await
    .unwrap();
}

#[tokio::test]
async fn the_language_models_time_is_counted_apart_and_cannot_be_kept() {
    let rig = Rig::new(HURRIED);
    *rig.home.delay.lock().unwrap() = Duration::from_secs(3);
    let (waited, kept) = tokio::join!(
        rig.ok(json!({"do": "host.llm-complete"})),
        rig.run(json!({"do": "host.llm-then-sleep"}))
    );
    assert_eq!((waited, kept.unwrap_err().cause), (json!("Indeed."), LATE));
}

#[tokio::test]
async fn hogging_memory_up_to_the_limit_that_the_manifest_may_raise() {
    let hog = json!({"do": "hog", "megabytes": 200});
    assert_eq!(fault("", hog.clone()).await.cause, Cause::Memory { limit_mb: 64 });
    assert_eq!(
        Rig::new("[limits]\ntimeout-ms = 60000\nmemory-mb = 256").ok(hog).await,
        Value::Null
    );
    let boundless = fault("[limits]\ntimeout-ms = 60000\nmemory-mb = 99999", json!({"do": "hog"}));
    assert_eq!(boundless.await.cause, Cause::Memory { limit_mb: 512 });
}

#[tokio::test]
async fn returning_or_asking_for_too_much() {
    for (step, limit) in [
        (json!({"do": "long-message", "size": 20_000}), "A message may have 16384 bytes"),
        (json!({"do": "large-data", "size": 300_000}), "data may have 262144 bytes"),
        (json!({"do": "large-data", "size": 5_000_000}), "4 megabytes"),
        (json!({"do": "host.storage-set", "size": 5_000_000}), "4 megabytes"),
    ] {
        assert_contains(fault("", step).await, limit);
    }
}

#[tokio::test]
async fn a_flooded_log_is_cut_short_and_made_plain() {
    let rig = Rig::new("");
    rig.ok(json!({"do": "flood-log"})).await;
    let log = rig.home.recorded("log");
    assert_eq!(log.len(), 101);
    assert!(
        log.iter().all(|line| line.chars().count() <= 2001 && !line.contains(char::is_control))
    );
    assert_contains(&log[100], "left out");
}

#[tokio::test]
async fn only_so_many_instances_exist_at_once() {
    let rig = Rig::new("");
    let calls = futures_util::future::join_all((0..20).map(|_| rig.run(json!({"do": "sleep"}))));
    let started = async {
        while rig.home.recorded("log").len() < 8 {
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
        tokio::time::sleep(Duration::from_millis(300)).await;
    };
    tokio::select! {
        _ = calls => panic!("the calls ended"),
        () = started => assert_eq!(rig.home.recorded("log").len(), 8),
    }
    rig.still_answers().await;
}

/// 3 GiB in all, which is less than wasmtime reserves by default for one memory.
#[cfg(target_os = "linux")]
#[tokio::test]
async fn many_instances_fit_in_a_small_address_space() {
    let limited = r#"ulimit -v 3145728 && MALLOC_ARENA_MAX=2 exec "$0" "$@""#;
    if crate::support::is_rerun_under(&["sh", "-c", limited]) {
        let rigs = [Rig::new(""), Rig::new("")];
        let calls = (0..16).map(|call| rigs[call % 2].ok(json!({"do": "sleep", "ms": 500})));
        assert_eq!(futures_util::future::join_all(calls).await, vec![Value::Null; 16]);
    }
}
