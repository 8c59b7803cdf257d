//! JSON-RPC 2.0, one message a line.

use std::io::{self, BufRead, Read};

use serde::Serialize;
use serde_json::Value;

const MAX_LINE_BYTES: usize = 1 << 20;

#[derive(Debug, PartialEq)]
pub(super) enum Incoming {
    Request(Request),
    /// The client has given up on the request with this id.
    Cancelled(Value),
    /// To a request of ours. `result` is null if the client answered with an error.
    Response {
        id: Value,
        result: Value,
    },
    Malformed {
        id: Value,
        fault: Fault,
    },
    Ignored,
}

#[derive(Debug, PartialEq)]
pub(super) struct Request {
    pub id: Value,
    pub method: String,
    pub params: Value,
}

#[derive(Debug, PartialEq, Serialize)]
pub(super) struct Fault {
    pub code: i32,
    pub message: String,
    #[serde(skip_serializing_if = "Value::is_null")]
    pub data: Value,
}

impl Fault {
    pub const UNPARSABLE: i32 = -32700;
    pub const NOT_A_REQUEST: i32 = -32600;
    pub const NO_SUCH_METHOD: i32 = -32601;
    pub const BAD_PARAMS: i32 = -32602;
    pub const NO_SUCH_RESOURCE: i32 = -32002;
    pub const NO_SUCH_REVISION: i32 = -32022;

    pub fn new(code: i32, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), data: Value::Null }
    }

    pub fn internal(message: impl Into<String>) -> Self {
        Self::new(-32603, message)
    }
}

/// `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let mut line = Vec::new();
    if input.take(MAX_LINE_BYTES as u64 + 1).read_until(b'\n', &mut line)? == 0 {
        return Ok(None);
    }
    if line.len() > MAX_LINE_BYTES && !line.ends_with(b"\n") {
        input.skip_until(b'\n')?;
        let message = format!("A message may be {} MB long at most.", MAX_LINE_BYTES >> 20);
        return Ok(Some(malformed(Value::Null, Fault::NOT_A_REQUEST, &message)));
    }
    let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&line).trim_ascii();
    Ok(Some(match serde_json::from_slice(line) {
        Ok(message) => classify(&message),
        Err(_) if line.is_empty() => Incoming::Ignored,
        Err(error) => {
            malformed(Value::Null, Fault::UNPARSABLE, &format!("This is not JSON: {error}."))
        }
    }))
}

fn classify(message: &Value) -> Incoming {
    let id = message.get("id").filter(|id| id.is_string() || id.is_number()).cloned();
    let params = message["params"].clone();
    let is_response = message.get("result").or(message.get("error")).is_some();
    match (message["method"].as_str(), id) {
        (_, id) if message["jsonrpc"] != "2.0" => {
            let cause = "Send one JSON-RPC 2.0 object on each line.";
            malformed(id.unwrap_or_default(), Fault::NOT_A_REQUEST, cause)
        }
        (Some(_), Some(id)) if !params.is_object() && !params.is_null() => {
            malformed(id, Fault::BAD_PARAMS, "`params` must be an object.")
        }
        (Some(method), Some(id)) => {
            Incoming::Request(Request { id, method: method.to_owned(), params })
        }
        (Some("notifications/cancelled"), None) => Incoming::Cancelled(params["requestId"].clone()),
        (Some(_), None) if message.get("id").is_none() => Incoming::Ignored,
        (None, id) if is_response => {
            Incoming::Response { id: id.unwrap_or_default(), result: message["result"].clone() }
        }
        (_, id) => {
            let cause = "A request needs a `method`, and a string or a number as its `id`.";
            malformed(id.unwrap_or_default(), Fault::NOT_A_REQUEST, cause)
        }
    }
}

fn malformed(id: Value, code: i32, message: &str) -> Incoming {
    Incoming::Malformed { id, fault: Fault::new(code, message) }
}
