//! Telling a model about its tools, when neither its template nor its server does.

use serde_json::Value;

use super::{Tool, Toolbox};
use crate::Family;

/// Added to the system message however the tools are offered.
pub const RULES: &str = "Call a tool only when it does what the user's last message asks for. \
    Take every argument from the conversation, and leave out those that were not given. If no tool \
    fits, call none and reply with the one word: none.";

impl Toolbox {
    pub fn instructions(&self, family: Family) -> String {
        let call = format!(r#"{{"name": "TOOL", "{}": {{...}}}}"#, family.arguments_key());
        let tools: Vec<_> = self.shown.iter().map(signature).collect();
        let lines = tools.join("\n");
        let (tools, format) = match family {
            Family::Hermes => (
                format!("<tools>\n{lines}\n</tools>"),
                format!("a block for each call:\n<tool_call>\n{call}\n</tool_call>"),
            ),
            Family::Mistral => (
                format!("[AVAILABLE_TOOLS][{}][/AVAILABLE_TOOLS]", tools.join(", ")),
                format!("a list of the calls:\n[TOOL_CALLS][{call}]"),
            ),
            Family::Llama3 | Family::Gemma | Family::Generic => {
                (lines, format!("a line of JSON for each call:\n{call}"))
            }
        };
        format!(
            "You have these tools:\n{tools}\n\nTo use them, write nothing but {format}\n\n{RULES}"
        )
    }
}

/// Written out by hand because models expect the name first, and `serde_json` sorts keys.
fn signature(Tool { name, description, parameters }: &Tool) -> String {
    let description = Value::from(description.as_str());
    let members =
        format!(r#""name": "{name}", "description": {description}, "parameters": {parameters}"#);
    format!(r#"{{"type": "function", "function": {{{members}}}}}"#)
}
