//! `Clone`, `PartialEq` and `Debug` for boxed values, and for the structs of a large contract.
//!
//! Going through reflection keeps the derived impls out of vtables, so rustc compiles them only
//! for the types that a program really clones, compares or prints.

use std::fmt;
use std::ops::Range;

use super::{BASE, Shape, Value, cast, cast_mut};
use crate::error::HIDDEN;
use crate::value::stack::Level;
use crate::value::table::Type;

/// `Debug` writes `..` for anything deeper.
pub(crate) const DEEPEST_SHOWN: usize = 64;

/// The indexes of the parts that a value may have, without its base.
fn parts(shape: &Shape<'_>) -> Range<usize> {
    match *shape {
        Shape::Leaf(_) => 0..0,
        Shape::Struct(ty) => 0..ty.fields.len(),
        Shape::Variant(_, index) => index..index + 1,
        Shape::Optional | Shape::Poly => 0..1,
        Shape::List(length) => 0..length,
        Shape::Nillable | Shape::Lexical => 0..2,
    }
}

/// Copies `source` into a blank `target` of the same type.
pub(crate) fn copy(mut source: &dyn Value, mut target: &mut dyn Value) {
    // A loop over the bases, so that a long chain of them takes no stack.
    loop {
        let shape = source.reflect();
        if let Shape::Leaf(leaf) = shape {
            return leaf.copy_to(target);
        } else if let Shape::List(_) = shape
            && let (Some(bytes), Some(target)) = (cast::<Vec<u8>>(source), cast_mut::<Vec<u8>>(target))
        {
            return target.clone_from(bytes);
        }
        for index in parts(&shape) {
            let part = source.reflect_part(index);
            // Asking for the part of a variant without a payload is what selects it.
            if (part.is_some() || matches!(shape, Shape::Variant(..)))
                && let (Some(target), Some(part)) = (target.reflect_part_mut(index), part)
            {
                copy(part, target);
            }
        }
        let Some(base) = source.reflect_part(BASE).filter(|_| shape.has_base()) else { return };
        (source, target) = (base, target.reflect_at_mut(BASE));
    }
}

/// Compares two values of the same type.
pub(crate) fn equal(mut a: &dyn Value, mut b: &dyn Value) -> bool {
    loop {
        let shape = a.reflect();
        match (&shape, &b.reflect()) {
            (Shape::Leaf(leaf), _) => return leaf.equals(b),
            (Shape::List(a), Shape::List(b)) | (Shape::Variant(_, a), Shape::Variant(_, b)) if a != b => return false,
            (Shape::List(_), _) if cast::<Vec<u8>>(a).is_some() => return cast::<Vec<u8>>(a) == cast(b),
            _ => {}
        }
        // Two spellings of one value are equal.
        for index in if let Shape::Lexical = shape { 0..1 } else { parts(&shape) } {
            match (a.reflect_part(index), b.reflect_part(index)) {
                (Some(a), Some(b)) if equal(a, b) => {}
                (None, None) => {}
                _ => return false,
            }
        }
        let (true, Some(a_base), Some(b_base)) = (shape.has_base(), a.reflect_part(BASE), b.reflect_part(BASE)) else {
            return true;
        };
        (a, b) = (a_base, b_base);
    }
}

fn is_secret(ty: &Type, index: usize) -> bool {
    ty.fields.get(index).is_some_and(|field| field.is_secret)
}

/// Formats a value as its derived `Debug` does.
pub(crate) struct Shown<'a>(pub &'a dyn Value);

impl fmt::Debug for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |index: usize| self.0.reflect_part(index).map(Shown);
        let tuple = |f: &mut fmt::Formatter<'_>, name: &str, payload: Option<Shown<'_>>| match payload {
            Some(payload) => f.debug_tuple(name).field(&payload).finish(),
            None => f.write_str(name),
        };
        match self.0.reflect() {
            Shape::Leaf(leaf) => leaf.fmt(f),
            Shape::Struct(ty) => {
                let level = Level::enter();
                let mut out = f.debug_struct(ty.rust_name());
                if level.depth() > DEEPEST_SHOWN {
                    return out.finish_non_exhaustive();
                }
                if let Some(base) = part(BASE) {
                    out.field("base", &base);
                }
                for (index, name) in ty.member_names().enumerate() {
                    match part(index).filter(|_| !is_secret(ty, index)) {
                        Some(value) => out.field(name, &value),
                        None => out.field(name, &format_args!("{HIDDEN}")),
                    };
                }
                out.finish()
            }
            Shape::Variant(ty, index) if is_secret(ty, index) => {
                write!(f, "{}({HIDDEN})", ty.member_names().nth(index).unwrap_or_default())
            }
            Shape::Variant(ty, index) => tuple(f, ty.member_names().nth(index).unwrap_or("Unlisted"), part(index)),
            Shape::Optional => part(0).fmt(f),
            Shape::List(length) => {
                let mut out = f.debug_list();
                for index in 0..length {
                    if let Some(item) = part(index) {
                        out.entry(&item);
                    }
                }
                out.finish()
            }
            Shape::Nillable => match (part(0), part(1)) {
                (None, None) => f.write_str("Nil"),
                (None, attributes) => tuple(f, "NilWith", attributes),
                (value, _) => tuple(f, "Value", value),
            },
            Shape::Lexical | Shape::Poly => part(0).map_or(Ok(()), |value| value.fmt(f)),
        }
    }
}
