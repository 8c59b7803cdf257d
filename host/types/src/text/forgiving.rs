//! A deserializer around another, for files that people write. It takes keys and choices in any
//! letter case and numbers and switches in quotes, and its errors name the key and what it wants.

use std::fmt;

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::names::{self, Names};
use super::table::Table;
use crate::setting::parse_bool;

/// Wraps a deserializer, a seed or a list, with the key that its value belongs to.
pub(super) struct Forgiving<T> {
    pub inner: T,
    pub key: Option<&'static str>,
}

impl<T> Forgiving<T> {
    pub fn new(inner: T) -> Self {
        Self { inner, key: None }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Anything,
    Switch,
    Whole(i64, i64),
    Text,
    Choice(Names),
    List,
    /// With its keys, if it has a fixed set.
    Table(Option<Names>),
}

impl fmt::Display for Wanted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Anything => f.write_str("a value"),
            Self::Switch => f.write_str("true or false"),
            Self::Whole(i64::MIN, _) => f.write_str("a whole number"),
            Self::Whole(least, i64::MAX) => write!(f, "a whole number, {least} or more"),
            Self::Whole(least, most) => write!(f, "a whole number from {least} to {most}"),
            Self::Text => f.write_str("text in quotes"),
            Self::Choice(choices) => write!(f, "one of: {}", choices.join(", ")),
            Self::List => f.write_str("a list, in [ ]"),
            Self::Table(_) => f.write_str("a table of keys and values"),
        }
    }
}

macro_rules! wanting {
    ($($method:ident $(($($name:ident: $kind:ty),*))? => $wanted:expr,)*) => {$(
        fn $method<V: Visitor<'de>>(
            self,
            $($($name: $kind,)*)?
            visitor: V,
        ) -> Result<V::Value, D::Error> {
            self.inner.deserialize_any(Check { visitor, key: self.key, wanted: $wanted })
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Forgiving<D> {
    type Error = D::Error;

    wanting! {
        deserialize_any => Wanted::Anything,
        deserialize_bool => Wanted::Switch,
        deserialize_u8 => Wanted::Whole(0, u8::MAX.into()),
        deserialize_u16 => Wanted::Whole(0, u16::MAX.into()),
        deserialize_u32 => Wanted::Whole(0, u32::MAX.into()),
        deserialize_u64 => Wanted::Whole(0, i64::MAX),
        deserialize_i64 => Wanted::Whole(i64::MIN, i64::MAX),
        deserialize_str => Wanted::Text,
        deserialize_string => Wanted::Text,
        deserialize_seq => Wanted::List,
        deserialize_tuple(_length: usize) => Wanted::List,
        deserialize_map => Wanted::Table(None),
        deserialize_enum(_name: &'static str, choices: Names) => Wanted::Choice(choices),
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i128 u128 f32 f64 char bytes byte_buf unit unit_struct tuple_struct identifier
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.inner.deserialize_ignored_any(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.inner.deserialize_option(Check { visitor, key: self.key, wanted: Wanted::Anything })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        // toml passes spans and dates as structs with such names.
        if name.starts_with("$__") {
            let check = Check { visitor, key: self.key, wanted: Wanted::Anything };
            return self.inner.deserialize_struct(name, fields, check);
        }
        let wanted = Wanted::Table(Some(fields));
        self.inner.deserialize_any(Check { visitor, key: self.key, wanted })
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Forgiving<S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<S::Value, D::Error> {
        self.inner.deserialize(Forgiving { inner: from, key: self.key })
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Forgiving<A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.inner.next_element_seed(Forgiving::new(seed))
    }
}

/// Gives a visitor the value if that is of the wanted kind, or can be read as it.
struct Check<V> {
    visitor: V,
    key: Option<&'static str>,
    wanted: Wanted,
}

fn unwanted<E: Error>(key: Option<&str>, wanted: impl fmt::Display) -> E {
    match key {
        Some(key) => E::custom(format_args!("`{key}` should be {wanted}")),
        None => E::custom(format_args!("this should be {wanted}")),
    }
}

impl<V> Check<V> {
    fn allow<E: Error>(&self, is_wanted: bool) -> Result<(), E> {
        let fits = is_wanted || self.wanted == Wanted::Anything;
        if fits { Ok(()) } else { Err(unwanted(self.key, self.wanted)) }
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Check<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.wanted)
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<V::Value, E> {
        self.allow(self.wanted == Wanted::Switch)?;
        self.visitor.visit_bool(value)
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<V::Value, E> {
        let Self { key, wanted, .. } = self;
        self.allow(
            matches!(wanted, Wanted::Whole(least, most) if (least..=most).contains(&value)),
        )?;
        self.visitor.visit_i64(value).map_err(|error| match (wanted, value) {
            (Wanted::Whole(..), 0) => unwanted(key, "1 or more"),
            _ => error,
        })
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<V::Value, E> {
        match i64::try_from(value) {
            Ok(value) => self.visit_i64(value),
            Err(_) => self.allow(false).and_then(|()| self.visitor.visit_u64(value)),
        }
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<V::Value, E> {
        self.allow(false)?;
        self.visitor.visit_f64(value)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<V::Value, E> {
        let Self { key, wanted, .. } = self;
        let wrong = || unwanted(key, wanted);
        match wanted {
            Wanted::Anything | Wanted::Text => self.visitor.visit_str(text),
            Wanted::Switch => self.visit_bool(parse_bool(text.trim()).ok_or_else(wrong)?),
            Wanted::Whole(..) => self.visit_i64(text.trim().parse().map_err(|_| wrong())?),
            Wanted::Choice(choices) => {
                let choice = names::find(text, choices).ok_or_else(wrong)?;
                self.visitor.visit_enum(StrDeserializer::new(choices[choice]))
            }
            Wanted::List | Wanted::Table(_) => Err(wrong()),
        }
    }

    fn visit_unit<E: Error>(self) -> Result<V::Value, E> {
        self.allow(false)?;
        self.visitor.visit_unit()
    }

    fn visit_none<E: Error>(self) -> Result<V::Value, E> {
        self.visitor.visit_none()
    }

    fn visit_some<D: Deserializer<'de>>(self, from: D) -> Result<V::Value, D::Error> {
        self.visitor.visit_some(Forgiving { inner: from, key: self.key })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<V::Value, A::Error> {
        self.allow(self.wanted == Wanted::List)?;
        self.visitor.visit_seq(Forgiving::new(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<V::Value, A::Error> {
        match (self.wanted, self.key) {
            (Wanted::Anything, key) => self.visitor.visit_map(Table::new(entries, None, key)),
            (Wanted::Table(fields), _) => self.visitor.visit_map(Table::new(entries, fields, None)),
            (Wanted::Choice(_), _) => self.visitor.visit_enum(MapAccessDeserializer::new(entries)),
            (Wanted::List, Some(key)) => Err(unwanted(
                self.key,
                format_args!("a list of tables: [[{key}]] in TOML, or [{{…}}] in JSON"),
            )),
            (wanted, key) => Err(unwanted(key, wanted)),
        }
    }
}
