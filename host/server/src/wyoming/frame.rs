//! One Wyoming event: a line of JSON, then as many bytes of data and of payload as the line says.

use std::io::{self, BufRead, ErrorKind, Read};

use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::satellites::invalid;

const MAX_HEADER_BYTES: usize = 64 << 10;
/// A speech server's list of its voices is the largest.
const MAX_DATA_BYTES: usize = 1 << 20;
const MAX_PAYLOAD_BYTES: usize = 2 << 20;

#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub kind: String,
    /// Always an object.
    pub data: Value,
    pub payload: Vec<u8>,
}

#[derive(Deserialize)]
struct Header {
    r#type: String,
    data: Option<Map<String, Value>>,
    data_length: Option<usize>,
    payload_length: Option<usize>,
}

impl Frame {
    pub fn new(kind: &str, data: Value) -> Self {
        Self { kind: kind.to_owned(), data, payload: Vec::new() }
    }

    pub fn bare(kind: &str) -> Self {
        Self::new(kind, json!({}))
    }

    pub fn with_text(kind: &str, text: &str) -> Self {
        Self::new(kind, json!({"text": text}))
    }

    pub fn text(&self) -> &str {
        self.data["text"].as_str().unwrap_or_default()
    }

    pub fn read(from: &mut impl BufRead) -> io::Result<Self> {
        let mut line = Vec::new();
        from.take(MAX_HEADER_BYTES as u64).read_until(b'\n', &mut line)?;
        if !line.ends_with(b"\n") {
            return Err(match line.len() {
                MAX_HEADER_BYTES => too_large("header", MAX_HEADER_BYTES),
                _ => ErrorKind::UnexpectedEof.into(),
            });
        }
        // The parser's own message would quote what was sent.
        let not_wyoming = |_| invalid("it sent something that is not a Wyoming event");
        let header: Header = serde_json::from_slice(&line).map_err(not_wyoming)?;
        let data_length = within(header.data_length, MAX_DATA_BYTES, "event's data")?;
        let payload_length = within(header.payload_length, MAX_PAYLOAD_BYTES, "payload")?;

        let mut data = header.data.unwrap_or_default();
        if data_length > 0 {
            let more = serde_json::from_slice::<Map<_, _>>(&bytes(from, data_length)?);
            data.extend(more.map_err(not_wyoming)?);
        }
        Ok(Self { kind: header.r#type, data: data.into(), payload: bytes(from, payload_length)? })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let data = self.data.to_string();
        let mut header = json!({"type": self.kind, "data_length": data.len()});
        if !self.payload.is_empty() {
            header["payload_length"] = self.payload.len().into();
        }
        [format!("{header}\n{data}").as_bytes(), &self.payload].concat()
    }
}

fn too_large(part: &str, limit: usize) -> io::Error {
    invalid(format!("its {part} is over the limit of {limit} bytes"))
}

fn within(length: Option<usize>, limit: usize, part: &str) -> io::Result<usize> {
    Some(length.unwrap_or(0))
        .filter(|length| *length <= limit)
        .ok_or_else(|| too_large(part, limit))
}

fn bytes(from: &mut impl Read, length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length];
    from.read_exact(&mut bytes).map(|()| bytes)
}

#[cfg(test)]
mod tests {
    use std::io::BufReader;

    use super::*;

    #[test]
    fn sizes_past_the_limits_are_refused_unread() {
        for part in ["data_length", "payload_length"] {
            let header = format!("{{\"type\":\"x\",\"{part}\":3000000}}\n");
            let error = Frame::read(&mut header.as_bytes()).unwrap_err();
            assert!(error.to_string().contains("over the limit"), "{error}");
        }
        let error = Frame::read(&mut BufReader::new(io::repeat(b' '))).unwrap_err();
        assert!(error.to_string().contains("over the limit"), "{error}");
    }

    #[test]
    fn data_in_the_header_is_merged_with_what_follows() {
        let bytes = b"{\"type\":\"x\",\"data\":{\"a\":1,\"b\":1},\"data_length\":7,\"payload_length\":null}\n{\"b\":2}";
        assert_eq!(Frame::read(&mut &bytes[..]).unwrap().data, json!({"a": 1, "b": 2}));
    }
}
