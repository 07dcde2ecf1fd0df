//! The built-in types of XML Schema.

use super::words::list_of;
use super::{Facet, Kind, Type, named};
use crate::value::AnyType;
use crate::value::reflect::{XmlType, make};
use crate::value::scalar::{
    Date, DateTime, Decimal, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, Integer, Primitive as P, Time,
};
use crate::xml::{QName, XSD, is_name, is_name_token, is_ncname};
use Facet::{CollapseSpace, MaxInclusive, MinInclusive, MinLength, ReplaceSpace, Spelling};
use Kind::{Atomic, Restriction};

/// `xs:anyType`.
#[inline]
pub fn any_type() -> &'static Type {
    AnyType::describe()
}

macro_rules! built_in {
    ($($function:ident $name:literal: $rust:ty = $kind:expr $(, from $parent:ident)? $(, [$facet:expr])?;)*) => {
        $(
            #[doc = concat!("`xs:", $name, "`.")]
            #[inline]
            pub fn $function() -> &'static Type {
                static TYPE: Type =
                    Type::new($name, $kind, named(XSD, $name)$(.derives($parent))?$(.facets(&[$facet]))?, &[], make::<$rust>);
                &TYPE
            }
        )*

        /// The built-in type with this local name.
        pub(crate) fn find(local: &str) -> Option<&'static Type> {
            match local {
                "anyType" => Some(any_type()),
                $($name => Some($function()),)*
                _ => None,
            }
        }
    };
}

built_in! {
    any_simple_type "anySimpleType": String = Atomic(P::String);
    string "string": String = Atomic(P::String);
    normalized_string "normalizedString": String = Restriction, from string, [ReplaceSpace];
    token "token": String = Restriction, from normalized_string, [CollapseSpace];
    language "language": String = Restriction, from token, [Spelling(is_language, "language tag")];
    nmtoken "NMTOKEN": String = Restriction, from token, [Spelling(is_name_token, "NMTOKEN")];
    name "Name": String = Restriction, from token, [Spelling(is_name, "Name")];
    nc_name "NCName": String = Restriction, from name, [Spelling(is_ncname, "NCName")];
    id "ID": String = Restriction, from nc_name;
    idref "IDREF": String = Restriction, from nc_name;
    entity "ENTITY": String = Restriction, from nc_name;
    nmtokens "NMTOKENS": Vec<String> = list_of(nmtoken), [MinLength(1)];
    idrefs "IDREFS": Vec<String> = list_of(idref), [MinLength(1)];
    entities "ENTITIES": Vec<String> = list_of(entity), [MinLength(1)];
    any_uri "anyURI": String = Atomic(P::String), [CollapseSpace];
    qname "QName": QName = Atomic(P::QName);
    notation "NOTATION": QName = Atomic(P::QName);
    boolean "boolean": bool = Atomic(P::Boolean);
    base64_binary "base64Binary": Vec<u8> = Atomic(P::Base64);
    hex_binary "hexBinary": Vec<u8> = Atomic(P::Hex);
    float "float": f32 = Atomic(P::F32);
    double "double": f64 = Atomic(P::F64);
    decimal "decimal": Decimal = Atomic(P::Decimal);
    integer "integer": Integer = Atomic(P::Integer), from decimal;
    non_positive_integer "nonPositiveInteger": Integer = Restriction, from integer, [MaxInclusive("0")];
    negative_integer "negativeInteger": Integer = Restriction, from non_positive_integer, [MaxInclusive("-1")];
    non_negative_integer "nonNegativeInteger": Integer = Restriction, from integer, [MinInclusive("0")];
    positive_integer "positiveInteger": Integer = Restriction, from non_negative_integer, [MinInclusive("1")];
    long "long": i64 = Atomic(P::I64), from integer;
    int "int": i32 = Atomic(P::I32), from long;
    short "short": i16 = Atomic(P::I16), from int;
    byte "byte": i8 = Atomic(P::I8), from short;
    unsigned_long "unsignedLong": u64 = Atomic(P::U64), from non_negative_integer;
    unsigned_int "unsignedInt": u32 = Atomic(P::U32), from unsigned_long;
    unsigned_short "unsignedShort": u16 = Atomic(P::U16), from unsigned_int;
    unsigned_byte "unsignedByte": u8 = Atomic(P::U8), from unsigned_short;
    duration "duration": Duration = Atomic(P::Duration);
    date_time "dateTime": DateTime = Atomic(P::DateTime);
    date "date": Date = Atomic(P::Date);
    time "time": Time = Atomic(P::Time);
    g_year "gYear": GYear = Atomic(P::GYear);
    g_year_month "gYearMonth": GYearMonth = Atomic(P::GYearMonth);
    g_month "gMonth": GMonth = Atomic(P::GMonth);
    g_month_day "gMonthDay": GMonthDay = Atomic(P::GMonthDay);
    g_day "gDay": GDay = Atomic(P::GDay);
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(index, part)| {
        let is_allowed = |byte: u8| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit());
        (1..=8).contains(&part.len()) && part.bytes().all(is_allowed)
    })
}
