//! The pieces of a contract that can be left out, and which of them need which.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::Span;
use crate::load::vocabulary::is_xsd;
use crate::load::{Sources, Tag, TagId};
use crate::model::{BoundOperation, Contract, Name, Reference};
use crate::options::Options;

/// A top-level definition, or an operation, part, fault, header or port.
#[derive(Clone, Copy)]
pub(super) struct Unit<'a>(Tag<'a>);

impl<'a> Unit<'a> {
    /// The innermost one around a place.
    pub fn around(sources: &'a Sources, span: Span) -> Option<Self> {
        let is_unit = |tag: &Tag<'_>| match tag.parent() {
            None => false,
            Some(parent) if is_xsd(parent.namespace()) => matches!(parent.local(), "schema" | "redefine"),
            Some(parent) => {
                let is_piece = ["operation", "part", "port", "endpoint", "header"].contains(&tag.local())
                    || tag.local().ends_with("fault");
                is_piece || parent.parent().is_none()
            }
        };
        ancestors(sources.tag_at(span)).find(is_unit).map(Self)
    }

    /// Whether it is an operation of a port type, and not that of a binding.
    pub fn is_operation(self) -> bool {
        self.0.local() == "operation" && self.0.parent().is_some_and(|parent| parent.local() != "binding")
    }

    pub fn span(self) -> Span {
        self.0.span()
    }

    /// The operation of a port type or a binding that it is, or that it is a piece of.
    pub fn operation(self) -> Option<Self> {
        ancestors(self.0).find(|tag| tag.local() == "operation").map(Self)
    }

    /// What to call it. `None` for the operation of a binding, which only follows that of its port type.
    pub fn description(self) -> Option<String> {
        let Self(tag) = self;
        let noun = match tag.local() {
            "operation" if !self.is_operation() => return None,
            "simpleType" | "complexType" => "type",
            "attributeGroup" => "attribute group",
            "portType" => "port type",
            "headerfault" => "header fault",
            "infault" | "outfault" => "fault",
            other => other,
        };
        let owner =
            ancestors(tag).skip(1).filter(|tag| tag.parent().is_some() && !is_xsd(tag.namespace())).find_map(name_of);
        let of_owner = owner.map(|owner| format!(" of `{owner}`")).unwrap_or_default();
        Some(match name_of(tag) {
            Some(name) => format!("the {noun} `{name}`{of_owner}"),
            None => format!("a nameless `{}`{of_owner}", tag.local()),
        })
    }

    /// The `keep_` option that names it, in words. With `is_needed_as_piece`, naming the operation around it counts.
    pub fn keep_option(self, options: &Options, is_needed_as_piece: bool) -> Option<String> {
        let full_name = |tag: Tag<'_>| {
            let namespace = ancestors(tag).find_map(|tag| tag.attribute("targetNamespace")).unwrap_or_default();
            Some(Name::new(namespace, tag.attribute("name")?))
        };
        if is_xsd(self.0.namespace()) {
            let name =
                full_name(self.0).filter(|_| matches!(self.0.local(), "simpleType" | "complexType" | "element"))?;
            return options
                .types
                .iter()
                .find(|selector| name.matches(selector))
                .map(|selector| format!("`keep_type` with `{selector}`"));
        }
        let Self(operation) = self.operation().filter(|_| is_needed_as_piece || self.is_operation())?;
        let (owner, name) = (operation.parent()?, operation.attribute("name")?);
        let of_binding =
            || owner.resolve(owner.attribute("type")?).map(|(namespace, local)| Name::new(namespace, local));
        let port_type = of_binding().or_else(|| full_name(owner))?;
        let selector = options.operations.iter().find(|selector| port_type.has_operation(name, selector))?;
        Some(format!("`keep_operation` with `{selector}`"))
    }
}

fn ancestors(tag: Tag<'_>) -> impl Iterator<Item = Tag<'_>> {
    std::iter::successors(Some(tag), |tag| tag.parent())
}

fn name_of(tag: Tag<'_>) -> Option<&str> {
    ["name", "part", "ref", "element"]
        .into_iter()
        .find_map(|attribute| tag.attribute(attribute))
        .filter(|name| !name.is_empty())
}

/// For each unit, those that need it.
pub(super) struct Dependents<'a> {
    of: HashMap<TagId, Vec<Unit<'a>>>,
    taken: HashSet<TagId>,
}

impl<'a> Dependents<'a> {
    pub fn of(sources: &'a Sources, contract: &Contract) -> Self {
        let mut of: HashMap<_, Vec<_>> = HashMap::new();
        needs(sources, contract).for_each(|(from, Unit(to))| of.entry(to.id()).or_default().push(from));
        Self { of, taken: HashSet::new() }
    }

    /// `unit` and all that need it, nearest first, without those that were taken before.
    pub fn take(&mut self, unit: Unit<'a>) -> Vec<Unit<'a>> {
        let mut lost = Vec::from_iter(self.taken.insert(unit.0.id()).then_some(unit));
        let mut next = 0;
        while let Some(&Unit(tag)) = lost.get(next) {
            lost.extend(self.of.remove(&tag.id()).into_iter().flatten().filter(|unit| self.taken.insert(unit.0.id())));
            next += 1;
        }
        lost
    }

    pub fn into_taken(self) -> HashSet<TagId> {
        self.taken
    }
}

/// Each unit with one that it needs.
pub(super) fn needs<'a>(sources: &'a Sources, contract: &Contract) -> impl Iterator<Item = (Unit<'a>, Unit<'a>)> {
    let references = contract.references.iter().copied().chain(references_in_wsdl(contract));
    references.filter_map(|Reference { from, to }| Unit::around(sources, from).zip(Unit::around(sources, to)))
}

/// What operations, faults and headers need, beyond the messages that they name.
fn references_in_wsdl(contract: &Contract) -> Vec<Reference> {
    let mut references = Vec::new();
    let mut bound: HashMap<_, Vec<&BoundOperation>> = HashMap::new();
    for binding in &contract.bindings {
        for operation in &binding.operations {
            bound
                .entry((binding.interface.0, operation.operation))
                .or_default()
                .extend(binding.version.map(|_| operation));
            // WSDL 2.0 binds an operation without naming it.
            if operation.span != binding.span {
                references.push(Reference {
                    from: operation.span,
                    to: contract[binding.interface].operations[operation.operation].span,
                });
            }
        }
    }
    for (number, interface) in contract.interfaces.iter().enumerate() {
        for (index, operation) in interface.operations.iter().enumerate() {
            let bindings = bound.get(&(number, index)).map_or(&[][..], Vec::as_slice);
            for part in operation.input.iter().chain(&operation.output).flat_map(|used| contract.parts_of(used.message))
            {
                let is_in_body =
                    |bound: &&BoundOperation| bound.input.body.contains(&part) || bound.output.body.contains(&part);
                if bindings.is_empty() || bindings.iter().any(is_in_body) {
                    references.push(Reference { from: operation.span, to: contract.part(part).span });
                }
            }
            let details =
                operation.faults.iter().filter_map(|fault| Some((fault, contract[fault.message].parts.first()?)));
            references.extend(details.map(|(fault, part)| Reference { from: fault.span, to: part.span }));
        }
    }
    let operations = contract.written_bindings.iter().flat_map(|binding| &binding.operations);
    for header in operations.flat_map(|operation| operation.input.headers.iter().chain(&operation.output.headers)) {
        references
            .extend(header.carried.map(|part| Reference { from: header.extension.span, to: contract.part(part).span }));
    }
    references
}
