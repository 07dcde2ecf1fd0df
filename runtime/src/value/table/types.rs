//! The description of one type.

use std::any::Any;
use std::error::Error;
use std::sync::OnceLock;

use super::{Facet, Field, Layout, Namespaces, Rules};
use crate::fault::BaseFault;
use crate::value::reflect::Value;
use crate::value::scalar::Primitive;
use crate::xml::QName;

/// Refers to a type. Being a function, it lets the tables of recursive types refer to each other.
pub type TypeRef = fn() -> &'static Type;

/// What a type is in Rust.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Kind {
    /// A struct: a complex type, or a sequence inside one.
    Struct,
    /// An enum with a variant for each particle.
    Choice,
    /// A `Vec` of the items of a SOAP-encoded array.
    Array(TypeRef),
    /// A built-in scalar.
    Atomic(Primitive),
    /// The same Rust type as its parent, with more facets.
    Restriction,
    /// An enum of strings.
    Enumeration,
    /// A `Vec` of items that white space separates.
    List(TypeRef),
    /// An enum with a variant for each member type.
    Union,
}

/// What the schema says about a type as a whole.
#[derive(Clone, Copy)]
pub struct Head {
    pub(crate) namespace: &'static str,
    pub(crate) local: &'static str,
    pub(crate) qualified: bool,
    pub(crate) is_abstract: bool,
    pub(crate) any_order: bool,
    pub(crate) parent: Option<TypeRef>,
    pub(crate) holds_parent: bool,
    pub(crate) element: &'static str,
    pub(crate) element_namespace: Option<&'static str>,
    pub(crate) facets: &'static [Facet],
    pub(crate) narrowed: &'static [Field],
    pub(crate) more_attributes: Option<Namespaces>,
    pub(crate) child_count: Option<(u32, u32)>,
    pub(crate) allowed_attributes: Option<&'static [Field]>,
    /// `None` is the usual way: see [`Type::is_extension`].
    by_extension: Option<bool>,
    pub(crate) as_error: Option<ErrorCast>,
    pub(crate) from_error: Option<ValueCast>,
    pub(crate) as_base_fault: Option<BaseFaultCast>,
}

type ErrorCast = fn(&dyn Value) -> Option<&(dyn Error + 'static)>;
type ValueCast = for<'a> fn(&'a (dyn Error + 'static)) -> Option<&'a dyn Value>;
type BaseFaultCast = fn(&dyn Value) -> Option<&dyn BaseFault>;

/// A type with a name. Its child elements are in its namespace.
pub const fn named(namespace: &'static str, local: &'static str) -> Head {
    Head {
        namespace,
        local,
        qualified: true,
        is_abstract: false,
        any_order: false,
        parent: None,
        holds_parent: false,
        element: "",
        element_namespace: None,
        facets: &[],
        narrowed: &[],
        more_attributes: None,
        child_count: None,
        allowed_attributes: None,
        by_extension: None,
        as_error: None,
        from_error: None,
        as_base_fault: None,
    }
}

/// A type without a name. Its child elements are in `namespace`.
pub const fn anonymous(namespace: &'static str) -> Head {
    named(namespace, "")
}

impl Head {
    /// Its child elements are in no namespace.
    pub const fn unqualified(mut self) -> Self {
        self.qualified = false;
        self
    }

    /// Only a derived type can be written.
    pub const fn is_abstract(mut self) -> Self {
        self.is_abstract = true;
        self
    }

    /// Its content is `xs:all`.
    pub const fn any_order(mut self) -> Self {
        self.any_order = true;
        self
    }

    /// The type that it derives from without holding it.
    pub const fn derives(mut self, parent: TypeRef) -> Self {
        self.parent = Some(parent);
        self
    }

    /// The type in its `base` field.
    pub const fn holds(mut self, base: TypeRef) -> Self {
        (self.parent, self.holds_parent) = (Some(base), true);
        self
    }

    /// The global element that a value of it travels in by default.
    pub const fn element(mut self, local: &'static str) -> Self {
        self.element = local;
        self
    }

    /// The same, for an element of another namespace.
    pub const fn element_in(mut self, namespace: &'static str, local: &'static str) -> Self {
        (self.element_namespace, self.element) = (Some(namespace), local);
        self
    }

    /// The facets that it adds.
    pub const fn facets(mut self, facets: &'static [Facet]) -> Self {
        self.facets = facets;
        self
    }

    /// What a restriction requires of its base's fields.
    pub const fn narrows(mut self, fields: &'static [Field]) -> Self {
        self.narrowed = fields;
        self
    }

    /// More namespaces for its base's attribute wildcard.
    pub const fn more_attributes(mut self, namespaces: Namespaces) -> Self {
        self.more_attributes = Some(namespaces);
        self
    }

    /// The attribute wildcards that hold for it in place of its base's. Only strict reading tells them apart.
    pub const fn allows(mut self, wildcards: &'static [Field]) -> Self {
        self.allowed_attributes = Some(wildcards);
        self
    }

    /// How many child elements a restriction allows in all.
    pub const fn children(mut self, min: u32, max: u32) -> Self {
        self.child_count = Some((min, max));
        self
    }

    /// It is a complex type that restricts its parent.
    pub const fn restricts(mut self) -> Self {
        self.by_extension = Some(false);
        self
    }

    /// It is an extension of `xs:anyType`.
    pub const fn extends_any(mut self) -> Self {
        self.by_extension = Some(true);
        self
    }

    /// It is a fault type.
    pub const fn fault<T: Error + Value>(mut self) -> Self {
        self.as_error = Some(as_error::<T>);
        self.from_error = Some(from_error::<T>);
        self
    }

    /// It is a fault type that descends from a `BaseFaultType`.
    pub const fn base_fault<T: BaseFault>(mut self) -> Self {
        self.as_base_fault = Some(as_base_fault::<T>);
        self
    }
}

// A `match` instantiates less than `?` or `map` would, for each of a contract's fault types.
#[allow(clippy::manual_map)]
fn as_error<T: Error + 'static>(value: &dyn Value) -> Option<&(dyn Error + 'static)> {
    match (value as &dyn Any).downcast_ref::<T>() {
        Some(fault) => Some(fault),
        None => None,
    }
}

#[allow(clippy::manual_map)]
fn from_error<'a, T: Error + Value>(error: &'a (dyn Error + 'static)) -> Option<&'a dyn Value> {
    match error.downcast_ref::<T>() {
        Some(fault) => Some(fault),
        None => None,
    }
}

fn as_base_fault<T: BaseFault>(value: &dyn Value) -> Option<&dyn BaseFault> {
    Some((value as &dyn Any).downcast_ref::<T>()?)
}

/// The table of one type. Two are the same type when they are the same static.
pub struct Type {
    /// Its Rust name, and then those of its fields, with spaces between.
    rust_names: &'static str,
    pub(crate) kind: Kind,
    pub(crate) head: Head,
    pub(crate) fields: &'static [Field],
    make: fn() -> Box<dyn Value>,
    layout: OnceLock<Box<Layout>>,
    rules: OnceLock<Box<Rules>>,
}

impl Type {
    /// A table. `make` gives a blank value of the Rust type.
    pub const fn new(
        rust_names: &'static str,
        kind: Kind,
        head: Head,
        fields: &'static [Field],
        make: fn() -> Box<dyn Value>,
    ) -> Self {
        Self { rust_names, kind, head, fields, make, layout: OnceLock::new(), rules: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn make(&self) -> Box<dyn Value> {
        (self.make)()
    }

    #[inline]
    pub(crate) fn layout(&'static self) -> &'static Layout {
        self.layout.get_or_init(|| Box::new(Layout::new(self)))
    }

    #[inline]
    pub(crate) fn rules(&'static self) -> &'static Rules {
        self.rules.get_or_init(|| Box::new(Rules::new(self)))
    }

    #[inline]
    pub(crate) fn is(&self, other: &Type) -> bool {
        std::ptr::eq(self, other)
    }

    #[inline]
    pub(crate) fn is_simple(&self) -> bool {
        !matches!(self.kind, Kind::Struct | Kind::Choice | Kind::Array(_))
    }

    /// Whether a field of this type is an [`Element`](crate::Element).
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.is(super::xs::any_type()) || self.is(super::xs::any_simple_type())
    }

    #[inline]
    pub(crate) fn is_attachment_reference(&self) -> bool {
        self.head.local == "swaRef"
    }

    pub(crate) fn has_name(&self, namespace: &str, local: &str) -> bool {
        self.head.local == local && crate::xml::same(self.head.namespace, namespace)
    }

    pub(crate) fn qname(&self) -> Option<QName> {
        (!self.head.local.is_empty()).then(|| QName::from_static(self.head.namespace, self.head.local))
    }

    pub(crate) fn element_name(&self) -> Option<QName> {
        let namespace = self.head.element_namespace.unwrap_or(self.head.namespace);
        (!self.head.element.is_empty()).then(|| QName::from_static(namespace, self.head.element))
    }

    pub(crate) fn rust_name(&self) -> &'static str {
        self.rust_names.split(' ').next().unwrap_or_default()
    }

    /// The Rust names of its fields or variants.
    pub(crate) fn member_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.rust_names.split(' ').skip(1).map(|name| name.trim_start_matches("r#"))
    }

    /// The name to call it by in a message.
    pub(crate) fn label(&self) -> &'static str {
        [self.head.local, self.head.element]
            .into_iter()
            .find(|name| !name.is_empty())
            .unwrap_or_else(|| self.rust_name())
    }

    /// The type in its `base` field.
    #[inline]
    pub(crate) fn base(&self) -> Option<&'static Type> {
        self.head.parent.filter(|_| self.head.holds_parent).map(|base| base())
    }

    /// Itself and the bases that it holds, nearest first.
    pub(crate) fn lineage(&'static self) -> impl Iterator<Item = &'static Type> {
        std::iter::successors(Some(self), |ty| ty.base())
    }

    /// Itself and all that it derives from in the schema, nearest first.
    pub(crate) fn ancestry(&'static self) -> impl Iterator<Item = &'static Type> {
        std::iter::successors(Some(self), |ty| ty.head.parent.map(|parent| parent()))
    }

    /// Whether a value of this type holds a `base`.
    pub(crate) fn extends(&'static self, base: &Type) -> bool {
        self.lineage().any(|ty| ty.is(base))
    }

    /// Whether the last step of its derivation is an extension, as is usual for a complex type with a parent.
    pub(crate) fn is_extension(&self) -> bool {
        self.head.by_extension.unwrap_or(!self.is_simple() && self.head.parent.is_some())
    }

    /// Whether `xsi:type` may name this type where `declared` is expected.
    pub(crate) fn derives_from(&'static self, declared: &Type) -> bool {
        declared.is(super::xs::any_type())
            || (declared.is(super::xs::any_simple_type()) && self.ancestry().any(Type::is_simple))
            || self.ancestry().any(|ty| ty.is(declared))
    }
}
