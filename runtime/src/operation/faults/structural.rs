//! `Debug`, `Clone` and `PartialEq` for a fault enum, through its payload.

use std::fmt;

use super::{OperationFault, Payloads};
use crate::error::HIDDEN;
use crate::value::reflect::{self, Shown};

/// `variants` has their names, with white space between.
pub fn debug_fault<F: OperationFault>(fault: &F, variants: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let (index, payload) = fault.payload();
    let mut out = f.debug_tuple(variants.split_ascii_whitespace().nth(index).unwrap_or_default());
    match F::table().variants().get(index) {
        Some(variant) if variant.is_secret => out.field(&format_args!("{HIDDEN}")).finish(),
        _ => out.field(&Shown(payload)).finish(),
    }
}

/// A fault of the same variant, with a copy of the payload.
pub fn clone_fault<F: OperationFault>(fault: &F) -> F {
    let (index, payload) = fault.payload();
    F::variant(index, &mut Payloads::copies_of(payload)).expect("one macro numbers the variants for both methods")
}

/// Whether they are one variant, with equal payloads.
pub fn equal_faults<F: OperationFault>(a: &F, b: &F) -> bool {
    let (a, b) = (a.payload(), b.payload());
    a.0 == b.0 && reflect::equal(a.1, b.1)
}

/// The three traits as calls into the runtime, which rustc checks faster than derived ones.
#[doc(hidden)]
#[macro_export]
macro_rules! __fault_by_table {
    ($name:ident: $($variant:ident),*) => {
        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__private::debug_fault(self, ::core::stringify!($($variant)*), f)
            }
        }

        impl ::core::clone::Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                $crate::__private::clone_fault(self)
            }
        }

        impl ::core::cmp::PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::__private::equal_faults(self, other)
            }
        }
    };
}
