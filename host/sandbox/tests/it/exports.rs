//! Each export carries its values across, and may be absent.

use jarvis_sandbox::Cause;
use jarvis_types::{Arguments, CommandRequest, Hook, Job, Kind, ResponseKind};
use serde_json::json;

use crate::support::{Rig, manifest};

#[tokio::test]
async fn a_command_is_described_claimed_mended_run_and_continued() {
    let rig @ Rig { plugin, home, .. } = &Rig::new("");
    let commands = plugin.describe().await.unwrap();
    assert_eq!(commands[0].name, "perform");
    assert_eq!(commands[0].hooks, [Hook::PreRoute, Hook::PostProcess]);

    let request =
        CommandRequest { text: "{}".into(), room: Some("Den".into()), ..CommandRequest::default() };
    let unclaimed = plugin.pre_route(home.services(), "perform", &CommandRequest::default()).await;
    assert_eq!(unclaimed, Ok(None));
    let claim = plugin.pre_route(home.services(), "perform", &request).await.unwrap().unwrap();
    let mended = plugin.post_process(home.services(), "perform", &claim, &request).await.unwrap();
    assert_eq!(json!(mended), json!({"step": "{}", "room": "Den"}));

    let response = rig.run(json!({"do": "greet"})).await.unwrap();
    assert_eq!((response.kind, &*response.message), (ResponseKind::Final, "Hello."));
    let asked = plugin.run(home.services(), "perform", &Arguments::new(), &request).await.unwrap();
    assert_eq!(asked.question.unwrap().parameter, "step");
    let response = plugin.act(home.services(), "perform", "wave", &request).await.unwrap();
    assert_eq!(response.buttons[0].action, "wave");
}

#[tokio::test]
async fn agents_and_jobs_run() {
    let Rig { plugin, home, .. } = Rig::new("");
    let report = plugin.run_agent(home.services(), "watcher").await.unwrap();
    assert_eq!(report.as_deref(), Some("All is quiet."));
    plugin.initialize(home.services()).await.unwrap();
    let job = Job { id: "tea".into(), at: 0, room: None, payload: json!([1]) };
    plugin.due(home.services(), &job, 40).await.unwrap();
    assert_eq!(home.recorded("log"), ["initialized", "tea is 40 ms late with [1]"]);
}

#[tokio::test]
async fn each_command_gets_a_fresh_instance() {
    let rig = Rig::new("");
    for _ in 0..3 {
        assert_eq!(rig.ok(json!({"do": "count"})).await, 1);
    }
}

#[tokio::test]
async fn only_the_kinds_in_the_manifest_are_called() {
    let mut only_command = manifest("");
    only_command.package.kinds = vec![Kind::Command];
    let Rig { plugin, home, .. } = Rig::with(only_command, &[], [127, 0, 0, 1].into());
    assert_eq!(plugin.kinds().await.unwrap(), [Kind::Command]);
    let error = plugin.discover(home.services(), None).await.unwrap_err();
    assert_eq!((error.is_fault(), error.cause), (false, Cause::Unsupported("discover")));
}

#[tokio::test]
async fn the_permissions_that_imports_imply_are_listed_until_the_manifest_has_them() {
    let missing = Rig::new("[permissions]\nstorage = true").plugin.missing_permissions().await;
    let missing = missing.unwrap();
    for line in ["llm = true", r#"devices = "control""#, r#"network = ["tcp://HOST:PORT"]"#] {
        assert!(missing.iter().any(|missing| missing == line), "{line} in {missing:?}");
    }
    assert!(!missing.iter().any(|line| line.contains("storage")));
}

#[tokio::test]
async fn an_oversized_request_is_refused_without_blaming_the_plugin() {
    let error = Rig::new("").run(json!("a".repeat(1 << 20))).await.unwrap_err();
    assert_eq!((error.is_fault(), error.cause), (false, Cause::Oversized));
}
