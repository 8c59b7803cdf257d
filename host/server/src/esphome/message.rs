//! One message of the API: its kind, and fields in protobuf's wire format, known by their numbers.

use std::io::{self, Read};
use std::iter;

use crate::satellites::invalid;

/// What an encrypted frame can hold.
const MAX_BYTES: u64 = u16::MAX as u64;

const VARINT: u64 = 0;
const EIGHT_BYTES: u64 = 1;
const WITH_LENGTH: u64 = 2;
const FOUR_BYTES: u64 = 5;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Message {
    pub kind: u16,
    body: Vec<u8>,
}

enum Field<'a> {
    Number(u64),
    Bytes(&'a [u8]),
}

impl Message {
    pub fn new(kind: u16) -> Self {
        Self { kind, body: Vec::new() }
    }

    pub fn read(from: &mut impl Read, is_encrypted: bool) -> io::Result<Self> {
        let (kind, length) = if is_encrypted {
            (u16::from_be_bytes(array(from)?).into(), u16::from_be_bytes(array(from)?).into())
        } else if array(from)? == [0] {
            let length = varint(from)?;
            (varint(from)?, length)
        } else {
            return Err(garbled());
        };
        if length > MAX_BYTES {
            return Err(invalid(format!("its message is over the limit of {MAX_BYTES} bytes")));
        }
        let mut body = vec![0; length as usize];
        from.read_exact(&mut body)?;
        let mut rest = &body[..];
        while !rest.is_empty() {
            next_field(&mut rest).ok_or_else(garbled)?;
        }
        Ok(Self { kind: kind.try_into().map_err(|_| garbled())?, body })
    }

    pub fn to_bytes(&self, is_encrypted: bool) -> Vec<u8> {
        let (kind, length) = (self.kind, self.body.len());
        let head = match is_encrypted {
            true => [kind.to_be_bytes(), (length as u16).to_be_bytes()].concat(),
            false => [0, length as u64, kind.into()].into_iter().flat_map(to_varint).collect(),
        };
        [head, self.body.clone()].concat()
    }

    /// An integer, a boolean or an enum.
    pub fn with_number(self, field: u64, number: impl Into<u64>) -> Self {
        self.with(field, VARINT, &to_varint(number.into()))
    }

    /// An entity's key, or the bits of a float.
    pub fn with_fixed(self, field: u64, bits: u32) -> Self {
        self.with(field, FOUR_BYTES, &bits.to_le_bytes())
    }

    pub fn with_bytes(self, field: u64, bytes: impl AsRef<[u8]>) -> Self {
        let bytes = bytes.as_ref();
        self.with(field, WITH_LENGTH, &[&to_varint(bytes.len() as u64), bytes].concat())
    }

    pub fn with_part(self, field: u64, part: Self) -> Self {
        self.with_bytes(field, part.body)
    }

    fn with(mut self, field: u64, wire_type: u64, value: &[u8]) -> Self {
        self.body.extend(to_varint(field << 3 | wire_type).iter().chain(value));
        self
    }

    /// A number of any width. A field that was not sent is zero, or empty.
    pub fn number(&self, field: u64) -> u64 {
        match self.fields(field).last() {
            Some(Field::Number(number)) => number,
            _ => 0,
        }
    }

    pub fn is(&self, field: u64) -> bool {
        self.number(field) != 0
    }

    pub fn bytes(&self, field: u64) -> &[u8] {
        self.repeated(field).last().unwrap_or_default()
    }

    pub fn text(&self, field: u64) -> String {
        String::from_utf8_lossy(self.bytes(field)).into_owned()
    }

    pub fn parts(&self, field: u64) -> impl Iterator<Item = Self> {
        self.repeated(field).map(|body| Self { kind: 0, body: body.to_vec() })
    }

    pub fn repeated(&self, field: u64) -> impl Iterator<Item = &[u8]> {
        self.fields(field).filter_map(|value| match value {
            Field::Bytes(bytes) => Some(bytes),
            Field::Number(_) => None,
        })
    }

    fn fields(&self, wanted: u64) -> impl Iterator<Item = Field<'_>> {
        let mut rest = &self.body[..];
        let all = iter::from_fn(move || next_field(&mut rest));
        all.filter_map(move |(field, value)| (field == wanted).then_some(value))
    }
}

fn next_field<'a>(rest: &mut &'a [u8]) -> Option<(u64, Field<'a>)> {
    let tag = varint(rest).ok()?;
    let value = match tag & 7 {
        VARINT => Field::Number(varint(rest).ok()?),
        EIGHT_BYTES => Field::Number(u64::from_le_bytes(array(rest).ok()?)),
        FOUR_BYTES => Field::Number(u32::from_le_bytes(array(rest).ok()?).into()),
        WITH_LENGTH => {
            let length = usize::try_from(varint(rest).ok()?).ok()?;
            Field::Bytes(rest.split_off(..length)?)
        }
        _ => return None,
    };
    Some((tag >> 3, value))
}

fn array<const N: usize>(from: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    from.read_exact(&mut bytes).map(|()| bytes)
}

fn varint(from: &mut impl Read) -> io::Result<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let [byte] = array(from)?;
        number |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err(garbled())
}

fn to_varint(mut number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}

fn garbled() -> io::Error {
    invalid("it sent something that is not an ESPHome message")
}
