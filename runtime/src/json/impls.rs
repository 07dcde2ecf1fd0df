//! `Serialize` and `Deserialize` for the runtime's values. Its plain structs and enums derive theirs.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::data::Data;
use super::reading::Reader;
use super::{untyped, writing};
use crate::codec::Attachment;
use crate::error::{Error, Result};
use crate::value::reflect::XmlType;
use crate::value::scalar::{
    Date, DateTime, Decimal, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, Integer, Time,
};
use crate::value::{
    AnyType, Attributes, Element, Extends, Indirect, Lexical, Nillable, Poly, RawElement, Refinement, Schema, Text,
    Unlisted,
};
use crate::xml::QName;

macro_rules! through_data {
    ($($ty:ty: $write:expr, $read:expr;)*) => {$(
        impl Serialize for $ty {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let write: fn(&Self) -> Result<Data> = $write;
                write(self).map_err(ser::Error::custom)?.serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $ty {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let read: fn(Data) -> Result<Self> = $read;
                read(Data::deserialize(deserializer)?).map_err(de::Error::custom)
            }
        }
    )*};
}

macro_rules! as_text {
    ($($ty:ty),*) => {
        through_data! { $($ty: |value| Ok(Data::text(value)), |data| data.into_text()?.parse();)* }
    };
}

as_text!(Date, DateTime, Decimal, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, Integer, Time);

through_data! {
    QName: |name| Ok(qname(name)), |data| data.into_text().map(|text| read_qname(&text));
    Unlisted: |value| Ok(Data::text(value)), |data| Ok(Unlisted(data.into_text()?.into()));
    Text: |text| Ok(untyped::text(text)), untyped::read_text;
    Attributes: |attributes| Ok(untyped::attributes(attributes)), untyped::read_attributes;
    RawElement: |raw| raw.to_xml().map(Data::Text), untyped::read_raw;
    Refinement: untyped::refinement, |data| untyped::read_refinement(data).map(|refinement| *refinement);
    Error: |error| Ok(untyped::error(error)), untyped::read_error;
    Element: |element| writing::element(element, 0), |data| Reader(Schema::EMPTY).element(data);
    Attachment: |it| Ok(attachment(it)), read_attachment;
}

/// The code of a fault may be any text, and one that starts with a brace would pass for a namespace.
fn qname(name: &QName) -> Data {
    let needs_mark = name.namespace().is_empty() && name.local().starts_with('{');
    Data::Text(format!("{}{name}", if needs_mark { "{}" } else { "" }))
}

fn read_qname(text: &str) -> QName {
    text.strip_prefix("{}").map_or_else(|| text.into(), |local| QName::new("", local))
}

fn attachment(attachment: &Attachment) -> Data {
    let texts = [
        ("id", attachment.id()),
        ("media_type", attachment.media_type()),
        ("bytes", &STANDARD.encode(attachment.bytes())),
    ];
    let texts = texts.into_iter().chain(attachment.name().map(|name| ("name", name)));
    Data::Map(texts.map(|(key, text)| (key.to_owned(), Data::text(text))).collect())
}

fn read_attachment(data: Data) -> Result<Attachment> {
    let mut entries = data.into_entries()?;
    let mut text = |key| entries.require(key)?.into_text();
    let bytes = STANDARD.decode(text("bytes")?).map_err(|_| Error::value("the bytes are not base64"))?;
    let mut attachment = Attachment::new(text("media_type")?, bytes).with_id(text("id")?);
    attachment.name = entries.take_text("name")?;
    entries.finish().map(|()| attachment)
}

crate::__serde!(AnyType in Schema::EMPTY);

impl<T: XmlType> Serialize for Poly<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        super::serialize(T::describe(), self, serializer)
    }
}

impl<'de, T: XmlType> Deserialize<'de> for Poly<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // The schema that has `T` itself is the one whose copies of other types go with it.
        let ty = T::describe();
        let has_it = |schema: &Schema| schema.find_type(ty.head.namespace, ty.head.local, &|known| known.is(ty));
        let schema = super::registry::find(Schema::EMPTY, has_it).map_or(Schema::EMPTY, |(_, schema)| schema);
        super::deserialize(ty, &schema, deserializer)
    }
}

impl<T: Serialize + 'static> Serialize for Indirect<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        T::serialize(self, serializer)
    }
}

impl<'de, T: Deserialize<'de> + Extends<T>> Deserialize<'de> for Indirect<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self::from)
    }
}

/// A `Nillable` outside a generated type.
#[derive(Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
enum Wrapped<T> {
    Nil,
    NilWith {
        #[serde(rename = "$nil")]
        attributes: Attributes,
    },
    Value(T),
}

impl<T: Serialize> Serialize for Nillable<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Value(value) => Wrapped::Value(value),
            Self::Nil => Wrapped::Nil,
            Self::NilWith(attributes) => Wrapped::NilWith { attributes: attributes.clone() },
        }
        .serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Nillable<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match Wrapped::deserialize(deserializer)? {
            Wrapped::Value(value) => Self::Value(value),
            Wrapped::Nil => Self::Nil,
            Wrapped::NilWith { attributes } => Self::NilWith(attributes),
        })
    }
}

/// A `Lexical` outside a generated type, where no table says how to read its spelling.
#[derive(Serialize, Deserialize)]
struct Spelled<T> {
    value: T,
    spelling: Option<String>,
}

impl<T: Serialize> Serialize for Lexical<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Spelled { value: &self.value, spelling: self.spelling().map(str::to_owned) }.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Lexical<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Spelled::deserialize(deserializer).map(|it| Self::new(it.value, it.spelling.unwrap_or_default()))
    }
}
