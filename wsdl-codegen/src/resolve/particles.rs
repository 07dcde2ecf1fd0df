//! Elements, wildcards, and the groups that they stand in.

use super::literals::Owner;
use super::{Resolver, Within, constraint};
use crate::diagnostic::Diagnostic;
use crate::index::{Container, Space};
use crate::load::Tag;
use crate::load::vocabulary::{is_xsd, misplaced};
use crate::model::{
    Blocks, Compositor, ElementDef, ElementId, GroupId, Name, Namespaces, Origin, Particle, Place, Processing, Term,
    TypeId, UNBOUNDED,
};

impl<'a> Resolver<'a, '_> {
    /// `None` after an error, and for a particle that may not occur.
    pub(super) fn particle(&mut self, tag: Tag<'a>, within: Within<'a, '_>) -> Option<Particle> {
        let (min, max) = self.occurrence(tag);
        let term = match tag.local() {
            "sequence" | "choice" | "all" => {
                let id = self.add_group(within.origin(tag, Place::Nested), tag);
                self.read_compositor(id, tag, within);
                Term::Group(id)
            }
            "group" => Term::Group(GroupId(self.id_named(Space::Group, tag, "ref", within.definition)?)),
            "element" => Term::Element(self.local_element(tag, within)?),
            "any" => Term::Any { namespaces: namespaces(tag, within.container()), processing: processing(tag) },
            _ => {
                self.report.add(misplaced(tag));
                return None;
            }
        };
        (max > 0).then_some(Particle { min, max, term })
    }

    fn occurrence(&mut self, tag: Tag<'a>) -> (u32, u32) {
        let mut bound = |attribute: &str| match tag.attribute(attribute).map(|text| text.trim_start_matches('+')) {
            None => 1,
            Some("unbounded" | "*") if attribute == "maxOccurs" => UNBOUNDED,
            Some(digits) if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                digits.parse().unwrap_or(UNBOUNDED)
            }
            Some(text) => {
                let error = Diagnostic::error(format!("`{text}` is not a number of occurrences"))
                    .at(tag.attribute_span(attribute));
                self.report.add(error.help("write a whole number, or `unbounded` for `maxOccurs`"));
                1
            }
        };
        let (min, max) = (bound("minOccurs"), bound("maxOccurs"));
        if min > max && max > 0 {
            let warning = Diagnostic::warning(format!("`minOccurs` is above `maxOccurs`; {min} is used for both"));
            self.report.add(warning.at(tag.attribute_span("minOccurs")).help("raise `maxOccurs`"));
            return (min, min);
        }
        (min, max)
    }

    pub(super) fn read_named_group(&mut self, id: GroupId, tag: Tag<'a>, within: Within<'a, '_>) {
        for body in tag.own_children() {
            match body.local() {
                "annotation" => {}
                "sequence" | "choice" | "all" => self.read_compositor(id, body, within),
                _ => self.report.add(misplaced(body)),
            }
        }
    }

    fn read_compositor(&mut self, id: GroupId, tag: Tag<'a>, within: Within<'a, '_>) {
        let children = tag.own_children().filter(|child| child.local() != "annotation");
        let mut particles: Vec<_> = children.clone().filter_map(|child| self.particle(child, within)).collect();
        // A branch that may not occur leaves a choice free to match nothing.
        if tag.local() == "choice" && particles.len() < children.count() {
            particles.push(self.sequence_of(Vec::new(), within.origin(tag, Place::Nested), tag));
        }
        let group = &mut self.contract[id];
        group.particles = particles;
        group.compositor = match tag.local() {
            "choice" => Compositor::Choice,
            "all" => Compositor::All,
            _ => Compositor::Sequence,
        };
    }

    pub(super) fn sequence_of(&mut self, particles: Vec<Particle>, origin: Origin, tag: Tag<'a>) -> Particle {
        let id = self.add_group(origin, tag);
        self.contract[id].particles = particles;
        Particle { min: 1, max: 1, term: Term::Group(id) }
    }

    fn local_element(&mut self, tag: Tag<'a>, within: Within<'a, '_>) -> Option<ElementId> {
        let Some(reference) = tag.attribute("ref") else {
            let id = self.add_element(tag, within, false);
            let path = within.step(&self.contract[id].name.local);
            self.read_element(id, tag, within.at(&path));
            return Some(id);
        };
        let (namespace, local) = self.expand(tag, "ref", reference, within.definition)?;
        // .NET's DataSet carries its own schema as `<xs:element ref="xs:schema"/>`.
        if is_xsd(namespace) && self.index.find(Space::Element, namespace, local).is_none() {
            return Some(self.push_element(Name::new(namespace, local), tag, within.container(), false));
        }
        let position = self.look_up(Space::Element, tag, "ref", (namespace, local), within.definition)?;
        Some(ElementId(self.ids[position]))
    }

    pub(super) fn add_element(&mut self, tag: Tag<'a>, within: Within<'a, '_>, is_global: bool) -> ElementId {
        let container = within.container();
        let namespace = if is_global { container.namespace } else { container.namespace_of_local(tag) };
        let name = Name::new(namespace, self.declared_name(tag));
        self.push_element(name, tag, container, is_global)
    }

    fn push_element(&mut self, name: Name, tag: Tag<'a>, container: Container<'a>, is_global: bool) -> ElementId {
        self.contract.elements.push(ElementDef {
            name,
            ty: TypeId::ANY,
            span: tag.span(),
            documentation: tag.documentation(),
            is_global,
            is_supplied: container.is_builtin,
            is_nillable: tag.flag("nillable") || tag.flag("nullable"),
            is_abstract: tag.flag("abstract"),
            constraint: constraint(tag),
            blocks: Blocks::parse(tag.attribute("block").unwrap_or(container.block_default)),
            exclusions: Blocks::parse(tag.attribute("final").unwrap_or(container.final_default)),
            substitutes: Vec::new(),
        });
        ElementId(self.contract.elements.len() - 1)
    }

    pub(super) fn read_element(&mut self, id: ElementId, tag: Tag<'a>, within: Within<'a, '_>) {
        let is_global = self.contract[id].is_global;
        let ty = self.type_of(tag, "type", within, if is_global { Place::InGlobalElement } else { Place::Nested });
        self.contract[id].ty = ty.unwrap_or(TypeId::ANY);
        self.literals.extend(self.contract[id].constraint.is_some().then_some((Owner::Element(id), tag)));
        if let Some(ty) =
            ty.filter(|&ty| self.contract[ty].name().is_none() && self.contract[ty].documentation.is_empty())
        {
            self.contract[ty].documentation = self.contract[id].documentation.clone();
        }
        if is_global && tag.attribute("substitutionGroup").is_some() {
            let head = self.id_named(Space::Element, tag, "substitutionGroup", within.definition);
            self.substitutions.extend(head.map(|head| (id, ElementId(head), ty.is_some())));
        }
        let is_known = |child: &Tag<'_>| {
            matches!(child.local(), "annotation" | "simpleType" | "complexType" | "key" | "keyref" | "unique")
        };
        tag.own_children().filter(|child| !is_known(child)).for_each(|child| self.report.add(misplaced(child)));
    }
}

pub(super) fn processing(wildcard: Tag<'_>) -> Processing {
    match wildcard.attribute("processContents") {
        Some("skip") => Processing::Skip,
        Some("lax") => Processing::Lax,
        _ => Processing::Strict,
    }
}

pub(super) fn namespaces(wildcard: Tag<'_>, container: Container<'_>) -> Namespaces {
    let listed = |word: &str| match word {
        "##targetNamespace" => container.namespace.to_owned(),
        "##local" => String::new(),
        _ => word.to_owned(),
    };
    match wildcard.attribute("namespace") {
        None | Some("##any") => Namespaces::Any,
        Some("##other") => Namespaces::Other(container.namespace.to_owned()),
        Some(words) => Namespaces::Only(words.split_ascii_whitespace().map(listed).collect()),
    }
}
