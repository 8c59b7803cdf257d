//! A model's text and tool calls, whatever it writes.

use jarvis_fuzz::{check, check_text, random_for};
use serde_json::json;

use crate::output::Output;
use crate::tools::{Tool, Toolbox, calls_in_text};
use crate::{Stop, Usage};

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
            calls_in_text(&written).and_then(|again| toolbox.check(again)).as_ref().ok(),
            Some(&calls)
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
