//! The crate as the host uses it: real models, a real server, and a scripted one for faults.

mod embedded;
mod embedder;
mod remote;
mod scripted;
mod scripted_server;

use std::path::PathBuf;

use jarvis_language::{Cancel, ChatMessage, Error, Options, Provider, Reply, Tool};
use serde_json::json;

const CHAT_MODEL: &str = "SmolLM2-135M-Instruct-Q8_0.gguf";
const EMBEDDING_MODEL: &str = "all-MiniLM-L6-v2.gguf";

fn model(name: &str) -> PathBuf {
    let path = PathBuf::from(std::env::var_os("JARVIS_MODELS").unwrap_or_default()).join(name);
    assert!(path.is_file(), "{name} is not in JARVIS_MODELS; run scripts/test");
    path
}

fn briefly(max_tokens: usize) -> Options {
    Options { max_tokens, temperature: 0.0, seed: None }
}

fn question(text: &str) -> Vec<ChatMessage> {
    vec![ChatMessage::system("Answer in one short sentence."), ChatMessage::user(text)]
}

/// Also checks that the streamed pieces add up to the reply.
fn chat(provider: &dyn Provider, messages: &[ChatMessage], tokens: usize) -> Result<Reply, Error> {
    let mut heard = String::new();
    let reply =
        provider.chat(messages, &briefly(tokens), &mut |piece| heard += piece, &Cancel::new())?;
    assert_eq!(heard, reply.text);
    Ok(reply)
}

fn brew() -> Tool {
    Tool {
        name: "brew".to_owned(),
        description: "Makes a hot drink.".to_owned(),
        parameters: json!({
            "type": "object",
            "properties": {"drink": {"enum": ["tea", "coffee"]}, "cups": {"type": "integer"}},
            "required": ["drink"],
        }),
    }
}

/// The test model knows no tools, but it copies examples. `format` has `DRINK` in it.
fn after_examples(format: &str, request: &str) -> Vec<ChatMessage> {
    let example = |drink: &str| {
        let call = format.replace("DRINK", drink);
        [ChatMessage::user(format!("Make {drink}.")), ChatMessage::assistant(call)]
    };
    let examples = ["tea"; 3].into_iter().flat_map(example);
    examples.chain([ChatMessage::user(request)]).collect()
}
