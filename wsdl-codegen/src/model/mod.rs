//! The contract model: every definition, linked by ids. It knows nothing about Rust.

mod builtin;
mod schema;
mod service;
mod written;

use std::collections::HashSet;
use std::fmt;

use crate::diagnostic::{Diagnostic, Span};
pub(crate) use builtin::{BUILTINS, Builtin, Values};
pub(crate) use schema::*;
pub(crate) use service::*;
pub(crate) use written::*;
pub(crate) use wsdl_runtime::__private::xml::WhiteSpace;

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name {
    pub namespace: String,
    pub local: String,
}

impl Name {
    pub fn new(namespace: &str, local: &str) -> Self {
        Self { namespace: namespace.to_owned(), local: local.to_owned() }
    }

    /// Whether an option means an operation of the port type of this name, as `Operation` or `PortType.Operation`.
    pub fn has_operation(&self, operation: &str, selector: &str) -> bool {
        let qualifier = selector.strip_suffix(operation);
        qualifier.is_some_and(|qualifier| {
            qualifier.is_empty() || qualifier.strip_suffix('.').is_some_and(|name| self.matches(name))
        })
    }

    /// Whether an option means this name, as `local` or `{namespace}local`.
    pub fn matches(&self, selector: &str) -> bool {
        match selector.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')) {
            Some((namespace, local)) => self.local == local && self.namespace == namespace,
            None => self.local == selector,
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.namespace.as_str() {
            "" => f.write_str(&self.local),
            namespace => write!(f, "{{{namespace}}}{}", self.local),
        }
    }
}

#[derive(Default)]
pub(crate) struct Contract {
    /// The target namespace of the first entry file.
    pub root_namespace: String,
    /// The built-in types come first, in the order of [`BUILTINS`].
    pub types: Vec<TypeDef>,
    /// Every type after those that it derives from, lists or unites.
    pub derivation_order: Vec<TypeId>,
    pub elements: Vec<ElementDef>,
    /// The global attributes of the contract's own schemas.
    pub attributes: Vec<Attribute>,
    pub groups: Vec<GroupDef>,
    pub messages: Vec<Message>,
    pub interfaces: Vec<Interface>,
    pub bindings: Vec<Binding>,
    /// The bindings of WSDL 1.1 again, with what has no effect on calls.
    pub written_bindings: Vec<WrittenBinding>,
    pub ports: Vec<Port>,
    pub required_extensions: Vec<RequiredExtension>,
    pub references: Vec<Reference>,
    /// The references into a namespace of which a file failed to load. Only that file is reported.
    pub unloaded: Vec<Diagnostic>,
    /// Where a field or a part names a type that is not defined. Each is an error too.
    pub undefined_types: Vec<Span>,
    /// The definitions and operations that need such a field. Earlier releases left those out, so nothing about them
    /// may change the code for the others.
    pub with_untyped_fields: HashSet<Span>,
    /// The definitions that only operations need which are not kept.
    pub unkept: HashSet<Span>,
}

/// One place in a contract that needs another.
#[derive(Clone, Copy)]
pub(crate) struct Reference {
    pub from: Span,
    pub to: Span,
}

macro_rules! ids {
    ($($id:ident -> $item:ident in $field:ident;)*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $id(pub usize);

        impl std::ops::Index<$id> for Contract {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }

        impl std::ops::IndexMut<$id> for Contract {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0]
            }
        }
    )*};
}

ids! {
    TypeId -> TypeDef in types;
    ElementId -> ElementDef in elements;
    GroupId -> GroupDef in groups;
    MessageId -> Message in messages;
    InterfaceId -> Interface in interfaces;
    BindingId -> Binding in bindings;
}

impl Contract {
    /// The types that `ty` derives from, nearest first, itself included.
    pub fn ancestry(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(ty), |&ty| self[ty].parent())
    }

    /// The attributes that a type has, inherited ones first.
    pub fn all_attributes(&self, ty: TypeId) -> Vec<&Attribute> {
        let mut seen = HashSet::new();
        let levels = self.ancestry(ty).map_while(|ty| self[ty].complex());
        let nearest_first = levels.flat_map(|complex| complex.attributes.declared.iter().rev());
        let mut all: Vec<_> = nearest_first
            .filter(|attribute| seen.insert(&attribute.name) && attribute.usage != Usage::Prohibited)
            .collect();
        all.reverse();
        all
    }

    pub fn global_elements(&self) -> impl Iterator<Item = (ElementId, &ElementDef)> {
        let all = self.elements.iter().enumerate().map(|(index, element)| (ElementId(index), element));
        all.filter(|(_, element)| element.is_global)
    }

    /// Whether the element `member` of the substitution group of `head` may stand for it.
    pub fn may_substitute(&self, member: ElementId, head: ElementId) -> bool {
        let (ty, head_type) = (self[member].ty, self[head].ty);
        let own =
            self[head].blocks.and_derivations_of(self[head].exclusions).and_derivations_of(self[head_type].blocks());
        let steps = || self.ancestry(ty).take_while(|&step| step != head_type);
        let blocks = steps().skip(1).fold(own, |blocks, step| blocks.and_derivations_of(self[step].blocks()));
        let is_blocked = |step: TypeId| if self[step].is_extension() { blocks.extension } else { blocks.restriction };
        member == head || !(blocks.substitution || steps().any(is_blocked))
    }

    pub fn type_of(&self, content: PartContent) -> TypeId {
        match content {
            PartContent::Element(element) => self[element].ty,
            PartContent::Type(ty) => ty,
        }
    }

    /// Whether `ty` is a `BaseFaultType`: a root of that name with a required `Timestamp`. Going by
    /// shape takes in the four generations and the drafts between them.
    pub fn is_base_fault_root(&self, ty: TypeId) -> bool {
        let is_timestamp = |particle: &Particle| match particle.term {
            Term::Element(id) => {
                let element = &self[id];
                let is_date_time = element.ty == TypeId::builtin("dateTime") && !element.is_nillable;
                element.name.local == "Timestamp" && is_date_time && (particle.min, particle.max) == (1, 1)
            }
            _ => false,
        };
        let content =
            self[ty].complex().filter(|complex| complex.base.is_none()).and_then(|complex| complex.particle.as_ref());
        self[ty].name().is_some_and(|name| name.local == "BaseFaultType")
            && matches!(content, Some(&Particle { term: Term::Group(group), min: 1, max: 1 })
                if self[group].compositor != Compositor::Choice && self[group].particles.iter().any(is_timestamp))
    }

    /// For each type, whether it is a fault type: a `BaseFaultType`, the type of a declared fault,
    /// or a descendant of either.
    pub fn fault_kinds(&self) -> Vec<FaultKind> {
        let mut kinds = vec![FaultKind::None; self.types.len()];
        let faults =
            self.interfaces.iter().flat_map(|interface| &interface.operations).flat_map(|operation| &operation.faults);
        let declared = faults.filter_map(|fault| self[fault.message].parts.first());
        let in_headers =
            self.bindings.iter().flat_map(|binding| &binding.operations).flat_map(BoundOperation::header_faults);
        for part in declared.chain(in_headers.map(|part| self.part(part))) {
            let ty = self.type_of(part.content);
            if self[ty].complex().is_some() {
                kinds[ty.0] = FaultKind::Plain;
            }
        }
        for &ty in &self.derivation_order {
            let inherited = self[ty].complex().and(self[ty].parent()).map_or(FaultKind::None, |parent| kinds[parent.0]);
            kinds[ty.0] = if self.is_base_fault_root(ty) { FaultKind::Base } else { kinds[ty.0].max(inherited) };
        }
        kinds
    }

    pub fn part(&self, part: PartRef) -> &Part {
        &self[part.message].parts[part.index]
    }

    pub fn parts_of(&self, message: MessageId) -> impl Iterator<Item = PartRef> + use<> {
        (0..self[message].parts.len()).map(move |index| PartRef { message, index })
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FaultKind {
    #[default]
    None,
    /// A fault type outside WS-BaseFaults.
    Plain,
    /// A `BaseFaultType` or a descendant.
    Base,
}
