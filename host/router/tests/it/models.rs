//! What the router lets models and plugins do, shown with ones that misbehave on purpose.

use jarvis_router::{Embedder, Models, PreRoute, Tool, ToolCaller};
use jarvis_types::{Arguments, Tier};
use serde_json::{Value, json};

use crate::{defaults_with, route, shown};

struct Forbidden;

impl Embedder for Forbidden {
    fn embed(&self, _: &[&str]) -> Result<Vec<Vec<f32>>, String> {
        panic!("a template hit must not load the embedding model")
    }
}

impl PreRoute for Forbidden {
    fn pre_route(&self, _: &str, _: &str) -> Option<Arguments> {
        panic!("a template hit must not call a plugin")
    }
}

struct Doubler;

impl PreRoute for Doubler {
    fn pre_route(&self, command: &str, text: &str) -> Option<Arguments> {
        assert_eq!(command, "calculate");
        json!({"expression": text}).as_object().cloned()
    }
}

/// Finds every sentence faintly like every command's examples, and unlike counter-examples.
struct Undecided;

impl Embedder for Undecided {
    fn embed(&self, _: &[&str]) -> Result<Vec<Vec<f32>>, String> {
        Ok(vec![vec![0.33]])
    }

    fn embed_examples(&self, texts: &[&str]) -> Result<Vec<Vec<f32>>, String> {
        let is_near = |text: &&str| {
            ["put the tv on", "it looks cloudy"].iter().any(|near| text.starts_with(near))
        };
        Ok(texts.iter().map(|text| vec![if is_near(text) { 1.2 } else { 0.0 }]).collect())
    }
}

struct Insistent(&'static str, Value);

impl ToolCaller for Insistent {
    fn call_tool(&self, _: &str, tools: &[Tool]) -> Result<Option<(String, Arguments)>, String> {
        assert!((1..=4).contains(&tools.len()));
        Ok(Some((self.0.to_owned(), self.1.as_object().cloned().unwrap())))
    }
}

#[test]
fn a_template_hit_needs_no_model() {
    let models = Models { embedder: Some(&Forbidden), pre_route: Some(&Forbidden), llm: None };
    for text in ["kettle on", "amuse me", "kettle on and lamp off"] {
        assert_eq!(route(&defaults_with([]), text, models).tier, Tier::Template);
    }
}

#[test]
fn pre_route_comes_after_templates() {
    let routed = route(
        &defaults_with([]),
        "now double it",
        Models { pre_route: Some(&Doubler), ..Models::default() },
    );
    assert_eq!(
        (routed.tier, shown(&routed).as_str()),
        (Tier::PreRoute, "calculate expression=now double it")
    );
}

#[test]
fn the_llm_can_only_quote() {
    let vocabulary = defaults_with([]);
    let (tea, trip) = ("fancy a brew, get that kettle boiling", "rain prospects Oslo way tomorrow");
    for (text, llm, expected) in [
        (
            tea,
            Insistent("control_device", json!({"action": "turn_on", "devices": "kettle"})),
            "control_device action=turn_on devices=switch.kettle ?confirmation",
        ),
        (
            tea,
            Insistent("control_device", json!({"action": "unlock", "devices": "front door"})),
            "control_device action=unlock ?devices",
        ),
        (
            tea,
            Insistent("launch_rocket", json!({})),
            "chat text=fancy a brew, get that kettle boiling",
        ),
        (
            tea,
            Insistent("delete_list", json!({"list": "brew"})),
            "chat text=fancy a brew, get that kettle boiling",
        ),
        (
            trip,
            Insistent("get_weather", json!({"place": "Oslo", "date": "tomorrow"})),
            "get_weather date=2027-03-25 place=Oslo",
        ),
        (
            trip,
            Insistent("get_weather", json!({"place": "Paris", "topic": "hail", "x": 1})),
            "get_weather",
        ),
    ] {
        let models = Models { embedder: Some(&Undecided), llm: Some(&llm), pre_route: None };
        assert_eq!(shown(&route(&vocabulary, text, models)), expected);
    }
}
