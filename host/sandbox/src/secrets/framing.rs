//! Framing a message whose parts hold sealed secrets.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use jarvis_types::PluginError;

use super::Unsealer;
use crate::bindings::sealed_tcp::Part;
use crate::{Served, limits};

const MOST_PARTS: usize = 64;

impl Unsealer<'_> {
    pub fn parts(&self, parts: &[Part]) -> Served<Vec<u8>> {
        frame(parts, &|bytes| self.bytes(bytes), false)
    }
}

pub(super) fn frame(
    mut parts: &[Part],
    fill: &impl Fn(&[u8]) -> Served<Vec<u8>>,
    is_respelled: bool,
) -> Served<Vec<u8>> {
    limits::check_count("parts in a message", parts.len(), MOST_PARTS)?;
    let mut framed = Vec::new();
    while let Some((part, rest)) = parts.split_first() {
        let (inner, after) = (rest.split_at_checked(part.spans as usize))
            .ok_or_else(|| PluginError::invalid("A part spans more parts than follow it."))?;
        // A secret that was encoded twice would not be recognised if it came back.
        let respells = ["base64", "quoted"].contains(&part.encoding.as_str());
        if respells && is_respelled {
            return Err(PluginError::invalid("`base64` and `quoted` parts cannot be nested."));
        }
        let whole = [fill(&part.bytes)?, frame(inner, fill, is_respelled || respells)?].concat();
        framed.extend(encode(&part.encoding, whole)?);
        limits::check_size("A message", framed.len(), limits::TRANSFER_BYTES)?;
        parts = after;
    }
    Ok(framed)
}

fn encode(encoding: &str, bytes: Vec<u8>) -> Served<Vec<u8>> {
    Ok(match encoding {
        "plain" => bytes,
        "base64" => STANDARD.encode(bytes).into_bytes(),
        "quoted" => quoted(&bytes)?,
        "length-u16" => {
            let long = |_| PluginError::limit("A `length-u16` part may have 65535 bytes.");
            [&u16::try_from(bytes.len()).map_err(long)?.to_be_bytes()[..], &bytes].concat()
        }
        "length-varint" => [varint(bytes.len()), bytes].concat(),
        _ => {
            let known = "plain, base64, quoted, length-u16 or length-varint";
            return Err(PluginError::invalid(format!("A part's encoding must be {known}.")));
        }
    })
}

fn quoted(bytes: &[u8]) -> Served<Vec<u8>> {
    let mut quoted = vec![b'"'];
    for &byte in bytes {
        match byte {
            b'\0' | b'\r' | b'\n' => {
                return Err(PluginError::invalid(
                    "A `quoted` part cannot hold a line break or NUL.",
                ));
            }
            b'"' | b'\\' => quoted.extend([b'\\', byte]),
            _ => quoted.push(byte),
        }
    }
    quoted.push(b'"');
    Ok(quoted)
}

fn varint(mut number: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}
