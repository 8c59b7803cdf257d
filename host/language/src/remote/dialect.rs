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

pub struct Dialect {
    tool_calls: ToolCalls,
    refused: Vec<&'static str>,
}

impl Dialect {
    pub fn new(tool_calls: ToolCalls) -> Self {
        Self { tool_calls, refused: Vec::new() }
    }

    pub fn request(
        &self,
        model: &ModelInfo,
        conversation: &Conversation,
        first: usize,
        toolbox: Option<&Toolbox>,
        options: &Options,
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
            Some(toolbox) if self.tool_calls == ToolCalls::Text => {
                toolbox.instructions(model.family)
            }
            Some(toolbox) => {
                request["tools"] = toolbox.shown.iter().map(function).collect();
                RULES.to_owned()
            }
        };
        request["messages"] = json!(conversation.messages(first, &instructions));
        if let Some(seed) = options.seed {
            request["seed"] = seed.into();
        }
        if self.refused.contains(&"max_tokens") {
            request["max_completion_tokens"] = options.max_tokens.into();
        }
        if let Some(fields) = request.as_object_mut() {
            fields.retain(|field, _| !self.refused.contains(&field.as_str()));
        }
        request
    }

    /// Notes what `complaint` objects to in `request`. Returns whether the next one will differ.
    pub fn learn(&mut self, request: &Value, complaint: &str) -> bool {
        let complaint = complaint.to_lowercase();
        let is_blamed = |field: &&str| request.get(field).is_some() && complaint.contains(field);
        let blamed: Vec<_> = OPTIONAL.into_iter().filter(is_blamed).collect();
        if !blamed.is_empty() {
            self.refused.extend(blamed);
            return true;
        }
        let blames_tools = request.get("tools").is_some() && complaint.contains("tool");
        if blames_tools && self.tool_calls != ToolCalls::Native {
            log::info!("The server takes no `tools`, so they will be described in the prompt.");
            self.tool_calls = ToolCalls::Text;
            return true;
        }
        false
    }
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
