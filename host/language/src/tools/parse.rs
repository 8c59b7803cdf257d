//! Reading tool calls out of text, in any family's format: a server's model may be of any.

use serde_json::{Deserializer, Value};

use super::{ToolCall, is_name_character, unfinished_call};
use crate::Error;

const HERMES: &str = "<tool_call>";
const MISTRAL: &str = "[TOOL_CALLS]";
/// What may stand before, between and after calls.
const PADDING: [&str; 8] =
    [HERMES, "</tool_call>", MISTRAL, "<|python_tag|>", "```json", "```", ";", ","];

/// No calls means that the model declined. JSON in the middle of prose is not a call unless it is
/// marked as one, since the model may be quoting it.
pub fn calls_in_text(text: &str) -> Result<Vec<ToolCall>, Error> {
    let mut calls = Vec::new();
    let mut rest = text;
    loop {
        let start = skip_padding(rest);
        let padding = &rest[..rest.len() - start.len()];
        let is_marked = padding.contains(HERMES) || padding.contains(MISTRAL);
        if start.starts_with('{') || start.strip_prefix('[').is_some_and(opens_calls) {
            let (value, after) = leading_json(start)?;
            collect(&value, &mut calls)?;
            rest = after;
        } else if is_marked {
            let (head, arguments) = start.split_once("[ARGS]").ok_or_else(unfinished_call)?;
            let name = head.split_once("[CALL_ID]").map_or(head, |(name, _id)| name);
            let (arguments, after) = leading_json(arguments)?;
            calls.push(call(name.trim(), &arguments)?);
            rest = after;
        } else if let Some(next) = next_marker(start) {
            rest = &start[next..];
        } else {
            return Ok(calls);
        }
    }
}

/// A call from a server's `tool_calls`, whose arguments are JSON in a string.
pub fn native_call(name: &str, arguments: &str) -> Result<ToolCall, Error> {
    call(name, &arguments.into())
}

/// Whether the next character of `text` would be part of a tool's name, or end it.
pub fn is_naming_a_tool(text: &str) -> bool {
    let before_name = text.trim_end_matches(is_name_character);
    let Some(before_key) = before_name
        .strip_suffix('"')
        .and_then(|text| text.trim_end().strip_suffix(r#""name":"#))
        .and_then(|text| text.trim_end().strip_suffix('{'))
    else {
        return before_name.ends_with(MISTRAL);
    };
    // Otherwise it is an argument that happens to be called `name`.
    !before_key.trim_end().ends_with(':') && !before_key.ends_with("[ARGS]")
}

/// Stops at the first of either, so that many calls of one family take one pass over the text.
fn next_marker(text: &str) -> Option<usize> {
    let mut places = text.match_indices(['<', '[']).map(|(at, _)| at);
    places.find(|&at| text[at..].starts_with(HERMES) || text[at..].starts_with(MISTRAL))
}

fn skip_padding(text: &str) -> &str {
    let mut text = text.trim_start();
    while let Some(rest) = PADDING.iter().find_map(|padding| text.strip_prefix(padding)) {
        text = rest.trim_start();
    }
    text
}

fn opens_calls(after_bracket: &str) -> bool {
    after_bracket.trim_start().starts_with(['{', ']'])
}

fn leading_json(text: &str) -> Result<(Value, &str), Error> {
    let mut values = Deserializer::from_str(text).into_iter();
    let value = values.next().and_then(Result::ok).ok_or_else(unfinished_call)?;
    Ok((value, &text[values.byte_offset()..]))
}

fn collect(value: &Value, calls: &mut Vec<ToolCall>) -> Result<(), Error> {
    if let Some(items) = value.as_array().or(value["tool_calls"].as_array()) {
        return items.iter().try_for_each(|item| collect(item, calls));
    }
    let value = value.get("function").filter(|inner| inner.is_object()).unwrap_or(value);
    let name = value["name"].as_str().ok_or_else(unfinished_call)?;
    calls.push(call(name, value.get("arguments").unwrap_or(&value["parameters"]))?);
    Ok(())
}

fn call(name: &str, arguments: &Value) -> Result<ToolCall, Error> {
    let arguments = match arguments {
        Value::Object(arguments) => Some(arguments.clone()),
        Value::String(text) if !text.trim().is_empty() => serde_json::from_str(text).ok(),
        Value::String(_) | Value::Null => Some(Default::default()),
        _ => None,
    };
    Ok(ToolCall { name: name.to_owned(), arguments: arguments.ok_or_else(unfinished_call)? })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_reads_alike() {
        let expected = [
            native_call("note", r#"{"text": "a </tool_call> }"}"#).unwrap(),
            native_call("beep", "").unwrap(),
        ];
        for format in [
            "On it.\n<tool_call>\n{'name': 'note', 'arguments': ARGUMENTS}\n</tool_call> and \
             <tool_call>{'name': 'beep', 'arguments': {}}",
            "<|python_tag|>{'name': 'note', 'parameters': ARGUMENTS}; {'name': 'beep'}",
            "[TOOL_CALLS] [{'name': 'note', 'arguments': ARGUMENTS, 'id': 'x'}, {'name': 'beep'}]",
            "[TOOL_CALLS]note[CALL_ID]abcdef123[ARGS]ARGUMENTS[TOOL_CALLS]beep[ARGS]{}",
            "```json\n{'name': 'note', 'parameters': ARGUMENTS}\n{'name': 'beep'}\n```\nDone!",
            "{'tool_calls': [{'name': 'note', 'arguments': ARGUMENTS}, \
             {'function': {'name': 'beep', 'arguments': '{}'}}]}",
        ] {
            let text = format.replace("ARGUMENTS", "{'text': 'a </tool_call> }'}");
            assert_eq!(calls_in_text(&text.replace('\'', "\"")).unwrap(), expected, "{format}");
        }
    }

    #[test]
    fn prose_is_declining_even_when_it_quotes_a_call() {
        for text in ["", "none", "[]", "[sighs] No.", r#"The note says {"name": "beep"}."#] {
            assert_eq!(calls_in_text(text).unwrap(), [], "{text}");
        }
    }

    #[test]
    fn one_broken_call_spoils_them_all() {
        for text in [r#"{"name": "beep"} {"name": "no"#, "<tool_call>beep()", r#"{"a": 1}"#] {
            assert!(matches!(calls_in_text(text), Err(Error::BadToolCall(_))), "{text}");
        }
    }

    #[test]
    fn a_tools_name_is_told_from_an_argument_called_name() {
        for text in [r#"{"name": ""#, "<tool_call>\n{ \"name\":\"be", "[TOOL_CALLS]be"] {
            assert!(is_naming_a_tool(text), "{text}");
        }
        for text in ["", r#"{"name": "beep""#, r#"{"name": "beep", "arguments": {"name": "a"#] {
            assert!(!is_naming_a_tool(text), "{text}");
        }
    }
}
