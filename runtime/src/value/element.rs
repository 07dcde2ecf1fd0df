//! An element of any name: typed when a schema knows it, raw otherwise.

use std::fmt;

use super::dynamic::{Dynamic, Refinement};
use crate::error::{Error, HIDDEN};
use crate::value::reflect::{self, Blank, XmlType};
use crate::value::table::{Field, Type};
use crate::value::{Attributes, RawElement, Text};
use crate::xml::QName;

/// A named value: a document, a fault's detail, or what a wildcard or `xs:anyType` holds. It is
/// typed when the schema knows its name or its `xsi:type`, and raw XML otherwise.
///
/// ```
/// use wsdl_runtime::{Element, Schema};
///
/// let xml = Element::new("{urn:example}count", 7_i64).to_xml()?;
/// let element = Schema::EMPTY.decode(xml.as_bytes())?;
/// assert_eq!(element.downcast_ref::<i64>(), Some(&7));
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Element {
    pub(crate) name: QName,
    pub(crate) content: Content,
    /// The type that its name implies. Any other is written with `xsi:type`.
    pub(crate) declared: Option<&'static Type>,
    pub(crate) declaration: Option<&'static Field>,
    /// Lenient reading let it into a wildcard of other namespaces, so writing lets it out.
    pub(crate) misplaced: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Content {
    Typed(Dynamic),
    Nil(Attributes),
    Raw(Box<RawElement>, Option<Error>),
}

impl Element {
    pub(crate) fn of(name: QName, content: Content) -> Self {
        Self { name, content, declared: None, declaration: None, misplaced: false }
    }

    /// An element that names its type with `xsi:type`. For a global element of a contract, which
    /// needs none, see [`Schema::element`](crate::Schema::element).
    pub fn new<T: XmlType>(name: impl Into<QName>, value: T) -> Self {
        Self::of(name.into(), Content::Typed(Dynamic::new(Box::new(value), T::describe())))
    }

    /// An element with only text and no `xsi:type`, as a wildcard often takes them.
    pub fn of_text(namespace: &str, local: &str, text: impl Into<Text>) -> Self {
        RawElement::new(QName::new(namespace, local)).with_text(text).into()
    }

    /// A value under its own name: that of the global element declared for its type or its nearest
    /// ancestor, or else that of the type. In an `xs:anyType` field, the field's name replaces it.
    pub fn from_value<T: XmlType>(value: T) -> Self {
        Self::named_after_type(Dynamic::new(Box::new(value), T::describe()))
    }

    pub(crate) fn named_after_type(value: Dynamic) -> Self {
        let owner = value.ty.lineage().find_map(|ty| Some((ty.element_name()?, ty)));
        let declared = owner.as_ref().map(|(_, ty)| *ty);
        let name = owner.map(|(name, _)| name).or_else(|| value.type_name());
        let name = name.unwrap_or(QName::from_static("", value.ty.rust_name()));
        Self { declared, ..Self::of(name, Content::Typed(value)) }
    }

    pub(crate) fn renamed(mut self, name: QName) -> Self {
        if let Content::Raw(raw, _) = &mut self.content {
            raw.name = name.clone();
        }
        Self::of(name, self.content)
    }

    pub(crate) fn is_secret(&self) -> bool {
        self.declaration.is_some_and(|field| field.is_secret)
    }

    /// Its name.
    pub fn name(&self) -> &QName {
        &self.name
    }

    /// The name of its type, known here or not. `None` for an anonymous type or plain XML.
    pub fn type_name(&self) -> Option<QName> {
        match &self.content {
            Content::Typed(value) => value.type_name(),
            Content::Nil(_) => self.declared?.qname(),
            Content::Raw(raw, _) => raw.type_name(),
        }
    }

    /// `false` when it is kept as raw XML.
    pub fn is_typed(&self) -> bool {
        self.as_raw().is_none()
    }

    /// Whether it has `xsi:nil`, be it typed or raw.
    pub fn is_nil(&self) -> bool {
        matches!(self.content, Content::Nil(_)) || self.as_raw().is_some_and(RawElement::is_nil)
    }

    pub(crate) fn dynamic(&self) -> Option<&Dynamic> {
        match &self.content {
            Content::Typed(value) => Some(value),
            _ => None,
        }
    }

    /// The value as a `T`, if it is one or descends from one.
    pub fn downcast_ref<T: 'static>(&self) -> Option<&T> {
        reflect::ancestor(&*self.dynamic()?.value)
    }

    /// The value as a `T` to change, if it is one or descends from one.
    pub fn downcast_mut<T: 'static>(&mut self) -> Option<&mut T> {
        match &mut self.content {
            Content::Typed(inner) => reflect::ancestor_mut(&mut *inner.value),
            _ => None,
        }
    }

    /// Takes the value as a `T`, or gives the element back. Of a descendant of `T`, the fields that it adds are dropped,
    /// unless `T` is a [`Poly`](crate::Poly).
    #[allow(clippy::result_large_err)]
    pub fn downcast<T: XmlType + Blank>(mut self) -> Result<T, Self> {
        let Content::Typed(value) = &mut self.content else { return Err(self) };
        let mut boxed = T::blank();
        match reflect::dynamic_mut(&mut boxed) {
            Some(inner) if value.ty.extends(T::describe()) => std::mem::swap(inner, value),
            _ => return value.take().ok_or(self),
        }
        Ok(boxed)
    }

    /// What the value carries beyond its declared type when its `xsi:type` is not known here.
    pub fn unknown_refinement(&self) -> Option<&Refinement> {
        self.dynamic()?.unknown_refinement()
    }

    /// The XML, if it is kept raw.
    pub fn as_raw(&self) -> Option<&RawElement> {
        match &self.content {
            Content::Raw(raw, _) => Some(raw),
            _ => None,
        }
    }

    /// Why an element that the schema knows is kept raw.
    pub fn error(&self) -> Option<&Error> {
        match &self.content {
            Content::Raw(_, error) => error.as_ref(),
            _ => None,
        }
    }
}

impl From<RawElement> for Element {
    fn from(raw: RawElement) -> Self {
        Self::of(raw.name.clone(), Content::Raw(Box::new(raw), None))
    }
}

impl<T: XmlType> From<T> for Element {
    /// See [`Element::from_value`].
    fn from(value: T) -> Self {
        Self::from_value(value)
    }
}

impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.content == other.content
    }
}

impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_tuple("Element");
        match &self.content {
            Content::Typed(_) if self.is_secret() => out.field(&self.name).field(&format_args!("{HIDDEN}")),
            Content::Typed(value) => out.field(&self.name).field(value),
            Content::Nil(attributes) => out.field(&self.name).field(&format_args!("nil {attributes:?}")),
            Content::Raw(raw, None) => out.field(raw),
            Content::Raw(raw, Some(error)) => out.field(raw).field(error),
        };
        out.finish()
    }
}
