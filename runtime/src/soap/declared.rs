//! Between a SOAP fault and the enum of an operation's faults.

use std::error::Error;
use std::fmt;

use super::{Fault, Header};
use crate::content::dynamic::Dynamic;
use crate::content::element::Content;
use crate::decode::Decoder;
use crate::fault::view;
use crate::qname::QName;
use crate::reflect::{self, Value, cast};
use crate::table::{Field, Slot};
use crate::{Element, Schema, encode};

/// The generated enum of the faults that one operation declares.
///
/// ```
/// use wsdl_runtime::soap::{Envelope, OperationFault, Version};
///
/// fn declared<F: OperationFault>(reply: &Envelope) -> Option<F> {
///     F::from_fault(reply.fault()?)
/// }
///
/// fn reply(fault: impl OperationFault) -> Envelope {
///     Envelope::from_fault(Version::Soap11, fault)
/// }
/// ```
pub trait OperationFault: Error + Send + Sync + Sized + 'static {
    /// The declared fault that `fault` carries. A detail matches a variant by its element's name,
    /// or else by the nearest declared ancestor of its type.
    ///
    /// `None` if it carries none, or only a malformed one; `fault` itself still has everything.
    fn from_fault(fault: &Fault) -> Option<Self> {
        Self::table().candidates(fault).into_iter().find_map(|(index, element)| {
            let mut variant = Self::blank_variant(index)?;
            Self::table().fill(index, element, variant.payload_mut()).then_some(variant)
        })
    }

    /// A `Receiver` fault that carries this one. The `with_` methods of [`Fault`] adjust it.
    fn to_fault(&self) -> Fault {
        Self::table().raise(self.payload())
    }

    #[doc(hidden)]
    fn table() -> &'static FaultTable;
    #[doc(hidden)]
    fn blank_variant(index: usize) -> Option<Self>;
    #[doc(hidden)]
    fn payload(&self) -> (usize, &dyn Value);
    #[doc(hidden)]
    fn payload_mut(&mut self) -> &mut dyn Value;
}

impl<F: OperationFault> From<F> for Fault {
    fn from(fault: F) -> Self {
        fault.to_fault()
    }
}

/// The variants of an operation's fault enum, each as the element that it travels in.
pub struct FaultTable {
    schema: &'static Schema,
    variants: &'static [Field],
}

impl FaultTable {
    /// A table. `schema` decodes a detail that was received without it.
    pub const fn new(schema: &'static Schema, variants: &'static [Field]) -> Self {
        Self { schema, variants }
    }

    fn slot(&self, index: usize) -> Slot {
        Slot::new(&self.variants[index], "", 0, index)
    }

    /// The variants that the fault's elements may stand for, best first.
    fn candidates<'a>(&self, fault: &'a Fault) -> Vec<(usize, &'a Element)> {
        let details = fault.details().iter().map(|detail| (detail, false));
        let mut found = Vec::new();
        for (element, in_header) in details.chain(fault.headers().iter().map(|header| (header.element(), true))) {
            let name = element.name();
            let claimed =
                || element.type_name().and_then(|name| self.schema.find_type(name.namespace(), name.local(), |_| true));
            let by_name = || self.schema.find_element(name.namespace(), name.local()).map(|slot| slot.ty);
            let ty = element.dynamic().map(|value| value.ty).or_else(claimed).or_else(by_name);
            for slot in
                (0..self.variants.len()).map(|index| self.slot(index)).filter(|slot| slot.field.in_header == in_header)
            {
                let is_fault_type = slot.ty.head.as_error.is_some() && !in_header;
                let distance =
                    ty.filter(|_| is_fault_type).and_then(|ty| ty.ancestry().position(|ancestor| ancestor.is(slot.ty)));
                let rank = match distance {
                    _ if slot.has_name(name.namespace(), name.local()) => 0,
                    Some(distance) => distance + 1,
                    None if slot.local == name.local()
                        && (name.namespace().is_empty() || slot.namespace.is_empty()) =>
                    {
                        usize::MAX
                    }
                    None => continue,
                };
                found.push((rank, slot.index, element));
            }
        }
        found.sort_by_key(|&(rank, ..)| rank);
        found.into_iter().map(|(_, index, element)| (index, element)).collect()
    }

    /// Makes a variant's payload of `element`. `false` if it is malformed for that variant.
    fn fill(&self, index: usize, element: &Element, payload: &mut dyn Value) -> bool {
        let slot = self.slot(index);
        if let (Some(value), Some(boxed)) = (element.dynamic(), reflect::dynamic_mut(payload))
            && value.ty.extends(slot.ty)
        {
            *boxed = value.clone();
            return true;
        }
        if element.error().is_some() {
            return false;
        }
        // Raw XML, or a value of another crate's copy of the type, is read again by this contract.
        let Ok(document) = element.to_document() else { return false };
        let mut decoder = Decoder::new(self.schema, false);
        if let (Ok(Element { content: Content::Typed(value), .. }), Some(boxed)) =
            (decoder.global(document.root()), reflect::dynamic_mut(payload))
            && value.ty.extends(slot.ty)
        {
            *boxed = value;
            return true;
        }
        decoder.element(document.root(), &slot, payload).is_ok()
    }

    fn raise(&self, (index, payload): (usize, &dyn Value)) -> Fault {
        let slot = self.slot(index);
        let name = QName::from_static(slot.namespace, slot.local);
        let element = match (cast::<Element>(payload), reflect::dynamic(payload)) {
            (Some(element), _) => element.clone().renamed(name),
            // An anonymous descendant cannot be named by xsi:type, so it goes in its own element.
            (_, Some(boxed)) if boxed.ty.qname().is_none() && !boxed.ty.is(slot.ty) => {
                Element::named_after_type(boxed.clone())
            }
            (_, boxed) => {
                let value = boxed.cloned().unwrap_or_else(|| {
                    let mut copy = Dynamic::blank(slot.ty);
                    reflect::copy(payload, &mut *copy.value);
                    copy
                });
                Element { declared: Some(slot.ty), ..Element::of(name, Content::Typed(value)) }
            }
        };
        let mut fault = Fault::from_detail(element);
        if slot.field.in_header {
            let blocks = std::mem::take(fault.details_mut());
            fault.headers_mut().extend(blocks.into_iter().map(Header::new));
        }
        fault
    }

    /// `Display` of the enum.
    pub fn display(&self, (index, payload): (usize, &dyn Value), f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let slot = self.slot(index);
        if slot.ty.is_simple() && !slot.ty.is_open() {
            return view::name_and_text(slot.local, &encode::text_of(slot.ty, payload), f);
        }
        view::display_fault(payload, f)
    }
}

/// The enum of an operation's faults.
#[doc(hidden)]
#[macro_export]
macro_rules! __operation_fault {
    ($name:ident in $schema:path; $($index:literal $variant:ident = $table:expr;)*) => {
        #[allow(clippy::match_single_binding)]
        impl $crate::soap::OperationFault for $name {
            fn table() -> &'static $crate::__private::FaultTable {
                #[allow(unused_imports)]
                use $crate::__private::words::*;
                static TABLE: $crate::__private::FaultTable = $crate::__private::FaultTable::new(&$schema, &[$($table),*]);
                &TABLE
            }

            #[inline]
            fn blank_variant(index: usize) -> ::core::option::Option<Self> {
                match index {
                    $($index => ::core::option::Option::Some(Self::$variant($crate::__private::Blank::blank())),)*
                    _ => ::core::option::Option::None,
                }
            }

            #[inline]
            fn payload(&self) -> (usize, &dyn $crate::__private::Value) {
                match *self {
                    $(Self::$variant(ref value) => ($index, value),)*
                }
            }

            #[inline]
            fn payload_mut(&mut self) -> &mut dyn $crate::__private::Value {
                match *self {
                    $(Self::$variant(ref mut value) => value,)*
                }
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                <Self as $crate::soap::OperationFault>::table().display($crate::soap::OperationFault::payload(self), f)
            }
        }

        impl ::std::error::Error for $name {
            #[inline]
            fn source(&self) -> $crate::__private::Source<'_> {
                $crate::__private::first_cause($crate::soap::OperationFault::payload(self).1)
            }
        }
    };
}
