//! A component from another language loads, and WASI gives it nothing.

use std::sync::Arc;

use jarvis_sandbox::Sandbox;
use serde_json::{Value, json};

use crate::support::servers::Server;
use crate::support::{Home, plugin_of, project};

#[tokio::test]
async fn python_runs_with_no_files_sockets_or_environment_and_a_limited_log() {
    let scratch = tempfile::tempdir().unwrap();
    let file = scratch.path().join("private.txt");
    std::fs::write(&file, "private").unwrap();
    let source = project().join("tests/plugins/nosy");
    let (tool, contract) = ("componentize-py".as_ref(), project().join("wit"));
    let wasm = jarvis_builder::build_python_for_own_world(tool, &source, &contract, scratch.path())
        .unwrap_or_else(|error| panic!("{error} Run scripts/test."));

    let (server, home) = (Server::silent().await, Arc::new(Home::default()));
    let plugin = plugin_of(&Sandbox::new(scratch.path(), Default::default()), "", wasm);
    let given = json!({"file": file, "port": server.address.port()}).to_string();
    let report = plugin.run_agent(home.services(), &given).await.unwrap().unwrap();
    assert_eq!(
        report.parse::<Value>().unwrap(),
        json!({"file": false, "folder": false, "tcp": false, "udp": false, "environment": false})
    );
    let log = home.recorded("log");
    assert_eq!((&*log[0], &*log[1], log.len()), ("a complaint", "chatter", 101));
}
