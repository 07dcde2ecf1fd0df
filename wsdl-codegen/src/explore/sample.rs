//! Writes an element that is valid for its type.

use std::collections::HashSet;

use wsdl_runtime::__private::xml::{SOAP_ENCODING, XSI};

use super::values::{self, Sampled};
use super::xml::{Attributes, Writer};
use crate::model::{
    Array, Blocks, Complex, Compositor, Contract, ElementId, GroupDef, Literal, Name, Namespaces, Particle, Processing,
    Term, TypeId, TypeKind, UNBOUNDED, Usage,
};

/// These bound the search for content that ends, and the stack that it takes.
const MOST_STEPS: usize = 200_000;
const DEEPEST: usize = 200;

/// What was tried has no valid form, or holds itself.
pub(super) struct Stuck;

pub(super) struct Sampler<'a> {
    contract: &'a Contract,
    pub writer: Writer,
    /// The namespace of the SOAP encoding in force.
    pub encoding: Option<&'static str>,
    /// Optional elements deeper than this are only named.
    optional_depth: usize,
    /// Whether optional content is not even named.
    pub is_minimal: bool,
    /// The types to use wherever they can stand for the declared one.
    pub subtypes: &'a [TypeId],
    pub used_subtypes: Vec<TypeId>,
    open_types: Vec<TypeId>,
    steps: usize,
    /// The elements and attributes whose text breaks a facet.
    pub invalid: Vec<String>,
}

/// What a declaration says of an element.
pub(super) struct Declared<'a> {
    pub name: &'a Name,
    pub ty: TypeId,
    pub value: Option<&'a Literal>,
    pub blocks: Blocks,
    pub attributes: Attributes,
}

impl<'a> Declared<'a> {
    pub fn new(name: &'a Name, ty: TypeId) -> Self {
        Self { name, ty, value: None, blocks: Blocks::default(), attributes: Vec::new() }
    }
}

impl<'a> Sampler<'a> {
    pub fn new(contract: &'a Contract, optional_depth: usize) -> Self {
        let (writer, open_types, invalid, used_subtypes) = Default::default();
        Self {
            contract,
            writer,
            encoding: None,
            optional_depth,
            is_minimal: false,
            subtypes: &[],
            used_subtypes,
            open_types,
            steps: 0,
            invalid,
        }
    }

    /// Takes back all that `write` did if it gets stuck.
    fn attempt(&mut self, write: impl FnOnce(&mut Self) -> Result<(), Stuck>) -> Result<(), Stuck> {
        let (mark, depth, invalid) = (self.writer.mark(), self.open_types.len(), self.invalid.len());
        let used = self.used_subtypes.len();
        write(self).inspect_err(|Stuck| {
            self.used_subtypes.truncate(used);
            self.writer.go_back(mark);
            self.open_types.truncate(depth);
            self.invalid.truncate(invalid);
        })
    }

    fn first_of<T>(
        &mut self,
        options: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T) -> Result<(), Stuck>,
    ) -> Result<(), Stuck> {
        options.into_iter().find_map(|option| self.attempt(|sampler| write(sampler, option)).ok()).ok_or(Stuck)
    }

    fn step(&mut self) -> Result<(), Stuck> {
        self.steps += 1;
        if self.steps > MOST_STEPS || self.open_types.len() > DEEPEST { Err(Stuck) } else { Ok(()) }
    }

    pub fn element(&mut self, declared: &Declared<'_>) -> Result<(), Stuck> {
        let contract = self.contract;
        let is_abstract = |ty: TypeId| contract[ty].complex().is_some_and(|complex| complex.is_abstract);
        let blocks = declared.blocks.and_derivations_of(contract[declared.ty].blocks());
        let is_blocked =
            |step: TypeId| if contract[step].is_extension() { blocks.extension } else { blocks.restriction };
        let may_stand_in = |&ty: &TypeId| {
            let first_stop = contract.ancestry(ty).find(|&step| step == declared.ty || is_blocked(step));
            first_stop == Some(declared.ty) && contract[ty].name().is_some() && !is_abstract(ty)
        };
        // Inside itself a chosen subtype gives way, or a fault's cause would never end.
        let is_chosen = |ty: &&TypeId| declared.ty != TypeId::ANY && may_stand_in(ty) && !self.open_types.contains(ty);
        if let Some(&chosen) = self.subtypes.iter().find(is_chosen) {
            self.used_subtypes.push(chosen);
            return self.element_as(declared, chosen);
        } else if !is_abstract(declared.ty) {
            return self.element_as(declared, declared.ty);
        }
        let label = contract[declared.ty].name().map_or("its type", |name| &name.local);
        self.writer.comment(&format!("any type that derives from {label}"));
        self.first_of((0..contract.types.len()).map(TypeId).filter(may_stand_in), |it, ty| it.element_as(declared, ty))
    }

    fn element_as(&mut self, declared: &Declared<'_>, ty: TypeId) -> Result<(), Stuck> {
        self.step()?;
        let (contract, name, mut attributes) = (self.contract, declared.name, declared.attributes.clone());
        let named = contract[ty].name().filter(|_| ty != declared.ty || self.encoding.is_some());
        let ty = match (&contract[ty].kind, self.encoding) {
            (TypeKind::Array(array), _) => return self.array(name, array, attributes),
            (_, Some(_)) if ty == TypeId::ANY => TypeId::STRING,
            _ => ty,
        };
        if let Some(named) = named.and(contract[ty].name()) {
            attributes.push((Name::new(XSI, "type"), self.writer.spell(named)));
        }
        let complex = contract[ty].complex();
        if complex.is_some() {
            self.add_attributes(ty, &mut attributes);
        }
        if let Some(simple) = complex.map_or(Some(ty), |complex| complex.value) {
            let text = self.text(name, simple, declared.value);
            self.writer.leaf(name, &attributes, &text);
            return Ok(());
        } else if self.open_types.contains(&ty) {
            return Err(Stuck);
        }
        let start = self.writer.start(name, &attributes);
        self.open_types.push(ty);
        for level in content_levels(contract, ty) {
            level.particle.iter().try_for_each(|particle| self.particle(particle))?;
        }
        self.open_types.pop();
        self.writer.end(name, start);
        Ok(())
    }

    fn array(&mut self, name: &Name, array: &Array, mut attributes: Attributes) -> Result<(), Stuck> {
        let (item, item_name) = (array.item, array.item_name.clone().unwrap_or_else(|| Name::new("", "item")));
        let encoding = self.encoding.unwrap_or(SOAP_ENCODING);
        let named = self.contract[item].name().or(self.contract[TypeId::ANY].name()).ok_or(Stuck)?;
        let item_type = self.writer.spell(named);
        if self.encoding.is_some() {
            attributes.push((Name::new(XSI, "type"), self.writer.spell(&Name::new(encoding, "Array"))));
        }
        self.first_of([1, 0], |sampler, count| {
            let mut attributes = attributes.clone();
            match encoding == SOAP_ENCODING {
                true => attributes.push((Name::new(encoding, "arrayType"), format!("{item_type}[{count}]"))),
                false => attributes.push((Name::new(encoding, "itemType"), item_type.clone())),
            }
            let start = sampler.writer.start(name, &attributes);
            // An array of itself has no type on the stack to stop it.
            sampler.open_types.push(TypeId::ARRAY);
            (0..count).try_for_each(|_| sampler.element(&Declared::new(&item_name, item)))?;
            sampler.open_types.pop();
            sampler.writer.end(name, start);
            Ok(())
        })
    }

    fn text(&mut self, owner: &Name, ty: TypeId, given: Option<&Literal>) -> String {
        self.steps += 1;
        let Sampled { text, is_name, is_valid } = match given {
            Some(literal) => values::of_literal(self.contract, ty, literal),
            None => values::of_type(self.contract, ty, self.steps),
        };
        self.invalid.extend((!is_valid).then(|| owner.local.clone()));
        let spell = |word: &str| match word.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')) {
            Some((namespace, local)) => self.writer.spell(&Name::new(namespace, local)),
            None => word.to_owned(),
        };
        if is_name { text.split(' ').map(spell).collect::<Vec<_>>().join(" ") } else { text }
    }

    /// The required attributes. The others are named in a comment.
    fn add_attributes(&mut self, ty: TypeId, attributes: &mut Attributes) {
        let (required, optional): (Vec<_>, _) =
            self.contract.all_attributes(ty).into_iter().partition(|attribute| attribute.usage == Usage::Required);
        for attribute in required {
            let given = attribute.constraint.as_ref().map(|constraint| &constraint.value);
            attributes.push((attribute.name.clone(), self.text(&attribute.name, attribute.ty, given)));
        }
        if !optional.is_empty() && !self.is_minimal {
            let names: Vec<_> = optional.iter().map(|attribute| attribute.name.local.as_str()).collect();
            self.writer.comment(&format!("optional attributes: {}", names.join(", ")));
        }
    }

    fn particle(&mut self, Particle { min, max, term }: &'a Particle) -> Result<(), Stuck> {
        self.step()?;
        let how_often = match (*min, *max) {
            (_, 0) => return Ok(()),
            (0, _) if self.is_minimal && !self.leads_to_subtype(term) => return Ok(()),
            (1, 1) => return self.term(term),
            (0, 1) => "optional".to_owned(),
            (0, UNBOUNDED) => "optional, any number".to_owned(),
            (0, max) => format!("optional, up to {max}"),
            (min, UNBOUNDED) => format!("{min} or more"),
            (min, max) => format!("{min} to {max}"),
        };
        let label = self.label(term);
        let write = |sampler: &mut Self| {
            let subject = if matches!(term, Term::Element(_)) { String::new() } else { format!(": {label}") };
            sampler.writer.comment(&format!("{how_often}{subject}"));
            (0..(*min).max(1)).try_for_each(|_| sampler.term(term))
        };
        if *min > 0 {
            return write(self);
        }
        let is_shallow = self.open_types.len() <= self.optional_depth && !matches!(term, Term::Any { .. });
        let (is_wanted, invalid) = (is_shallow || self.leads_to_subtype(term), self.invalid.len());
        let write_valid = |sampler: &mut Self| {
            write(sampler)?;
            if sampler.invalid.len() == invalid { Ok(()) } else { Err(Stuck) }
        };
        if !is_wanted || self.attempt(write_valid).is_err() {
            self.writer.comment(&format!("{how_often}, left out: {label}"));
        }
        Ok(())
    }

    /// Whether a term is, or holds at any depth, an element for which a chosen subtype that is still unused can stand.
    fn leads_to_subtype(&self, term: &'a Term) -> bool {
        let contract = self.contract;
        let unused: Vec<_> = self.subtypes.iter().filter(|ty| !self.used_subtypes.contains(ty)).collect();
        let (mut pending, mut seen) = (Vec::from_iter(Some(term).filter(|_| !unused.is_empty())), HashSet::new());
        while let Some(term) = pending.pop() {
            match *term {
                Term::Group(id) => pending.extend(contract[id].particles.iter().map(|particle| &particle.term)),
                Term::Element(id) if contract[id].ty != TypeId::ANY && seen.insert(contract[id].ty) => {
                    let declared = contract[id].ty;
                    if unused.iter().any(|&&ty| contract.ancestry(ty).any(|ancestor| ancestor == declared)) {
                        return true;
                    } else if !self.open_types.contains(&declared) {
                        pending.extend(
                            content_levels(contract, declared).filter_map(|level| Some(&level.particle.as_ref()?.term)),
                        );
                    }
                }
                _ => {}
            }
        }
        false
    }

    /// A term in a comment. Of a group, only its own elements are named.
    fn label(&self, term: &Term) -> String {
        let plain = |term: &Term| match *term {
            Term::Element(id) => self.contract[id].name.local.clone(),
            Term::Any { .. } => "any element".to_owned(),
            Term::Group(_) => "a group".to_owned(),
        };
        let Term::Group(id) = *term else { return plain(term) };
        let GroupDef { compositor, particles, .. } = &self.contract[id];
        let names: Vec<_> = particles.iter().map(|particle| plain(&particle.term)).collect();
        names.join(if *compositor == Compositor::Choice { " | " } else { ", " })
    }

    fn term(&mut self, term: &'a Term) -> Result<(), Stuck> {
        self.step()?;
        match *term {
            Term::Element(id) => self.declared_element(id),
            Term::Group(id) => match &self.contract[id] {
                GroupDef { compositor: Compositor::Choice, particles, .. } if particles.len() > 1 => {
                    self.writer.comment(&format!("a choice: {}", self.label(term)));
                    let mut branches: Vec<_> = particles.iter().collect();
                    branches.sort_by_cached_key(|branch| !self.leads_to_subtype(&branch.term));
                    self.first_of(branches, Self::particle)
                }
                group => group.particles.iter().try_for_each(|particle| self.particle(particle)),
            },
            Term::Any { ref namespaces, processing } => self.wildcard(namespaces, processing),
        }
    }

    fn declared_element(&mut self, head: ElementId) -> Result<(), Stuck> {
        let (contract, mut members, mut seen) = (self.contract, vec![head], 0);
        while let Some(&member) = members.get(seen) {
            let new: Vec<_> = contract[member].substitutes.iter().filter(|it| !members.contains(it)).collect();
            members.extend(new);
            seen += 1;
        }
        members.retain(|&member| !contract[member].is_abstract && contract.may_substitute(member, head));
        if members.len() > 1 {
            let names: Vec<_> = members.iter().map(|&member| contract[member].name.local.as_str()).collect();
            self.writer.comment(&format!("a choice: {}", names.join(" | ")));
        }
        self.first_of(members, |sampler, member| {
            let element = &contract[member];
            let value = element.constraint.as_ref().map(|constraint| &constraint.value);
            sampler.element(&Declared { value, blocks: element.blocks, ..Declared::new(&element.name, element.ty) })
        })
    }

    pub fn wildcard(&mut self, namespaces: &Namespaces, processing: Processing) -> Result<(), Stuck> {
        self.writer.comment("any element");
        if processing == Processing::Strict {
            let fitting = self.contract.global_elements().filter(|(_, it)| namespaces.contains(&it.name.namespace));
            return self.first_of(fitting, |sampler, (id, _)| sampler.declared_element(id));
        }
        let namespace = match namespaces {
            Namespaces::Only(listed) => listed.first().ok_or(Stuck)?,
            _ => "urn:example:any",
        };
        self.writer.leaf(&Name::new(namespace, "Anything"), &Vec::new(), "");
        Ok(())
    }
}

/// The types whose particles make up the content of `ty`, the base first.
fn content_levels(contract: &Contract, ty: TypeId) -> impl Iterator<Item = &Complex> {
    let extended = |&ty: &TypeId| contract[ty].parent().filter(|_| contract[ty].is_extension());
    let levels: Vec<_> = std::iter::successors(Some(ty), extended).filter_map(|ty| contract[ty].complex()).collect();
    levels.into_iter().rev()
}
