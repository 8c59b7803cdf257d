//! The request's body. Servers differ in the fields that they accept, and name the one they refuse.

use serde_json::{Value, json};

use super::ToolCalls;
use crate::conversation::Conversation;
use crate::tools::{RULES, Toolbox};
use crate::{ModelInfo, Options, Tool};

/// Fields that a request can do without.
const OPTIONAL: [&str; 6] = [
    "chat_template_kwargs",
    "reasoning_effort",
    "stream_options",
    "max_tokens",
    "temperature",
    "seed",
];

const TOOLS: &str = "tools";

/// The most tool choices that are asked in text before `tools` is tried again.
const LONGEST_REST: u32 = 63;

pub struct Dialect {
    tool_calls: ToolCalls,
    refused: Vec<&'static str>,
    /// How many tool choices are still to be asked in text.
    rest: u32,
    /// What that becomes at the next refusal. It grows with each in a row, since the words of one
    /// do not tell a server without tools from a model that wrote one bad call.
    next_rest: u32,
}

impl Dialect {
    pub fn new(tool_calls: ToolCalls) -> Self {
        Self { tool_calls, refused: Vec::new(), rest: 0, next_rest: 0 }
    }

    /// The fields that a new request should leave out.
    pub fn begin(&mut self, has_tools: bool) -> Vec<&'static str> {
        let mut left_out = self.refused.clone();
        if has_tools && (self.tool_calls == ToolCalls::Text || self.rest > 0) {
            self.rest = self.rest.saturating_sub(1);
            left_out.push(TOOLS);
        }
        left_out
    }

    pub fn note_accepted(&mut self, request: &Value) {
        if request.get(TOOLS).is_some() {
            (self.rest, self.next_rest) = (0, 0);
        }
    }

    /// The fields of `request` that `complaint` objects to.
    pub fn learn(&mut self, request: &Value, status: u16, complaint: &str) -> Vec<&'static str> {
        let complaint = complaint.to_lowercase();
        let is_blamed = |field: &&str| request.get(field).is_some() && complaint.contains(field);
        let mut blamed: Vec<&'static str> = OPTIONAL.into_iter().filter(is_blamed).collect();
        let blames_tools = request.get(TOOLS).is_some() && complaint.contains("tool");
        // A crash may pass, and a quoted call may have a `temperature` of its own.
        if status < 500 && !blames_tools {
            self.refused.extend_from_slice(&blamed);
        }
        if blamed.is_empty() && blames_tools && self.tool_calls != ToolCalls::Native {
            log::info!("The server refused `tools`, so they will be described in the prompt.");
            self.rest = self.next_rest;
            self.next_rest = LONGEST_REST.min(self.next_rest * 2 + 1);
            blamed.push(TOOLS);
        }
        blamed
    }
}

pub fn request(
    model: &ModelInfo,
    conversation: &Conversation,
    first: usize,
    toolbox: Option<&Toolbox>,
    options: &Options,
    left_out: &[&str],
) -> Value {
    let mut request = json!({
        "model": model.name,
        "stream": true,
        "stream_options": {"include_usage": true},
        "max_tokens": options.max_tokens,
        "temperature": (f64::from(options.temperature) * 100.0).round() / 100.0,
        // Two ways to ask for no thinking: llama-server's and vLLM's, then Ollama's and OpenAI's.
        "chat_template_kwargs": {"enable_thinking": false},
        "reasoning_effort": "none",
    });
    let instructions = match toolbox {
        None => String::new(),
        Some(toolbox) if left_out.contains(&TOOLS) => toolbox.instructions(model.family),
        Some(toolbox) => {
            request[TOOLS] = toolbox.shown.iter().map(function).collect();
            RULES.to_owned()
        }
    };
    request["messages"] = json!(conversation.messages(first, &instructions));
    if let Some(seed) = options.seed {
        request["seed"] = seed.into();
    }
    if left_out.contains(&"max_tokens") {
        request["max_completion_tokens"] = options.max_tokens.into();
    }
    if let Some(fields) = request.as_object_mut() {
        fields.retain(|field, _| !left_out.contains(&field.as_str()));
    }
    request
}

pub fn is_about_length(complaint: &str) -> bool {
    let complaint = complaint.to_lowercase();
    ["context length", "context size", "context window"]
        .iter()
        .any(|words| complaint.contains(words))
}

fn function(Tool { name, description, parameters }: &Tool) -> Value {
    json!({
        "type": "function",
        "function": {"name": name, "description": description, "parameters": parameters},
    })
}
