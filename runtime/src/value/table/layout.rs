//! A type's fields, inherited ones included, arranged for matching. Built on first use.

use super::{Constraint, Field, Holder, Kind, Namespaces, Role, Type};
use crate::value::reflect::{APPEND, BASE, Value};
use crate::xml::same;

/// The index of the only field of a bare list, which is the value itself.
const ITSELF: usize = usize::MAX;

/// A [`Field`] with its namespace, type and bounds settled for one derived type.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub field: &'static Field,
    pub role: Role,
    pub namespace: &'static str,
    pub local: &'static str,
    pub ty: &'static Type,
    pub min: u32,
    pub max: u32,
    pub constraint: Constraint,
    /// The simple type that a restriction narrowed it to.
    pub narrowed: Option<&'static Type>,
    /// How many bases down the field is.
    pub hops: usize,
    pub index: usize,
    /// Whether it is known to be an element that holds a simple value, about which only its type has a say.
    pub is_plain_value: bool,
}

impl Slot {
    pub fn new(field: &'static Field, element_namespace: &'static str, hops: usize, index: usize) -> Self {
        let implied = if matches!(field.role, Role::Element) { element_namespace } else { "" };
        let &Field { role, local, min, max, constraint, .. } = field;
        let (namespace, ty) = (field.namespace.unwrap_or(implied), field.ty.get());
        Self {
            field,
            role,
            namespace,
            local,
            ty,
            min,
            max,
            constraint,
            narrowed: None,
            hops,
            index,
            is_plain_value: false,
        }
    }

    /// An item of a SOAP-encoded array.
    pub fn array_item(ty: &'static Type) -> Self {
        static ITEM: Field = super::element("item", super::xs::any_type);
        Self { ty, ..Self::new(&ITEM, "", 0, 0) }
    }

    /// The field of an item that can hold nil.
    pub fn nillable_array_item() -> &'static Field {
        static ITEM: Field = Field { nillable: true, ..super::element("item", super::xs::any_type) };
        &ITEM
    }

    #[inline]
    pub fn has_name(&self, namespace: &str, local: &str) -> bool {
        same(self.local, local) && same(self.namespace, namespace)
    }

    /// The field in a value of the type that this slot was laid out for.
    #[inline]
    pub fn of<'a>(&self, mut owner: &'a dyn Value) -> Option<&'a dyn Value> {
        for _ in 0..self.hops {
            owner = owner.reflect_part(BASE)?;
        }
        if self.index == ITSELF { Some(owner) } else { owner.reflect_part(self.index) }
    }

    #[inline]
    pub fn of_mut<'a>(&self, mut owner: &'a mut dyn Value) -> Option<&'a mut dyn Value> {
        for _ in 0..self.hops {
            owner = owner.reflect_part_mut(BASE)?;
        }
        if self.index == ITSELF { Some(owner) } else { owner.reflect_part_mut(self.index) }
    }

    /// The occurrence with this number in a value of the owning type.
    #[inline]
    pub fn occurrence<'a>(&self, field: &'a dyn Value, number: usize) -> Option<&'a dyn Value> {
        match self.field.holder {
            Holder::Vec => field.reflect_part(number),
            _ if number > 0 => None,
            Holder::Option => field.reflect_part(0),
            Holder::Plain => Some(field),
            Holder::List => field.reflect_part(0).map(|_| field),
        }
    }

    /// Every occurrence in a value of the owning type.
    pub fn occurrences<'a>(&self, owner: &'a dyn Value) -> impl Iterator<Item = &'a dyn Value> {
        let field = self.of(owner);
        (0..).map_while(move |number| self.occurrence(field?, number))
    }

    /// The place for one more occurrence.
    #[inline]
    pub fn push<'a>(&self, owner: &'a mut dyn Value) -> Option<&'a mut dyn Value> {
        let field = self.of_mut(owner)?;
        match self.field.holder {
            Holder::Plain | Holder::List => Some(field),
            Holder::Option | Holder::Vec => field.reflect_part_mut(APPEND),
        }
    }

    /// How an element of this name would start an occurrence.
    #[inline]
    pub fn fit(&self, namespace: &str, local: &str) -> Fit {
        match self.role {
            Role::Element if self.has_name(namespace, local) => Fit::Named,
            Role::Any(namespaces) if namespaces.contains(namespace) => Fit::Wildcard,
            Role::Group => self.ty.layout().first.find(namespace, local).map_or(Fit::No, |(_, fit)| fit),
            _ => Fit::No,
        }
    }

    /// The complaint about `count` occurrences, which are fewer than its minimum.
    pub fn too_few(&self, count: usize) -> String {
        match count {
            0 => format!("{} is missing", self.label()),
            _ => format!("{} must occur at least {} times, not {count}", self.label(), self.min),
        }
    }

    /// What to call it in a message.
    pub fn label(&self) -> String {
        match self.role {
            Role::Attribute => format!("the attribute `{}`", self.local),
            Role::Any(_) => "the element of any name".into(),
            Role::Group => {
                let names = &self.ty.layout().first.names;
                let mut listed = Vec::new();
                for name in &names[..names.len().min(6)] {
                    listed.push(format!("`{}`", name.local));
                }
                let more = if names.len() > listed.len() { ", …" } else { "" };
                format!("the group that starts with {}{more}", listed.join(" or "))
            }
            _ => format!("the element `{}`", self.local),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fit {
    No,
    Wildcard,
    Named,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub local: &'static str,
    pub namespace: &'static str,
    pub particle: usize,
}

/// Element names, each with the particle that it leads to.
#[derive(Default)]
pub(crate) struct NameSet {
    /// Sorted by local name, and within one by particle.
    names: Vec<Entry>,
    wildcards: Vec<(Namespaces, usize)>,
}

impl NameSet {
    fn add(&mut self, slot: &Slot, particle: usize, nested: fn(&Layout) -> &NameSet) {
        match slot.role {
            Role::Element => self.names.push(Entry { local: slot.local, namespace: slot.namespace, particle }),
            Role::Any(namespaces) => self.wildcards.push((namespaces, particle)),
            _ => {
                let inner = nested(slot.ty.layout());
                for &entry in &inner.names {
                    self.names.push(Entry { particle, ..entry });
                }
                for &(namespaces, _) in &inner.wildcards {
                    self.wildcards.push((namespaces, particle));
                }
            }
        }
    }

    fn sort(&mut self) {
        let key = |entry: &Entry| (entry.local.len(), entry.local, entry.particle, entry.namespace);
        self.names.sort_by_key(key);
        self.names.dedup_by_key(|entry| key(entry));
    }

    #[cfg(feature = "__command")]
    pub fn names(&self) -> impl Iterator<Item = &Entry> {
        self.names.iter()
    }

    /// The entries with this local name, in any namespace.
    pub fn with_local(&self, local: &str) -> &[Entry] {
        let start = self.names.partition_point(|entry| (entry.local.len(), entry.local) < (local.len(), local));
        let count = self.names[start..].iter().take_while(|entry| entry.local == local).count();
        &self.names[start..start + count]
    }

    /// The first particle for this name. A named element wins over a wildcard.
    pub fn find(&self, namespace: &str, local: &str) -> Option<(usize, Fit)> {
        let named = self.with_local(local).iter().find(|entry| same(entry.namespace, namespace));
        named.map(|entry| (entry.particle, Fit::Named)).or_else(|| {
            let wildcard = self.wildcards.iter().find(|(namespaces, _)| namespaces.contains(namespace));
            wildcard.map(|&(_, particle)| (particle, Fit::Wildcard))
        })
    }

    /// The only name with this local part.
    fn only(&self, local: &str) -> Option<(&'static str, &'static str)> {
        let (first, others) = self.with_local(local).split_first()?;
        others.iter().all(|other| other.namespace == first.namespace).then_some((first.namespace, first.local))
    }
}

#[derive(Default)]
pub(crate) struct Layout {
    /// The type that it is the layout of.
    pub owner: Option<&'static Type>,
    /// Elements, groups and wildcards, in the order of the schema.
    pub particles: Vec<Slot>,
    pub attributes: Vec<Slot>,
    /// The field for undeclared attributes, and what it takes.
    pub any_attribute: Option<(Slot, Vec<Namespaces>)>,
    /// The attribute wildcards of the type itself, where they differ from that field's.
    pub allowed_attributes: Option<&'static [Field]>,
    pub value: Option<Slot>,
    pub text: Option<Slot>,
    pub any_order: bool,
    is_base_fault: bool,
    /// The names that its content can start with.
    pub first: NameSet,
    /// Every name in its content.
    pub all: NameSet,
}

impl Layout {
    pub fn new(ty: &'static Type) -> Self {
        let mut layout = Self { owner: Some(ty), is_base_fault: ty.head.as_base_fault.is_some(), ..Self::default() };
        let mut lineage = Vec::new();
        for level in ty.lineage() {
            lineage.push(level);
        }
        while let Some(level) = lineage.pop() {
            layout.add_level(level, lineage.len());
        }
        let mut can_start = true;
        for (particle, slot) in layout.particles.iter_mut().enumerate() {
            slot.is_plain_value =
                matches!((slot.role, slot.constraint, slot.narrowed), (Role::Element, Constraint::None, None))
                    && slot.ty.is_simple()
                    && !(slot.field.nillable || slot.ty.is_open() || slot.ty.is_attachment_reference());
            layout.all.add(slot, particle, |inner| &inner.all);
            if can_start {
                layout.first.add(slot, particle, |inner| &inner.first);
            }
            can_start &= slot.min == 0 || layout.any_order || matches!(ty.kind, Kind::Choice);
        }
        layout.first.sort();
        layout.all.sort();
        layout
    }

    fn add_level(&mut self, level: &'static Type, hops: usize) {
        let element_namespace = if level.head.qualified { level.head.namespace } else { "" };
        self.any_order |= level.head.any_order;
        for (index, field) in level.fields.iter().enumerate() {
            let slot = Slot::new(field, element_namespace, hops, if level.head.is_bare_list { ITSELF } else { index });
            match field.role {
                Role::Element | Role::Group | Role::Any(_) => self.particles.push(slot),
                Role::Attribute => self.attributes.push(slot),
                Role::AnyAttribute(namespaces) => self.any_attribute = Some((slot, vec![namespaces])),
                Role::Value => self.value = Some(slot),
                Role::Text => self.text = Some(slot),
            }
        }
        if let Some((_, namespaces)) = &mut self.any_attribute {
            namespaces.extend(level.head.more_attributes);
        }
        self.allowed_attributes = level.head.allowed_attributes.or(self.allowed_attributes);
        for field in level.head.narrowed {
            self.narrow(&Slot::new(field, element_namespace, 0, 0));
        }
    }

    fn narrow(&mut self, narrow: &Slot) {
        let slots = match narrow.role {
            Role::Element => self.particles.as_mut_slice(),
            Role::Attribute => self.attributes.as_mut_slice(),
            _ => self.value.as_mut_slice(),
        };
        let mut matching = slots.iter_mut().filter(|slot| slot.has_name(narrow.namespace, narrow.local));
        if let (Some(slot), None) = (matching.next(), matching.next()) {
            (slot.min, slot.max) = (narrow.min.min(slot.max), narrow.max.min(slot.max));
            slot.constraint = narrow.constraint;
            if narrow.ty.is_simple() && !narrow.ty.is(slot.ty) {
                slot.narrowed = Some(narrow.ty);
            }
        }
    }

    /// The name that an element which matches nothing must have meant.
    pub fn name_meant_by(&self, local: &str) -> Option<(&'static str, &'static str)> {
        // The prose of WS-BaseFaults 2004 and its schema disagree on this name.
        let is_from_prose = self.is_base_fault && local == "OriginatorReference";
        self.all.only(local).or_else(|| self.all.only("Originator").filter(|_| is_from_prose))
    }

    /// Whether it has children or text.
    pub fn has_content(&self) -> bool {
        !self.particles.is_empty() || self.value.is_some() || self.text.is_some()
    }

    /// Whether an element or attribute of it has this local name, in upper or lower case.
    pub fn has_name_in_any_case(&self, local: &str) -> bool {
        let elements = self.all.names.iter().map(|entry| entry.local);
        elements.chain(self.attributes.iter().map(|slot| slot.local)).any(|own| own.eq_ignore_ascii_case(local))
    }

    /// The child element with this local name.
    pub fn particle_named(&self, local: &str) -> Option<&Slot> {
        self.particles.iter().find(|slot| slot.local == local)
    }
}
