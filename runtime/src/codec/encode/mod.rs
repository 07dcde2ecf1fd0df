//! Writes values as XML that is valid for their types, or fails.

mod encoded;
mod fields;
mod simple;
mod untyped;
mod xop;

pub(crate) use simple::text_of;

use super::{Encoding, PartWriter};
use crate::error::{Error, ErrorKind, Result};
use crate::value::reflect::{self, Shape, Value, cast};
use crate::value::scalar::mismatch;
use crate::value::table::{Constraint, Holder, Kind, Slot, Type, xs};
use crate::value::{Attributes, Content, Dynamic, Element, Refinement, stack};
use crate::xml::{QName, Tag, Writer, XSI};

pub(crate) struct Encoder<'w> {
    pub writer: &'w mut Writer,
    /// Whether to refuse what the schema forbids.
    checked: bool,
    /// Whether to refuse what lenient reading takes: broken facets and fixed values, and lists of the wrong length.
    checks_facets: bool,
    /// `None` for a literal message.
    pub encoding: Option<Encoding>,
    /// Whether every value of a named type gets `xsi:type`, in a literal message too.
    pub has_explicit_types: bool,
    /// Where binary values go, in MTOM.
    pub parts: Option<PartWriter>,
    depth: usize,
    scratch: String,
    /// Attributes for the next start tag, which replace its own of the same name.
    imposed: Vec<(QName, String)>,
    replaced: Vec<(QName, String)>,
}

/// What an element's declaration says beyond its type.
#[derive(Clone, Copy)]
struct Declaration {
    ty: Option<&'static Type>,
    constraint: Constraint,
    narrowed: Option<&'static Type>,
    /// A constructor leaves a required field with a fixed value blank.
    may_be_blank: bool,
    spelling: Option<&'static str>,
}

impl From<&Slot> for Declaration {
    fn from(slot: &Slot) -> Self {
        Self {
            ty: Some(slot.ty),
            constraint: slot.constraint,
            narrowed: slot.narrowed,
            may_be_blank: slot.field.holder == Holder::Plain,
            spelling: slot.field.spelling,
        }
    }
}

impl Encoder<'_> {
    pub fn document(write: &mut dyn FnMut(&mut Encoder<'_>) -> Result<()>) -> Result<String> {
        Writer::document(&mut |writer| {
            write(&mut Encoder {
                writer,
                checked: true,
                checks_facets: true,
                encoding: None,
                has_explicit_types: false,
                parts: None,
                depth: 0,
                scratch: String::new(),
                imposed: Vec::new(),
                replaced: Vec::new(),
            })
        })
    }

    /// Lets invalid values through, for XML that never leaves the process.
    pub fn unchecked(&mut self) -> &mut Self {
        (self.checked, self.checks_facets) = (false, false);
        self
    }

    pub fn set_facet_checks(&mut self, is_on: bool) {
        self.checks_facets = is_on;
    }

    /// Gives the next element an attribute.
    pub fn impose(&mut self, name: QName, value: &str) {
        self.imposed.push((name, value.to_owned()));
    }

    #[inline]
    fn started(&mut self) -> Result<()> {
        if self.imposed.is_empty() && self.replaced.is_empty() {
            return Ok(());
        }
        self.replaced = std::mem::take(&mut self.imposed);
        self.replaced.iter().try_for_each(|(name, value)| self.writer.attribute_named(name, value, &Default::default()))
    }

    #[inline]
    fn is_replaced(&self, namespace: &str, local: &str) -> bool {
        self.replaced.iter().any(|(name, _)| name.is(namespace, local))
    }

    /// An element under its own name.
    pub fn any_element(&mut self, element: &Element) -> Result<()> {
        if let Content::Raw(raw, _) = &element.content {
            return self.raw(raw);
        }
        let constraint = element.declaration.map_or(Constraint::None, |field| field.constraint);
        let tag = self.writer.start_named(&element.name)?;
        let outcome = self.element_content(
            tag,
            element,
            Declaration {
                ty: element.declared,
                constraint,
                narrowed: None,
                may_be_blank: false,
                spelling: element.declaration.and_then(|field| field.spelling),
            },
        );
        self.writer.end(tag);
        outcome.map_err(|error| error.within(element.name.local()).hiding(element.is_secret()))
    }

    fn element_content(&mut self, tag: Tag, element: &Element, declaration: Declaration) -> Result<()> {
        self.started()?;
        match &element.content {
            Content::Typed(value) => self.dynamic(tag, value, declaration),
            Content::Nil(attributes) => self.nil(Some(attributes)),
            Content::Raw(..) => Err(mismatch()),
        }
    }

    /// One occurrence of an element field.
    #[inline]
    pub fn element(&mut self, slot: &Slot, value: &dyn Value) -> Result<()> {
        if slot.ty.is_open() {
            return self.open_element(slot, cast(value).ok_or_else(mismatch)?);
        }
        let tag = self.writer.start(slot.namespace, slot.local);
        let outcome = self.field_content(tag, slot, value);
        self.writer.end(tag);
        outcome.map_err(|error| error.within(slot.local).hiding(slot.field.is_secret))
    }

    /// An `xs:anyType` field, whose name replaces the element's.
    #[inline(never)]
    fn open_element(&mut self, slot: &Slot, element: &Element) -> Result<()> {
        if let Content::Raw(raw, _) = &element.content {
            return self.raw_as(&QName::from_static(slot.namespace, slot.local), raw);
        }
        let tag = self.writer.start(slot.namespace, slot.local);
        let outcome = self.element_content(tag, element, slot.into());
        self.writer.end(tag);
        outcome.map_err(|error| error.within(slot.local).hiding(slot.field.is_secret))
    }

    #[inline]
    fn field_content(&mut self, tag: Tag, slot: &Slot, mut value: &dyn Value) -> Result<()> {
        self.started()?;
        if slot.field.nillable {
            match value.reflect_part(0) {
                Some(present) => value = present,
                None => return self.nil_field(slot, value),
            }
        }
        if let Some(encoding) = self.encoding
            && reflect::dynamic(value).is_none()
        {
            self.encoded_type(encoding, slot.ty);
        } else if self.has_explicit_types && reflect::dynamic(value).is_none() {
            self.explicit_type(slot.narrowed.unwrap_or(slot.ty));
        }
        if slot.ty.is_simple() {
            return self.simple_content(slot.ty, slot.into(), value);
        }
        match reflect::dynamic(value) {
            Some(boxed) if boxed.ty.head.local.is_empty() && slot.local == "FaultCause" => {
                self.anonymous_cause(tag, slot, boxed)
            }
            Some(boxed) => self.dynamic(tag, boxed, slot.into()),
            None => self.complex(tag, slot.ty, slot.into(), value, None),
        }
    }

    /// The 2004 generations of WS-BaseFaults name a cause by `xsi:type`, which a type without a name cannot have.
    #[inline(never)]
    fn anonymous_cause(&mut self, tag: Tag, slot: &Slot, cause: &Dynamic) -> Result<()> {
        let fault = cause.ty.head.as_base_fault.and_then(|cast| cast(&*cause.value));
        let stand_in = fault.and_then(|fault| fault.as_named_ancestor());
        self.dynamic(tag, stand_in.as_ref().unwrap_or(cause), slot.into())
    }

    #[inline(never)]
    pub(super) fn nil_field(&mut self, slot: &Slot, value: &dyn Value) -> Result<()> {
        let attributes =
            value.reflect_part(1).filter(|_| matches!(value.reflect(), Shape::Nillable)).and_then(cast::<Attributes>);
        let required = slot.ty.layout().attributes.iter().filter(|attribute| attribute.min > 0 && self.checked);
        for attribute in required {
            if attributes.and_then(|given| given.find(attribute.namespace, attribute.local)).is_none() {
                return Err(Error::new(
                    ErrorKind::Missing,
                    format!("{} is needed even when nil; use `NilWith`", attribute.label()),
                ));
            }
        }
        self.nil(attributes)
    }

    fn nil(&mut self, attributes: Option<&Attributes>) -> Result<()> {
        self.writer.attribute(XSI, "nil", "true")?;
        attributes.map_or(Ok(()), |attributes| self.untyped_attributes(attributes, &|name| name.is(XSI, "nil")))
    }

    fn dynamic(&mut self, tag: Tag, boxed: &Dynamic, declaration: Declaration) -> Result<()> {
        let (ty, refinement) = (boxed.ty, boxed.refinement.as_deref());
        if let Some(encoding) = self.encoding.filter(|_| boxed.unknown_refinement().is_none()) {
            self.encoded_type(encoding, ty);
        } else if refinement.is_some() || !declaration.ty.unwrap_or_else(xs::any_type).is(ty) {
            self.type_attribute(boxed, declaration.ty)?;
        } else if self.has_explicit_types {
            self.explicit_type(declaration.narrowed.unwrap_or(ty));
        }
        if !ty.is_simple() {
            return self.complex(tag, ty, declaration, &*boxed.value, refinement);
        }
        if let Some(refinement) = refinement {
            self.untyped_attributes(&refinement.attributes, &|_| false)?;
        }
        self.simple_content(ty, declaration, &*boxed.value)
    }

    fn explicit_type(&mut self, ty: &'static Type) {
        if !ty.head.local.is_empty() {
            self.writer.type_attribute(ty.head.namespace, ty.head.local);
        }
    }

    fn type_attribute(&mut self, boxed: &Dynamic, declared: Option<&'static Type>) -> Result<()> {
        if let Some(refinement) = boxed.unknown_refinement() {
            return self.writer.unknown_type_attribute(&refinement.type_name);
        }
        // An anonymous type that adds nothing can pass for its base.
        for ty in boxed.ty.ancestry() {
            if declared.is_some_and(|declared| declared.is(ty)) {
                return Ok(());
            } else if !ty.head.local.is_empty() {
                self.writer.type_attribute(ty.head.namespace, ty.head.local);
                return Ok(());
            } else if !ty.fields.is_empty() {
                break;
            }
        }
        match declared {
            Some(declared) if self.checked && !declared.is_open() => {
                let (own, base) = (boxed.ty.rust_name(), declared.label());
                Err(Error::value(format!("{own} has no name for xsi:type, so it cannot stand in for {base}")))
            }
            _ => Ok(()),
        }
    }

    fn complex(
        &mut self,
        tag: Tag,
        ty: &'static Type,
        declaration: Declaration,
        value: &dyn Value,
        refinement: Option<&Refinement>,
    ) -> Result<()> {
        if ty.head.is_abstract && refinement.is_none() && self.checked {
            return Err(is_abstract(ty));
        }
        self.depth += 1;
        let outcome = if matches!(ty.kind, Kind::Array(_)) {
            self.array(ty, value)
        } else if self.depth.is_multiple_of(stack::LEVELS) {
            stack::on_new_stack(&mut || self.fields(tag, ty.layout(), declaration, value, refinement))
        } else {
            self.fields(tag, ty.layout(), declaration, value, refinement)
        };
        self.depth -= 1;
        outcome
    }
}

#[cold]
fn is_abstract(ty: &Type) -> Error {
    Error::value(format!("{} is abstract; give a value of a type that derives from it", ty.label()))
}
