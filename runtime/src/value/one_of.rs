//! The enum of a choice, by the types of its variants.

use super::reflect::{self, Blank, Shape, Value, XmlType, cast, cast_mut};
use super::table::Slot;
use super::{Dynamic, Element};
use crate::error::{Error, Result};
use crate::value::scalar::mismatch;

/// The generated enum of a choice or a substitution group.
///
/// ```
/// # use wsdl_runtime::AnyType as BaseFolderType;
/// use wsdl_runtime::OneOf;
///
/// // One line for all the variants that extend one base.
/// fn folder(choice: &impl OneOf) -> Option<&BaseFolderType> {
///     choice.downcast_ref()
/// }
/// ```
pub trait OneOf: XmlType + Blank + Sized {
    /// The variant's value, if it is a `T` or descends from one.
    fn downcast_ref<T: XmlType>(&self) -> Option<&T> {
        let mut value: &dyn Value = self;
        loop {
            if let Some(found) = reflect::ancestor(value).or_else(|| cast::<Box<T>>(value).map(Box::as_ref)) {
                return Some(found);
            }
            value = match cast::<Element>(value).and_then(Element::dynamic).or_else(|| reflect::dynamic(value)) {
                Some(boxed) => &*boxed.value,
                None => value.reflect_part(inner_part(value)?)?,
            };
        }
    }

    /// The value of the variant for changing, if it is a `T` or a descendant.
    fn downcast_mut<T: XmlType>(&mut self) -> Option<&mut T> {
        // Asking for a part to change would make one that is not there.
        self.downcast_ref::<T>()?;
        let mut value: &mut dyn Value = self;
        loop {
            if reflect::ancestor::<T>(value).is_some() {
                return reflect::ancestor_mut(value);
            } else if cast::<Box<T>>(value).is_some() {
                return cast_mut::<Box<T>>(value).map(Box::as_mut);
            } else if cast::<Element>(value).is_some() {
                return cast_mut::<Element>(value)?.downcast_mut();
            } else if reflect::dynamic(value).is_some() {
                value = &mut *reflect::dynamic_mut(value)?.value;
            } else {
                value = value.reflect_part_mut(inner_part(value)?)?;
            }
        }
    }

    /// The variant for the type of `value`, or for its nearest ancestor. It fails if there is none, or several.
    fn holding<T: XmlType>(value: T) -> Result<Self> {
        let (mut choice, value) = (Self::blank(), Dynamic::new(Box::new(value), T::describe()));
        let slot = variant_for(Self::describe(), &value)?;
        let mut place = slot.push(&mut choice).ok_or_else(mismatch)?;
        if slot.field.nillable {
            place = place.reflect_part_mut(0).ok_or_else(mismatch)?;
        }
        match reflect::dynamic_mut(place) {
            Some(boxed) => *boxed = value,
            None if slot.ty.is_simple() || value.ty.is(slot.ty) => reflect::copy(&*value.value, place),
            None => return Err(Error::value(format!("`{}` holds no descendant of its type", slot.local))),
        }
        Ok(choice)
    }
}

/// The index of what a variant or a wrapper holds.
fn inner_part(value: &dyn Value) -> Option<usize> {
    match value.reflect() {
        Shape::Variant(_, index) => Some(index),
        Shape::Optional | Shape::Nillable | Shape::Lexical => Some(0),
        _ => None,
    }
}

fn variant_for(choice: &'static super::table::Type, value: &Dynamic) -> Result<&'static Slot> {
    let distance = |slot: &Slot| match slot.ty.is_simple() {
        _ if slot.ty.is_open() || slot.field.is_forbidden => None,
        true => reflect::same_rust_type(&*slot.ty.make(), &*value.value).then_some(0),
        false => value.ty.lineage().position(|ancestor| ancestor.is(slot.ty)),
    };
    let variants = &choice.layout().particles;
    let nearest = variants.iter().filter_map(distance).min();
    let (choice, ty) = (choice.rust_name(), value.ty.rust_name());
    match variants.iter().filter(|slot| nearest.is_some() && distance(slot) == nearest).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        [] => Err(Error::value(format!("no variant of {choice} holds a {ty}"))),
        _ => Err(Error::value(format!("several variants of {choice} hold a {ty}; name the one that is meant"))),
    }
}
