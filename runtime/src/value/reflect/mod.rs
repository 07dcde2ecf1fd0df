//! A view of any generated value as numbered parts.
//!
//! The codec walks values through this view, guided by the [tables](super::table). So it is compiled
//! once, here, and a generated type costs two small functions whatever its schema says.

mod containers;
mod structural;

use std::any::Any;
use std::fmt::Debug;

pub(crate) use structural::{DEEPEST_SHOWN, Shown, copy, equal};

use crate::value::table::{Type, xs};
use crate::value::{Dynamic, Schema};

/// The part of a struct that is its base.
pub const BASE: usize = usize::MAX;

/// The part after the last one of a list. Asking to change it appends a blank item, or fills an option.
pub(crate) const APPEND: usize = usize::MAX - 1;

/// No value has this part, so asking for it gives the value's shape.
pub const WHOLE: usize = usize::MAX - 2;

/// The index of an enumeration's `Unlisted` variant.
pub const UNLISTED: usize = u32::MAX as usize;

/// What a value is made of.
#[non_exhaustive]
pub enum Shape<'a> {
    /// Nothing that the codec looks into.
    Leaf(&'a dyn Leaf),
    /// Its fields, and its base at `BASE`.
    Struct(&'static Type),
    /// The variant with this index, whose payload is the part with that index.
    Variant(&'static Type, usize),
    /// Part 0, if there is one.
    Optional,
    /// This many parts.
    List(usize),
    /// The value as part 0, or the attributes of nil as part 1, or neither.
    Nillable,
    /// The value as part 0, and its spelling as part 1.
    Lexical,
    /// A boxed value of any derived type, as part 0.
    Poly,
}

impl Shape<'_> {
    fn has_base(&self) -> bool {
        matches!(self, Self::Struct(ty) if ty.base().is_some())
    }
}

/// What a value answers when it is asked for a part.
pub enum Reflection<'a> {
    /// The part.
    Part(&'a Part),
    /// It has no such part.
    Whole(Shape<'a>),
    /// The same, from a struct that has this number in the listing of this schema.
    Listed(&'static Schema, usize),
}

/// A value that the codec can walk.
///
/// rustc checks and compiles these methods for thousands of types, and an `Option` in each would be felt.
pub trait Value: Any + Send + Sync {
    /// One of its parts, or else its shape.
    fn reflect_at(&self, index: usize) -> Reflection<'_>;

    /// One of its parts, made if need be: a list grows by one, an option is filled, and an enum becomes that variant.
    /// For any other index a derived struct gives its base, and the rest give [`NoPart`].
    fn reflect_at_mut(&mut self, index: usize) -> &mut Part;
}

/// Any value. Its lifetime is `'static` by this alias, which leaves the borrow checker one less to infer.
pub type Part = dyn Value;

/// Stands in for a part that a value does not have.
#[derive(Debug, Clone, PartialEq)]
pub struct NoPart;

/// A [`NoPart`] to change. It has no size, so nothing is allocated.
pub fn no_part_mut<'a>() -> &'a mut Part {
    Box::leak(Box::new(NoPart))
}

impl dyn Value {
    /// What it is made of.
    #[inline]
    pub(crate) fn reflect(&self) -> Shape<'_> {
        match self.reflect_at(WHOLE) {
            Reflection::Whole(shape) => shape,
            Reflection::Listed(schema, number) => Shape::Struct(schema.listed(number)),
            Reflection::Part(_) => Shape::Leaf(&NoPart),
        }
    }

    /// One of its parts.
    #[inline]
    pub(crate) fn reflect_part(&self, index: usize) -> Option<&dyn Value> {
        if let Reflection::Part(part) = self.reflect_at(index) { Some(part) } else { None }
    }

    /// One of its parts, made if need be.
    #[inline]
    pub(crate) fn reflect_part_mut(&mut self, index: usize) -> Option<&mut dyn Value> {
        Some(self.reflect_at_mut(index)).filter(|part| part.is_part())
    }

    #[inline]
    fn is_part(&self) -> bool {
        // The size is known without a call.
        size_of_val(self) > 0 || !(self as &dyn Any).is::<NoPart>()
    }
}

/// Gives the provided methods of a public trait a view of `Self`, and seals that trait.
///
/// It does not extend [`Value`], or rustc would prove `Send` and `Sync` anew for each generic impl of `Extends`.
pub trait Reflected: 'static {
    #[doc(hidden)]
    fn into_reflected(self: Box<Self>) -> Box<dyn Value>;
    #[doc(hidden)]
    fn reflected(&self) -> &dyn Value;
    #[doc(hidden)]
    fn reflected_mut(&mut self) -> &mut dyn Value;
}

impl<T: Value> Reflected for T {
    fn into_reflected(self: Box<Self>) -> Box<dyn Value> {
        self
    }

    fn reflected(&self) -> &dyn Value {
        self
    }

    fn reflected_mut(&mut self) -> &mut dyn Value {
        self
    }
}

/// A value for the decoder to fill in.
pub trait Blank {
    /// The value. Its required fields hold placeholders.
    fn blank() -> Self;
}

/// A value without parts.
pub trait Leaf: Any + Debug {
    /// Clones it into a value of the same type.
    fn copy_to(&self, target: &mut dyn Value);

    /// Compares it with a value of the same type.
    fn equals(&self, other: &dyn Value) -> bool;
}

impl<T: Value + Clone + PartialEq + Debug> Leaf for T {
    fn copy_to(&self, target: &mut dyn Value) {
        if let Some(target) = cast_mut::<T>(target) {
            target.clone_from(self);
        }
    }

    fn equals(&self, other: &dyn Value) -> bool {
        cast::<T>(other) == Some(self)
    }
}

/// A Rust type that stands for one XML Schema type: a generated struct or enum, or a scalar.
///
/// Only generated code implements it.
///
/// ```
/// use wsdl_runtime::{Element, XmlType};
///
/// fn document(value: impl XmlType) -> Result<String, wsdl_runtime::Error> {
///     Element::from_value(value).to_xml()
/// }
/// assert!(document(true)?.contains(">true<"));
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
pub trait XmlType: Value {
    #[doc(hidden)]
    fn describe() -> &'static Type
    where
        Self: Sized;
}

/// A struct whose table is in the listing of its schema.
///
/// One impl of [`XmlType`] serves all of them, since rustc proves `Send` and `Sync` anew for each impl of that.
pub trait Listed {
    /// As [`make`]. rustc compiles a method with those of its type, and so writes the type's debug info once less.
    fn make() -> Box<dyn Value>
    where
        Self: Value + Blank + Sized,
    {
        Box::new(Self::blank())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Listed + Value + Blank> XmlType for T {
    fn describe() -> &'static Type {
        table_of_struct(&T::blank())
    }
}

/// The table of a struct, or that of `xs:anyType` for any other value.
pub(crate) fn table_of_struct(value: &dyn Value) -> &'static Type {
    if let Shape::Struct(ty) = value.reflect() { ty } else { xs::any_type() }
}

/// The answer of an enum whose variant has this number and this payload.
#[inline]
pub fn variant<'a>(ty: &'static Type, (number, payload): (usize, &'a Part), index: usize) -> Reflection<'a> {
    if index == WHOLE { Reflection::Whole(Shape::Variant(ty, number)) } else { Reflection::Part(payload) }
}

#[inline]
pub(crate) fn cast<T: 'static>(value: &dyn Value) -> Option<&T> {
    (value as &dyn Any).downcast_ref()
}

#[inline]
pub(crate) fn cast_mut<T: 'static>(value: &mut dyn Value) -> Option<&mut T> {
    (value as &mut dyn Any).downcast_mut()
}

pub(crate) fn same_rust_type(a: &dyn Value, b: &dyn Value) -> bool {
    (a as &dyn Any).type_id() == (b as &dyn Any).type_id()
}

/// The content of `value` if it is a `Poly`.
#[inline]
pub(crate) fn dynamic(value: &dyn Value) -> Option<&Dynamic> {
    matches!(value.reflect(), Shape::Poly).then(|| cast(value.reflect_part(0)?))?
}

#[inline]
pub(crate) fn dynamic_mut(value: &mut dyn Value) -> Option<&mut Dynamic> {
    matches!(value.reflect(), Shape::Poly).then(|| cast_mut(value.reflect_part_mut(0)?))?
}

/// `value`, or the base of it that is a `T`.
pub(crate) fn ancestor<T: 'static>(mut value: &dyn Value) -> Option<&T> {
    loop {
        if let Some(found) = cast(value) {
            return Some(found);
        }
        value = value.reflect_part(BASE).filter(|_| value.reflect().has_base())?;
    }
}

pub(crate) fn ancestor_mut<T: 'static>(mut value: &mut dyn Value) -> Option<&mut T> {
    while cast::<T>(value).is_none() && value.reflect().has_base() {
        value = value.reflect_part_mut(BASE)?;
    }
    cast_mut(value)
}

/// Boxes a blank `T`.
pub fn make<T: Value + Blank>() -> Box<dyn Value> {
    Box::new(T::blank())
}
