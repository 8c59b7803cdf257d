//! MCP, with the real Python client and with lines that no such client would send.

use std::env;
use std::process::Command;

use serde_json::{Value, json};

use jarvis_test_support::served::Served;
use jarvis_test_support::{Home, project, run};

/// With an address and a key, it goes over HTTP.
fn drive_with_the_python_client(home: &Home, over_http: &[&str]) {
    let python =
        env::var_os("JARVIS_TEST_PYTHON").expect("JARVIS_TEST_PYTHON is not set: run scripts/test");
    let jarvis = home.command(&[]);
    let mut client = Command::new(python);
    client.arg(project().join("tests/house/mcp_client.py")).arg(jarvis.get_program());
    client.args(over_http).envs(jarvis.get_envs().filter_map(|(name, value)| Some((name, value?))));
    assert_eq!(run(&mut client, "").ok(), "2025-11-25\n2026-07-28\n");
}

#[test]
fn the_python_client_drives_the_home_in_both_eras_of_the_protocol() {
    drive_with_the_python_client(&Home::new(), &[]);
}

#[test]
fn it_does_so_over_http_too_with_a_key() {
    let home = Home::new();
    let served = Served::start(&home);
    served
        .stranger()
        .post("/mcp", json!({"jsonrpc": "2.0", "id": 1, "method": "ping"}))
        .refused(401);
    let (url, key) = (format!("{}/mcp", served.url), served.key("member").token.unwrap());
    drive_with_the_python_client(&home, &[&url, &key]);
}

#[test]
fn bad_lines_get_errors_and_a_yes_without_a_question_opens_nothing() {
    let home = Home::new();
    home.ask("lock my front door");
    let request = |id: u8, method: &str, params: Value| {
        json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string()
    };
    let unlock = |revision: &str| {
        json!({
            "name": "control_device",
            "arguments": {"devices": ["Front Door"], "action": "unlock"},
            "requestState": "confirm-1",
            "inputResponses": {"confirmation": {"action": "accept", "content": {"confirm": true}}},
            "_meta": {
                "io.modelcontextprotocol/protocolVersion": revision,
                "io.modelcontextprotocol/clientCapabilities": {"elicitation": {}},
            },
        })
    };
    let lines = [
        "{nonsense".to_owned(),
        "x".repeat(2 << 20),
        "[]".to_owned(),
        request(1, "tools/list", json!({})),
        request(2, "prompts/list", json!({})),
        request(3, "tools/call", unlock("1999-01-01")),
        request(4, "tools/call", unlock("2026-07-28")),
    ];
    let output = home.pipe(&["mcp"], lines.join("\r\n")).ok();
    let answers: Vec<Value> = output.lines().map(|line| line.parse().unwrap()).collect();
    let codes: Vec<_> = answers.iter().filter_map(|one| one["error"]["code"].as_i64()).collect();
    assert_eq!(codes, [-32700, -32600, -32600, -32602, -32601, -32022]);
    assert_eq!(answers[6]["result"]["resultType"], "input_required");
    assert_eq!(home.state("Front Door"), "locked");
}
