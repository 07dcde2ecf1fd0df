//! What the bind stage decides: the Rust items, with their names and shapes.

use std::collections::HashSet;

use super::Service;
use crate::model::{
    Blocks, Bound, Builtin, Count, Derivation, FaultKind, Name, Namespaces, Origin, Place, Processing, TypeId,
    UNBOUNDED,
};

#[derive(Default)]
pub(crate) struct Program {
    /// The root comes first.
    pub modules: Vec<Module>,
    /// One for each type of the contract, under the same index, and then the groups.
    pub items: Vec<Item>,
    /// The global elements and attributes that `SCHEMA` knows.
    pub elements: Vec<Field>,
    pub services: Vec<Service>,
    /// The subtypes that are left out although an ancestor is kept.
    pub pruned: Vec<PrunedTypes>,
    pub has_serde: bool,
    pub has_setters: bool,
    /// Whether it generates so many structs that the time of its build comes first.
    pub is_large: bool,
}

/// Left-out subtypes with the same nearest kept ancestor and the same namespaces.
pub(crate) struct PrunedTypes {
    pub ancestor: ItemId,
    pub namespace: String,
    pub element_namespace: String,
    /// `Type`, or `Type=Element` for each global element of that type.
    pub words: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ModuleId(pub usize);

impl ModuleId {
    pub const ROOT: Self = Self(0);
}

#[derive(Default)]
pub(crate) struct Module {
    pub name: String,
    pub namespace: String,
    /// Where its items were generated, if not here.
    pub extern_path: Option<String>,
    /// The names of its items, which may hide the prelude's.
    pub declared: HashSet<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ItemId(pub usize);

impl From<TypeId> for ItemId {
    fn from(ty: TypeId) -> Self {
        Self(ty.0)
    }
}

impl std::ops::Index<ItemId> for Program {
    type Output = Item;

    fn index(&self, id: ItemId) -> &Item {
        &self.items[id.0]
    }
}

impl std::ops::IndexMut<ItemId> for Program {
    fn index_mut(&mut self, id: ItemId) -> &mut Item {
        &mut self.items[id.0]
    }
}

impl Program {
    pub fn ids(&self) -> impl Iterator<Item = ItemId> + use<> {
        (0..self.items.len()).map(ItemId)
    }

    /// Every item, each after its base.
    pub fn bases_first(&self) -> impl Iterator<Item = ItemId> + use<> {
        let bases: Vec<Vec<_>> =
            self.items.iter().map(|item| item.base().map(|base| base.0).into_iter().collect()).collect();
        crate::graph::components(&bases).into_iter().flatten().map(ItemId)
    }

    /// Whether a field holds an `Element`.
    pub fn is_open(&self, field: &Field) -> bool {
        let is_open_type = field.ty == TypeId::ANY.into() || field.ty == TypeId::ANY_SIMPLE.into();
        matches!(field.role, Role::Any(_)) || (field.role == Role::Element && is_open_type)
    }

    /// The struct that a bare `Vec` stands for, if `id` is such a list.
    pub fn wrapper_of(&self, id: ItemId) -> Option<ItemId> {
        match self[id].shape {
            Shape::Alias(Alias { kind: AliasKind::Wrapper(wrapper), .. }) => Some(wrapper),
            _ => None,
        }
    }

    /// Whether `SCHEMA` knows a type by its name. A bare list leaves that to its wrapper.
    pub fn is_in_schema(&self, id: ItemId) -> bool {
        let item = &self[id];
        item.is_kept
            && item.xml_name().is_some()
            && !matches!(item.shape, Shape::Builtin(_))
            && self.wrapper_of(id).is_none()
    }

    /// An item and its bases.
    pub fn lineage(&self, id: ItemId) -> impl Iterator<Item = ItemId> {
        std::iter::successors(Some(id), |&id| self[id].base())
    }

    pub fn is_extern(&self, id: ItemId) -> bool {
        self.modules[self[id].module.0].extern_path.is_some()
    }
}

pub(crate) struct Item {
    pub origin: Origin,
    pub module: ModuleId,
    /// Empty for an alias that is not declared, but written out where it is used.
    pub name: String,
    pub documentation: String,
    /// The type that it derives from.
    pub parent: Option<ItemId>,
    pub facets: Vec<Facet>,
    pub shape: Shape,
    pub is_kept: bool,
    pub derives: Vec<String>,
    pub attributes: Vec<String>,
    /// Those of an enumeration's `Unlisted` variant.
    pub unlisted_attributes: Vec<String>,
}

impl Item {
    pub fn xml_name(&self) -> Option<&Name> {
        (self.origin.place == Place::Named).then_some(&self.origin.name)
    }

    pub fn as_struct(&self) -> Option<&Struct> {
        match &self.shape {
            Shape::Struct(shape) => Some(shape),
            _ => None,
        }
    }

    /// The type in its `base` field.
    pub fn base(&self) -> Option<ItemId> {
        self.parent.filter(|_| self.as_struct().is_some_and(|shape| shape.holds_base))
    }

    /// Its place in the listing of a large contract.
    pub fn number(&self) -> Option<usize> {
        self.as_struct()?.number
    }

    pub fn fault(&self) -> FaultKind {
        self.as_struct().map_or(FaultKind::None, |shape| shape.fault)
    }

    /// Its fields or variants.
    pub fn fields(&self) -> &[Field] {
        match &self.shape {
            Shape::Struct(shape) => &shape.fields,
            Shape::Enum { variants, .. } => variants,
            Shape::Builtin(_) | Shape::Alias(_) => &[],
        }
    }

    pub fn fields_mut(&mut self) -> &mut [Field] {
        match &mut self.shape {
            Shape::Struct(shape) => &mut shape.fields,
            Shape::Enum { variants, .. } => variants,
            Shape::Builtin(_) | Shape::Alias(_) => &mut [],
        }
    }
}

pub(crate) enum Shape {
    Builtin(&'static Builtin),
    Alias(Alias),
    Struct(Box<Struct>),
    /// `blank` is a variant that can be made without recursing.
    Enum {
        kind: EnumKind,
        variants: Vec<Field>,
        blank: usize,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum EnumKind {
    Choice,
    Union,
    Enumeration,
}

pub(crate) struct Alias {
    pub rust: Rust,
    pub kind: AliasKind,
    /// The function at the root that gives its table.
    pub table: String,
}

pub(crate) enum AliasKind {
    Restriction,
    List(ItemId),
    Array(ItemId, ArrayForm),
    /// Under `plain`: the `Vec` in the only field of this struct.
    Wrapper(ItemId),
}

/// How a SOAP-encoded array is written.
pub(crate) struct ArrayForm {
    pub item_name: Option<Name>,
    pub dimensions: u8,
}

/// The Rust type that an alias stands for.
#[derive(Clone)]
pub(crate) enum Rust {
    Builtin(&'static Builtin),
    Item(ItemId),
    /// The item of an array, which is boxed as an element would be.
    Slot {
        item: ItemId,
        is_poly: bool,
    },
    Vec(Box<Rust>),
    Lexical(Box<Rust>),
    /// The type of the only field of this struct.
    FieldOf(ItemId),
}

#[derive(Default)]
pub(crate) struct Struct {
    /// It stands for a sequence, not for a type.
    pub is_group: bool,
    pub holds_base: bool,
    pub is_base_indirect: bool,
    pub fields: Vec<Field>,
    /// What a restriction requires of its base's fields.
    pub narrowed: Vec<Field>,
    /// How many children a restriction allows in all, where `narrowed` cannot say it.
    pub child_count: Option<Occurs>,
    pub more_attributes: Option<Namespaces>,
    /// Its attribute wildcards, where those of its base do not hold for it.
    pub allowed_attributes: Option<Vec<Field>>,
    /// How it derives from its parent, where that is not the runtime's default.
    pub unusual_derivation: Option<Derivation>,
    pub is_abstract: bool,
    pub any_order: bool,
    pub fault: FaultKind,
    /// The global element that it travels in by default.
    pub element: Option<Name>,
    /// The kept types that hold it as their base.
    pub subtypes: Vec<ItemId>,
    pub has_default: bool,
    pub constructor: Option<Constructor>,
    /// Its place in the listing of a large contract, which stands in for a table of its own.
    pub number: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct Constructor {
    /// Required fields by owner and index, the inherited ones first.
    pub arguments: Vec<(ItemId, usize)>,
    pub inherited: usize,
    /// It takes the base whole, in place of the base's arguments.
    pub takes_base: bool,
}

#[derive(Clone)]
pub(crate) enum Facet {
    Count(Count, u64),
    Bound(Bound, String),
    Pattern(String),
    OneOf(Vec<String>),
    ReplaceSpace,
    CollapseSpace,
}

/// A default or fixed value.
#[derive(Clone)]
pub(crate) struct Constraint {
    pub is_fixed: bool,
    /// With QNames as `{namespace}local`.
    pub literal: String,
    /// As the schema has it, where that differs.
    pub spelling: Option<String>,
}

/// A field, a variant or a global element.
#[derive(Clone)]
pub(crate) struct Field {
    pub ident: String,
    pub documentation: String,
    pub role: Role,
    /// For a value of an enumeration, the local part is that value.
    pub name: Name,
    pub ty: ItemId,
    pub holder: Holder,
    pub min: u32,
    pub max: u32,
    pub nil: Nil,
    pub boxing: Boxing,
    pub constraint: Option<Constraint>,
    pub in_header: bool,
    pub is_secret: bool,
    pub strictness: Strictness,
    pub attributes: Vec<String>,
}

/// What a field asks of a document without any effect on its Rust type.
#[derive(Clone, Copy, Default)]
pub(crate) struct Strictness {
    /// The `processContents` of a wildcard.
    pub processing: Processing,
    pub blocks: Blocks,
    /// The element is abstract, or may not stand for the head of its substitution group.
    pub is_forbidden: bool,
    /// How often its particle occurs in each repetition of a group that was folded into it.
    pub run: Option<Occurs>,
}

/// The least and the most of something.
#[derive(Clone, Copy)]
pub(crate) struct Occurs {
    pub min: u32,
    pub max: u32,
}

impl Field {
    /// Whether it is an element in this namespace of which its name, type and holder say everything.
    pub fn is_ordinary_element(&self, namespace: &str) -> bool {
        // Without `..`, so that a new property cannot be overlooked here.
        let Self {
            role,
            name,
            holder,
            min,
            max,
            nil,
            constraint,
            in_header,
            is_secret,
            strictness: Strictness { processing, blocks, is_forbidden, run },
            ident: _,
            documentation: _,
            ty: _,
            boxing: _,
            attributes: _,
        } = self;
        (*role == Role::Element && name.namespace == namespace && (*min, *max) == holder.bounds())
            && *holder != Holder::List
            && (*nil == Nil::Never && constraint.is_none() && run.is_none() && matches!(processing, Processing::Lax))
            && !(*in_header || *is_secret || *is_forbidden || blocks.extension || blocks.restriction)
    }

    /// A required field that has no Rust name yet.
    pub fn new(role: Role, name: Name, ty: ItemId) -> Self {
        Self {
            ident: String::new(),
            documentation: String::new(),
            role,
            name,
            ty,
            holder: Holder::Plain,
            min: 1,
            max: 1,
            nil: Nil::Never,
            boxing: Boxing::None,
            constraint: None,
            in_header: false,
            is_secret: false,
            strictness: Strictness::default(),
            attributes: Vec::new(),
        }
    }

    /// A field that XML has no name for, and the word to name it by in Rust.
    pub fn unnamed(role: Role, word: &str, ty: impl Into<ItemId>) -> Self {
        Self::new(role, Name::new("", word), ty.into())
    }

    pub fn occurs(self, min: u32, max: u32) -> Self {
        let holder = match (min, max) {
            (_, 2..) => Holder::Vec,
            (0, _) => Holder::Option,
            _ => Holder::Plain,
        };
        Self { min, max, holder, ..self }
    }

    /// Whether a blank owner holds a blank value of its type.
    pub fn is_always_present(&self) -> bool {
        self.holder == Holder::Plain && self.nil == Nil::Never
    }
}

#[derive(Clone, PartialEq)]
pub(crate) enum Role {
    Element,
    Attribute,
    Group,
    Any(Namespaces),
    AnyAttribute(Namespaces),
    Value,
    Text,
    Member,
    Listed,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holder {
    Plain,
    Option,
    Vec,
    /// The bare `Vec` of a list wrapper, which does not occur when it is empty.
    List,
}

/// How a field holds nil.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Nil {
    Never,
    AsNone,
    AsNillable,
    /// An `Element` holds it itself.
    Inside,
    /// It is read as no occurrence.
    Dropped,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Boxing {
    None,
    Box,
    Poly,
}

impl Holder {
    /// The bounds that it stands for, unless a table says otherwise.
    pub fn bounds(self) -> (u32, u32) {
        match self {
            Self::Plain => (1, 1),
            Self::Option | Self::List => (0, 1),
            Self::Vec => (0, UNBOUNDED),
        }
    }
}
