//! Finds header blocks by name.

use std::borrow::Cow;

use super::Header;
use crate::error::{Error, Result};
use crate::value::Element;

/// Look-ups in the header blocks of a request, a reply or a fault, as [`Wildcard`](crate::Wildcard) has them for
/// elements. A name is `{namespace}local`, or `local` for any namespace. Blocks for other SOAP nodes are passed over.
///
/// ```
/// use wsdl_runtime::{HeaderBlocks, server::Context, soap::Header};
///
/// let context = Context::default().with_header("<Key xmlns='urn:example'>42</Key>".parse::<Header>()?);
/// assert_eq!(context.headers().child_text("Key").as_deref(), Some("42"));
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
pub trait HeaderBlocks: AsRef<[Header]> {
    /// Every block of this name.
    fn children_named<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Header> {
        self.as_ref().iter().filter(move |block| block.name().is_called(name) && block.is_for_ultimate_receiver())
    }

    /// The first block of this name.
    fn child(&self, name: &str) -> Option<&Header> {
        self.children_named(name).next()
    }

    /// The text of that block. `None` if there is none, or if it is nil.
    fn child_text(&self, name: &str) -> Option<Cow<'_, str>> {
        self.child(name).filter(|block| !block.is_nil()).map(|block| block.text())
    }
}

impl HeaderBlocks for [Header] {}

impl std::str::FromStr for Header {
    type Err = Error;

    /// Parses one block, and keeps it raw.
    fn from_str(xml: &str) -> Result<Self> {
        Element::parse(xml).map(Self::new)
    }
}
