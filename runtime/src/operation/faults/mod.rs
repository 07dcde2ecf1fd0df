//! Between a SOAP fault and the enum of an operation's faults.

mod rank;
mod table;

use std::error::Error;

pub use table::{FaultTable, Matches};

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
            if let Some(variant) = Self::variant(index, &matches) {
                return Some(variant);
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
    fn variant(index: usize, matches: &Matches<'_>) -> Option<Self>;
    #[doc(hidden)]
    fn payload(&self) -> (usize, &dyn Value);
}

impl<F: OperationFault> From<F> for Fault {
    fn from(fault: F) -> Self {
        fault.to_fault()
    }
}

/// The enum of an operation's faults.
#[doc(hidden)]
#[macro_export]
macro_rules! __operation_fault {
    (
        $name:ident in $schema:path;
        $($index:literal $variant:ident = $table:expr;)*
        $($(code $coded:literal = $code:literal $(, $subcode:literal)*;)+)?
    ) => {
        #[allow(unused_variables, clippy::match_single_binding)]
        impl $crate::soap::OperationFault for $name {
            fn table() -> &'static $crate::__private::FaultTable {
                #[allow(unused_imports)]
                use $crate::__private::words::*;
                static TABLE: $crate::__private::FaultTable = $crate::__private::FaultTable::new(&$schema, &[$($table),*])
                    $(.with_codes(&[$(($coded, $code, &[$($subcode),*])),+]))?;
                &TABLE
            }

            #[inline]
            fn variant(index: usize, matches: &$crate::__private::Matches<'_>) -> ::core::option::Option<Self> {
                match index {
                    $($index => ::core::option::Option::Some(Self::$variant(matches.payload()?)),)*
                    _ => ::core::option::Option::None,
                }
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
