//! Why a turn went as it did.

use jarvis_assistant::Turn;
use serde_json::{Value, json};

pub fn as_json(turn: &Turn) -> Value {
    let mut explanation = json!(turn.explanation);
    explanation["stages"] = json!(turn.stages);
    explanation
}

pub fn rows(turn: &Turn) -> Vec<[String; 2]> {
    let explanation = &turn.explanation;
    let mut rows = Vec::new();
    let mut row = |label: &str, text: String| rows.push([label.to_owned(), text]);
    row("heard", turn.heard.clone());
    row("understood", explanation.understood.clone());
    for candidate in &explanation.candidates {
        row(
            "candidate",
            format!("{:.2} {}: {}", candidate.score, candidate.command, candidate.evidence),
        );
    }
    row("tier", turn.tier.as_str().to_owned());
    row("reason", explanation.reason.clone());
    for call in &turn.calls {
        let asks = call
            .ask
            .as_ref()
            .map(|parameter| format!(", asking for {parameter}"))
            .unwrap_or_default();
        row("call", format!("{} {}{asks}", call.command, json!(call.arguments)));
    }
    let timed = |(name, ms): (&str, f64)| format!("{name} {ms:.1} ms");
    let stages = turn.stages.in_order().chain([("total", turn.ms)]);
    row("timings", stages.map(timed).collect::<Vec<_>>().join(", "));
    let tiers = explanation.timings.iter().map(|timing| timed((timing.tier.as_str(), timing.ms)));
    row("by tier", tiers.collect::<Vec<_>>().join(", "));
    rows.retain(|[_, text]| !text.is_empty());
    rows
}
