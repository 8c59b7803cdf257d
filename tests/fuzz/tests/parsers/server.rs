//! Wyoming's frames and MCP's lines.
#![allow(dead_code, reason = "only the parsers of the included files are called")]

#[path = "../../../../host/server/src/wyoming/frame.rs"]
mod frame;
#[path = "../../../../host/server/src/mcp/wire.rs"]
mod wire;

use std::io::BufRead;
use std::iter;

use jarvis_fuzz::{check, trickled};
use serde_json::json;

use self::frame::Frame;
use self::wire::Incoming;

fn frames(mut stream: impl BufRead) -> Vec<Frame> {
    iter::from_fn(|| Frame::read(&mut stream).ok()).collect()
}

#[test]
fn fuzz_wyoming() {
    let sound = Frame::new("audio-chunk", json!({"rate": 16_000, "width": 2, "channels": 1}));
    let sound = Frame { payload: b"\0\n{\xFF".to_vec(), ..sound };
    let inline = b"{\"type\":\"x\",\"data\":{\"a\":1},\"data_length\":7}\n{\"b\":2}".to_vec();
    let text = Frame::with_text("transcript", "café\n").to_bytes();
    check([[sound.to_bytes(), text].concat(), inline], |input| {
        let read = frames(input);
        assert_eq!(frames(trickled(input)), read);
        for frame in &read {
            assert!(frame.data.is_object());
            let bytes = frame.to_bytes();
            let [again] = &frames(&bytes[..])[..] else { panic!("{frame:?} did not come back") };
            // Not the data itself, since a fraction's last digit may change on the way.
            let keys = |frame: &Frame| frame.data.as_object().map(|data| data.len());
            assert_eq!((&again.kind, &again.payload), (&frame.kind, &frame.payload));
            assert_eq!((again.text(), keys(again)), (frame.text(), keys(frame)));
            assert_eq!(frames(&bytes[..bytes.len() - 1]), []);
        }
        !read.is_empty()
    });
}

fn messages(mut stream: impl BufRead) -> Vec<Incoming> {
    iter::from_fn(|| wire::read(&mut stream).unwrap()).collect()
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
        assert_eq!(messages(trickled(input)), read);
        // One message for each line, so that a bad line never spoils the next.
        let apart: Vec<_> =
            input.split_inclusive(|byte| *byte == b'\n').flat_map(messages).collect();
        assert_eq!(apart, read);
        for message in &read {
            if let Incoming::Request(request) = message {
                assert!(request.id.is_string() || request.id.is_number());
                assert!(request.params.is_object() || request.params.is_null());
            }
        }
        read.iter()
            .any(|message| !matches!(message, Incoming::Malformed { .. } | Incoming::Ignored))
    });
}

#[test]
fn an_overlong_mcp_line_is_refused_and_the_next_is_read() {
    let ping = r#"{"jsonrpc":"2.0","id":1,"method":"ping"}"#;
    let read = messages(format!("{}{ping}\n{ping}", " ".repeat(1 << 20)).as_bytes());
    assert!(matches!(read[..], [Incoming::Malformed { .. }, Incoming::Request(_)]), "{read:?}");
}
