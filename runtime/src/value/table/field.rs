//! How one field or variant stands in XML.

use super::{Link, TypeRef, xs};

/// `maxOccurs="unbounded"`.
pub const UNBOUNDED: u32 = u32::MAX;

/// The namespaces that a wildcard takes.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Namespaces {
    /// `##any`.
    Any,
    /// `##other`: a namespace, but not this one.
    Other(&'static str),
    /// One of these, where the empty string is `##local`.
    Only(&'static [&'static str]),
}

impl Namespaces {
    pub(crate) fn contains(self, namespace: &str) -> bool {
        match self {
            Self::Any => true,
            Self::Other(excluded) => !namespace.is_empty() && namespace != excluded,
            Self::Only(listed) => listed.contains(&namespace),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Role {
    Element,
    Attribute,
    /// A sequence or choice with a Rust type of its own.
    Group,
    Any(Namespaces),
    AnyAttribute(Namespaces),
    /// The value of simple content, a member of a union, or a value of an enumeration.
    Value,
    /// The text of mixed content.
    Text,
}

/// Whether what a wildcard takes is looked up in the schema, and whether it must be found.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Processing {
    Skip,
    Lax,
    Strict,
}

/// What the Rust field wraps its occurrences in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holder {
    Plain,
    Option,
    Vec,
    /// A list wrapper that is a bare `Vec`, and is absent when that is empty.
    List,
}

#[derive(Clone, Copy)]
pub(crate) enum Constraint {
    None,
    Default(&'static str),
    Fixed(&'static str),
}

impl Constraint {
    pub fn literal(self) -> Option<&'static str> {
        match self {
            Self::None => None,
            Self::Default(literal) | Self::Fixed(literal) => Some(literal),
        }
    }
}

/// One field of a struct, one variant of an enum, or one global element.
#[derive(Clone, Copy)]
pub struct Field {
    pub(crate) role: Role,
    /// `None` means the type's element namespace for an element, and no namespace for an attribute.
    pub(crate) namespace: Option<&'static str>,
    pub(crate) local: &'static str,
    pub(crate) ty: Link,
    pub(crate) holder: Holder,
    pub(crate) min: u32,
    pub(crate) max: u32,
    pub(crate) constraint: Constraint,
    pub(crate) spelling: Option<&'static str>,
    pub(crate) nillable: bool,
    /// Whether the schema allows nil, and the Rust type has no place for it.
    pub(crate) drops_nil: bool,
    pub(crate) processing: Processing,
    /// Whether `xsi:type` may not name a type that is derived by extension, and by restriction.
    pub(crate) blocks_extension: bool,
    pub(crate) blocks_restriction: bool,
    pub(crate) is_forbidden: bool,
    /// The least and the most occurrences in each repetition of the group that was folded into it.
    pub(crate) run: (u32, u32),
    pub(crate) in_header: bool,
    pub(crate) is_secret: bool,
}

const fn field(role: Role, local: &'static str, ty: TypeRef) -> Field {
    // rustc interprets this for each field, and copies a constant in one step.
    let mut field = REQUIRED;
    field.role = role;
    field.local = local;
    field.ty = Link::Table(ty);
    field
}

const REQUIRED: Field = Field {
    role: Role::Element,
    namespace: None,
    local: "",
    ty: Link::Table(xs::string),
    holder: Holder::Plain,
    min: 1,
    max: 1,
    constraint: Constraint::None,
    spelling: None,
    nillable: false,
    drops_nil: false,
    processing: Processing::Lax,
    blocks_extension: false,
    blocks_restriction: false,
    is_forbidden: false,
    run: (1, 1),
    in_header: false,
    is_secret: false,
};

/// A required child element.
pub const fn element(local: &'static str, ty: TypeRef) -> Field {
    field(Role::Element, local, ty)
}

/// A required attribute.
pub const fn attribute(local: &'static str, ty: TypeRef) -> Field {
    field(Role::Attribute, local, ty)
}

/// A required sequence or choice.
pub const fn group(ty: TypeRef) -> Field {
    field(Role::Group, "", ty)
}

/// A required element of any name.
pub const fn any(namespaces: Namespaces) -> Field {
    field(Role::Any(namespaces), "", xs::any_type)
}

/// Attributes of any name.
pub const fn any_attribute(namespaces: Namespaces) -> Field {
    field(Role::AnyAttribute(namespaces), "", xs::string)
}

/// The value of simple content.
pub const fn value(ty: TypeRef) -> Field {
    field(Role::Value, "", ty)
}

/// A member of a union.
pub const fn member(ty: TypeRef) -> Field {
    value(ty)
}

/// A value of an enumeration.
pub const fn listed(value: &'static str) -> Field {
    field(Role::Value, value, xs::string)
}

/// The text of mixed content.
pub const fn text() -> Field {
    field(Role::Text, "", xs::string)
}

impl Field {
    /// Sets its namespace.
    pub const fn ns(mut self, namespace: &'static str) -> Self {
        self.namespace = Some(namespace);
        self
    }

    /// It is an `Option`.
    pub const fn optional(mut self) -> Self {
        (self.holder, self.min) = (Holder::Option, 0);
        self
    }

    /// It is a `Vec` of any length.
    pub const fn many(mut self) -> Self {
        (self.holder, self.min, self.max) = (Holder::Vec, 0, UNBOUNDED);
        self
    }

    /// Bounds how often it occurs.
    pub const fn occurs(mut self, min: u32, max: u32) -> Self {
        (self.min, self.max) = (min, max);
        self
    }

    /// Each occurrence is an `Option` or a `Nillable`.
    pub const fn nillable(mut self) -> Self {
        self.nillable = true;
        self
    }

    /// It may be nil, which is read as no occurrence.
    pub const fn drops_nil(mut self) -> Self {
        self.drops_nil = true;
        self
    }

    /// It is the `Vec` of a list wrapper, and does not occur when that is empty.
    pub const fn unless_empty(mut self) -> Self {
        (self.holder, self.min) = (Holder::List, 0);
        self
    }

    /// Its default value. QNames in literals are written `{namespace}local`.
    pub const fn default(mut self, literal: &'static str) -> Self {
        self.constraint = Constraint::Default(literal);
        self
    }

    /// Its only value.
    pub const fn fixed(mut self, literal: &'static str) -> Self {
        self.constraint = Constraint::Fixed(literal);
        self
    }

    /// Its fixed value word for word as the schema has it, with the prefixes of its QNames.
    pub const fn spelled(mut self, spelling: &'static str) -> Self {
        self.spelling = Some(spelling);
        self
    }

    /// A wildcard with `processContents="skip"`.
    pub const fn skip(mut self) -> Self {
        self.processing = Processing::Skip;
        self
    }

    /// A wildcard with `processContents="strict"`.
    pub const fn strict(mut self) -> Self {
        self.processing = Processing::Strict;
        self
    }

    /// An element whose `xsi:type` may not name an extension.
    pub const fn blocks_extension(mut self) -> Self {
        self.blocks_extension = true;
        self
    }

    /// An element whose `xsi:type` may not name a restriction.
    pub const fn blocks_restriction(mut self) -> Self {
        self.blocks_restriction = true;
        self
    }

    /// An element that is abstract, or that the head of its substitution group blocks.
    pub const fn forbidden(mut self) -> Self {
        self.is_forbidden = true;
        self
    }

    /// Its occurrences come in runs of these lengths, as those of `(a{2,3})*` do.
    pub const fn in_runs(mut self, min: u32, max: u32) -> Self {
        self.run = (min, max);
        self
    }

    /// No error, log or `Debug` shows its value.
    pub const fn secret(mut self) -> Self {
        self.is_secret = true;
        self
    }

    /// A part of a message that travels in the SOAP header.
    pub const fn header(mut self) -> Self {
        self.in_header = true;
        self
    }
}
