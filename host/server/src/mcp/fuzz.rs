//! Lines, whatever a client sends.

use std::io::BufRead;
use std::iter;

use jarvis_fuzz::{check, trickled};
use rmcp::model::JsonRpcMessage;
use serde_json::{Value, json};

use super::lines::{self, Line};

fn messages(mut stream: impl BufRead) -> Vec<Line> {
    iter::from_fn(|| lines::read(&mut stream).unwrap()).collect()
}

#[test]
fn fuzz_mcp() {
    let lines = [
        r#"{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"a","arguments":{}}}"#,
        r#"{"jsonrpc":"2.0","method":"notifications/cancelled","params":{"requestId":"x"}}"#,
        r#"{"jsonrpc":"2.0","id":"confirm-1","result":{"action":"accept"}}"#,
    ];
    let seeds = lines.map(str::to_owned).into_iter().chain([lines.join("\r\n")]);
    check(seeds, |input| {
        let read = messages(input);
        assert_eq!(format!("{:?}", messages(trickled(input))), format!("{read:?}"));
        // One message for each line, so that a bad line never spoils the next.
        let apart: Vec<_> =
            input.split_inclusive(|byte| *byte == b'\n').flat_map(messages).collect();
        assert_eq!(format!("{apart:?}"), format!("{read:?}"));
        for message in &read {
            if let Line::Message(message) = message
                && let request @ JsonRpcMessage::Request(_) = &**message
            {
                let Value::Object(request) = json!(request) else { panic!("{request:?}") };
                assert!(request["id"].is_string() || request["id"].is_number());
                assert!(request.get("params").is_none_or(|it| it.is_object() || it.is_null()));
            }
        }
        read.iter().any(|message| matches!(message, Line::Message(_)))
    });
}

#[test]
fn an_overlong_mcp_line_is_refused_and_the_next_is_read() {
    let ping = r#"{"jsonrpc":"2.0","id":1,"method":"ping"}"#;
    let read = messages(format!("{}{ping}\n{ping}", " ".repeat(1 << 20)).as_bytes());
    assert!(matches!(read[..], [Line::Malformed(_), Line::Message(_)]), "{read:?}");
}
