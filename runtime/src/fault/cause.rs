//! One link in a chain of faults.

use std::error::Error;
use std::fmt;

use super::BaseFault;
use super::view::{self, Subject};
use crate::value::reflect::{self, Value, XmlType, cast};
use crate::value::{Element, RawElement};
use crate::xml::QName;

/// A cause of a fault: typed when the schema knows it, raw otherwise.
///
/// ```
/// use wsdl_runtime::BaseFault;
///
/// fn root_cause(fault: &dyn BaseFault) -> &dyn BaseFault {
///     fault.causes().find_map(|cause| cause.as_base_fault()).map_or(fault, root_cause)
/// }
/// ```
#[derive(Clone, Copy)]
pub struct Cause<'a> {
    /// A fault, a `Poly` of one, or an element.
    value: &'a dyn Value,
    error: &'a (dyn Error + 'static),
}

impl<'a> Cause<'a> {
    /// `None` for a value that is neither a fault nor an element.
    pub(crate) fn of(value: &'a dyn Value) -> Option<Self> {
        let typed = Subject::of(value).and_then(|subject| subject.ty.as_error(subject.value));
        let error = typed.or_else(|| Some(cast::<Element>(value)?))?;
        Some(Self { value, error })
    }

    pub(super) fn value(self) -> &'a dyn Value {
        self.value
    }

    /// Whether it is a fault type, or raw XML that looks like a `BaseFaultType`.
    pub(super) fn is_fault(self) -> bool {
        Subject::of(self.value).is_some_and(Subject::is_fault)
            || self.as_raw().is_some_and(|raw| raw.child("Timestamp").is_some())
    }

    /// It as a `T`, if it is one or descends from one.
    pub fn downcast_ref<T: XmlType>(self) -> Option<&'a T> {
        let in_element = || cast::<Element>(self.value)?.downcast_ref();
        Subject::of(self.value).and_then(|subject| reflect::ancestor(subject.value)).or_else(in_element)
    }

    /// It with the accessors of WS-BaseFaults, if it descends from a `BaseFaultType`.
    pub fn as_base_fault(self) -> Option<&'a dyn BaseFault> {
        Subject::of(self.value).and_then(|subject| subject.ty.head.as_base_fault?(subject.value))
    }

    /// It as a Rust error: the generated type for a known fault, and an [`Element`] otherwise.
    pub fn as_error(self) -> &'a (dyn Error + 'static) {
        self.error
    }

    /// Its XML, if the schema does not know it or it is malformed.
    pub fn as_raw(self) -> Option<&'a RawElement> {
        cast::<Element>(self.value)?.as_raw()
    }

    /// The name of its own type, known here or not.
    pub fn type_name(self) -> Option<QName> {
        match Subject::of(self.value) {
            Some(subject) => subject.boxed.map_or_else(|| subject.ty.qname(), |boxed| boxed.type_name()),
            None => cast::<Element>(self.value)?.type_name(),
        }
    }

    /// The first `T` among `faults` and their causes, depth first.
    pub(crate) fn find<T: XmlType>(faults: impl DoubleEndedIterator<Item = &'a dyn Value>) -> Option<&'a T> {
        let mut pending: Vec<_> = faults.rev().filter_map(Self::of).collect();
        while let Some(cause) = pending.pop() {
            if let Some(found) = cause.downcast_ref() {
                return Some(found);
            }
            let start = pending.len();
            pending.extend(Subject::of(cause.value).into_iter().flat_map(Subject::causes));
            pending[start..].reverse();
        }
        None
    }
}

impl fmt::Display for Cause<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        view::display_fault(self.value, f)
    }
}

impl fmt::Debug for Cause<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        reflect::Shown(self.value).fmt(f)
    }
}
