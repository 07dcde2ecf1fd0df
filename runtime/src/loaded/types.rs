//! The types of a contract that is read at run time.

use std::sync::OnceLock;

use super::values::{List, MaybeNil, Optional, Record, Spelled, Variant};
use crate::value::reflect::{Value, make};
use crate::value::table::{Field, Head, Kind, Link, Maker, Numbered, Type, xs};
use crate::value::{AnyType, Attributes, Declarations, Element, Poly, Schema, Text};

/// What a Rust type would be made of.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Form {
    Unit,
    /// The built-in type with this local name.
    Builtin(&'static str),
    /// The type with this number.
    Defined(usize),
    Poly,
    Element,
    Text,
    Attributes,
    Option(&'static Form),
    Nillable(&'static Form),
    List(&'static Form),
    Lexical(&'static Form),
}

/// What a Rust item would be made of.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Build {
    Struct {
        base: Option<usize>,
        fields: &'static [Form],
    },
    /// `blank` is a variant that can be made without recursing. An enumeration has no payloads.
    Enum {
        blank: usize,
        payloads: &'static [Form],
    },
    Alias(Form),
}

/// One type, as its table would describe it.
#[allow(missing_docs, clippy::large_enum_variant, reason = "it is made and taken apart at once, and never stored")]
pub enum Definition {
    /// The built-in type with this local name.
    Builtin(&'static str),
    Table {
        rust_names: &'static str,
        kind: Kind,
        head: Head,
        fields: &'static [Field],
        build: Build,
    },
}

/// The types of one contract, by number. They refer to each other, so they are linked first and defined afterwards.
#[derive(Default)]
pub struct Types(OnceLock<Vec<(&'static Type, Build)>>);

fn builtin(local: &str) -> &'static Type {
    xs::find(local).unwrap_or_else(xs::any_type)
}

impl Types {
    /// Refers to the type with this number.
    pub fn link(&'static self, number: usize) -> Link {
        Link::Listed(self, number)
    }

    /// Defines every type, and gives the schema that knows those `named` and these global elements and attributes.
    pub fn define(&'static self, all: Vec<Definition>, named: &[usize], elements: &'static [Field]) -> &'static Schema {
        let define = |(number, definition)| match definition {
            Definition::Builtin(local) => (builtin(local), Build::Alias(Form::Builtin(local))),
            Definition::Table { rust_names, kind, head, fields, build } => {
                let mut ty = Type::new(rust_names, kind, head, fields, make::<()>);
                ty.maker = Some((self, number));
                (&*Box::leak(Box::new(ty)), build)
            }
        };
        self.0.get_or_init(|| all.into_iter().enumerate().map(define).collect());
        let mut declarations = Declarations::new(&[], elements, &[]);
        declarations.loaded = Vec::from_iter(named.iter().map(|&number| self.get(number))).leak();
        Box::leak(Box::new(Box::leak(Box::new(declarations)).schema()))
    }

    fn entry(&self, number: usize) -> (&'static Type, Build) {
        self.0.get().and_then(|all| all.get(number)).copied().unwrap_or((xs::any_type(), Build::Alias(Form::Unit)))
    }

    pub(super) fn blank(&'static self, form: Form) -> Box<dyn Value> {
        match form {
            Form::Unit => make::<()>(),
            Form::Builtin(local) => builtin(local).make(),
            Form::Defined(number) => self.make(number),
            Form::Poly => make::<Poly<AnyType>>(),
            Form::Element => make::<Element>(),
            Form::Text => make::<Text>(),
            Form::Attributes => make::<Attributes>(),
            Form::Option(&form) => Box::new(Optional { types: self, form, value: None }),
            Form::Nillable(&form) => Box::new(MaybeNil { types: self, form, part: None }),
            Form::List(&form) => Box::new(List { types: self, form, items: Vec::new() }),
            Form::Lexical(&form) => Box::new(Spelled { value: self.blank(form), spelling: String::new() }),
        }
    }
}

impl Numbered for Types {
    fn get(&'static self, number: usize) -> &'static Type {
        self.entry(number).0
    }
}

impl Maker for Types {
    fn make(&'static self, number: usize) -> Box<dyn Value> {
        match self.entry(number) {
            (_, Build::Alias(form)) => self.blank(form),
            (ty, Build::Struct { base, fields }) => {
                let fields = fields.iter().map(|&form| self.blank(form)).collect();
                Box::new(Record { ty, base: base.map(|base| self.make(base)), fields })
            }
            (ty, Build::Enum { blank, payloads }) => {
                let payload = payloads.get(blank).map(|&form| self.blank(form));
                Box::new(Variant { types: self, ty, payloads, index: blank, payload })
            }
        }
    }
}

impl Head {
    /// It derives from `parent`, and holds that as its base or does not.
    pub fn linked_to(mut self, parent: Link, is_held: bool) -> Self {
        (self.parent, self.holds_parent) = (Some(parent), is_held);
        self
    }

    /// It is a fault type, which descends from a `BaseFaultType` or does not.
    pub fn loaded_fault(self, is_base_fault: bool) -> Self {
        if is_base_fault { self.fault::<Record>().base_fault::<Record>() } else { self.fault::<Record>() }
    }
}

impl Field {
    /// Sets its type.
    pub fn linked_to(self, ty: Link) -> Self {
        Self { ty, ..self }
    }
}
