//! Prints how fast the models run on this machine, as medians.
//!
//! Usage: language_benchmark LLM.gguf EMBEDDING.gguf [THREADS]

use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

use jarvis_language::{
    Cancel, ChatMessage, Embedded, EmbeddedSettings, Embedder, Family, Options, Provider, Tool,
};
use serde_json::json;

const ROUNDS: usize = 9;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [llm, embedding, rest @ ..] = arguments.as_slice() else {
        return Err("usage: language_benchmark LLM.gguf EMBEDDING.gguf [THREADS]".into());
    };
    let threads = rest.first().map(|count| count.parse()).transpose()?;
    embed(&Embedder::load(Path::new(embedding), threads)?)?;
    let settings =
        EmbeddedSettings { threads, family: Some(Family::Generic), context_tokens: None };
    generate(&Embedded::load(Path::new(llm), &settings)?)
}

fn embed(embedder: &Embedder) -> Result<(), Box<dyn Error>> {
    for (label, count, rounds) in [("alone", 1, 200), ("in a batch of 200", 200, ROUNDS)] {
        let texts = vec!["make the reading lamp a little brighter"; count];
        let mut times = Vec::new();
        for _ in 0..rounds {
            let started = Instant::now();
            embedder.embed(&texts)?;
            times.push(started.elapsed().as_secs_f64() * 1000.0 / count as f64);
        }
        println!("{:<34}{:8.2} ms", format!("one embedding, {label}"), median(times));
    }
    Ok(())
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
    let mut second_turn = None;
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
        second_turn = Some(padded);
    }
    let (free, constrained) = (median(free), median(constrained));
    println!("{:<34}{:8.0} tokens/s", "prefill", median(prefill));
    println!("{:<34}{free:8.1} tokens/s", "decode");
    let share = 100.0 * constrained / free;
    println!("{:<34}{constrained:8.1} tokens/s ({share:.0}%)", "decode under the grammar");
    let usage = chat(&second_turn.unwrap_or_default())?.usage;
    let read = usage.prompt_tokens - usage.cached_tokens;
    println!("{:<34}{read:8} of {} tokens", "a second turn prefills", usage.prompt_tokens);
    Ok(())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
