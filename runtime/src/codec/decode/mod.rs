//! Fills values from a parsed document.

mod absent;
mod attributes;
mod binary;
mod children;
mod encoded;
mod malformed;
mod references;
mod secrets;
mod shape;
mod simple;
mod strict;
mod subtypes;
mod verdict;

use std::cell::OnceCell;
use std::collections::HashMap;

pub(crate) use simple::{literal, read_leniently, set_fixed_fields};

use super::{DeviationKind, Received, Record};
use crate::error::{Error, ErrorKind, Result};
use crate::value::reflect::{Blank, Shape, Value, cast_mut};
use crate::value::scalar::{Primitive, boolean, mismatch, says_nil};
use crate::value::table::{Constraint, Kind, Layout, Slot, Type};
use crate::value::{Content, Dynamic, Element, Refinement, Schema, Secrets, stack};
use crate::xml::{Attribute, DecodeOptions, Node, NodeId, QName, XSI, drafts, trim};
#[cfg(feature = "server")]
pub(crate) use references::is_no_root;
use references::{References, may_refer};
use subtypes::Choice;

pub(crate) struct Decoder<'a> {
    schema: &'a Schema,
    strict: bool,
    lossless: bool,
    is_encoded: bool,
    depth: usize,
    /// The children and the occurrence counts of all open elements, so that none allocates its own.
    children: Vec<NodeId>,
    counts: Vec<u32>,
    /// A header block, and the namespace of the envelope's attributes on it.
    header: Option<(NodeId, &'static str)>,
    /// How many of the open elements stay raw if they turn out to be malformed.
    attempts: usize,
    /// The malformed elements inside those, which are not yet copied.
    failures: malformed::Failures,
    /// The number of the element that has each `xs:ID`, in strict reading.
    ids: HashMap<String, usize>,
    references: References,
    /// The item of an encoded array that is about to be read.
    item: Option<(NodeId, Option<encoded::ItemType>)>,
    /// An element whose text is in the first of these codings, where its type has the second.
    recoding: Option<(NodeId, Primitive, Primitive)>,
    /// Whether the element that is about to be read came under another name than the contract's.
    is_misnamed: bool,
    secrets: OnceCell<Secrets>,
    is_reading_secret: bool,
    output: Option<verdict::Output>,
    /// Whether any text, attribute or raw XML has gone into the output.
    has_read_data: bool,
    /// `None` if the XML is read apart from its transport, which alone knows them.
    pub attachments: Option<&'a Received>,
    pub is_in_fault: bool,
    /// Whether a server is reading.
    pub is_in_request: bool,
    pub record: Record,
}

/// What `xsi:type` and `xsi:nil` say about an element.
#[derive(Clone, Copy, Default)]
struct Instance<'d> {
    type_name: Option<TypeName<'d>>,
    is_nil: bool,
}

/// The name of a type, with the element whose prefixes it is written in.
#[derive(Clone, Copy)]
struct TypeName<'d> {
    written: &'d str,
    scope: Node<'d>,
}

impl<'d> TypeName<'d> {
    /// The `xsi:type` of an element.
    fn on(node: Node<'d>) -> Option<Self> {
        let attribute = node.type_attribute()?;
        Some(Self { written: attribute.value(), scope: node })
    }

    fn resolve(self) -> Option<(&'d str, &'d str)> {
        self.scope.resolve(self.written).map(|(namespace, local)| drafts::current_type(namespace, local))
    }
}

#[cold]
fn unexpected(node: Node<'_>, message: impl Into<String>) -> Error {
    node.locate(Error::new(ErrorKind::Unexpected, message))
}

impl<'a> Decoder<'a> {
    pub fn new(schema: &'a Schema, options: &DecodeOptions) -> Self {
        Self {
            schema,
            strict: options.strict,
            lossless: options.lossless,
            is_encoded: false,
            depth: 0,
            children: Vec::new(),
            counts: Vec::new(),
            header: None,
            attempts: 0,
            failures: malformed::Failures::default(),
            ids: HashMap::new(),
            references: References::default(),
            item: None,
            recoding: None,
            is_misnamed: false,
            secrets: OnceCell::new(),
            is_reading_secret: false,
            output: None,
            has_read_data: false,
            attachments: None,
            is_in_fault: false,
            is_in_request: false,
            record: Record::default(),
        }
    }

    pub fn is_strict(&self) -> bool {
        self.strict
    }

    /// Whether the schema has a global element with the name of `node`.
    pub fn knows(&self, node: Node<'_>) -> bool {
        self.schema.find_element(node.namespace(), node.local()).is_some()
    }

    /// A document element or a child of a SOAP body, which strict reading must know.
    pub fn root(&mut self, node: Node<'_>) -> Result<Element> {
        let element = self.global(node)?;
        if self.strict && !element.is_typed() {
            return Err(unexpected(node, format!("the element {} is not in the schema", element.name())));
        }
        Ok(element)
    }

    /// The children of a SOAP body, without those that an earlier one holds by reference.
    pub fn roots(&mut self, body: Node<'_>) -> Result<Vec<Element>> {
        let mut roots = Vec::new();
        for child in body.children() {
            if !self.has_reached(child) {
                roots.push(self.root(child)?);
            }
        }
        Ok(roots)
    }

    /// An element that is looked up by name, or else by `xsi:type`.
    pub fn global(&mut self, node: Node<'_>) -> Result<Element> {
        let mut element = Element::blank();
        self.fill_element(node, self.schema.find_element(node.namespace(), node.local()), &mut element)?;
        Ok(element)
    }

    /// Says that the attributes of `node` in the namespace `envelope` are for SOAP, and not for the element's type.
    pub fn expect_header(&mut self, node: Node<'_>, envelope: &'static str) {
        self.header = Some((node.id(), envelope));
    }

    #[inline]
    fn instance<'d>(&mut self, node: Node<'d>, declared: Option<&Type>) -> Result<Instance<'d>> {
        let mut instance = Instance::default();
        for attribute in node.attributes().filter(|attribute| attribute.is_instance()) {
            match attribute.local() {
                "type" => instance.type_name = Some(TypeName { written: attribute.value(), scope: node }),
                _ if attribute.is_nil_flag() => instance.is_nil = self.nil_flag(node, attribute)?,
                _ => {}
            }
        }
        if self.is_encoded && instance.type_name.is_none() {
            instance.type_name = self.implied_type(node, declared);
        }
        Ok(instance)
    }

    #[inline(never)]
    fn nil_flag(&mut self, node: Node<'_>, attribute: Attribute<'_>) -> Result<bool> {
        let value = trim(attribute.value());
        match boolean(value) {
            Err(_) if !self.strict && boolean(&value.to_ascii_lowercase()).is_ok() => {
                self.record.attribute(DeviationKind::Respelled, node, attribute);
                Ok(says_nil(value))
            }
            outcome => outcome.map_err(|error| node.locate(error.within("@nil"))),
        }
    }

    /// Works in place, since every level of nesting would otherwise keep copies on the stack.
    fn fill_element(&mut self, node: Node<'_>, slot: Option<&Slot>, element: &mut Element) -> Result<()> {
        let shared = if may_refer(node) { self.follow(node, slot.map(|slot| slot.ty))? } else { None };
        let Some(shared) = shared else { return self.fill_from(node, slot, element) };
        let outcome = self.disguised(node, false, &mut |decoder| decoder.fill_from(shared, slot, element));
        self.references.leave();
        name_after(node, element);
        outcome
    }

    #[inline(always)]
    fn fill_from(&mut self, node: Node<'_>, slot: Option<&Slot>, element: &mut Element) -> Result<()> {
        self.prepare(node, slot, element)?;
        let Content::Typed(boxed) = &mut element.content else { return Ok(()) };
        self.value(node, boxed.ty, slot, &mut *boxed.value, boxed.refinement.as_deref_mut())
    }

    /// Makes `element` raw, nil, or a blank value of its type.
    #[inline(never)]
    fn prepare(&mut self, node: Node<'_>, slot: Option<&Slot>, element: &mut Element) -> Result<()> {
        let mut instance = self.instance(node, slot.map(|slot| slot.ty))?;
        let typed = |(ty, refinement): Choice| Content::Typed(Dynamic { ty, value: ty.make(), refinement });
        let Some(slot) = slot else {
            let named = instance.type_name.filter(|_| !instance.is_nil).and_then(TypeName::resolve);
            *element = match named.and_then(|(namespace, local)| self.schema.find_type(namespace, local, &|_| true)) {
                Some(ty) => Element::of(node.name(), typed((ty, self.allow_abstract(node, ty)?))),
                None => match self.pruned_type_of(node, instance) {
                    Some(pruned) => Element::of(node.name(), typed(self.as_ancestor(node, pruned))),
                    None => self.raw(node, None),
                },
            };
            return Ok(());
        };
        self.take_coding(node, slot.ty, &mut instance);
        if self.strict {
            self.check_use(node, slot, instance)?;
        }
        element.content = if instance.is_nil {
            self.check_nil(node, slot.field.nillable)?;
            Content::Nil(self.nil_attributes(node))
        } else {
            match self.choose(node, slot.ty, instance, Type::derives_from)? {
                (ty, Some(refinement)) if slot.ty.is_open() && (ty.is_open() || !refinement.is_named()) => {
                    self.raw(node, None).content
                }
                choice => typed(choice),
            }
        };
        element.name = QName::from_static(slot.namespace, slot.local);
        (element.declared, element.declaration) = (Some(slot.ty), Some(slot.field));
        Ok(())
    }

    /// One occurrence of an element field.
    pub fn element(&mut self, node: Node<'_>, slot: &Slot, target: &mut dyn Value) -> Result<()> {
        if slot.ty.is_open() {
            return self.fill_element(node, Some(slot), cast_mut(target).ok_or_else(mismatch)?);
        }
        let shared = if may_refer(node) { self.follow(node, Some(slot.ty))? } else { None };
        let Some(shared) = shared else { return self.typed_element(node, slot, target) };
        let outcome = self.disguised(node, false, &mut |decoder| {
            decoder.check_not_failure(node, shared, slot.ty)?;
            decoder.typed_element(shared, slot, target)
        });
        self.references.leave();
        outcome
    }

    /// The same for an element that was matched by its local name. Its children are likely in the wrong namespace too.
    pub fn misnamed_element(&mut self, node: Node<'_>, slot: &Slot, target: &mut dyn Value) -> Result<()> {
        self.is_misnamed = true;
        let outcome = self.element(node, slot, target);
        self.is_misnamed = false;
        outcome
    }

    #[inline]
    fn typed_element(&mut self, node: Node<'_>, slot: &Slot, target: &mut dyn Value) -> Result<()> {
        match self.settle_type(node, slot, target)? {
            Some((ty, value, refinement)) => self.value(node, ty, Some(slot), value, refinement),
            None => Ok(()),
        }
    }

    fn check_nil(&mut self, node: Node<'_>, is_allowed: bool) -> Result<()> {
        if self.strict && !is_allowed {
            return Err(not_nillable(node));
        } else if self.strict && (node.has_children() || !node.text().is_empty()) {
            return Err(unexpected(node, "a nil element must be empty"));
        }
        node.children().for_each(|child| self.record.skip(child));
        if node.has_text() { self.stray_text(node, None) } else { Ok(()) }
    }

    #[inline(never)]
    fn nil(&mut self, node: Node<'_>, slot: &Slot, target: &mut dyn Value) -> Result<()> {
        if !slot.field.nillable {
            // Peers send null for a list that has no items.
            if matches!(slot.ty.kind, Kind::Array(_)) && !self.strict {
                self.record.element(DeviationKind::DroppedNil, node);
                return Ok(());
            }
            return Err(not_nillable(node));
        }
        self.check_nil(node, true)?;
        let attributes = self.nil_attributes(node);
        let has_own = attributes.iter().any(|(name, _)| name.namespace() != XSI);
        if !matches!(target.reflect(), Shape::Nillable) {
            self.note_skipped_attributes(node);
        } else if has_own || (slot.ty.head.is_abstract && !attributes.is_empty()) {
            *target.reflect_part_mut(1).and_then(cast_mut).ok_or_else(mismatch)? = attributes;
        }
        Ok(())
    }

    /// The attributes and content of an element whose type is settled.
    fn value(
        &mut self,
        node: Node<'_>,
        ty: &'static Type,
        slot: Option<&Slot>,
        target: &mut dyn Value,
        refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        if may_refer(node)
            && let Some(href) = self.outside_href(node, ty)
        {
            return self.by_href(node, href, ty, target);
        } else if let Some(url) = self.included_url(node) {
            return self.attached(node, url, ty, target);
        }
        let mut refinement = refinement.filter(|refinement| refinement.is_named());
        if ty.is_simple() {
            self.undeclared_attributes(node, refinement)?;
            return self.simple_content(node, ty, slot, None, target);
        }
        self.depth += 1;
        let marks = (self.children.len(), self.counts.len());
        let outcome = if self.depth.is_multiple_of(stack::LEVELS) {
            stack::on_new_stack(&mut || self.complex(node, ty, slot, target, refinement.as_deref_mut()))
        } else {
            self.complex(node, ty, slot, target, refinement)
        };
        self.children.truncate(marks.0);
        self.counts.truncate(marks.1);
        self.depth -= 1;
        outcome
    }

    fn complex(
        &mut self,
        node: Node<'_>,
        ty: &'static Type,
        slot: Option<&Slot>,
        target: &mut dyn Value,
        mut refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        if let Kind::Array(item) = ty.kind {
            return self.array(node, ty, item.get(), target);
        }
        let layout = ty.layout();
        let outcome = self.attributes_and_text(node, layout, slot, target, refinement.as_deref_mut());
        self.go_on_after(outcome, super::problems::Subject::Other)?;
        if layout.value.is_none() {
            self.children(node, layout, target, refinement)?;
        }
        if self.strict { strict::check_child_count(node, ty) } else { Ok(()) }
    }

    #[inline]
    fn attributes_and_text(
        &mut self,
        node: Node<'_>,
        layout: &Layout,
        slot: Option<&Slot>,
        target: &mut dyn Value,
        mut refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        if node.has_attributes() || !layout.attributes.is_empty() {
            self.check_not_array(node, layout)?;
            self.attributes(node, layout, target, refinement.as_deref_mut())?;
        }
        match (&layout.value, &layout.text) {
            (Some(value), _) => {
                self.simple_content(node, value.ty, slot, value.narrowed, value.of_mut(target).ok_or_else(mismatch)?)
            }
            (None, Some(text)) => {
                self.mixed_text(node, text, slot.map_or(Constraint::None, |slot| slot.constraint), target)
            }
            (None, None) if node.has_text() => self.text_in_struct(node, layout, refinement),
            (None, None) => Ok(()),
        }
    }

    fn raw(&mut self, node: Node<'_>, error: Option<Error>) -> Element {
        Element::of(
            node.name(),
            Content::Raw(
                Box::new(self.copy(node)),
                error.map(|error| self.secrets().screen(error).hiding(self.is_reading_secret)),
            ),
        )
    }
}

fn not_nillable(node: Node<'_>) -> Error {
    node.locate(Error::new(ErrorKind::Missing, format!("the element `{}` is nil, but needs a value", node.local())))
}

/// A shared value goes by the name of the element that refers to it.
#[inline(never)]
fn name_after(node: Node<'_>, element: &mut Element) {
    if element.declaration.is_none() {
        element.name = node.name();
    }
    if let Content::Raw(raw, _) = &mut element.content {
        raw.name = node.name();
    }
}
