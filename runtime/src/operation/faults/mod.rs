//! Between a SOAP fault and the enum of an operation's faults.

mod rank;
mod structural;
mod table;

use std::error::Error;
use std::fmt;

pub use structural::{clone_fault, debug_fault, equal_faults};
pub use table::{FaultTable, Payloads};

use crate::fault::view::first_cause;
use crate::soap::Fault;
use crate::value::reflect::Value;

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
    /// or else by the nearest declared ancestor of its type. Where a WSDL 2.0 binding gives a
    /// variant subcodes, a fault with other subcodes is not that variant.
    ///
    /// `None` if it carries none, or only a malformed one; `fault` itself still has everything.
    fn from_fault(fault: &Fault) -> Option<Self> {
        // Every operation has its own copy of this, so it stays a plain loop.
        let mut matches = Self::table().matches(fault);
        while let Some(index) = matches.next_variant() {
            let mut payloads = Payloads::received(&matches);
            let variant = Self::variant(index, &mut payloads);
            if payloads.is_sound() {
                return variant;
            }
        }
        None
    }

    /// A fault that carries this one, with the code and subcodes of its WSDL 2.0 binding, or else
    /// as `Receiver`. The `with_` methods of [`Fault`] adjust it.
    fn to_fault(&self) -> Fault {
        Self::table().raise(self.payload())
    }

    #[doc(hidden)]
    fn table() -> &'static FaultTable;
    #[doc(hidden)]
    fn variant(index: usize, payloads: &mut Payloads<'_>) -> Option<Self>;
    #[doc(hidden)]
    fn payload(&self) -> (usize, &dyn Value);
}

impl<F: OperationFault> From<F> for Fault {
    fn from(fault: F) -> Self {
        fault.to_fault()
    }
}

/// `Display` of a fault enum.
pub fn display_variant<F: OperationFault>(fault: &F, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    F::table().display(fault.payload(), f)
}

/// `Error::source` of a fault enum.
pub fn variant_source<F: OperationFault>(fault: &F) -> Option<&(dyn Error + 'static)> {
    first_cause(fault.payload().1)
}

/// The enum of an operation's faults, with a table or with that of another enum.
#[doc(hidden)]
#[macro_export]
macro_rules! __operation_fault {
    (
        $name:ident in $schema:path;
        $($index:literal $variant:ident = $table:expr;)*
        $($(code $coded:literal = $code:literal $(, $subcode:literal)*;)+)?
    ) => {
        $crate::__fault_variants! {
            $name {
                #[allow(unused_imports)]
                use $crate::__private::words::*;
                static TABLE: $crate::__private::FaultTable = $crate::__private::FaultTable::new(&$schema, &[$($table),*])
                    $(.with_codes(&[$(($coded, $code, &[$($subcode),*])),+]))?;
                &TABLE
            }
            $($index $variant)*
        }
    };
    ($name:ident as $same:ident; $($index:literal $variant:ident),*) => {
        $crate::__fault_variants! { $name { <$same as $crate::soap::OperationFault>::table() } $($index $variant)* }
    };
}

/// The traits of that enum. The block gives its table.
#[doc(hidden)]
#[macro_export]
macro_rules! __fault_variants {
    ($name:ident $table:block $($index:literal $variant:ident)*) => {
        #[allow(unreachable_code, unused_variables, clippy::match_single_binding)]
        impl $crate::soap::OperationFault for $name {
            #[inline]
            fn table() -> &'static $crate::__private::FaultTable $table

            #[inline]
            fn variant(index: usize, payloads: &mut $crate::__private::Payloads<'_>) -> ::core::option::Option<Self> {
                ::core::option::Option::Some(match index {
                    $($index => Self::$variant(payloads.take()),)*
                    _ => return ::core::option::Option::None,
                })
            }

            #[inline]
            fn payload(&self) -> (usize, &dyn $crate::__private::Value) {
                match *self {
                    $(Self::$variant(ref value) => ($index, value),)*
                }
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__private::display_variant(self, f)
            }
        }

        impl ::std::error::Error for $name {
            #[inline]
            fn source(&self) -> $crate::__private::Source<'_> {
                $crate::__private::variant_source(self)
            }
        }
    };
}
