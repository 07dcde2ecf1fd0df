//! The description of one type.

use std::any::Any;
use std::error::Error;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

use super::{Facet, Field, Layout, Namespaces, Rules};
use crate::fault::BaseFault;
use crate::value::reflect::Value;
use crate::value::scalar::Primitive;
use crate::xml::QName;

/// Refers to a type. Being a function, it lets the tables of recursive types refer to each other.
pub type TypeRef = fn() -> &'static Type;

/// Refers to a type of either kind: one with a table of its own, or one in a listing.
#[derive(Clone, Copy)]
pub enum Link {
    Table(TypeRef),
    Listed(&'static dyn Numbered, usize),
}

/// Types by number. It is a trait for the same reason as [`Prepared`].
pub trait Numbered: Sync + RefUnwindSafe {
    fn get(&'static self, number: usize) -> &'static Type;
}

/// Makes blank values of types by number.
#[cfg(feature = "__command")]
pub(crate) trait Maker: Sync + RefUnwindSafe {
    fn make(&'static self, number: usize) -> Box<dyn Value>;
}

impl Link {
    #[inline]
    pub fn get(self) -> &'static Type {
        match self {
            Self::Table(table) => table(),
            Self::Listed(listing, number) => listing.get(number),
        }
    }
}

/// What a type is in Rust.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Kind {
    /// A struct: a complex type, or a sequence inside one.
    Struct,
    /// An enum with a variant for each particle.
    Choice,
    /// A `Vec` of the items of a SOAP-encoded array.
    Array(Link),
    /// A built-in scalar.
    Atomic(Primitive),
    /// The same Rust type as its parent, with more facets.
    Restriction,
    /// An enum of strings.
    Enumeration,
    /// A `Vec` of items that white space separates.
    List(Link),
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
    /// Whether its value is the `Vec` of its only field, and not a struct around that.
    pub(crate) is_bare_list: bool,
    pub(crate) parent: Option<Link>,
    pub(crate) holds_parent: bool,
    pub(crate) element: &'static str,
    pub(crate) element_namespace: Option<&'static str>,
    pub(crate) facets: &'static [Facet],
    pub(crate) narrowed: &'static [Field],
    pub(crate) more_attributes: Option<Namespaces>,
    pub(crate) child_count: Option<(u32, u32)>,
    pub(crate) allowed_attributes: Option<&'static [Field]>,
    /// The namespace and local name that an array declares for its items.
    pub(crate) item_name: Option<&'static (&'static str, &'static str)>,
    /// How many levels of an array's `Vec`s are written as the dimensions of one array.
    pub(crate) dimensions: u8,
    /// `None` leaves the answer to [`Type::is_extension`].
    by_extension: Option<bool>,
    pub(super) as_fault: Option<FaultCast>,
    pub(crate) as_base_fault: Option<BaseFaultCast>,
}

/// A fault under one of its two traits.
pub enum FaultAs<'a> {
    Value(&'a dyn Value),
    Error(&'a (dyn Error + 'static)),
}

pub(super) type FaultCast = fn(FaultAs<'_>) -> Option<(&dyn Value, &(dyn Error + 'static))>;
pub(super) type BaseFaultCast = fn(&dyn Value) -> Option<&dyn BaseFault>;

/// A type with a name. Its child elements are in its namespace.
pub const fn named(namespace: &'static str, local: &'static str) -> Head {
    // rustc interprets this for each type, and copies a constant in one step.
    let mut head = PLAIN;
    head.namespace = namespace;
    head.local = local;
    head
}

const PLAIN: Head = Head {
    namespace: "",
    local: "",
    qualified: true,
    is_abstract: false,
    any_order: false,
    is_bare_list: false,
    parent: None,
    holds_parent: false,
    element: "",
    element_namespace: None,
    facets: &[],
    narrowed: &[],
    more_attributes: None,
    child_count: None,
    allowed_attributes: None,
    item_name: None,
    dimensions: 1,
    by_extension: None,
    as_fault: None,
    as_base_fault: None,
};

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

    /// Its value is the `Vec` of its only field.
    pub const fn bare_list(mut self) -> Self {
        self.is_bare_list = true;
        self
    }

    /// The type that it derives from without holding it.
    pub const fn derives(mut self, parent: TypeRef) -> Self {
        self.parent = Some(Link::Table(parent));
        self
    }

    /// The type in its `base` field.
    pub const fn holds(mut self, base: TypeRef) -> Self {
        (self.parent, self.holds_parent) = (Some(Link::Table(base)), true);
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

    /// It is an array whose items have this namespace and local name.
    pub const fn items(mut self, name: &'static (&'static str, &'static str)) -> Self {
        self.item_name = Some(name);
        self
    }

    /// It is an array of so many dimensions, with a `Vec` for each.
    pub const fn dimensions(mut self, count: u8) -> Self {
        self.dimensions = count;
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
        self.as_fault = Some(as_fault::<T>);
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
pub fn as_fault<T: Error + Value>(fault: FaultAs<'_>) -> Option<(&dyn Value, &(dyn Error + 'static))> {
    let fault = match fault {
        FaultAs::Value(value) => (value as &dyn Any).downcast_ref::<T>(),
        FaultAs::Error(error) => error.downcast_ref::<T>(),
    };
    match fault {
        Some(fault) => Some((fault, fault)),
        None => None,
    }
}

pub fn as_base_fault<T: BaseFault>(value: &dyn Value) -> Option<&dyn BaseFault> {
    Some((value as &dyn Any).downcast_ref::<T>()?)
}

/// The table of one type. Two are the same type when they are the same static.
pub struct Type {
    /// Its Rust name, and then those of its fields, with white space between.
    rust_names: &'static str,
    pub(crate) kind: Kind,
    pub(crate) head: Head,
    pub(crate) fields: &'static [Field],
    make: fn() -> Box<dyn Value>,
    /// In place of `make`, for a type that no Rust type stands for.
    #[cfg(feature = "__command")]
    pub(crate) maker: Option<(&'static dyn Maker, usize)>,
    prepared: OnceLock<Box<dyn Prepared>>,
}

/// What is built from a table on first use. It is behind a trait so that rustc does not look into it each time that it
/// proves a table, or a generated type, to be `Send` and `Sync`.
trait Prepared: Send + Sync + RefUnwindSafe + UnwindSafe {
    fn layout(&self, ty: &'static Type) -> &Layout;
    fn rules(&self, ty: &'static Type) -> &Rules;
}

impl Prepared for (OnceLock<Box<Layout>>, OnceLock<Box<Rules>>) {
    fn layout(&self, ty: &'static Type) -> &Layout {
        self.0.get_or_init(|| Box::new(Layout::new(ty)))
    }

    fn rules(&self, ty: &'static Type) -> &Rules {
        self.1.get_or_init(|| Box::new(Rules::new(ty)))
    }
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
        Self {
            rust_names,
            kind,
            head,
            fields,
            make,
            #[cfg(feature = "__command")]
            maker: None,
            prepared: const { OnceLock::new() },
        }
    }

    #[inline]
    pub(crate) fn make(&self) -> Box<dyn Value> {
        #[cfg(feature = "__command")]
        if let Some((maker, number)) = self.maker {
            return maker.make(number);
        }
        (self.make)()
    }

    #[inline]
    fn prepared(&self) -> &dyn Prepared {
        &**self.prepared.get_or_init(|| Box::new((OnceLock::new(), OnceLock::new())))
    }

    #[inline]
    pub(crate) fn layout(&'static self) -> &'static Layout {
        self.prepared().layout(self)
    }

    #[inline]
    pub(crate) fn rules(&'static self) -> &'static Rules {
        self.prepared().rules(self)
    }

    #[inline]
    pub(crate) fn is(&self, other: &Type) -> bool {
        std::ptr::eq(self, other)
    }

    #[inline]
    pub(crate) fn is_simple(&self) -> bool {
        !matches!(self.kind, Kind::Struct | Kind::Choice | Kind::Array(_))
    }

    /// The type of the items, if a value of it is a `Vec` of elements.
    pub(crate) fn item_type(&self) -> Option<&'static Type> {
        match self.kind {
            Kind::Array(item) => Some(item.get()),
            _ => Some(self.fields.first().filter(|_| self.head.is_bare_list)?.ty.get()),
        }
    }

    pub(crate) fn is_fault(&self) -> bool {
        self.head.as_fault.is_some()
    }

    /// A value of this type as an error, if it is a fault type.
    pub(crate) fn as_error<'a>(&self, value: &'a dyn Value) -> Option<&'a (dyn Error + 'static)> {
        Some(self.head.as_fault?(FaultAs::Value(value))?.1)
    }

    /// An error as a value, if it is of this type.
    pub(crate) fn as_value<'a>(&self, error: &'a (dyn Error + 'static)) -> Option<&'a dyn Value> {
        Some(self.head.as_fault?(FaultAs::Error(error))?.0)
    }

    /// Whether a field of this type is an [`Element`](crate::Element).
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.is(super::xs::any_type()) || self.is(super::xs::any_simple_type())
    }

    #[inline]
    pub(crate) fn is_attachment_reference(&self) -> bool {
        self.has_name("http://ws-i.org/profiles/basic/1.1/xsd", "swaRef")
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
        self.rust_names.split_ascii_whitespace().next().unwrap_or_default()
    }

    /// The Rust names of its fields or variants.
    pub(crate) fn member_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.rust_names.split_ascii_whitespace().skip(1).map(|name| name.trim_start_matches("r#"))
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
        self.head.parent.filter(|_| self.head.holds_parent).map(Link::get)
    }

    /// Itself and the bases that it holds, nearest first.
    pub(crate) fn lineage(&'static self) -> impl Iterator<Item = &'static Type> {
        std::iter::successors(Some(self), |ty| ty.base())
    }

    /// Itself and all that it derives from in the schema, nearest first.
    pub(crate) fn ancestry(&'static self) -> impl Iterator<Item = &'static Type> {
        std::iter::successors(Some(self), |ty| ty.head.parent.map(Link::get))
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
