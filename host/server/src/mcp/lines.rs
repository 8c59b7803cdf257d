//! JSON-RPC, one message a line. A bad line gets an error, and never spoils the next.

use std::io::{self, BufRead, Read};

use rmcp::model::{ClientJsonRpcMessage, ErrorCode};
use serde_json::{Value, json};

const MAX_LINE_BYTES: usize = 1 << 20;

#[derive(Debug)]
pub(super) enum Line {
    Message(Box<ClientJsonRpcMessage>),
    /// The response to send.
    Malformed(Value),
    Ignored,
}

/// `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Line>> {
    let mut line = Vec::new();
    if input.take(MAX_LINE_BYTES as u64 + 1).read_until(b'\n', &mut line)? == 0 {
        return Ok(None);
    }
    if line.len() > MAX_LINE_BYTES && !line.ends_with(b"\n") {
        input.skip_until(b'\n')?;
        let cause = format!("A message may be {} MB long at most.", MAX_LINE_BYTES >> 20);
        return Ok(Some(malformed(&Value::Null, ErrorCode::INVALID_REQUEST, &cause)));
    }
    let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&line).trim_ascii();
    Ok(Some(match serde_json::from_slice(line) {
        Ok(message) => classify(message),
        Err(_) if line.is_empty() => Line::Ignored,
        Err(error) => {
            malformed(&Value::Null, ErrorCode::PARSE_ERROR, &format!("This is not JSON: {error}."))
        }
    }))
}

fn classify(mut message: Value) -> Line {
    let id = message
        .get("id")
        .map(|id| if id.is_string() || id.is_number() { id.clone() } else { Value::Null });
    let has_method = message["method"].is_string();
    if message["method"] == "initialize" {
        complete_greeting(&mut message["params"]);
    }
    if has_method && id.is_some() && !matches!(message["params"], Value::Object(_) | Value::Null) {
        return malformed(
            &id.unwrap_or_default(),
            ErrorCode::INVALID_PARAMS,
            "`params` must be an object.",
        );
    }
    match serde_json::from_value(message) {
        Ok(ClientJsonRpcMessage::Notification(_)) if id.is_some() => {}
        Ok(message) => return Line::Message(Box::new(message)),
        Err(_) if has_method && id.is_none() => return Line::Ignored,
        Err(_) => {}
    }
    let cause = "Send one JSON-RPC 2.0 object on each line, with a `method` and an `id`.";
    malformed(&id.unwrap_or_default(), ErrorCode::INVALID_REQUEST, cause)
}

/// A script may leave out what it has nothing to say about.
fn complete_greeting(params: &mut Value) {
    if params.is_null() {
        *params = json!({});
    }
    let Some(params) = params.as_object_mut() else { return };
    params.entry("protocolVersion").or_insert(json!(""));
    params.entry("capabilities").or_insert(json!({}));
    params.entry("clientInfo").or_insert(json!({"name": "", "version": ""}));
}

pub(super) fn error_response(id: &Value, code: ErrorCode, message: &str) -> Value {
    json!({"jsonrpc": "2.0", "id": id, "error": {"code": code, "message": message}})
}

fn malformed(id: &Value, code: ErrorCode, message: &str) -> Line {
    Line::Malformed(error_response(id, code, message))
}
