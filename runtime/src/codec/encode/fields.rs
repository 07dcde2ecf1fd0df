//! Writes the attributes and children of a struct.

use std::collections::BTreeSet;

use super::xop::media_type_of;
use super::{Declaration, Encoder};
use crate::error::{Error, ErrorKind, Result};
use crate::value::reflect::{Shape, Value, cast};
use crate::value::scalar::{Names, mismatch};
use crate::value::table::{Constraint, Fit, Holder, Layout, Role, Slot};
use crate::value::{Attributes, Element, Refinement, Text};
use crate::xml::{QName, Tag, XSI};

/// The runs of mixed text that are still to be written.
#[derive(Default)]
pub(crate) struct Interleaved<'a> {
    runs: &'a [(usize, String)],
    children: usize,
}

impl Encoder<'_> {
    pub(super) fn fields(
        &mut self,
        tag: Tag,
        layout: &Layout,
        declaration: Declaration,
        value: &dyn Value,
        refinement: Option<&Refinement>,
    ) -> Result<()> {
        for slot in &layout.attributes {
            self.attribute(slot, value).map_err(|error| error.hiding(slot.field.is_secret))?;
        }
        if layout.any_attribute.is_some() || refinement.is_some() {
            self.other_attributes(layout, value, refinement)?;
        }
        if let Some(slot) = &layout.value {
            return self
                .simple_value(layout, slot, declaration, value)
                .map_err(|error| error.hiding(slot.field.is_secret));
        }
        let mut text = Interleaved::default();
        if layout.text.is_some() || refinement.is_some() {
            text = self.begin_mixed(tag, layout, declaration, value, refinement)?;
        }
        for slot in &layout.particles {
            self.particle(slot, value, &mut text).map_err(|error| error.hiding(slot.field.is_secret))?;
        }
        for child in refinement.map_or(&[][..], |refinement| &refinement.children) {
            self.before_child(&mut text)?;
            self.raw(child)?;
        }
        self.finish_text(text)
    }

    #[inline]
    fn simple_value(
        &mut self,
        layout: &Layout,
        slot: &Slot,
        declaration: Declaration,
        owner: &dyn Value,
    ) -> Result<()> {
        let declaration = Declaration { narrowed: slot.narrowed, ..declaration };
        let content = slot.of(owner).ok_or_else(mismatch)?;
        if self.parts.is_some() {
            return self.optimised_content(slot.ty, declaration, content, media_type_of(layout, owner));
        }
        self.text_content(slot.ty, declaration, content)
    }

    #[inline(never)]
    fn other_attributes(&mut self, layout: &Layout, value: &dyn Value, refinement: Option<&Refinement>) -> Result<()> {
        let mut own = None;
        if let Some((slot, taken)) = &layout.any_attribute {
            let attributes: &Attributes = slot.of(value).and_then(cast).ok_or_else(mismatch)?;
            for (name, _) in attributes.iter() {
                let is_declared =
                    layout.attributes.iter().any(|slot| slot.has_name(name.namespace(), name.local()) && slot.max > 0);
                let is_taken = taken.iter().any(|taken| taken.contains(name.namespace()));
                if is_declared || name.is(XSI, "type") || name.is(XSI, "nil") || (self.checked && !is_taken) {
                    return Err(Error::new(
                        ErrorKind::Unexpected,
                        format!("the attribute wildcard does not take {name}"),
                    ));
                }
            }
            self.untyped_attributes(attributes, &|_| false)?;
            own = Some(attributes);
        }
        let Some(refinement) = refinement else { return Ok(()) };
        let written: BTreeSet<&QName> = own.into_iter().flat_map(Attributes::iter).map(|(name, _)| name).collect();
        self.untyped_attributes(&refinement.attributes, &|name| written.contains(name))
    }

    #[inline(never)]
    fn begin_mixed<'a>(
        &mut self,
        tag: Tag,
        layout: &Layout,
        declaration: Declaration,
        value: &'a dyn Value,
        refinement: Option<&'a Refinement>,
    ) -> Result<Interleaved<'a>> {
        let own = layout.text.as_ref().and_then(|slot| cast::<Text>(slot.of(value)?));
        let text = own.or(refinement.map(|refinement| &refinement.text)).ok_or_else(mismatch)?;
        if let (Constraint::Fixed(fixed), Some(slot), true) =
            (declaration.constraint, &layout.text, self.checks_facets && !text.is_blank())
        {
            slot.ty
                .rules()
                .check_fixed(&text.joined(), Names::Expanded, fixed)
                .map_err(|error| error.hiding(slot.field.is_secret))?;
        }
        let is_leaf = layout.particles.iter().all(|slot| slot.occurrences(value).next().is_none())
            && refinement.is_none_or(|refinement| refinement.children.is_empty());
        // A lone word may be a QName that leans on the default namespace.
        if is_leaf && text.joined().split_ascii_whitespace().count() == 1 && self.writer.can_declare_default(tag) {
            let default = text.prefixes.default_namespace();
            if !default.is_empty() && self.writer.grants_default(&default, true) {
                self.writer.declare_default(&default)?;
            }
        }
        self.begin_text(text)
    }

    /// Declares the prefixes that `text` needs, while the start tag is open.
    pub fn begin_text<'a>(&mut self, text: &'a Text) -> Result<Interleaved<'a>> {
        text.runs().try_for_each(|(_, run)| self.writer.keep_bindings(run, &text.prefixes))?;
        Ok(Interleaved { runs: &text.runs, children: 0 })
    }

    #[inline]
    pub fn before_child(&mut self, text: &mut Interleaved<'_>) -> Result<()> {
        if let [(position, run), rest @ ..] = text.runs
            && *position <= text.children
        {
            text.runs = rest;
            self.writer.text(run)?;
        }
        text.children += 1;
        Ok(())
    }

    #[inline]
    pub fn finish_text(&mut self, text: Interleaved<'_>) -> Result<()> {
        text.runs.iter().try_for_each(|(_, run)| self.writer.text(run))
    }

    #[inline(always)]
    fn particle(&mut self, slot: &Slot, owner: &dyn Value, text: &mut Interleaved<'_>) -> Result<()> {
        let field = slot.of(owner).ok_or_else(mismatch)?;
        let mut count = 0;
        while let Some(value) = slot.occurrence(field, count) {
            if matches!(slot.role, Role::Group) {
                self.group(slot, value, text)?;
            } else {
                self.before_child(text)?;
                match slot.role {
                    Role::Element => self.element(slot, value)?,
                    _ => self.wildcard(slot, cast(value).ok_or_else(mismatch)?)?,
                }
            }
            count += 1;
        }
        if count < slot.min as usize {
            count = self.make_up_count(slot, field, count, text)?;
        }
        self.check_count(slot, count)
    }

    /// Writes what the schema requires and a plain shape leaves out: an empty list, or else nil. Gives the new count.
    #[cold]
    pub fn make_up_count(
        &mut self,
        slot: &Slot,
        field: &dyn Value,
        count: usize,
        text: &mut Interleaved<'_>,
    ) -> Result<usize> {
        let may_be_empty = slot.field.holder == Holder::List && slot.ty.fields.iter().all(|item| item.min == 0);
        if !may_be_empty && !slot.field.drops_nil {
            return Ok(count);
        }
        for _ in count..slot.min as usize {
            self.before_child(text)?;
            if may_be_empty {
                self.element(slot, field)?;
            } else {
                let tag = self.writer.start(slot.namespace, slot.local);
                self.nil_field(slot, &())?;
                self.writer.end(tag);
            }
        }
        Ok(slot.min as usize)
    }

    #[inline]
    pub(super) fn check_count(&self, slot: &Slot, count: usize) -> Result<()> {
        let is_checked = || if count == 0 { self.checked } else { self.checks_facets };
        if (count < slot.min as usize || count > slot.max as usize) && is_checked() {
            Err(wrong_count(slot, count))
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn group(&mut self, slot: &Slot, value: &dyn Value, text: &mut Interleaved<'_>) -> Result<()> {
        let particles = &slot.ty.layout().particles;
        let written = match value.reflect() {
            Shape::Variant(_, index) => particles.get(index..=index).ok_or_else(mismatch)?,
            _ => particles,
        };
        for slot in written {
            self.particle(slot, value, text)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn wildcard(&mut self, slot: &Slot, element: &Element) -> Result<()> {
        if self.checked && !element.misplaced && slot.fit(element.name.namespace(), element.name.local()) == Fit::No {
            return Err(Error::new(
                ErrorKind::Unexpected,
                format!("the wildcard does not take the namespace of {}", element.name),
            ));
        }
        self.any_element(element)
    }
}

#[cold]
fn wrong_count(slot: &Slot, count: usize) -> Error {
    match slot.max {
        _ if count < slot.min as usize => Error::new(ErrorKind::Missing, slot.too_few(count)),
        0 => Error::new(ErrorKind::Unexpected, format!("{} is not allowed in this restriction", slot.label())),
        max => {
            Error::new(ErrorKind::Unexpected, format!("{} may occur at most {max} times, not {count}", slot.label()))
        }
    }
}
