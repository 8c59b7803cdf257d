//! For `scripts/bench`: prints, as JSON, a language model's median tokens a second.
//!
//! Usage: time_decoding LLM.gguf

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use jarvis_language::{
    Cancel, ChatMessage, Embedded, EmbeddedSettings, Family, Options, Provider, Tool,
};
use serde_json::json;

const ROUNDS: usize = 9;

fn main() -> Result<(), Box<dyn Error>> {
    let model = std::env::args().nth(1).ok_or("usage: time_decoding LLM.gguf")?;
    let settings =
        EmbeddedSettings { threads: None, family: Some(Family::Generic), context_tokens: None };
    generate(&Embedded::load(Path::new(&model), &settings)?)
}

/// The conversation shows the call by example, so that even a tiny model writes one, and writes
/// much the same with and without the grammar.
fn generate(model: &Embedded) -> Result<(), Box<dyn Error>> {
    let parameters = json!({"type": "object", "required": ["room"], "properties": {
        "room": {"enum": ["attic", "cellar", "porch"]},
        "text": {"type": "string"},
    }});
    let tools =
        [Tool { name: "announce".into(), description: "Speaks in a room.".into(), parameters }];
    let request = |room| ChatMessage::user(format!("Tell the {room} that supper is on the table."));
    let call = |room| {
        let arguments = format!(r#"{{"room": "{room}", "text": "Supper is on the table."}}"#);
        ChatMessage::assistant(format!(r#"{{"name": "announce", "arguments": {arguments}}}"#))
    };
    let mut messages: Vec<_> = ["attic", "cellar", "attic"]
        .into_iter()
        .flat_map(|room| [request(room), call(room)])
        .collect();
    messages.push(request("porch"));

    let (cancel, options) =
        (Cancel::new(), Options { max_tokens: 40, temperature: 0.0, seed: None });
    let chat = |messages: &[ChatMessage]| model.chat(messages, &options, &mut |_| {}, &cancel);
    let rate = |tokens: usize, time: Duration| tokens as f64 / time.as_secs_f64();
    let (mut prefill, mut free, mut constrained) = (Vec::new(), Vec::new(), Vec::new());
    let (mut second_turn, mut first_prompt) = (Vec::new(), 0);
    for round in 0..ROUNDS {
        // This defeats the cache, and is about as long as the description of the tool.
        let mut padded = vec![ChatMessage::system(format!("{round}.{}", " Be exact.".repeat(45)))];
        padded.extend(messages.iter().cloned());
        let reply = chat(&padded)?;
        prefill
            .push(rate(reply.usage.prompt_tokens - reply.usage.cached_tokens, reply.usage.prefill));
        free.push(rate(reply.usage.output_tokens, reply.usage.decode));

        let choice = model.choose_tool(&messages, &tools, &cancel)?;
        if choice.calls.is_empty() {
            return Err("the model declined, so the grammar cannot be measured".into());
        }
        constrained.push(rate(choice.usage.output_tokens, choice.usage.decode));
        padded.extend([ChatMessage::assistant(reply.text), request("cellar")]);
        (second_turn, first_prompt) = (padded, reply.usage.prompt_tokens);
    }
    let usage = chat(&second_turn)?.usage;
    let figures = json!({
        "prefill": median(prefill),
        "free": median(free),
        "constrained": median(constrained),
        "second_turn_new": usage.prompt_tokens - first_prompt,
        "second_turn_read": usage.prompt_tokens - usage.cached_tokens,
    });
    println!("{figures}");
    Ok(())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
