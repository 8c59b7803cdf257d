//! Offering tools to a model, and checking what it calls.

mod grammar;
mod instructions;
mod parse;
mod schema;

use serde_json::{Map, Value};

pub use self::instructions::RULES;
pub use self::parse::{calls_in_text, is_naming_a_tool, native_call};
use self::schema::Shape;
use crate::Error;

const MAX_CALLS: usize = 8;

#[derive(Debug, Clone, PartialEq)]
pub struct Tool {
    /// Up to 64 letters, digits, `_` and `-`.
    pub name: String,
    pub description: String,
    /// The JSON schema of an object.
    pub parameters: Value,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ToolCall {
    pub name: String,
    pub arguments: Map<String, Value>,
}

/// The tools of one request, checked and ready to show.
pub struct Toolbox {
    /// As the prompt shows them: with their text escaped, since plugins wrote it.
    pub shown: Vec<Tool>,
    shapes: Vec<(String, Shape)>,
}

impl Toolbox {
    pub fn new(tools: &[Tool], escape: &dyn Fn(&str) -> String) -> Result<Self, Error> {
        let mut toolbox = Self { shown: Vec::new(), shapes: Vec::new() };
        // In one order whatever the ranking, so that the same tools make the same prefix.
        let mut tools: Vec<_> = tools.iter().collect();
        tools.sort_by_key(|tool| &tool.name);
        for tool in tools {
            let refuse =
                |cause: &str| Error::BadTool { name: tool.name.clone(), cause: cause.into() };
            if !(1..=64).contains(&tool.name.len()) || !tool.name.chars().all(is_name_character) {
                return Err(refuse("a name is up to 64 letters, digits, `_` and `-`"));
            }
            if toolbox.shapes.iter().any(|(name, _)| *name == tool.name) {
                return Err(refuse("another tool has the same name"));
            }
            let shape = Shape::of_arguments(&tool.parameters).map_err(|cause| refuse(&cause))?;
            toolbox.shapes.push((tool.name.clone(), shape));
            toolbox.shown.push(Tool {
                name: tool.name.clone(),
                description: escape(&tool.description),
                parameters: escape_strings(&tool.parameters, escape),
            });
        }
        Ok(toolbox)
    }

    /// All the calls or none: doing half of what was asked can be worse than doing nothing.
    pub fn check(&self, calls: Vec<ToolCall>) -> Result<Vec<ToolCall>, Error> {
        if calls.len() > MAX_CALLS {
            return Err(Error::BadToolCall(format!("it made more than {MAX_CALLS} calls")));
        }
        let mut checked = Vec::new();
        for ToolCall { name, arguments } in calls {
            let Some((_, shape)) = self.shapes.iter().find(|(offered, _)| *offered == name) else {
                return Err(unknown_tool());
            };
            let Some(Value::Object(arguments)) = shape.conform(&Value::Object(arguments)) else {
                return Err(Error::BadToolCall(format!("its arguments do not fit `{name}`")));
            };
            let call = ToolCall { name, arguments };
            // A stutter must not act twice.
            if !checked.contains(&call) {
                checked.push(call);
            }
        }
        Ok(checked)
    }
}

pub fn unknown_tool() -> Error {
    Error::BadToolCall("it named a tool that was not offered".to_owned())
}

pub fn unfinished_call() -> Error {
    Error::BadToolCall("it is unfinished, or not well formed".to_owned())
}

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '-')
}

fn escape_strings(value: &Value, escape: &dyn Fn(&str) -> String) -> Value {
    match value {
        Value::String(text) => escape(text).into(),
        Value::Array(items) => items.iter().map(|item| escape_strings(item, escape)).collect(),
        Value::Object(members) => {
            members.iter().map(|(key, item)| (escape(key), escape_strings(item, escape))).collect()
        }
        other => other.clone(),
    }
}
