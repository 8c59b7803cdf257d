//! Matches a table's keys with a struct's fields, and notices those that are mistyped.

use std::fmt;

use serde::de::value::{BorrowedStrDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, Visitor};

use super::forgiving::Forgiving;
use super::names::{self, Names};

pub(super) struct Table<A> {
    entries: A,
    /// That of the next value, as far as it is known.
    key: Option<&'static str>,
    keys: Keys,
}

#[derive(Default)]
struct Keys {
    fields: Option<Names>,
    /// A bit for each field that has come.
    seen: u128,
    last: Option<&'static str>,
    /// Unknown keys that the table lets pass, each with the field that it resembles.
    suspects: Vec<(String, &'static str)>,
}

impl<A> Table<A> {
    /// Without `fields`, the keys pass as they are written.
    pub fn new(entries: A, fields: Option<Names>, key: Option<&'static str>) -> Self {
        Self { entries, key, keys: Keys { fields, ..Keys::default() } }
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Table<A> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        let Some(fields) = self.keys.fields else { return self.entries.next_key_seed(seed) };
        let key = self.entries.next_key_seed(Key { seed, fields, keys: &mut self.keys })?;
        self.key = self.keys.last.take();
        // Beside the field itself, a key that resembles it is some other program's.
        let is_absent = |(_, meant): &&(String, &str)| {
            names::find(meant, fields).is_some_and(|at| self.keys.seen & bit(at) == 0)
        };
        match self.keys.suspects.iter().filter(|_| key.is_none()).find(is_absent) {
            Some((written, meant)) => Err(mistyped(written, meant)),
            None => Ok(key),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.entries.next_value_seed(Forgiving { inner: seed, key: self.key })
    }
}

fn bit(field: usize) -> u128 {
    1_u128.unbounded_shl(field as u32)
}

fn mistyped<E: Error>(written: &str, meant: &str) -> E {
    E::custom(format_args!("unknown field `{written}`; did you mean `{meant}`?"))
}

/// Gives a seed the field that a key stands for.
struct Key<'a, S> {
    seed: S,
    fields: Names,
    keys: &'a mut Keys,
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Key<'_, S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<S::Value, D::Error> {
        from.deserialize_str(self)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Key<'_, S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: Error>(self, written: &str) -> Result<S::Value, E> {
        let Self { seed, fields, keys } = self;
        if let Some(at) = names::find(written, fields) {
            keys.seen |= bit(at);
            keys.last = Some(fields[at]);
            return seed.deserialize(BorrowedStrDeserializer::new(fields[at]));
        }
        let outcome = seed.deserialize(StrDeserializer::new(written));
        let Some(meant) = names::mistyped(written, fields) else { return outcome };
        keys.suspects.push((written.to_owned(), meant));
        outcome.map_err(|_: E| mistyped(written, meant))
    }
}
