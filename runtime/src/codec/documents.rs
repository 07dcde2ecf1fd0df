//! The public methods that read and write whole documents.

use std::borrow::Cow;

use super::{Decoder, Deviation, Encoder};
use crate::error::{Error, ErrorKind, Result};
use crate::value::reflect::{Blank, XmlType, cast};
use crate::value::{AnyType, Element, RawElement, Schema};
use crate::xml::{DecodeOptions, Doctype, Document, Limits, indented};

/// The root of a document, and what was forgiven in it.
pub fn decode_document(schema: &Schema, bytes: &[u8], options: &DecodeOptions) -> Result<(Element, Vec<Deviation>)> {
    let read = || {
        let (document, mut decoder) = (Document::read(bytes, options)?, Decoder::new(schema, options));
        let root = decoder.root(document.root())?;
        decoder.conclude(&document).map(|forgiven| (root, forgiven.0))
    };
    read().map_err(|error| schema.secrets().screen(error))
}

impl Schema {
    /// Reads a document leniently. Its root may be any global element; another is kept raw.
    pub fn decode(&self, bytes: &[u8]) -> Result<Element> {
        self.decode_with(bytes, &DecodeOptions::new())
    }

    /// Reads a document. Strict reading refuses a root that the schema does not know.
    pub fn decode_with(&self, bytes: &[u8], options: &DecodeOptions) -> Result<Element> {
        decode_document(self, bytes, options).map(|(root, _)| root)
    }

    /// Reads a document whose root must be a `T`. For a root that may have a descendant's type, ask for a `Poly<T>`.
    pub fn decode_as<T: XmlType + Blank>(&self, bytes: &[u8]) -> Result<T> {
        self.decode_as_with(bytes, &DecodeOptions::new())
    }

    /// Decodes a document as [`decode_as`](Self::decode_as) does, with options.
    pub fn decode_as_with<T: XmlType + Blank>(&self, bytes: &[u8], options: &DecodeOptions) -> Result<T> {
        let (root, wanted) = (self.decode_with(bytes, options)?, T::describe().rust_name());
        let wrong = |root: &Element, advice: &str| {
            let found =
                root.dynamic().map_or("is not in the schema".into(), |it| format!("is a {}", it.ty.rust_name()));
            let found = if root.is_nil() { "is nil".into() } else { found };
            Error::new(
                ErrorKind::Unexpected,
                format!("expected a {wanted}, but the root {} {found}{advice}", root.name()),
            )
        };
        // Taking the base out of a descendant would drop its other fields in silence.
        if root.downcast_ref::<T>().is_some() && root.dynamic().is_some_and(|it| cast::<T>(&*it.value).is_none()) {
            return Err(wrong(&root, &format!("; read it as a Poly<{wanted}>")));
        }
        root.downcast().map_err(|root| wrong(&root, ""))
    }
}

impl Element {
    /// The element as plain XML, whether it is typed or not.
    pub fn to_raw(&self) -> Result<Cow<'_, RawElement>> {
        match self.as_raw() {
            Some(raw) => Ok(Cow::Borrowed(raw)),
            None => Ok(Cow::Owned(RawElement::of(self.to_document()?.root()))),
        }
    }

    pub(crate) fn to_document(&self) -> Result<Document<'static>> {
        let unlimited = Limits::new().max_size(usize::MAX).max_depth(usize::MAX).max_nodes(usize::MAX);
        let unlimited = unlimited.max_name_length(usize::MAX);
        let xml = Encoder::document(&mut |encoder| encoder.unchecked().any_element(self))?;
        Document::parse(xml.into(), unlimited, Doctype::Refuse)
    }

    /// Its own text, without that of its children. Empty if it has none.
    pub fn text(&self) -> Cow<'_, str> {
        if let Some(raw) = self.as_raw() {
            raw.text()
        } else if let Some(text) = self.downcast_ref::<String>() {
            text.into()
        } else if let Some(any) = self.downcast_ref::<AnyType>() {
            any.text.joined()
        } else {
            self.to_raw().map(|raw| raw.text().into_owned()).unwrap_or_default().into()
        }
    }

    /// Writes it as a document, without an XML declaration.
    pub fn to_xml(&self) -> Result<String> {
        Encoder::document(&mut |encoder| encoder.any_element(self))
    }

    /// The same, for people to read. White space is added only inside elements that have no text.
    pub fn to_xml_indented(&self) -> Result<String> {
        self.to_xml().map(|xml| indented(&xml))
    }
}

impl RawElement {
    /// Writes it as a document.
    pub fn to_xml(&self) -> Result<String> {
        Encoder::document(&mut |encoder| encoder.raw(self))
    }

    /// The same, for people to read. White space is added only inside elements that have no text.
    pub fn to_xml_indented(&self) -> Result<String> {
        self.to_xml().map(|xml| indented(&xml))
    }
}
