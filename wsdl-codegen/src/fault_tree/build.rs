//! Picks the fault types out of a bound program.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::{FaultField, FaultTree, Node};
use crate::bind::{BuiltinRust, Field, ItemId, ModuleId, Program, Role, Rust, Shape};
use crate::diagnostic::Diagnostic;
use crate::model::{FaultKind, Name};

/// The operations that declare each type.
type Declarations = HashMap<ItemId, BTreeSet<usize>>;

#[derive(Default)]
struct DeclaredFaults {
    operations: Vec<(String, String)>,
    structs: Declarations,
    /// Faults that hold a simple value or anything at all. Their types say little, so they go by their own names.
    others: BTreeMap<(Name, String), BTreeSet<usize>>,
}

/// `is_narrowed` says that the program has only some of the contract's operations.
pub(crate) fn build(program: &Program, is_narrowed: bool, warnings: Vec<Diagnostic>) -> FaultTree {
    let DeclaredFaults { operations, structs, others } = declared(program);
    let mut nodes = arrange(program, &members(program, &structs, is_narrowed), &structs);
    nodes.extend(others.into_iter().map(|((name, rust_path), declared_by)| Node {
        name,
        rust_path,
        parent: None,
        depth: 0,
        is_last_child: true,
        is_fault: true,
        is_abstract: false,
        fields: Vec::new(),
        declared_by: declared_by.into_iter().collect(),
    }));
    let enums = if is_narrowed { enum_paths(program) } else { Vec::new() };
    FaultTree { nodes, operations, enums, warnings }
}

fn declared(program: &Program) -> DeclaredFaults {
    let (mut declared, mut positions) = (DeclaredFaults::default(), HashMap::new());
    for service in &program.services {
        for operation in &service.operations {
            // Overloads, and the modules of further bindings, count as one operation.
            let position = *positions.entry((&service.name, &operation.name)).or_insert_with(|| {
                declared.operations.push((service.name.local.clone(), operation.name.clone()));
                declared.operations.len() - 1
            });
            for variant in &operation.faults.variants {
                let name =
                    || if variant.role == Role::Element { variant.name.clone() } else { Name::new("", &variant.ident) };
                match program[variant.ty].shape {
                    Shape::Struct(_) => declared.structs.entry(variant.ty).or_default().insert(position),
                    _ => declared.others.entry((name(), held_by(program, variant))).or_default().insert(position),
                };
            }
        }
    }
    declared
}

fn enum_paths(program: &Program) -> Vec<String> {
    let mut paths = Vec::new();
    for service in &program.services {
        let parent = if service.parent == ModuleId::ROOT {
            String::new()
        } else {
            format!("{}::", program.modules[service.parent.0].name)
        };
        paths.extend(
            service.operations.iter().map(|operation| format!("{parent}{}::{}", service.module, operation.faults.name)),
        );
    }
    paths
}

/// The type whose fields a struct inherits.
fn parent(program: &Program, id: ItemId) -> Option<ItemId> {
    program[id].parent.filter(|&parent| program[parent].as_struct().is_some())
}

/// The fault types, or those that the kept operations can raise, with their ancestors.
fn members(program: &Program, declarations: &Declarations, is_narrowed: bool) -> HashSet<ItemId> {
    let ancestry = |id: ItemId| std::iter::successors(Some(id), |&id| parent(program, id));
    let is_wanted = |&id: &ItemId| {
        let is_raised = || ancestry(id).any(|ancestor| declarations.contains_key(&ancestor));
        let is_fault = program[id].is_kept && program[id].fault() != FaultKind::None;
        is_fault && (!is_narrowed || is_raised())
    };
    let mut members = HashSet::new();
    for id in program.ids().filter(is_wanted) {
        ancestry(id).take_while(|&ancestor| members.insert(ancestor)).for_each(drop);
    }
    members
}

fn arrange(program: &Program, members: &HashSet<ItemId>, declarations: &Declarations) -> Vec<Node> {
    let mut sorted: Vec<_> = members.iter().copied().collect();
    sorted.sort_by_key(|&id| (&program[id].origin.name.local, id));
    let mut children: HashMap<Option<ItemId>, Vec<ItemId>> = HashMap::new();
    sorted.into_iter().for_each(|id| children.entry(parent(program, id)).or_default().push(id));
    // A stack, so the last sibling goes in first.
    let mut stacked = |id: Option<ItemId>, position: Option<usize>| {
        let siblings = children.remove(&id).unwrap_or_default().into_iter().rev().enumerate();
        siblings.map(move |(from_end, child)| (child, position, from_end == 0))
    };
    let (mut nodes, mut pending): (Vec<Node>, Vec<_>) = (Vec::new(), stacked(None, None).collect());
    while let Some((id, parent, is_last_child)) = pending.pop() {
        let (item, shape) = (&program[id], program[id].as_struct());
        pending.extend(stacked(Some(id), Some(nodes.len())));
        nodes.push(Node {
            name: item.origin.name.clone(),
            rust_path: rust_path(program, id),
            parent,
            depth: parent.map_or(0, |parent| nodes[parent].depth + 1),
            is_last_child,
            is_fault: item.fault() != FaultKind::None,
            is_abstract: shape.is_some_and(|shape| shape.is_abstract),
            fields: shape.into_iter().flat_map(|shape| &shape.fields).map(|own| field(program, own)).collect(),
            declared_by: declarations.get(&id).into_iter().flatten().copied().collect(),
        });
    }
    nodes
}

fn rust_path(program: &Program, id: ItemId) -> String {
    let (item, module) = (&program[id], &program.modules[program[id].module.0]);
    match (&item.shape, &module.extern_path) {
        (Shape::Builtin(builtin), _) => spell(program, &Rust::Builtin(builtin)),
        (Shape::Alias(alias), _) if item.name.is_empty() => spell(program, &alias.rust),
        (_, Some(path)) => format!("{path}::{}", item.name),
        _ if item.module == ModuleId::ROOT => item.name.clone(),
        _ => format!("{}::{}", module.name, item.name),
    }
}

fn held_by(program: &Program, variant: &Field) -> String {
    if program.is_open(variant) { "wsdl_runtime::Element".into() } else { rust_path(program, variant.ty) }
}

/// The Rust type of a simple value that has no name of its own.
fn spell(program: &Program, rust: &Rust) -> String {
    match rust {
        Rust::Builtin(builtin) => match builtin.values.into() {
            BuiltinRust::String => "String".into(),
            BuiltinRust::Strings => "Vec<String>".into(),
            BuiltinRust::Bytes => "Vec<u8>".into(),
            BuiltinRust::Primitive(name) => name.into(),
            BuiltinRust::Runtime(name) => format!("wsdl_runtime::{name}"),
        },
        Rust::Item(item) | Rust::Slot { item, .. } | Rust::FieldOf(item) => rust_path(program, *item),
        Rust::Vec(item) => format!("Vec<{}>", spell(program, item)),
        Rust::Lexical(inner) => format!("wsdl_runtime::Lexical<{}>", spell(program, inner)),
    }
}

fn field(program: &Program, field: &Field) -> FaultField {
    let names = std::iter::successors(Some(field.ty), |&id| program[id].parent).filter_map(|id| {
        let rust_name = Some(&program[id].name).filter(|name| !name.is_empty());
        program[id].xml_name().map(|name| &name.local).or(rust_name)
    });
    let is_named = matches!(field.role, Role::Element | Role::Attribute);
    let is_open_ended = matches!(field.role, Role::AnyAttribute(_) | Role::Text);
    FaultField {
        name: if is_named { &field.name.local } else { &field.ident }.clone(),
        rust_name: field.ident.clone(),
        type_name: { names }.next().map_or("anySimpleType", String::as_str).to_owned(),
        is_attribute: matches!(field.role, Role::Attribute | Role::AnyAttribute(_)),
        is_required: field.min > 0 && !is_open_ended,
        is_repeated: field.max > 1 || is_open_ended,
    }
}
