//! Support for generated code and for the compiler. Not for users.
//!
//! No name that generated source has ever used is removed or changed. What only the macros use is free to change.

use std::fmt;

pub use crate::fault::view::{display_fault, first_cause};
pub use crate::operation::faults::{
    FaultTable, Payloads, clone_fault, debug_fault, display_variant, equal_faults, variant_source,
};
pub use crate::operation::{Port, default_action};
pub use crate::server::contract::{ADDRESS_MARK, QUERY_MARK, contract};
pub use crate::server::routes::{not_implemented, routes};
pub use crate::value::Declarations;
pub use crate::value::reflect::{
    BASE, Blank, Listed, NoPart, Part, Reflection, Shape, UNLISTED, Value, make, no_part_mut, variant,
};
pub use crate::value::table::{Entry, Kind, Type};
pub use crate::ws::coded::{Definition, Vocabulary};
pub use crate::{
    __alias as alias, __base_fault_type as base_fault_type, __by_table as by_table, __choice as choice,
    __complex_type as complex_type, __enumeration as enumeration, __error as error, __fault_by_table as fault_by_table,
    __fault_type as fault_type, __handlers as handlers, __listed as listed, __operation_fault as operation_fault,
    __port as port, __schema as schema, __sequence as sequence, __serde as serde, __union_type as union_type,
};

use crate::codec;
use crate::error::Result;
use crate::value::Unlisted;
use crate::value::reflect::{XmlType, cast};
use crate::value::scalar::{Names, mismatch};

/// The words of the tables. They are functions and constants, which cannot hide a generated type.
pub mod words {
    pub use crate::value::reflect::XmlType as _;
    pub use crate::value::table::words::*;
    pub use crate::value::table::{
        UNBOUNDED, anonymous, any, any_attribute, as_base_fault, as_fault, attribute, element, group, listed, member,
        named, text, value, xs,
    };
}

/// The words that only the table of a port type has.
pub mod port_words {
    pub use crate::operation::{body, no_parts, operation, parts};
    pub use crate::soap::Version::{Soap11, Soap12};
    pub use crate::ws::addressing::AddressingVersion::{V1_0, V2004_08};
}

/// The readers of XML, values and patterns, which the compiler shares. It depends on one exact version for them.
pub mod xml {
    #[cfg(any(feature = "patterns", feature = "__compiler"))]
    pub use crate::value::table::pattern_problem;
    #[cfg(feature = "patterns")]
    pub use crate::value::table::{Facet, keeps_facets, pattern_example};
    #[cfg(fuzzing)]
    pub use crate::xml::check_scanner;
    #[cfg(feature = "__steps")]
    pub use crate::xml::steps::steps_taken;
    pub use crate::xml::{
        Attribute, Decoded, Doctype, Document, HAS_SHORT_CUTS, Node, NodeId, SOAP_ENCODING, WhiteSpace, XML, XSD, XSI,
        decode_text, is_ncname, split_prefix,
    };

    /// Whether `text` is a value of the built-in type with this local name.
    pub fn is_value_of(builtin: &str, text: &str) -> bool {
        crate::value::table::xs::find(builtin)
            .is_some_and(|ty| ty.rules().validate(text, super::Names::Expanded).is_ok())
    }
}

/// The codec for a contract that is read at run time, and the HTTP client. The command depends on one exact version for them.
#[cfg(feature = "__command")]
pub mod loaded {
    pub use crate::call::by_route::{Received, envelope_of, fetch};
    pub use crate::codec::documents::decode_document;
    pub use crate::codec::problems::{MOST_PROBLEMS, Problem, list_problems};
    pub use crate::loaded::*;
    pub use crate::operation::{Message, Operation, linked_parts};
    pub use crate::value::table::{Facet, Field, Head, Link, Namespaces};
}

/// What the crate wsdl-security builds on. It depends on one exact version for it.
#[cfg(feature = "security")]
pub mod signatures {
    pub use crate::soap::signatures::{
        Freshness, Parts, Rejection, SignsEnvelopes, Verified, VerifiesEnvelopes, is_security_header, signed_by,
    };
    pub use crate::xml::expand_text;

    /// Whether `name` is `{namespace}local`, or `local` in any namespace.
    pub fn is_called(name: &crate::xml::QName, wanted: &str) -> bool {
        name.is_called(wanted)
    }
}

#[cfg(feature = "serde")]
pub mod json {
    pub use crate::json::platform::*;
    pub use crate::json::{Payload, Registration, deserialize, deserialize_variant, serialize, serialize_variant};
    pub use ::serde;
}

pub type Source<'a> = Option<&'a (dyn std::error::Error + 'static)>;

/// A value whose optional fields are absent, for a constructor to complete.
pub fn blank<T: Blank>() -> T {
    T::blank()
}

/// `value` with each required field of its own that has a fixed value set to that.
pub fn with_fixed<T: XmlType>(mut value: T) -> T {
    codec::set_fixed_fields(T::describe(), &mut value);
    value
}

pub fn debug_value(value: &dyn Value, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    fmt::Debug::fmt(&crate::value::reflect::Shown(value), f)
}

pub fn clone_value<T: Value + Blank>(value: &T) -> T {
    let mut clone = T::blank();
    crate::value::reflect::copy(value, &mut clone);
    clone
}

pub fn equal_values<T: Value>(a: &T, b: &T) -> bool {
    crate::value::reflect::equal(a, b)
}

pub fn is_variant(value: &dyn Value, index: usize) -> bool {
    matches!(value.reflect(), Shape::Variant(_, current) if current == index)
}

pub fn enumeration_text(value: &dyn Value) -> &str {
    let Shape::Variant(ty, index) = value.reflect() else { return "" };
    let unlisted = || value.reflect_part(index).and_then(cast).map(Unlisted::as_str);
    ty.fields.get(index).map(|listed| listed.local).or_else(unlisted).unwrap_or_default()
}

pub fn display_simple(value: &dyn Value, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match value.reflect() {
        Shape::Variant(ty, _) => f.pad(&codec::text_of(ty, value)),
        _ => Ok(()),
    }
}

pub fn parse_simple<T: XmlType>(text: &str) -> Result<T> {
    T::describe().rules().validate(text, Names::Expanded)?;
    let value: Box<dyn std::any::Any> = codec::literal(T::describe(), text).ok_or_else(mismatch)?;
    value.downcast().map(|value| *value).map_err(|_| mismatch())
}
