//! What language models write, and how servers wrap it.
#![allow(dead_code, unused_imports, reason = "only the parsers of the included files are called")]

#[path = "../../../../host/language/src/remote/answer.rs"]
mod answer;
#[path = "../../../../host/language/src/family.rs"]
mod family;
#[path = "../../../../host/language/src/output.rs"]
mod output;
#[path = "../../../../host/language/src/remote/sse.rs"]
mod sse;
#[path = "../../../../host/language/src/thinking.rs"]
pub mod thinking;
#[path = "../../../../host/language/src/tools/mod.rs"]
pub mod tools;

use std::io::Read;
use std::ops::ControlFlow;
use std::time::Instant;

use jarvis_fuzz::{check, check_text, random_for, trickled};
use serde_json::{Value, json};

use self::answer::Answer;
pub use self::family::Family;
use self::output::Output;
use self::tools::{Tool, Toolbox, calls_in_text};
use crate::{Stop, Usage};

/// Stands in for the server's address, which only words the errors.
mod endpoint {
    pub struct Endpoint;

    impl Endpoint {
        pub fn bad_answer(&self, cause: &str) -> crate::Error {
            crate::Error::Answer(cause.to_owned())
        }
    }

    pub fn complaint(json: &serde_json::Value) -> String {
        json.to_string()
    }
}

/// Stands in for the connection.
mod events {
    pub struct Events {
        pub endpoint: &'static super::endpoint::Endpoint,
        pub data: std::vec::IntoIter<String>,
    }

    impl Events {
        pub fn next(&mut self) -> Result<Option<String>, crate::Error> {
            Ok(self.data.next())
        }
    }
}

#[test]
fn fuzz_tool_calls() {
    let parameters = json!({"required": ["cups"], "properties": {
        "cups": {"type": "integer", "minimum": 1, "maximum": 6},
        "extras": {"type": "array", "items": {"enum": ["milk", "lemon"]}, "maxItems": 2},
    }});
    let tool = Tool { name: "brew".to_owned(), description: String::new(), parameters };
    let toolbox = Toolbox::new(&[tool], &str::to_owned).unwrap();
    let seeds = [
        "On it.\n<tool_call>\n{'name': 'brew', 'arguments': {'cups': 2}}\n</tool_call> and more",
        "```json\n{'name': 'brew', 'parameters': {'cups': '3', 'extras': 'milk'}}\n```",
        "[TOOL_CALLS]brew[CALL_ID]a1[ARGS]{'cups': 1.0}[TOOL_CALLS]brew[ARGS]{'cups': 6}",
        "{'tool_calls': [{'function': {'name': 'brew', 'arguments': {'cups': 4, 'extras': null}}}]}",
    ];
    check_text(seeds.map(|seed| seed.replace('\'', "\"")), move |text| {
        let Ok(calls) = calls_in_text(text).and_then(|calls| toolbox.check(calls)) else {
            return false;
        };
        let mut written = String::new();
        for call in &calls {
            assert!(call.name == "brew" && matches!(call.arguments["cups"].as_u64(), Some(1..=6)));
            let mut extras =
                call.arguments.get("extras").into_iter().flat_map(|all| all.as_array().unwrap());
            assert!(extras.all(|extra| extra == "milk" || extra == "lemon"));
            assert!(call.arguments.keys().all(|key| key == "cups" || key == "extras"));
            written += &json!({"name": call.name, "arguments": call.arguments}).to_string();
        }
        assert_eq!(
            calls_in_text(&written).and_then(|again| toolbox.check(again)).as_ref(),
            Ok(&calls)
        );
        !calls.is_empty()
    });
}

#[test]
fn fuzz_model_text() {
    let seeds =
        ["<think>1 < 2, é</think>\n\n21 °C 🌧 ", "a[THINK]x[/THINK] b<|channel>c<channel|><th"];
    check(seeds, |input| {
        let hear = |size: usize| {
            let mut heard = String::new();
            let mut on_text = |piece: &str| heard.push_str(piece);
            let mut output = Output::new(&mut on_text);
            // A loop is noticed between pieces, so where it stops does depend on them.
            input.chunks(size).for_each(|piece| _ = output.push(piece));
            let reply = output.finish(Stop::Finished, Usage::default());
            assert!(reply.text == heard && heard == heard.trim());
            heard
        };
        let whole = hear(usize::MAX);
        assert_eq!(hear(random_for(input).usize(1..8).max(input.len() / 50)), whole);
        !whole.is_empty()
    });
}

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
    check([stream + "data: [DONE]"], |input| {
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
        let mut events = events::Events { endpoint: &endpoint::Endpoint, data: data.into_iter() };
        let answer = Answer::read(&mut events, Instant::now(), &mut |_| ControlFlow::Continue(()));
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
