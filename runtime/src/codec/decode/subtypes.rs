//! Chooses the type that an element is read as, by its `xsi:type`.

use super::{Decoder, Instance, TypeName, encoded, unexpected};
use crate::codec::DeviationKind;
use crate::error::{Error, Excerpt, Result};
use crate::value::reflect::{Shape, Value, cast_mut};
use crate::value::scalar::mismatch;
use crate::value::table::{Kind, Slot, Type};
use crate::value::{Dynamic, Pruned, Refinement};
use crate::xml::{Node, QName};

/// The type to read an element as, and the name to keep when that is not the type it claims.
pub(super) type Choice = (&'static Type, Option<Box<Refinement>>);

/// A type, a blank value of it, and the place for what an unknown descendant adds.
type Settled<'t> = (&'static Type, &'t mut dyn Value, Option<&'t mut Refinement>);

impl Decoder<'_> {
    /// The type to read an element as, and the blank value of that type in `target`. `None` if the element is nil.
    /// A function of its own, which keeps its locals off the stack of every level of nesting.
    #[inline]
    pub(super) fn settle_type<'t>(
        &mut self,
        node: Node<'_>,
        slot: &Slot,
        mut target: &'t mut dyn Value,
    ) -> Result<Option<Settled<'t>>> {
        let mut instance = self.instance(node, Some(slot.ty))?;
        self.take_coding(node, slot.ty, &mut instance);
        if let Some(name) = instance.type_name.filter(|_| slot.ty.is_simple() && !instance.is_nil && !node.has_text()) {
            self.check_not_complex(node, name, slot.ty)?;
        }
        if self.is_encoded {
            instance.type_name.take_if(|name| encoded::says_nothing(*name, slot.ty));
        }
        if self.strict {
            self.check_use(node, slot, instance)?;
        }
        if instance.is_nil {
            return self.nil(node, slot, target).map(|()| None);
        }
        if slot.field.nillable {
            target = target.reflect_part_mut(0).ok_or_else(mismatch)?;
        }
        if !slot.ty.is_simple() && matches!(target.reflect(), Shape::Poly) {
            let boxed = target.reflect_part_mut(0).and_then(cast_mut::<Dynamic>).ok_or_else(mismatch)?;
            let (ty, refinement) = self.choose(node, slot.ty, instance, Type::extends)?;
            (boxed.ty, boxed.value, boxed.refinement) = (ty, ty.make(), refinement);
            return Ok(Some((ty, &mut *boxed.value, boxed.refinement.as_deref_mut())));
        }
        if self.strict {
            self.choose(node, slot.ty, instance, Type::derives_from)?;
        } else if let Some(name) = instance.type_name {
            self.note_ignored_type(node, slot.ty, name)?;
        }
        Ok(Some((slot.ty, target, None)))
    }

    /// A plain field is read as its declared type. For a simple value, another type's name says nothing more.
    #[inline(never)]
    fn note_ignored_type(&mut self, node: Node<'_>, declared: &'static Type, name: TypeName<'_>) -> Result<()> {
        let is_declared = || name.resolve().is_some_and(|(namespace, local)| declared.has_name(namespace, local));
        if matches!(declared.kind, Kind::Struct) && !is_declared() {
            self.check_not_simple(node, declared)?;
            self.check_not_other_struct(node, name, declared)?;
            self.record.attribute_named(DeviationKind::IgnoredType, node, "type", name.written);
        }
        Ok(())
    }

    /// Resolves `xsi:type`. `fits` says whether the slot can hold a type.
    pub(super) fn choose(
        &mut self,
        node: Node<'_>,
        declared: &'static Type,
        instance: Instance<'_>,
        fits: fn(&'static Type, &Type) -> bool,
    ) -> Result<Choice> {
        let Some(type_name @ TypeName { written, scope }) = instance.type_name else {
            return Ok((declared, self.allow_abstract(node, declared)?));
        };
        let Some((namespace, local)) = type_name.resolve() else {
            return Err(
                node.locate(Error::value(format!("the prefix of the xsi:type {} is not declared", Excerpt(written))))
            );
        };
        let schema = self.schema;
        let find = |fits: &dyn Fn(&'static Type) -> bool| schema.find_type(namespace, local, fits);
        let known = if declared.has_name(namespace, local) { Some(declared) } else { find(&|ty| fits(ty, declared)) };
        if let Some(ty) = known {
            return Ok((ty, self.allow_abstract(node, ty)?));
        }
        if let Some(pruned) =
            schema.find_pruned_type(namespace, local).filter(|it| !self.strict && fits(it.ancestor, declared))
        {
            return Ok(self.as_ancestor(node, pruned));
        }
        let is_union = declared.is_simple() && matches!(declared.rules().representation.kind, Kind::Union);
        let name = scope.resolve_owned(written).filter(|name| crate::xml::is_ncname(name.local()));
        let name = name.ok_or_else(|| node.locate(Error::unreadable(written, "xsi:type")))?;
        match find(&|ty| ty.derives_from(declared) || (is_union && ty.is_simple())) {
            Some(_) => {}
            // A value of any type may be one of the encoding's own, such as an array or a map, and then stays raw.
            None if self.is_encoded && declared.is_open() => {}
            None if self.strict => {
                let message = format!("the xsi:type {name} is not a known descendant of {}", declared.label());
                return Err(unexpected(node, message));
            }
            None => {
                self.check_not_simple(node, declared)?;
                self.record.attribute_named(DeviationKind::UnknownType, node, "type", written);
            }
        }
        Ok((declared, Some(Refinement::new(name))))
    }

    /// The type of an element that the schema lacks, if the option `prune_subtypes` has left that out.
    pub(super) fn pruned_type_of(&self, node: Node<'_>, instance: Instance<'_>) -> Option<Pruned> {
        match instance.type_name {
            _ if self.strict || instance.is_nil => None,
            Some(name) => name.resolve().and_then(|(namespace, local)| self.schema.find_pruned_type(namespace, local)),
            None => self.schema.find_pruned_element(node.namespace(), node.local()),
        }
    }

    #[cold]
    pub(super) fn as_ancestor(&mut self, node: Node<'_>, Pruned { name, ancestor }: Pruned) -> Choice {
        self.record.attribute_named(DeviationKind::UnknownType, node, "type", name.local());
        (ancestor, Some(Refinement::new(name)))
    }

    /// Marks an abstract value as received, which lets it be written again.
    #[inline]
    pub(super) fn allow_abstract(&mut self, node: Node<'_>, ty: &'static Type) -> Result<Option<Box<Refinement>>> {
        match (ty.head.is_abstract, self.strict) {
            (false, _) => Ok(None),
            (true, false) => {
                self.record.attribute_named(DeviationKind::Missing, node, "type", "");
                Ok(Some(Refinement::new(QName::from_static("", ""))))
            }
            (true, true) => {
                Err(unexpected(node, format!("{} is abstract, so xsi:type must name a descendant", ty.label())))
            }
        }
    }
}
