//! serde for every value, guided by the tables. docs/json.md describes the shape, which users store.
//!
//! A value goes through a tree of [`Data`], so that only the last step is compiled for each format.

mod data;
mod impls;
mod keys;
mod reading;
mod registry;
mod untyped;
mod writing;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

pub use registry::{Registration, platform};

use crate::error::{Error, Result};
use crate::value::Schema;
use crate::value::reflect::{Blank, Value};
use crate::value::table::{Field, Type};
use data::Data;
use reading::Reader;

/// Writes a value of `ty`.
pub fn serialize<S: Serializer>(ty: &'static Type, value: &dyn Value, serializer: S) -> Result<S::Ok, S::Error> {
    writing::value(ty, value, 0).map_err(ser::Error::custom)?.serialize(serializer)
}

/// Reads a value of `ty`. Names are looked up in `schema` first, and then in every schema of the program.
pub fn deserialize<'de, T: Value + Blank, D: Deserializer<'de>>(
    ty: &'static Type,
    schema: &Schema,
    deserializer: D,
) -> Result<T, D::Error> {
    let mut value = T::blank();
    Reader(*schema).value(ty, Data::deserialize(deserializer)?, &mut value).map_err(de::Error::custom)?;
    Ok(value)
}

/// The same into a blank value, whose Rust type is not known.
#[cfg(feature = "__command")]
pub(crate) fn deserialize_into<'de, D: Deserializer<'de>>(
    ty: &'static Type,
    schema: &Schema,
    deserializer: D,
    target: &mut dyn Value,
) -> Result<(), D::Error> {
    Reader(*schema).value(ty, Data::deserialize(deserializer)?, target).map_err(de::Error::custom)
}

/// Writes a variant of a fault enum, as `{"Variant": payload}`.
pub fn serialize_variant<S: Serializer>(
    names: &[&str],
    variants: &[Field],
    (index, payload): (usize, &dyn Value),
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let payload = writing::value(variants[index].ty.get(), payload, 0).map_err(ser::Error::custom)?;
    Data::Map(vec![(names[index].to_owned(), payload)]).serialize(serializer)
}

/// The payload of a variant of a fault enum, not yet read.
pub struct Payload {
    reader: Reader,
    ty: &'static Type,
    data: Data,
}

impl Payload {
    /// Reads it.
    pub fn read<T: Value + Blank>(self) -> Result<T> {
        let mut value = T::blank();
        self.reader.value(self.ty, self.data, &mut value).map(|()| value)
    }
}

/// Reads a fault enum, with a function for each variant that makes it.
pub fn deserialize_variant<'de, F, D: Deserializer<'de>>(
    names: &[&str],
    variants: &[Field],
    schema: &Schema,
    makers: &[fn(Payload) -> Result<F>],
    deserializer: D,
) -> Result<F, D::Error> {
    let make = |data: Data| -> Result<F, Error> {
        let (index, data) = data.into_variant(names.iter().copied())?;
        makers[index](Payload { reader: Reader(*schema), ty: variants[index].ty.get(), data })
    };
    make(Data::deserialize(deserializer)?).map_err(de::Error::custom)
}

/// `Serialize` and `Deserialize` for a generated type, or with its variants for a fault enum.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde {
    (is_needed) => {};
    ($name:ident in $schema:path) => {
        $crate::__serde! {
            @$name,
            |value, serializer| $crate::__private::json::serialize(<Self as $crate::XmlType>::describe(), value, serializer),
            |deserializer| $crate::__private::json::deserialize(<Self as $crate::XmlType>::describe(), &$schema, deserializer)
        }
    };
    ($name:ident in $schema:path; $($variant:ident),*) => {
        $crate::__serde! {
            @$name,
            |value, serializer| $crate::__private::json::serialize_variant(
                &[$(::core::stringify!($variant)),*],
                <Self as $crate::soap::OperationFault>::table().variants(),
                $crate::soap::OperationFault::payload(value),
                serializer,
            ),
            |deserializer| $crate::__private::json::deserialize_variant(
                &[$(::core::stringify!($variant)),*],
                <Self as $crate::soap::OperationFault>::table().variants(),
                &$schema,
                &[$(|payload| payload.read().map(Self::$variant)),*],
                deserializer,
            )
        }
    };
    (@$name:ident, |$value:ident, $serializer:ident| $write:expr, |$deserializer:ident| $read:expr) => {
        // The parameters have names that no generated type can have.
        #[allow(non_camel_case_types)]
        impl $crate::__private::json::serde::Serialize for $name {
            fn serialize<format_: $crate::__private::json::serde::Serializer>(
                &self,
                $serializer: format_,
            ) -> ::core::result::Result<format_::Ok, format_::Error> {
                let $value = self;
                $write
            }
        }

        #[allow(non_camel_case_types)]
        impl<'de> $crate::__private::json::serde::Deserialize<'de> for $name {
            fn deserialize<format_: $crate::__private::json::serde::Deserializer<'de>>(
                $deserializer: format_,
            ) -> ::core::result::Result<Self, format_::Error> {
                $read
            }
        }
    };
}
