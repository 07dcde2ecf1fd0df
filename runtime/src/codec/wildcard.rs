//! Finds the elements that a wildcard has taken.

use std::borrow::Cow;

use crate::value::Element;

/// Look-ups in a wildcard field, a fault's details, or any other list of elements. A name is `{namespace}local`, or
/// `local` for any namespace.
///
/// ```
/// use wsdl_runtime::{Element, Wildcard};
///
/// let any = vec![Element::of_text("urn:example", "Name", "Acme")];
/// assert_eq!(any.child_text("Name").as_deref(), Some("Acme"));
/// assert!(any.child("{urn:other}Name").is_none());
/// ```
pub trait Wildcard: AsRef<[Element]> {
    /// Every element of this name.
    fn children_named<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Element> {
        self.as_ref().iter().filter(move |element| element.name().is_called(name))
    }

    /// The first element of this name.
    fn child(&self, name: &str) -> Option<&Element> {
        self.children_named(name).next()
    }

    /// The text of that element. `None` if there is none, or if it is nil.
    fn child_text(&self, name: &str) -> Option<Cow<'_, str>> {
        self.child(name).filter(|element| !element.is_nil()).map(Element::text)
    }
}

impl Wildcard for [Element] {}
