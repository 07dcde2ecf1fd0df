//! The fourth stage: gives the contract Rust names and shapes, boxes what recurses, and prunes.

mod attributes;
mod builtin;
mod complex;
mod constructors;
mod faults;
mod modules;
pub(crate) mod names;
mod operations;
mod optional;
mod overrides;
mod particles;
mod plain;
mod program;
mod prune;
mod recursion;
mod restriction;
mod simple;

use std::collections::{HashMap, HashSet};

pub(crate) use builtin::BuiltinRust;
pub(crate) use constructors::{is_fixed, is_stamped};
pub(crate) use faults::FaultEnum;
pub(crate) use operations::{CallMessages, Endpoints, Message, Operation, Service};
pub(crate) use program::*;

use crate::diagnostic::Report;
use crate::model::{Contract, ElementId, FaultKind, GroupId, Name, Origin, Place, TypeId, TypeKind, WhiteSpace};
use crate::options::Options;
use names::Names;

struct Binder<'a> {
    contract: &'a Contract,
    options: &'a Options,
    report: &'a mut Report,
    program: Program,
    module_of: HashMap<&'a str, ModuleId>,
    /// The type names in use, by module.
    names: Vec<Names>,
    table_names: Names,
    facts: Vec<Facts>,
    /// Choices and sequences by group, and by whether a repeated branch holds one element.
    groups: HashMap<(GroupId, bool), ItemId>,
    substitution_groups: HashMap<ElementId, ItemId>,
    redeclared: HashSet<(TypeId, &'a Name)>,
    wildcards: HashMap<TypeId, attributes::Wildcards>,
    /// The structs of rpc parts.
    rpc_messages: HashSet<ItemId>,
    /// The structs of encoded messages, with the names that they have yet to claim.
    encoded_messages: Vec<(ItemId, String)>,
    /// The values of the option `optional` that name something.
    matched_optional: HashSet<&'a String>,
    /// How many more particles may be bound. Groups that each use the last one twice grow exponentially.
    budget: usize,
}

/// What is known about a type, from itself and its relatives.
#[derive(Clone, Copy)]
struct Facts {
    fault: FaultKind,
    /// A slot of this type holds `Poly`.
    is_poly: bool,
    /// The same, as the crate that generated an extern type saw it.
    is_poly_outside: bool,
    has_text: bool,
    has_attributes: bool,
    /// The type that has the field for undeclared attributes.
    attribute_wildcard_owner: Option<TypeId>,
    white_space: WhiteSpace,
    names: QNames,
}

/// Which words in a value of a simple type are QNames.
#[derive(Clone, Copy, PartialEq)]
enum QNames {
    None,
    /// Those with a prefix, in a union that has other members too.
    Prefixed,
    All,
}

/// A build with `WSDL_TEST_LISTED` set lists every contract, so that the suites can hold both forms to the same results.
const STRUCTS_OF_A_LARGE_CONTRACT: usize = if option_env!("WSDL_TEST_LISTED").is_some() { 0 } else { 200 };

pub(crate) fn bind(contract: &Contract, options: &Options, report: &mut Report) -> Program {
    let (modules, module_of) = modules::lay_out(contract, options, report);
    let names = modules.iter().map(|_| Names::default()).collect();
    let particles: usize = contract.groups.iter().map(|group| group.particles.len()).sum();
    let mut binder = Binder {
        contract,
        options,
        report,
        program: Program { modules, has_serde: options.serde, has_setters: options.setters, ..Program::default() },
        module_of,
        names,
        table_names: Names::default(),
        facts: Vec::new(),
        groups: HashMap::new(),
        substitution_groups: HashMap::new(),
        redeclared: attributes::redeclared(contract),
        wildcards: HashMap::new(),
        rpc_messages: HashSet::new(),
        encoded_messages: Vec::new(),
        matched_optional: HashSet::new(),
        budget: 200_000 + 20 * (particles + contract.types.len()),
    };
    binder.declare_types();
    binder.find_polymorphism();
    binder.find_attributes();
    let (simple, complex): (Vec<TypeId>, _) =
        contract.derivation_order.iter().partition(|&&ty| contract[ty].complex().is_none());
    simple.into_iter().for_each(|ty| binder.bind_simple(ty));
    binder.name_types();
    complex.into_iter().for_each(|ty| binder.bind_complex(ty));
    binder.name_default_elements();
    binder.make_optional(|_| true);
    recursion::break_cycles(&mut binder.program);
    constructors::plan(&mut binder.program);
    let needed = binder.bind_services();
    binder.report_unmatched_optional();
    binder.make_plain();
    binder.prune(needed);
    overrides::apply(&mut binder.program, options, binder.report);
    let mut program = binder.program;
    plain::hide_secret_lists(&mut program);
    list_subtypes(&mut program);
    plan_for_size(&mut program);
    for item in program.items.iter().filter(|item| item.is_kept && !item.name.is_empty()) {
        program.modules[item.module.0].declared.insert(item.name.clone());
    }
    program
}

impl Binder<'_> {
    fn module_for(&self, namespace: &str) -> ModuleId {
        self.module_of.get(namespace).copied().unwrap_or(ModuleId::ROOT)
    }

    fn is_extern(&self, namespace: &str) -> bool {
        self.program.modules[self.module_for(namespace).0].extern_path.is_some()
    }

    fn is_pruned(&self) -> bool {
        self.options.faults_only || self.options.keeps_by_name()
    }

    fn add_item(&mut self, origin: &Origin, documentation: &str, shape: Shape) -> ItemId {
        self.program.items.push(Item {
            origin: origin.clone(),
            module: self.module_for(&origin.name.namespace),
            name: String::new(),
            documentation: documentation.to_owned(),
            parent: None,
            facets: Vec::new(),
            shape,
            is_kept: false,
            derives: Vec::new(),
            unlisted_attributes: Vec::new(),
            attributes: Vec::new(),
        });
        ItemId(self.program.items.len() - 1)
    }

    fn declare_types(&mut self) {
        for (index, (ty, fault)) in self.contract.types.iter().zip(self.contract.fault_kinds()).enumerate() {
            let shape = TypeId(index).as_builtin().map_or_else(|| Shape::Struct(Box::default()), Shape::Builtin);
            let id = self.add_item(&ty.origin, &ty.documentation, shape);
            self.program[id].parent = ty.parent().filter(|&parent| parent != TypeId::ANY).map(ItemId::from);
            let is_poly = fault != FaultKind::None || ty.complex().is_some_and(|complex| complex.is_abstract);
            self.facts.push(Facts {
                fault,
                is_poly,
                is_poly_outside: is_poly,
                has_text: false,
                has_attributes: false,
                attribute_wildcard_owner: None,
                white_space: WhiteSpace::Preserve,
                names: QNames::None,
            });
        }
    }

    /// Only a named subtype makes a slot polymorphic, since `xsi:type` can name no other.
    fn find_polymorphism(&mut self) {
        let contract = self.contract;
        let mut has_named_subtype = vec![false; contract.types.len()];
        for &ty in contract.derivation_order.iter().rev() {
            let parent = contract[ty].parent().filter(|&parent| contract[parent].complex().is_some());
            if let Some(parent) = parent.filter(|_| contract[ty].name().is_some() || has_named_subtype[ty.0]) {
                has_named_subtype[parent.0] = true;
                self.facts[parent.0].is_poly = true;
                self.facts[parent.0].is_poly_outside |= self.is_extern(&contract[ty].origin.name.namespace);
            }
        }
    }

    /// Names go first to named types, and among those to the ones that Rust can spell as XML does.
    /// Types that earlier releases left out come last.
    fn name_types(&mut self) {
        let is_declared = |item: &Item| match item.shape {
            Shape::Builtin(_) => false,
            Shape::Alias(_) => item.origin.place == Place::Named,
            _ => true,
        };
        let mut waiting = Vec::new();
        for id in self.program.ids().filter(|&id| is_declared(&self.program[id])) {
            let Origin { name, place, span, .. } = &self.program[id].origin;
            let has_untyped_field = span.is_some_and(|span| self.contract.with_untyped_fields.contains(&span));
            let wanted = names::type_name(&name.local);
            waiting.push((has_untyped_field, *place, wanted != name.local, id, wanted));
        }
        waiting.sort();
        for (_, place, _, id, wanted) in waiting {
            let names = &mut self.names[self.program[id].module.0];
            let qualifier = if place == Place::InGlobalElement { "Element" } else { "" };
            self.program[id].name = names.claim_or(wanted, qualifier);
        }
    }

    /// Lets a value find its element: the only one of its type or, for a fault, the likeliest.
    fn name_default_elements(&mut self) {
        let mut by_type: HashMap<TypeId, Vec<_>> = HashMap::new();
        for (_, element) in self.contract.global_elements().filter(|(_, element)| !element.is_abstract) {
            by_type.entry(element.ty).or_default().push(&element.name);
        }
        for (ty, elements) in by_type {
            let (own, is_fault) = (&self.contract[ty].origin, self.facts[ty.0].fault != FaultKind::None);
            let likeliest = elements
                .iter()
                .min_by_key(|name| (name.namespace != own.name.namespace, !own.name.local.starts_with(&name.local)));
            let is_clear = elements.len() == 1 || is_fault || own.place == Place::InGlobalElement;
            if let (Shape::Struct(shape), TypeKind::Complex(_), true) =
                (&mut self.program[ty.into()].shape, &self.contract[ty].kind, is_clear)
            {
                shape.element = likeliest.map(|&name| name.clone());
            }
        }
    }
}

fn list_subtypes(program: &mut Program) {
    for id in program.ids() {
        if let Some(base) = program[id].base().filter(|_| program[id].is_kept && !program.is_extern(id))
            && let Shape::Struct(shape) = &mut program[base].shape
        {
            shape.subtypes.push(id);
        }
    }
}

fn plan_for_size(program: &mut Program) {
    let is_own_struct =
        |&id: &ItemId| program[id].is_kept && program[id].as_struct().is_some() && !program.is_extern(id);
    let mut structs: Vec<_> = program.ids().filter(is_own_struct).collect();
    program.is_large = structs.len() >= STRUCTS_OF_A_LARGE_CONTRACT;
    structs.retain(|&id| program.is_large && program[id].as_struct().is_some_and(|shape| !shape.is_group));
    for (number, id) in structs.into_iter().enumerate() {
        if let Shape::Struct(shape) = &mut program[id].shape {
            shape.number = Some(number);
        }
    }
}
