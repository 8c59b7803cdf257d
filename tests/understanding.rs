//! Loosely worded requests, through the real binary and the real embedding model. The router's own
//! tests cover what needs no model.

use std::fs;

use jarvis_test_support::{Home, project};
use serde_json::{Value, json};

/// The calls planned for each sentence, said in the living room of the router's test home.
fn plan(home: &Home, sentences: &[&str]) -> Vec<Vec<Value>> {
    let devices = project().join("host/router/tests/cases/home.json");
    let request = |text: &&str| format!("{}\n", json!({"text": text, "room": "Living Room"}));
    let requests: String = sentences.iter().map(request).collect();
    let output = home.pipe(&["plan", "--home", devices.to_str().unwrap()], requests).ok();
    let calls =
        |line| serde_json::from_str::<Value>(line).unwrap()["calls"].as_array().unwrap().clone();
    let plans: Vec<_> = output.lines().map(calls).collect();
    assert_eq!(plans.len(), sentences.len());
    plans
}

/// Each sentence must give one call, with no question and at least these arguments.
#[track_caller]
fn expect(home: &Home, cases: &[(&str, &str, Value)]) {
    let sentences: Vec<&str> = cases.iter().map(|case| case.0).collect();
    for ((sentence, command, arguments), calls) in cases.iter().zip(plan(home, &sentences)) {
        let has = |(name, value): (&String, &Value)| calls[0]["arguments"][name] == *value;
        let is_right =
            calls.len() == 1 && calls[0]["command"] == *command && calls[0]["ask"].is_null();
        assert!(
            is_right && arguments.as_object().unwrap().iter().all(has),
            "{sentence}: {calls:?}"
        );
    }
}

#[test]
fn paraphrases_are_understood_and_their_slots_filled() {
    expect(
        &Home::with_models(),
        &[
            (
                "the TV is far too loud",
                "control_device",
                json!({"action": "volume_down", "devices": ["media_player.tv"]}),
            ),
            (
                "the reading lamp is too bright",
                "control_device",
                json!({"action": "dim", "devices": ["light.reading"]}),
            ),
            (
                "I need a countdown going for a quarter of an hour",
                "set_timer",
                json!({"seconds": 900}),
            ),
            ("is a brolly a good idea with this weather", "get_weather", json!({})),
            ("what have I written on my lists so far", "read_list", json!({})),
            ("got anything funny to cheer us up", "tell_joke", json!({})),
            ("recommend a novel about sailors", "chat", json!({})),
        ],
    );
}

#[test]
fn what_changes_nothing_without_the_model_changes_nothing_with_it() {
    let cases = fs::read_to_string(project().join("host/router/tests/cases/devices.txt")).unwrap();
    let inert = cases
        .lines()
        .filter_map(|line| line.strip_suffix(" => inert").or(line.strip_suffix(" => refused")));
    let sentences: Vec<&str> = inert.collect();
    assert!(sentences.len() > 30);
    for (sentence, calls) in sentences.iter().zip(plan(&Home::with_models(), &sentences)) {
        let acts = |call: &Value| {
            let command = call["command"].as_str().unwrap();
            call["ask"].is_null()
                && !["chat", "get_", "check_"].iter().any(|start| command.starts_with(start))
        };
        assert!(!calls.iter().any(acts), "{sentence}: {calls:?}");
    }
}

#[test]
fn a_few_examples_are_enough_for_a_new_command_or_a_user_s_phrase() {
    let home = Home::with_models();
    home.install("examples/command");
    let phrases = r#"
        [set_timer]
        arguments.label = "tea"
        examples = [
            "steep the tea for 3 minutes", "let my tea brew for 4 minutes", "brew a pot of tea",
            "the tea is steeping", "time my cup of tea",
        ]
    "#;
    home.write("home/phrases.toml", phrases);
    expect(
        &home,
        &[
            ("pass a warm greeting on to Maria", "say_hello", json!({"name": "Maria"})),
            (
                "infuse the green tea for ninety seconds",
                "set_timer",
                json!({"label": "tea", "seconds": 90}),
            ),
        ],
    );
}
