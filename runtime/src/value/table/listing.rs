//! The tables of a large contract's structs, as plain data from which they are built on first use.
//!
//! rustc takes several times as long for a static of each struct, whose constructors it must check and interpret.

use std::sync::OnceLock;

use super::types::{BaseFaultCast, FaultCast, Head};
use super::{Field, Kind, Link, Numbered, Type, TypeRef, anonymous, element, named, xs};
use crate::value::reflect::Value;

/// `Struct` starts the table of a struct, and the entries up to the next one fill it in. Structs are numbered from 0.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Entry {
    /// Its Rust name followed by those of its fields, and what gives a blank value.
    Struct(&'static str, fn() -> Box<dyn Value>),
    /// Its namespace and name.
    Named(&'static str, &'static str),
    /// In place of `Named`, for a struct about which there is more to say.
    Described(&'static Head),
    /// The number of its base.
    Base(usize),
    /// The global element that it travels in by default.
    Element(&'static str),
    /// The same, and the schema declares that element with nothing but its name and this type.
    Global(&'static str),
    /// It is a fault type.
    Fault(FaultCast),
    /// It descends from a `BaseFaultType`.
    BaseFault(BaseFaultCast),
    /// A required child element.
    One(&'static str, TypeRef),
    /// An optional one.
    Optional(&'static str, TypeRef),
    /// Any number of them.
    Many(&'static str, TypeRef),
    /// As `One`, of the struct with this number.
    OneStruct(&'static str, usize),
    /// As `Optional`, of the struct with this number.
    OptionalStruct(&'static str, usize),
    /// As `Many`, of the struct with this number.
    ManyStructs(&'static str, usize),
    /// Any other field.
    Field(&'static Field),
}

pub(crate) struct Listing {
    /// No struct spans two pages.
    pages: &'static [&'static [Entry]],
    types: OnceLock<Vec<Type>>,
}

impl Listing {
    pub const fn new(pages: &'static [&'static [Entry]]) -> Self {
        Self { pages, types: OnceLock::new() }
    }

    #[inline]
    pub fn types(&'static self) -> &'static [Type] {
        self.types.get_or_init(|| self.build())
    }

    /// The global elements that it declares.
    pub fn elements(&'static self) -> Vec<Field> {
        let (mut elements, mut structs) = (Vec::new(), 0);
        for entry in self.pages.iter().copied().flatten() {
            match *entry {
                Entry::Struct(..) => structs += 1,
                Entry::Global(local) if structs > 0 => {
                    elements.push(self.element(local, structs - 1).ns(self.get(structs - 1).head.namespace))
                }
                _ => {}
            }
        }
        elements
    }

    fn element(&'static self, local: &'static str, number: usize) -> Field {
        Field { ty: Link::Listed(self, number), ..element(local, xs::any_type) }
    }

    fn build(&'static self) -> Vec<Type> {
        let mut types = Vec::new();
        for page in self.pages {
            for (at, entry) in page.iter().enumerate() {
                if let &Entry::Struct(rust_names, make) = entry {
                    let (head, fields) = self.table(&page[at + 1..]);
                    types.push(Type::new(rust_names, Kind::Struct, head, Box::leak(fields.into()), make));
                }
            }
        }
        types
    }

    fn table(&'static self, entries: &[Entry]) -> (Head, Vec<Field>) {
        let (mut head, mut fields) = (anonymous(""), Vec::new());
        for &entry in entries {
            match entry {
                Entry::Struct(..) => break,
                Entry::Named(namespace, local) => head = named(namespace, local),
                Entry::Described(whole) => head = *whole,
                Entry::Base(number) => (head.parent, head.holds_parent) = (Some(Link::Listed(self, number)), true),
                Entry::Element(local) | Entry::Global(local) => head.element = local,
                Entry::Fault(cast) => head.as_fault = Some(cast),
                Entry::BaseFault(cast) => head.as_base_fault = Some(cast),
                Entry::One(local, ty) => fields.push(element(local, ty)),
                Entry::Optional(local, ty) => fields.push(element(local, ty).optional()),
                Entry::Many(local, ty) => fields.push(element(local, ty).many()),
                Entry::OneStruct(local, number) => fields.push(self.element(local, number)),
                Entry::OptionalStruct(local, number) => fields.push(self.element(local, number).optional()),
                Entry::ManyStructs(local, number) => fields.push(self.element(local, number).many()),
                Entry::Field(field) => fields.push(*field),
            }
        }
        (head, fields)
    }
}

impl Numbered for Listing {
    #[inline]
    fn get(&'static self, number: usize) -> &'static Type {
        self.types().get(number).unwrap_or_else(xs::any_type)
    }
}
