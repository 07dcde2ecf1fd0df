//! A boxed value of a type that is known only at run time.

use std::any::Any;
use std::cell::RefCell;
use std::fmt;

use crate::value::reflect::{self, Value, XmlType};
use crate::value::table::{Type, xs};
use crate::value::{Attributes, RawElement, Text, stack};
use crate::xml::QName;

/// What [`Poly`](crate::Poly) and [`Element`](crate::Element) hold.
pub(crate) struct Dynamic {
    pub ty: &'static Type,
    pub value: Box<dyn Value>,
    pub refinement: Option<Box<Refinement>>,
}

/// What an `xsi:type` that the receiver does not know adds to the declared type.
///
/// ```
/// # use wsdl_runtime::{Extends, Poly};
/// fn report<T: Extends<T>>(fault: &Poly<T>) {
///     if let Some(refinement) = fault.unknown_refinement() {
///         println!("{} adds {} elements", refinement.type_name(), refinement.children().len());
///     }
/// }
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Refinement {
    /// Its local part is empty for an abstract type that came without `xsi:type`.
    pub(crate) type_name: QName,
    pub(crate) attributes: Attributes,
    pub(crate) children: Vec<RawElement>,
    pub(crate) text: Text,
}

impl Refinement {
    pub(crate) fn new(type_name: QName) -> Box<Self> {
        Box::new(Self { type_name, attributes: Attributes::default(), children: Vec::new(), text: Text::default() })
    }

    pub(crate) fn is_named(&self) -> bool {
        !self.type_name.local().is_empty()
    }

    /// The name in `xsi:type`.
    pub fn type_name(&self) -> &QName {
        &self.type_name
    }

    /// The attributes that the declared type does not have.
    pub fn attributes(&self) -> &Attributes {
        &self.attributes
    }

    /// The elements that the declared type does not have.
    pub fn children(&self) -> &[RawElement] {
        &self.children
    }
}

impl Dynamic {
    /// A placeholder that allocates nothing. The decoder replaces it before anyone sees it.
    pub fn unset() -> Self {
        Self { ty: xs::any_type(), value: Box::new(()), refinement: None }
    }

    pub fn blank(ty: &'static Type) -> Self {
        Self { ty, value: ty.make(), refinement: None }
    }

    /// Boxes a value, or takes over the content of a `Poly`.
    pub fn new(mut value: Box<dyn Value>, ty: &'static Type) -> Self {
        match reflect::dynamic_mut(&mut *value) {
            Some(inner) => std::mem::replace(inner, Self::unset()),
            None => Self { ty, value, refinement: None },
        }
    }

    /// Moves the value out, or the base of it that is a `T`, and leaves a blank one.
    pub fn take<T: XmlType>(&mut self) -> Option<T> {
        let place = reflect::ancestor_mut::<T>(&mut *self.value)?;
        let blank: Box<dyn Any> = T::describe().make();
        Some(std::mem::replace(place, *blank.downcast().ok()?))
    }

    pub fn unknown_refinement(&self) -> Option<&Refinement> {
        self.refinement.as_deref().filter(|refinement| refinement.is_named())
    }

    /// The name that `xsi:type` gave or would give it.
    pub fn type_name(&self) -> Option<QName> {
        self.unknown_refinement().map(|refinement| refinement.type_name.clone()).or_else(|| self.ty.qname())
    }
}

impl Clone for Dynamic {
    fn clone(&self) -> Self {
        if reflect::cast::<()>(&*self.value).is_some() {
            return Self::unset();
        }
        let mut value = self.ty.make();
        stack::nested(|| reflect::copy(&*self.value, &mut *value));
        Self { ty: self.ty, value, refinement: self.refinement.clone() }
    }
}

impl PartialEq for Dynamic {
    fn eq(&self, other: &Self) -> bool {
        reflect::same_rust_type(&*self.value, &*other.value)
            && self.refinement == other.refinement
            && stack::nested(|| reflect::equal(&*self.value, &*other.value))
    }
}

impl fmt::Debug for Dynamic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = reflect::Shown(&*self.value);
        match self.unknown_refinement() {
            Some(refinement) => f.debug_tuple("Refined").field(&value).field(refinement).finish(),
            None => value.fmt(f),
        }
    }
}

thread_local! {
    /// Values that were too deep to drop in place.
    static POSTPONED: RefCell<Vec<Box<dyn Value>>> = const { RefCell::new(Vec::new()) };
    static DROPPING: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

impl Drop for Dynamic {
    /// Drops a chain of any length in pieces of bounded depth.
    fn drop(&mut self) {
        const DEEPEST: usize = 64;
        if size_of_val(&*self.value) == 0 {
            return;
        }
        let value = std::mem::replace(&mut self.value, Box::new(()));
        let depth = DROPPING.get();
        if depth > DEEPEST {
            // During thread shutdown the queue may be gone; the value is then dropped here.
            let _ = POSTPONED.try_with(|queue| queue.borrow_mut().push(value));
            return;
        }
        DROPPING.set(depth + 1);
        drop(value);
        if depth == DEEPEST {
            // From here on, each value is dropped alone and its own boxes join the queue.
            while let Ok(Some(value)) = POSTPONED.try_with(|queue| queue.borrow_mut().pop()) {
                drop(value);
            }
        }
        DROPPING.set(depth);
    }
}
