//! Attributes and attribute groups. Groups are flattened here, since they leave no trace in XML.

use std::collections::HashSet;

use wsdl_runtime::__private::xml::{XML, XSI};

use super::literals::Owner;
use super::particles::{namespaces, processing};
use super::{Resolver, Within, constraint};
use crate::diagnostic::Diagnostic;
use crate::index::Space;
use crate::load::Tag;
use crate::model::{Attribute, Attributes, Name, Place, TypeId, Usage};

impl<'a> Resolver<'a, '_> {
    /// The attributes that the children of `parent` declare.
    pub(super) fn attributes(&mut self, parent: Tag<'a>, within: Within<'a, '_>) -> Attributes {
        let mut all = Attributes::default();
        for tag in parent.own_children() {
            let Attributes { declared, wildcard, processing } = match tag.local() {
                "attribute" => Attributes {
                    declared: self.attribute_use(tag, within).into_iter().collect(),
                    ..Attributes::default()
                },
                "anyAttribute" => Attributes {
                    declared: Vec::new(),
                    wildcard: Some(namespaces(tag, within.container())),
                    processing: processing(tag),
                },
                "attributeGroup" => {
                    let position = self.definition_named(Space::AttributeGroup, tag, "ref", within.definition);
                    position.map(|position| self.attribute_set(position)).unwrap_or_default()
                }
                _ => continue,
            };
            all.declared.extend(declared);
            if wildcard.is_some() && (all.wildcard.is_none() || tag.local() == "anyAttribute") {
                all.processing = processing;
            }
            all.wildcard = all.wildcard.into_iter().chain(wildcard).reduce(|a, b| a.intersect(b));
        }
        // Two groups may well share a third.
        let mut seen = HashSet::new();
        all.declared.retain(|attribute| seen.insert(attribute.name.clone()));
        all
    }

    /// A top-level attribute or attribute group.
    pub(super) fn attribute_set(&mut self, position: usize) -> Attributes {
        let definition = self.index.definitions[position];
        let problem = match self.attribute_sets.get(&position) {
            Some(Some(known)) => return known.clone(),
            Some(None) => Some(("contains itself", "remove the reference that closes the circle")),
            None => (self.attribute_nesting > self.options.limits.depth)
                .then_some(("is nested too deeply", "raise `max_depth`")),
        };
        if let Some((problem, help)) = problem {
            let error = Diagnostic::error(format!("the {} `{}` {problem}", definition.space.noun(), definition.local));
            self.report.add(error.at(definition.tag.attribute_span("name")).help(help));
            return Attributes::default();
        }
        self.attribute_sets.insert(position, None);
        self.attribute_nesting += 1;
        let within = Within { definition, path: definition.local };
        let mut set = match definition.space {
            Space::Attribute => {
                Attributes { declared: vec![self.attribute(definition.tag, within, true)], ..Attributes::default() }
            }
            _ => self.attributes(definition.tag, within),
        };
        // Only a restriction itself can take an attribute away.
        set.declared.retain(|attribute| attribute.usage != Usage::Prohibited);
        self.attribute_nesting -= 1;
        self.attribute_sets.insert(position, Some(set.clone()));
        set
    }

    fn attribute_use(&mut self, tag: Tag<'a>, within: Within<'a, '_>) -> Option<Attribute> {
        let mut attribute = match tag.attribute("ref") {
            None => self.attribute(tag, within.at(&within.step(tag.attribute("name").unwrap_or_default())), false),
            Some(reference) => {
                // The codec itself looks after `xsi:type` and `xsi:nil`.
                let name =
                    self.expand(tag, "ref", reference, within.definition).filter(|&(namespace, _)| namespace != XSI)?;
                let position = self.look_up(Space::Attribute, tag, "ref", name, within.definition)?;
                let attribute = self.attribute_set(position).declared.pop()?;
                self.literals.push((Owner::Attribute(attribute.ty), tag));
                attribute
            }
        };
        attribute.constraint = constraint(tag).or(attribute.constraint);
        attribute.usage = match tag.attribute("use") {
            Some("required") => Usage::Required,
            Some("prohibited") => Usage::Prohibited,
            _ => Usage::Optional,
        };
        if let Some(own) = Some(tag.documentation()).filter(|own| !own.is_empty()) {
            attribute.documentation = own;
        }
        Some(attribute).filter(|attribute| attribute.name != Name::new("", "xmlns"))
    }

    fn attribute(&mut self, tag: Tag<'a>, within: Within<'a, '_>, is_global: bool) -> Attribute {
        let container = within.container();
        let is_qualified =
            is_global || tag.attribute("form").map_or(container.qualifies_attributes, |form| form == "qualified");
        let name = Name::new(if is_qualified { container.namespace } else { "" }, self.declared_name(tag));
        // Copies of xml.xsd differ in how they allow an empty language, and users want a plain string.
        let (ty, documentation) = if name == Name::new(XML, "lang") {
            (TypeId::builtin("token"), String::new())
        } else {
            (self.type_of(tag, "type", within, Place::Nested).unwrap_or(TypeId::ANY_SIMPLE), tag.documentation())
        };
        self.literals.push((Owner::Attribute(ty), tag));
        Attribute { name, ty, usage: Usage::Optional, constraint: constraint(tag), documentation }
    }
}
