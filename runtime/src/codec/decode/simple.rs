//! Reads text into simple values.

use super::{Decoder, unexpected};
use crate::error::{Error, Excerpt, Result};
use crate::value::reflect::{APPEND, Shape, UNLISTED, Value, cast_mut};
use crate::value::scalar::{Names, Primitive, mismatch};
use crate::value::table::{Constraint, Kind, Rules, Slot, Type};
use crate::value::{Refinement, Text, Unlisted};
use crate::xml::{Node, WhiteSpace, trim};

impl Decoder<'_> {
    /// The text of an element, as a value of `ty`.
    pub(super) fn simple_content(
        &self,
        node: Node<'_>,
        ty: &'static Type,
        slot: Option<&Slot>,
        narrowed: Option<&'static Type>,
        target: &mut dyn Value,
    ) -> Result<()> {
        if node.has_children() {
            // Skipping the child would give a wrong value, as with `xop:Include` in base64.
            let child = node.children().next().unwrap_or(node);
            return Err(unexpected(child, format!("`{}` holds a value, not elements", node.local())));
        }
        let constraint = slot.map_or(Constraint::None, |slot| slot.constraint);
        let (text, names) = match constraint.literal() {
            Some(literal) if node.text().is_empty() => (literal, Names::Expanded),
            _ => (node.text(), Names::At(node)),
        };
        let narrowed = narrowed.or(slot.and_then(|slot| slot.narrowed));
        (self.simple(ty, text, names, target))
            .and_then(|()| self.check_declaration(ty, narrowed, constraint, text, names))
            .map_err(|error| node.locate(error))
    }

    /// What a declaration asks of a value beyond its type.
    #[inline]
    pub(super) fn check_declaration(
        &self,
        ty: &'static Type,
        narrowed: Option<&'static Type>,
        constraint: Constraint,
        text: &str,
        names: Names<'_>,
    ) -> Result<()> {
        if !self.strict {
            return Ok(());
        }
        if let Some(narrowed) = narrowed {
            narrowed.rules().validate(text, names)?;
        }
        match constraint {
            Constraint::Fixed(fixed) => ty.rules().check_fixed(text, names, fixed),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(super) fn simple(&self, ty: &'static Type, text: &str, names: Names<'_>, target: &mut dyn Value) -> Result<()> {
        match ty.kind {
            Kind::Atomic(Primitive::String) if ty.head.facets.is_empty() => {
                *cast_mut(target).ok_or_else(mismatch)? = text.to_owned();
                Ok(())
            }
            Kind::Atomic(Primitive::String) => Primitive::String.read(&WhiteSpace::Collapse.apply(text), names, target),
            Kind::Atomic(primitive) => primitive.read(trim(text), names, target),
            _ => {
                if self.strict {
                    ty.rules().validate(text, names)?;
                }
                read(ty.rules(), text, names, target)
            }
        }
    }

    /// The text between the children of an element.
    #[inline(never)]
    pub(super) fn text(
        &self,
        node: Node<'_>,
        slot: Option<&Slot>,
        constraint: Constraint,
        target: &mut dyn Value,
        refinement: Option<&mut Refinement>,
    ) -> Result<()> {
        if let Some(slot) = slot {
            let text = match constraint.literal() {
                Some(literal) if !node.has_children() && node.text().is_empty() => literal.into(),
                _ => Text::of(node),
            };
            let fixed = self.check_declaration(slot.ty, None, constraint, &text.joined(), Names::Expanded);
            *slot.of_mut(target).and_then(cast_mut).ok_or_else(mismatch)? = text;
            return fixed.map_err(|error| node.locate(error));
        }
        let mut pieces = std::iter::once(node.text()).chain(node.children().map(Node::tail)).map(trim);
        match (pieces.find(|piece| !piece.is_empty()), refinement) {
            (Some(_), Some(refinement)) => refinement.text = Text::of(node),
            (Some(piece), None) => return Err(unexpected(node, format!("the text {} is not allowed", Excerpt(piece)))),
            (None, _) => {}
        }
        Ok(())
    }
}

/// The value that a literal of a table stands for.
pub(crate) fn literal(ty: &'static Type, literal: &str) -> Option<Box<dyn Value>> {
    let mut value = ty.make();
    read(ty.rules(), literal, Names::Expanded, &mut *value).ok().map(|()| value)
}

/// Reads a value without looking at its facets, except to choose the member of a union.
fn read(rules: &Rules, text: &str, names: Names<'_>, mut target: &mut dyn Value) -> Result<()> {
    let (ty, text) = (rules.representation, &*rules.white_space.apply(text));
    if matches!(target.reflect(), Shape::Lexical) {
        *target.reflect_part_mut(1).and_then(cast_mut).ok_or_else(mismatch)? = text.to_owned();
        target = target.reflect_part_mut(0).ok_or_else(mismatch)?;
    }
    match ty.kind {
        Kind::Atomic(primitive) => primitive.read(text, names, target),
        Kind::List(item) => text.split_ascii_whitespace().try_for_each(|text| {
            read(item().rules(), text, names, target.reflect_part_mut(APPEND).ok_or_else(mismatch)?)
        }),
        Kind::Union => {
            let members = || ty.fields.iter().map(|member| (member.ty)());
            let valid = members().position(|member| member.rules().validate(text, names).is_ok());
            let readable =
                || members().position(|member| read(member.rules(), text, names, &mut *member.make()).is_ok());
            let index = valid.or_else(readable).ok_or_else(|| Error::unreadable(text, ty.label()))?;
            read((ty.fields[index].ty)().rules(), text, names, target.reflect_part_mut(index).ok_or_else(mismatch)?)
        }
        _ => {
            let index = rules.listed(text).or_else(|| rules.listed(trim(text))).unwrap_or(UNLISTED);
            if let Some(unlisted) = target.reflect_part_mut(index).and_then(cast_mut) {
                *unlisted = Unlisted(text.into());
            }
            Ok(())
        }
    }
}
