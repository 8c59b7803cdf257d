//! OPACK, Apple's compact encoding of JSON-like values.

use std::collections::BTreeSet;

const DEEPEST: usize = 16;
/// References repeat earlier values, so a short message could otherwise fill the memory.
const MOST_REPEATED_BYTES: usize = 1 << 20;
const END: u8 = 0x03;
/// A list or dictionary of this length or more runs until `END`.
const OPEN_ENDED: usize = 15;
/// The longest text or data whose length is part of its tag.
const SHORT: usize = 32;

#[derive(Debug, Clone, PartialEq)]
pub enum Item {
    Null,
    Bool(bool),
    Integer(u64),
    Real(f64),
    Text(String),
    Data(Vec<u8>),
    List(Vec<Item>),
    Dictionary(Vec<(Item, Item)>),
}

impl From<u64> for Item {
    fn from(number: u64) -> Self {
        Self::Integer(number)
    }
}

impl From<&str> for Item {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl Item {
    pub fn of<'a>(fields: impl IntoIterator<Item = (&'a str, Item)>) -> Self {
        Self::Dictionary(fields.into_iter().map(|(key, value)| (key.into(), value)).collect())
    }

    /// Null if there is no such field.
    pub fn get(&self, key: &str) -> &Self {
        let Self::Dictionary(fields) = self else { return &Self::Null };
        let field = fields.iter().find(|(name, _)| name.text() == Some(key));
        field.map_or(&Self::Null, |(_, value)| value)
    }

    pub fn integer(&self) -> Option<u64> {
        if let Self::Integer(number) = self { Some(*number) } else { None }
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn encode(&self) -> Vec<u8> {
        match self {
            Self::Null => vec![0x04],
            Self::Bool(truth) => vec![if *truth { 0x01 } else { 0x02 }],
            Self::Integer(number @ ..40) => vec![0x08 + *number as u8],
            Self::Integer(number) => sized(0x30, *number),
            Self::Real(number) => [&[0x36][..], &number.to_le_bytes()].concat(),
            Self::Text(text) => counted(0x40, text.as_bytes()),
            Self::Data(bytes) => counted(0x70, bytes),
            Self::List(items) => collection(0xD0, items.len(), items.iter()),
            Self::Dictionary(fields) => {
                collection(0xE0, fields.len(), fields.iter().flat_map(|(key, value)| [key, value]))
            }
        }
    }

    pub fn decode(bytes: &[u8]) -> Option<Self> {
        Reader { rest: bytes, ..Reader::default() }.item(0)
    }
}

/// A number in 1, 2, 4 or 8 bytes, after a tag that says which.
fn sized(first_tag: u8, number: u64) -> Vec<u8> {
    let step = (0..3).find(|step| number >> (8 << step) == 0).unwrap_or(3);
    [&[first_tag + step][..], &number.to_le_bytes()[..1 << step]].concat()
}

fn counted(tag: u8, bytes: &[u8]) -> Vec<u8> {
    let mut encoded = match bytes.len() {
        length @ ..=SHORT => vec![tag + length as u8],
        length => sized(tag + SHORT as u8 + 1, length as u64),
    };
    encoded.extend(bytes);
    encoded
}

fn collection<'a>(tag: u8, count: usize, items: impl Iterator<Item = &'a Item>) -> Vec<u8> {
    let tag = tag + count.min(OPEN_ENDED) as u8;
    let end = (count >= OPEN_ENDED).then_some(END);
    [tag].into_iter().chain(items.flat_map(Item::encode)).chain(end).collect()
}

#[derive(Default)]
struct Reader<'a> {
    rest: &'a [u8],
    /// The values that a reference can name, as they were encoded.
    seen: Vec<&'a [u8]>,
    /// The same, for telling at once whether a value is new.
    distinct: BTreeSet<&'a [u8]>,
    repeated: usize,
}

impl<'a> Reader<'a> {
    fn item(&mut self, depth: usize) -> Option<Item> {
        let start = self.rest;
        let tag = self.take(1).filter(|_| depth < DEEPEST)?[0];
        let item = match tag {
            0x01 | 0x02 => Item::Bool(tag == 0x01),
            0x04 => Item::Null,
            // A UUID, and a time.
            0x05 => Item::Data(self.take(16)?.to_vec()),
            0x06 | 0x36 => Item::Real(f64::from_bits(self.number(8)?)),
            // Minus one, which nothing here needs.
            0x07 => Item::Null,
            0x08..=0x2F => Item::Integer((tag - 0x08).into()),
            0x30..=0x33 => Item::Integer(self.number(1 << (tag - 0x30))?),
            0x35 => Item::Real(f32::from_bits(self.number(4)? as u32).into()),
            0x40..=0x60 => self.text((tag - 0x40).into())?,
            0x61..=0x64 => self.number((tag - 0x60).into()).and_then(|length| self.text(length))?,
            0x70..=0x90 => Item::Data(self.take((tag - 0x70).into())?.to_vec()),
            0x91..=0x94 => {
                let length = self.number(1 << (tag - 0x91))?;
                Item::Data(self.take(length)?.to_vec())
            }
            0xA0..=0xC0 => return self.repeat((tag - 0xA0).into()),
            0xC1..=0xC4 => return self.number((tag - 0xC0).into()).and_then(|at| self.repeat(at)),
            0xD0..=0xDF => return self.several(tag, |own| own.item(depth + 1)).map(Item::List),
            0xE0..=0xEF => {
                let field = |own: &mut Self| Some((own.item(depth + 1)?, own.item(depth + 1)?));
                return self.several(tag, field).map(Item::Dictionary);
            }
            _ => return None,
        };
        let encoded = &start[..start.len() - self.rest.len()];
        if encoded.len() > 1 && self.distinct.insert(encoded) {
            self.seen.push(encoded);
        }
        Some(item)
    }

    fn several<T>(&mut self, tag: u8, one: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let count = usize::from(tag & 0x0F);
        if count < OPEN_ENDED {
            return (0..count).map(|_| one(self)).collect();
        }
        let mut items = Vec::new();
        while *self.rest.first()? != END {
            items.push(one(self)?);
        }
        self.take(1).map(|_| items)
    }

    fn repeat(&mut self, index: u64) -> Option<Item> {
        let encoded = *self.seen.get(usize::try_from(index).ok()?)?;
        self.repeated += encoded.len();
        if self.repeated > MOST_REPEATED_BYTES { None } else { Item::decode(encoded) }
    }

    fn text(&mut self, length: u64) -> Option<Item> {
        str::from_utf8(self.take(length)?).ok().map(Item::from)
    }

    fn number(&mut self, size: u64) -> Option<u64> {
        Some(self.take(size)?.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    fn take(&mut self, count: u64) -> Option<&'a [u8]> {
        let (taken, rest) = self.rest.split_at_checked(usize::try_from(count).ok()?)?;
        self.rest = rest;
        Some(taken)
    }
}
