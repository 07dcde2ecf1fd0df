//! Values whose shape is known only at run time. Each answers as the generated or standard type that it stands for.

use std::error::Error;
use std::fmt;

use super::types::{Form, Types};
use crate::fault::BaseFault;
use crate::fault::view::{display_fault, first_cause};
use crate::value::reflect::{BASE, Part, Reflection, Shape, Shown, UNLISTED, Value, WHOLE, make, no_part_mut};
use crate::value::table::{Kind, Type};
use crate::value::{Attributes, Unlisted};

fn part_or<'a>(part: Option<&'a Part>, shape: Shape<'a>) -> Reflection<'a> {
    part.map_or(Reflection::Whole(shape), Reflection::Part)
}

/// A struct.
pub(super) struct Record {
    pub ty: &'static Type,
    pub base: Option<Box<dyn Value>>,
    pub fields: Vec<Box<dyn Value>>,
}

impl Value for Record {
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        let part = if index == BASE { self.base.as_ref() } else { self.fields.get(index) };
        part_or(part.map(|part| &**part), Shape::Struct(self.ty))
    }

    fn reflect_at_mut(&mut self, index: usize) -> &mut Part {
        self.fields.get_mut(index).or(self.base.as_mut()).map_or(no_part_mut(), |part| &mut **part)
    }
}

impl fmt::Debug for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Shown(self).fmt(f)
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display_fault(self, f)
    }
}

impl Error for Record {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        first_cause(self)
    }
}

impl BaseFault for Record {}

/// An enum: a choice, a union or an enumeration.
pub(super) struct Variant {
    pub types: &'static Types,
    pub ty: &'static Type,
    pub payloads: &'static [Form],
    pub index: usize,
    pub payload: Option<Box<dyn Value>>,
}

impl Value for Variant {
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        part_or(self.payload.as_deref().filter(|_| index != WHOLE), Shape::Variant(self.ty, self.index))
    }

    fn reflect_at_mut(&mut self, index: usize) -> &mut Part {
        if matches!(self.ty.kind, Kind::Enumeration) {
            let is_listed = index < self.ty.fields.len();
            (self.index, self.payload) = if is_listed { (index, None) } else { (UNLISTED, Some(make::<Unlisted>())) };
        } else if index != self.index {
            let Some(&form) = self.payloads.get(index) else { return no_part_mut() };
            (self.index, self.payload) = (index, Some(self.types.blank(form)));
        }
        self.payload.as_deref_mut().unwrap_or(no_part_mut())
    }
}

/// An `Option`.
pub(super) struct Optional {
    pub types: &'static Types,
    pub form: Form,
    pub value: Option<Box<dyn Value>>,
}

impl Value for Optional {
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        part_or(self.value.as_deref().filter(|_| index != WHOLE), Shape::Optional)
    }

    fn reflect_at_mut(&mut self, _: usize) -> &mut Part {
        &mut **self.value.get_or_insert_with(|| self.types.blank(self.form))
    }
}

/// A `Nillable`.
pub(super) struct MaybeNil {
    pub types: &'static Types,
    pub form: Form,
    /// The value as part 0, or the attributes of nil as part 1.
    pub part: Option<(usize, Box<dyn Value>)>,
}

impl Value for MaybeNil {
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        part_or(self.part.as_ref().filter(|(own, _)| *own == index).map(|(_, part)| &**part), Shape::Nillable)
    }

    fn reflect_at_mut(&mut self, index: usize) -> &mut Part {
        self.part.take_if(|(own, _)| *own != index);
        let blank = || if index == 0 { (0, self.types.blank(self.form)) } else { (1, make::<Attributes>()) };
        &mut *self.part.get_or_insert_with(blank).1
    }
}

/// A `Vec`.
pub(super) struct List {
    pub types: &'static Types,
    pub form: Form,
    pub items: Vec<Box<dyn Value>>,
}

impl Value for List {
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        part_or(self.items.get(index).map(|item| &**item), Shape::List(self.items.len()))
    }

    fn reflect_at_mut(&mut self, index: usize) -> &mut Part {
        let index = index.min(self.items.len());
        if index == self.items.len() {
            self.items.push(self.types.blank(self.form));
        }
        &mut *self.items[index]
    }
}

/// A `Lexical`.
pub(super) struct Spelled {
    pub value: Box<dyn Value>,
    pub spelling: String,
}

impl Value for Spelled {
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        part_or([&*self.value, &self.spelling].get(index).copied(), Shape::Lexical)
    }

    fn reflect_at_mut(&mut self, index: usize) -> &mut Part {
        if index == 0 { &mut *self.value } else { &mut self.spelling }
    }
}
