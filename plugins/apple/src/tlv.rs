//! The type, length and value records of HomeKit's pairing messages.

use std::collections::BTreeMap;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

pub const METHOD: u8 = 0;
pub const IDENTIFIER: u8 = 1;
pub const SALT: u8 = 2;
pub const PUBLIC_KEY: u8 = 3;
pub const PROOF: u8 = 4;
pub const ENCRYPTED: u8 = 5;
pub const STEP: u8 = 6;
pub const ERROR: u8 = 7;
pub const SIGNATURE: u8 = 10;
pub const ABOUT: u8 = 17;

/// A value of over 255 bytes takes several records.
pub fn encode(records: &[(u8, &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (kind, value) in records {
        for piece in value.chunks(u8::MAX.into()) {
            bytes.extend([*kind, piece.len() as u8]);
            bytes.extend(piece);
        }
    }
    bytes
}

#[derive(Debug)]
pub struct Records(BTreeMap<u8, Vec<u8>>);

impl Records {
    pub fn decode(mut bytes: &[u8]) -> Result<Self> {
        let mut records = BTreeMap::<u8, Vec<u8>>::new();
        while !bytes.is_empty() {
            let (&[kind, length], rest) =
                bytes.split_first_chunk().with_context(|| message!("garbled"))?;
            let (piece, rest) =
                rest.split_at_checked(length.into()).with_context(|| message!("garbled"))?;
            records.entry(kind).or_default().extend(piece);
            bytes = rest;
        }
        Ok(Self(records))
    }

    pub fn get(&self, kind: u8) -> Result<&[u8]> {
        self.0.get(&kind).map(Vec::as_slice).with_context(|| message!("garbled"))
    }

    pub fn array<const N: usize>(&self, kind: u8) -> Result<[u8; N]> {
        self.get(kind)?.try_into().ok().with_context(|| message!("garbled"))
    }

    pub fn error(&self) -> Option<u8> {
        self.0.get(&ERROR).map(|code| code.first().copied().unwrap_or_default())
    }
}
