//! A completion, whatever its server sends.

use std::io::Read;
use std::ops::ControlFlow;
use std::time::Instant;

use jarvis_fuzz::{check, trickled};
use serde_json::{Value, json};

use super::answer::Answer;
use super::endpoint::Endpoint;
use super::settings::RemoteSettings;
use super::sse;

fn events_in(stream: impl Read) -> Vec<String> {
    let mut events = Vec::new();
    let keep = |data| {
        events.push(data);
        Ok(())
    };
    sse::read(stream, false, keep).unwrap();
    events
}

#[test]
fn fuzz_completions() {
    let call = |part: Value| json!({"choices": [{"delta": {"tool_calls": [part]}}]});
    let chunks = [
        json!({"choices": [{"delta": {"content": "Café"}}]}),
        call(json!({"index": 0, "function": {"name": "brew", "arguments": "{\"cups\""}})),
        call(json!({"function": {"arguments": ": 2}"}})),
        json!({"choices": [{"finish_reason": "stop"}], "usage": {"prompt_tokens": 9}}),
    ];
    let stream = chunks.map(|chunk| format!(": alive\nevent: chunk\ndata: {chunk}\n\n")).concat();
    let endpoint = Endpoint::new(&RemoteSettings::new("http://127.0.0.1:1", "any")).unwrap();
    check([stream + "data: [DONE]"], move |input| {
        let data = events_in(input);
        assert_eq!(events_in(trickled(input)), data);
        let with_returns = String::from_utf8_lossy(input).replace('\n', "\r\n");
        let plain = |events: &[String]| -> Vec<_> {
            events.iter().map(|one| one.replace('\r', "")).collect()
        };
        assert_eq!(plain(&events_in(with_returns.as_bytes())), plain(&data));

        let is_ended = data.iter().any(|one| {
            one.contains("[DONE]") || one.contains("finish_reason") || one.contains("\\u")
        });
        let mut data = data.into_iter();
        let answer = Answer::read(&endpoint, || Ok(data.next()), Instant::now(), &mut |_| {
            ControlFlow::Continue(())
        });
        assert!(is_ended || answer.is_err(), "half an answer passed for a whole one");
        answer.and_then(|answer| answer.calls()).is_ok()
    });
}

#[test]
fn an_endless_stream_of_events_is_cut_off() {
    for byte in [b'x', b'\n'] {
        let error = sse::read(std::io::repeat(byte), false, |_| Ok(())).unwrap_err();
        assert!(error.to_string().contains("more than"), "{error}");
    }
}
