//! Finds the elements that a wildcard has taken, and what is inside them.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::value::{Element, RawElement};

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

    /// The rows of the DataSet or diffgram among them: see [`RawElement::rows`].
    fn rows(&self) -> impl Iterator<Item = Cow<'_, RawElement>> {
        self.as_ref().iter().flat_map(Element::rows)
    }
}

impl Wildcard for [Element] {}

/// These look into an element as plain XML, whether it is typed or raw. A name is `{namespace}local`, or `local` for
/// any namespace. A typed element is written as XML for each call, so prefer its fields.
impl Element {
    /// Parses a document, and keeps it raw. `Schema::decode` gives a typed element.
    pub fn parse(xml: &str) -> Result<Self> {
        RawElement::parse(xml).map(Self::from)
    }

    fn select<'a>(&'a self, select: impl Fn(&RawElement) -> Vec<&RawElement>) -> Vec<Cow<'a, RawElement>> {
        match self.to_raw() {
            Ok(Cow::Borrowed(raw)) => select(raw).into_iter().map(Cow::Borrowed).collect(),
            Ok(Cow::Owned(raw)) => select(&raw).into_iter().cloned().map(Cow::Owned).collect(),
            Err(_) => Vec::new(),
        }
    }

    /// Every child of this name.
    pub fn children_named<'a>(&'a self, name: &str) -> impl Iterator<Item = Cow<'a, RawElement>> + use<'a> {
        self.select(|raw| raw.children_named(name).collect()).into_iter()
    }

    /// The first child of this name.
    pub fn child(&self, name: &str) -> Option<Cow<'_, RawElement>> {
        self.select(|raw| raw.child(name).into_iter().collect()).pop()
    }

    /// The text of that child. `None` if there is none, or if it is nil.
    pub fn child_text(&self, name: &str) -> Option<Cow<'_, str>> {
        match self.to_raw().ok()? {
            Cow::Borrowed(raw) => raw.child_text(name),
            Cow::Owned(raw) => raw.child_text(name).map(|text| text.into_owned().into()),
        }
    }

    /// The value of the attribute of this name.
    pub fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        match self.to_raw().ok()? {
            Cow::Borrowed(raw) => raw.attribute(name).map(Cow::Borrowed),
            Cow::Owned(raw) => raw.attribute(name).map(|value| value.to_owned().into()),
        }
    }

    /// The rows of the DataSet or diffgram that it is or that it holds: see [`RawElement::rows`].
    pub fn rows(&self) -> impl Iterator<Item = Cow<'_, RawElement>> {
        self.select(|raw| raw.rows().collect()).into_iter()
    }
}

impl std::str::FromStr for Element {
    type Err = Error;

    fn from_str(xml: &str) -> Result<Self> {
        Self::parse(xml)
    }
}
