//! Faults that are known by their subcodes, and not by a schema type.

mod detail;
mod vocabulary;

pub use detail::Detail;
pub(crate) use detail::named;
pub(crate) use vocabulary::{Agreement, agreement};
pub use vocabulary::{Definition, Vocabulary};

use std::error::Error;

use super::addressing;
use crate::soap::{Code, Fault};
use crate::value::Element;
use crate::xml::QName;

/// An enum of faults that are known by their subcodes. [`coded_faults!`](crate::coded_faults) declares one.
///
/// ```
/// use wsdl_runtime::soap::transfer::TransferFault;
/// use wsdl_runtime::soap::{Code, CodedFault};
///
/// let fault = TransferFault::Get.to_fault().with_reason("The disk is offline");
/// assert_eq!(TransferFault::from_fault(&fault), Some(TransferFault::Get));
/// assert_eq!(TransferFault::Get.code(), Code::Receiver);
/// ```
pub trait CodedFault: Error + Sized {
    /// The variant that `fault` is, in either version of SOAP.
    ///
    /// The most specific subcode that is known decides, so a refinement that is not declared gives
    /// the variant that it refines. `None` if no subcode is known or a required detail cannot be
    /// read; `fault` itself still has everything.
    fn from_fault(fault: &Fault) -> Option<Self> {
        let candidates = Self::vocabulary().candidates(fault);
        let details = if candidates.is_empty() { Vec::new() } else { addressing::all_details(fault) };
        candidates.into_iter().find_map(|definition| Self::read(definition.variant(), &details))
    }

    /// It as a SOAP fault, with its default reason, its details and its action.
    fn to_fault(&self) -> Fault {
        let mut fault = self.subcodes().into_iter().fold(Fault::new(self.code(), self.reason()), Fault::with_subcode);
        *fault.details_mut() = self.write();
        self.action().into_iter().fold(fault, Fault::with_action)
    }

    /// Its code.
    fn code(&self) -> Code {
        self.definition().code()
    }

    /// Its subcodes, from general to specific.
    fn subcodes(&self) -> Vec<QName> {
        Self::vocabulary().subcodes(self.definition())
    }

    /// Its default reason, in English.
    fn reason(&self) -> &'static str {
        self.definition().reason()
    }

    /// Its WS-Addressing action.
    fn action(&self) -> Option<&'static str> {
        Self::vocabulary().action(self.definition())
    }

    #[doc(hidden)]
    fn vocabulary() -> &'static Vocabulary;
    #[doc(hidden)]
    fn definition(&self) -> &'static Definition;
    #[doc(hidden)]
    fn read(variant: &str, details: &[Element]) -> Option<Self>;
    #[doc(hidden)]
    fn write(&self) -> Vec<Element>;
}

/// Declares an enum of faults that are known by their subcodes.
///
/// The enum implements [`CodedFault`], `Error`, `Debug`, `Clone` and
/// `PartialEq`, and converts into a [`Fault`]. A variant has:
///
/// - fields, if it has details: each is a [`Detail`], with its element's name;
/// - a [`Code`], and its subcodes from general to specific;
/// - after each `|`, other subcodes that are read as the same fault;
/// - its default reason, and an `action` if that differs from the enum's.
///
/// A name is in the enum's namespace unless it is written `{namespace}local`. The enum's `action` is optional.
///
/// ```
/// use wsdl_runtime::soap::{CodedFault, Fault};
///
/// wsdl_runtime::coded_faults! {
///     /// What a camera refuses.
///     pub enum CameraFault {
///         namespace = "urn:example:camera";
///         action = "urn:example:camera:fault";
///
///         NoProfile => Sender["InvalidArgVal", "NoProfile"], "No such profile";
///         TooManyUsers { limit: Option<u32> = "Limit" } => Receiver["TooManyUsers"] | ["Full"], "Too many users";
///     }
/// }
///
/// let fault = Fault::from(CameraFault::TooManyUsers { limit: Some(4) });
/// assert!(fault.has_subcode("{urn:example:camera}TooManyUsers"));
/// assert_eq!(CameraFault::from_fault(&fault), Some(CameraFault::TooManyUsers { limit: Some(4) }));
/// ```
#[macro_export]
macro_rules! coded_faults {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident { namespace = $namespace:expr; action = $action:expr; $($variants:tt)* }
    ) => {
        $crate::__coded_faults! { $(#[$attribute])* $visibility $name [$namespace] [$action] $($variants)* }
    };
    ($(#[$attribute:meta])* $visibility:vis enum $name:ident { namespace = $namespace:expr; $($variants:tt)* }) => {
        $crate::__coded_faults! { $(#[$attribute])* $visibility $name [$namespace] [] $($variants)* }
    };
}

/// [`coded_faults!`] once its head is read.
#[doc(hidden)]
#[macro_export]
macro_rules! __coded_faults {
    (
        $(#[$attribute:meta])* $visibility:vis $name:ident [$namespace:expr] [$($action:expr)?]
        $(
            $(#[$variant_attribute:meta])*
            $variant:ident $({ $($(#[$field_attribute:meta])* $field:ident: $type:ty = $element:expr),* $(,)? })?
            => $code:ident $([$($subcode:expr),+ $(,)?])|+, $reason:expr $(, action = $own_action:expr)?;
        )+
    ) => {
        $(#[$attribute])*
        #[derive(Debug, Clone, PartialEq)]
        $visibility enum $name {
            $($(#[$variant_attribute])* $variant $({ $($(#[$field_attribute])* $field: $type),* })?,)+
        }

        impl $crate::soap::CodedFault for $name {
            fn vocabulary() -> &'static $crate::__private::Vocabulary {
                static VOCABULARY: $crate::__private::Vocabulary = $crate::__private::Vocabulary::new($namespace, &[$(
                    $crate::__private::Definition::new(
                        ::core::stringify!($variant),
                        $crate::soap::Code::$code,
                        &[$(&[$($subcode),+]),+],
                        $reason,
                    )$(.with_action($own_action))?
                ),+])$(.with_action($action))?;
                &VOCABULARY
            }

            fn definition(&self) -> &'static $crate::__private::Definition {
                Self::vocabulary().definition(match self {
                    $(Self::$variant { .. } => ::core::stringify!($variant),)+
                })
            }

            #[allow(unused_variables)]
            fn read(variant: &str, details: &[$crate::Element]) -> ::core::option::Option<Self> {
                match variant {
                    $(::core::stringify!($variant) => ::core::option::Option::Some(Self::$variant $({
                        $($field: $crate::soap::Detail::read(details, &Self::vocabulary().name($element))?),*
                    })?),)+
                    _ => ::core::option::Option::None,
                }
            }

            #[allow(unused_mut)]
            fn write(&self) -> ::std::vec::Vec<$crate::Element> {
                let mut details = ::std::vec::Vec::new();
                match self {
                    $(Self::$variant $({ $($field),* })? => {
                        $($($crate::soap::Detail::write($field, &Self::vocabulary().name($element), &mut details);)*)?
                    })+
                }
                details
            }
        }

        impl ::core::fmt::Display for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::soap::CodedFault::definition(self).display(&$crate::soap::CodedFault::write(self), f)
            }
        }

        impl ::std::error::Error for $name {}

        impl ::core::convert::From<$name> for $crate::soap::Fault {
            fn from(fault: $name) -> Self {
                $crate::soap::CodedFault::to_fault(&fault)
            }
        }
    };
}
