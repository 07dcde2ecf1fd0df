//! XML that no schema describes.

use std::borrow::Cow;
use std::fmt;

use crate::error::{HIDDEN, Result};
use crate::value::scalar::says_nil;
use crate::value::stack::{self, Level};
use crate::value::{Attributes, Text};
use crate::xml::{DecodeOptions, Document, Node, QName, XSD, XSI, drafts};

pub(crate) const DIFFGRAM: &str = "urn:schemas-microsoft-com:xml-diffgram-v1";

/// An element as plain XML. It keeps the namespace bindings that were in scope, since its text may
/// hold QNames. Comments and processing instructions are not kept.
///
/// As the detail or cause of a fault it is an error too, which displays its name and its description or text.
///
/// ```
/// use wsdl_runtime::RawElement;
///
/// let raw = RawElement::new("{urn:trace}Host").with_attribute("zone", "b").with_text("broker-2");
/// assert_eq!(RawElement::parse(&raw.to_xml()?)?, raw);
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
pub struct RawElement {
    pub(crate) name: QName,
    pub(crate) attributes: Attributes,
    pub(crate) text: Text,
    pub(crate) children: Vec<RawElement>,
    /// Whether it was received under the name of a secret field.
    pub(crate) is_secret: bool,
}

impl RawElement {
    /// An empty element.
    pub fn new(name: impl Into<QName>) -> Self {
        Self {
            name: name.into(),
            attributes: Attributes::default(),
            text: Text::default(),
            children: Vec::new(),
            is_secret: false,
        }
    }

    /// Parses a document.
    pub fn parse(xml: &str) -> Result<Self> {
        // The text is decoded already, whatever its declaration says.
        Ok(Self::of(Document::read(xml.as_bytes(), &DecodeOptions::new().charset("utf-8"))?.root()))
    }

    pub(crate) fn of(node: Node<'_>) -> Self {
        let mut children = Vec::new();
        for child in node.children() {
            children.push(stack::nested(|| Self::of(child)));
        }
        Self { name: node.name(), attributes: Attributes::of(node), text: Text::of(node), children, is_secret: false }
    }

    /// Sets an attribute.
    #[must_use]
    pub fn with_attribute(mut self, name: impl Into<QName>, value: impl Into<String>) -> Self {
        self.attributes.insert(name, value);
        self
    }

    /// Sets an attribute to a QName.
    #[must_use]
    pub fn with_qname_attribute(mut self, name: impl Into<QName>, value: &QName) -> Self {
        self.attributes.insert_qname(name, value);
        self
    }

    /// Replaces the text with a string, a `&QName` or a [`Text`].
    #[must_use]
    pub fn with_text(mut self, text: impl Into<Text>) -> Self {
        self.text = text.into();
        self
    }

    /// Appends a child.
    #[must_use]
    pub fn with_child(mut self, child: RawElement) -> Self {
        self.children.push(child);
        self
    }

    /// Its name.
    pub fn name(&self) -> &QName {
        &self.name
    }

    /// Its attributes.
    pub fn attributes(&self) -> &Attributes {
        &self.attributes
    }

    /// Its own text, without that of its children.
    pub fn text(&self) -> Cow<'_, str> {
        self.text.joined()
    }

    /// Its own text with positions and namespace bindings.
    pub fn mixed_text(&self) -> &Text {
        &self.text
    }

    /// Its text, read as a QName.
    pub fn qname(&self) -> Option<QName> {
        self.text.resolve(&self.text())
    }

    /// Whether it has `xsi:nil`, and so stands for no value. Its text is then empty.
    pub fn is_nil(&self) -> bool {
        self.attributes
            .iter()
            .any(|(name, value)| drafts::is_nil_flag(name.namespace(), name.local()) && says_nil(value))
    }

    /// Its child elements.
    pub fn children(&self) -> &[RawElement] {
        &self.children
    }

    /// The first child named `{namespace}local`, or `local` in any namespace.
    pub fn child(&self, name: &str) -> Option<&RawElement> {
        self.children.iter().find(|child| child.name.is_called(name))
    }

    /// Every child of that name.
    pub fn children_named<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a RawElement> {
        self.children.iter().filter(move |child| child.name.is_called(name))
    }

    /// The text of the first child of that name. `None` if there is none, or if it is nil.
    pub fn child_text(&self, name: &str) -> Option<Cow<'_, str>> {
        self.child(name).filter(|child| !child.is_nil()).map(Self::text)
    }

    /// The value of the attribute named `{namespace}local`, or `local` in any namespace.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let in_any = || self.attributes.iter().find(|(own, _)| own.is_called(name)).map(|(_, value)| value);
        self.attributes.get(name).or_else(in_any)
    }

    /// The rows of a .NET DataSet or diffgram, or of SharePoint's `rs:data`, that it is or that it holds. With none of
    /// those inside, it counts as the DataSet itself, and its children are the rows.
    ///
    /// ```
    /// let items: wsdl_runtime::RawElement = "<listitems xmlns:rs='urn:schemas-microsoft-com:rowset'>
    ///     <rs:data><row ows_Title='Tea'/></rs:data></listitems>".parse()?;
    /// assert_eq!(items.rows().filter_map(|row| row.attribute("ows_Title")).collect::<Vec<_>>(), ["Tea"]);
    /// # Ok::<(), wsdl_runtime::Error>(())
    /// ```
    pub fn rows(&self) -> impl Iterator<Item = &RawElement> {
        self.holder_of_rows().into_iter().flat_map(Self::children).filter(|row| row.name.namespace() != XSD)
    }

    fn holder_of_rows(&self) -> Option<&Self> {
        let mut pending = std::collections::VecDeque::from([self]);
        while let Some(element) = pending.pop_front() {
            if element.name.is(DIFFGRAM, "diffgram") {
                // Its other children are the earlier versions of changed rows, and their errors.
                return element.children.iter().find(|child| child.name.namespace() != DIFFGRAM);
            } else if element.name.is("urn:schemas-microsoft-com:rowset", "data") {
                return Some(element);
            }
            pending.extend(&element.children);
        }
        Some(self).filter(|_| self.name.namespace() != XSD)
    }

    pub(crate) fn type_name(&self) -> Option<QName> {
        self.attributes.prefixes.resolve(self.attributes.find(XSI, "type")?)
    }
}

impl std::str::FromStr for RawElement {
    type Err = crate::error::Error;

    fn from_str(xml: &str) -> Result<Self> {
        Self::parse(xml)
    }
}

impl Clone for RawElement {
    fn clone(&self) -> Self {
        let mut children = Vec::with_capacity(self.children.len());
        for child in &self.children {
            children.push(stack::nested(|| child.clone()));
        }
        Self {
            name: self.name.clone(),
            attributes: self.attributes.clone(),
            text: self.text.clone(),
            children,
            is_secret: self.is_secret,
        }
    }
}

impl PartialEq for RawElement {
    fn eq(&self, other: &Self) -> bool {
        let mut pairs = vec![(self, other)];
        while let Some((a, b)) = pairs.pop() {
            if a.name != b.name
                || a.attributes != b.attributes
                || a.text != b.text
                || a.children.len() != b.children.len()
            {
                return false;
            }
            pairs.extend(a.children.iter().zip(&b.children));
        }
        true
    }
}

impl Drop for RawElement {
    fn drop(&mut self) {
        while let Some(mut child) = self.children.pop() {
            self.children.append(&mut child.children);
        }
    }
}

impl fmt::Debug for RawElement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = Level::enter();
        let mut out = f.debug_struct("RawElement");
        out.field("name", &self.name);
        if self.is_secret {
            return out.field("text", &format_args!("{HIDDEN}")).finish();
        } else if level.depth() > crate::value::reflect::DEEPEST_SHOWN {
            return out.finish_non_exhaustive();
        }
        if !self.attributes.is_empty() {
            out.field("attributes", &self.attributes);
        }
        if !self.text.is_blank() {
            out.field("text", &self.text);
        }
        if !self.children.is_empty() {
            out.field("children", &self.children);
        }
        out.finish()
    }
}
