//! A tree of what a self-describing format holds.

use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::value::scalar::Primitive;

/// Bounds the stack that any walk over a tree takes.
pub(super) const DEEPEST: usize = 400;

/// With its feature `arbitrary_precision`, serde_json gives a number as a map with this one key.
const ARBITRARY_PRECISION: &str = "$serde_json::private::Number";

#[derive(Clone)]
pub(super) enum Data {
    Null,
    Boolean(bool),
    Signed(i64),
    Unsigned(u64),
    Single(f32),
    Double(f64),
    /// A number with all its digits, from a format that keeps them.
    Digits(String),
    Text(String),
    List(Vec<Data>),
    Map(Vec<(String, Data)>),
}

/// The entries of a map that are not yet read.
pub(super) struct Entries(pub Vec<(String, Data)>);

pub(super) fn too_deep() -> Error {
    Error::new(ErrorKind::Limit, format!("the value nests more than {DEEPEST} levels deep"))
}

impl Data {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn is_not(&self, expected: &str) -> Error {
        let found = match self {
            Self::Null => "null",
            Self::Boolean(_) => "a boolean",
            Self::Text(_) => "a string",
            Self::List(_) => "a list",
            Self::Map(_) => "an object",
            _ => "a number",
        };
        Error::value(format!("expected {expected}, found {found}"))
    }

    /// A scalar as XML would spell it. A float may have been rounded when it was parsed, so it is refused.
    pub fn into_text(self) -> Result<String> {
        Ok(match self {
            Self::Text(text) | Self::Digits(text) => text,
            Self::Boolean(value) => value.to_string(),
            Self::Signed(number) => number.to_string(),
            Self::Unsigned(number) => number.to_string(),
            Self::Single(_) | Self::Double(_) => {
                return Err(Error::value(
                    "a number with a fraction or many digits may have been rounded; give it as a string",
                ));
            }
            other => return Err(other.is_not("a single value")),
        })
    }

    /// The same for a value of `primitive`, which takes a float if it is one itself or the float is a small whole number.
    pub fn into_text_of(self, primitive: Primitive) -> Result<String> {
        const LARGEST_EXACT: f64 = (1_u64 << 53) as f64;
        let is_float = matches!(primitive, Primitive::F32 | Primitive::F64);
        match self {
            Self::Single(number) if is_float => Ok(number.to_string()),
            Self::Double(number) if is_float || (primitive.is_machine_integer() && number.abs() < LARGEST_EXACT) => {
                Ok(number.to_string())
            }
            other => other.into_text(),
        }
    }

    pub fn into_list(self) -> Result<Vec<Data>> {
        if let Self::List(items) = self { Ok(items) } else { Err(self.is_not("a list")) }
    }

    pub fn into_entries(self) -> Result<Entries> {
        if let Self::Map(entries) = self { Ok(Entries(entries)) } else { Err(self.is_not("an object")) }
    }

    /// Reads `{"Variant": payload}`, and gives the index of that name.
    pub fn into_variant<'a>(self, mut names: impl Iterator<Item = &'a str>) -> Result<(usize, Data)> {
        let [(name, payload)] = <[_; 1]>::try_from(self.into_entries()?.0)
            .map_err(|_| Error::value("expected an object with one variant"))?;
        let unknown = || Error::new(ErrorKind::Unexpected, format!("there is no variant {}", Excerpt(&name)));
        Ok((names.position(|known| known == name).ok_or_else(unknown)?, payload))
    }
}

impl Entries {
    pub fn take(&mut self, key: &str) -> Option<Data> {
        self.0.iter().position(|(known, _)| known == key).map(|index| self.0.remove(index).1)
    }

    pub fn take_text(&mut self, key: &str) -> Result<Option<String>> {
        self.take(key).map(Data::into_text).transpose()
    }

    pub fn require(&mut self, key: &str) -> Result<Data> {
        self.take(key).ok_or_else(|| Error::new(ErrorKind::Missing, format!("`{key}` is missing")))
    }

    /// An entry that nothing has read would be lost.
    pub fn finish(self) -> Result<()> {
        match self.0.first() {
            Some((key, _)) => Err(Error::new(ErrorKind::Unexpected, format!("{} is not expected", Excerpt(key)))),
            None => Ok(()),
        }
    }
}

impl Serialize for Data {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Boolean(value) => serializer.serialize_bool(*value),
            Self::Signed(number) => serializer.serialize_i64(*number),
            Self::Unsigned(number) => serializer.serialize_u64(*number),
            Self::Single(number) => serializer.serialize_f32(*number),
            Self::Double(number) => serializer.serialize_f64(*number),
            Self::Text(text) | Self::Digits(text) => serializer.serialize_str(text),
            Self::List(items) => serializer.collect_seq(items),
            Self::Map(entries) => serializer.collect_map(entries.iter().map(|(key, value)| (key, value))),
        }
    }
}

impl<'de> Deserialize<'de> for Data {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        AtDepth(0).deserialize(deserializer)
    }
}

#[derive(Clone, Copy)]
struct AtDepth(usize);

impl<'de> DeserializeSeed<'de> for AtDepth {
    type Value = Data;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Data, D::Error> {
        if self.0 > DEEPEST { Err(de::Error::custom(too_deep())) } else { deserializer.deserialize_any(self) }
    }
}

macro_rules! scalars {
    ($($method:ident($ty:ty) => $variant:ident;)*) => {$(
        fn $method<E>(self, value: $ty) -> Result<Data, E> {
            Ok(Data::$variant(value.into()))
        }
    )*};
}

impl<'de> Visitor<'de> for AtDepth {
    type Value = Data;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value as JSON has them")
    }

    scalars! {
        visit_bool(bool) => Boolean;
        visit_i64(i64) => Signed;
        visit_u64(u64) => Unsigned;
        visit_f32(f32) => Single;
        visit_f64(f64) => Double;
        visit_str(&str) => Text;
        visit_string(String) => Text;
    }

    fn visit_i128<E>(self, value: i128) -> Result<Data, E> {
        Ok(Data::Digits(value.to_string()))
    }

    fn visit_u128<E>(self, value: u128) -> Result<Data, E> {
        Ok(Data::Digits(value.to_string()))
    }

    fn visit_unit<E>(self) -> Result<Data, E> {
        Ok(Data::Null)
    }

    fn visit_none<E>(self) -> Result<Data, E> {
        Ok(Data::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Data, D::Error> {
        Self(self.0 + 1).deserialize(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Data, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = access.next_element_seed(Self(self.0 + 1))? {
            items.push(item);
        }
        Ok(Data::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Data, A::Error> {
        let mut entries: Vec<(String, Data)> = Vec::new();
        while let Some(key) = access.next_key()? {
            entries.push((key, access.next_value_seed(Self(self.0 + 1))?));
        }
        Ok(match &mut entries[..] {
            [(key, Data::Text(digits))] if key == ARBITRARY_PRECISION => Data::Digits(std::mem::take(digits)),
            _ => Data::Map(entries),
        })
    }
}
