//! The options that change single items: renames, derives, attributes and secrets.

use std::collections::HashMap;

use syn::parse::Parser;
use syn::punctuated::Punctuated;

use super::names::{escape, is_identifier};
use super::{FaultEnum, Item, ItemId, Program, Role, Shape};
use crate::diagnostic::{Diagnostic, Report, closest};
use crate::model::Place;
use crate::options::Options;

pub(super) fn no_match<'a>(
    option: &str,
    noun: &str,
    selector: &str,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let help = closest(selector, known)
        .map_or("check its spelling against the contract, or remove the option".into(), |name| {
            format!("did you mean `{name}`?")
        });
    Diagnostic::error(format!("the option `{option}` names `{selector}`, and the contract has no such {noun}"))
        .help(help)
}

pub(super) fn is_module_path(path: &str) -> bool {
    let is_plain = |path: syn::Path| path.segments.iter().all(|segment| segment.arguments.is_none());
    let is_relative = matches!(path.split("::").next().map(str::trim), Some("self" | "super"));
    !is_relative && !path.contains('/') && syn::parse_str::<syn::Path>(path).is_ok_and(is_plain)
}

pub(super) fn item_names(program: &Program) -> impl Iterator<Item = &str> {
    program
        .items
        .iter()
        .flat_map(|item| item.xml_name().map(|name| name.local.as_str()).into_iter().chain([item.name.as_str()]))
}

/// The declared items that a selector means: by XML type name, else by element name, else by Rust name.
pub(super) fn items_named(program: &Program, selector: &str) -> Vec<ItemId> {
    let declared = || program.ids().filter(|&id| !program[id].name.is_empty());
    let by_xml = |place: Place| {
        declared()
            .filter(|&id| program[id].origin.place == place && program[id].origin.name.matches(selector))
            .collect()
    };
    let (module, name) = selector.rsplit_once("::").map_or((None, selector), |(module, name)| (Some(module), name));
    let is_in_module = |id: ItemId| module.is_none_or(|module| program.modules[program[id].module.0].name == module);
    let by_rust = declared().filter(|&id| program[id].name == name && is_in_module(id)).collect();
    [by_xml(Place::Named), by_xml(Place::InGlobalElement), by_rust]
        .into_iter()
        .find(|found: &Vec<_>| !found.is_empty())
        .unwrap_or_default()
}

/// The index of a field or variant, by its Rust name or else by its XML name.
pub(super) fn find_member(item: &Item, member: &str) -> Option<usize> {
    let by_rust = item.fields().iter().position(|field| field.ident.trim_start_matches("r#") == member);
    by_rust.or_else(|| item.fields().iter().position(|field| field.name.local == member))
}

/// What a selector means.
#[derive(Clone, Copy)]
enum Target {
    Item(ItemId),
    Member(ItemId, usize),
    Unlisted(ItemId),
    /// By the indexes of its service and its operation, and maybe of one variant.
    FaultEnum(usize, usize, Option<usize>),
}

fn targets(program: &Program, selector: &str) -> Vec<Target> {
    let is_generated = |id: &ItemId| program[*id].is_kept && !program.is_extern(*id);
    let whole: Vec<_> = match selector {
        "*" => program.ids().filter(|&id| matches!(program[id].shape, Shape::Struct(_) | Shape::Enum { .. })).collect(),
        _ => items_named(program, selector),
    };
    if !whole.is_empty() {
        return whole.into_iter().filter(is_generated).map(Target::Item).collect();
    }
    let mut found = Vec::new();
    for (dot, _) in selector.match_indices('.') {
        let member = &selector[dot + 1..];
        let owners =
            if &selector[..dot] == "*" { structs_and_choices(program) } else { items_named(program, &selector[..dot]) };
        for id in owners.into_iter().filter(is_generated) {
            let unlisted = (member == "Unlisted" && is_enumeration(&program[id])).then_some(Target::Unlisted(id));
            found.extend(find_member(&program[id], member).map(|index| Target::Member(id, index)).or(unlisted));
        }
    }
    found
}

fn structs_and_choices(program: &Program) -> Vec<ItemId> {
    program.ids().filter(|&id| !is_enumeration(&program[id])).collect()
}

fn is_enumeration(item: &Item) -> bool {
    item.fields().first().is_some_and(|field| field.role == Role::Listed)
}

/// The fault enums that `Enum`, `module::Enum` or either with `.Variant` means.
fn fault_enums(program: &Program, selector: &str) -> Vec<Target> {
    let (path, variant) = selector.split_once('.').map_or((selector, None), |(path, variant)| (path, Some(variant)));
    let (module, name) =
        path.rsplit_once("::").map_or((None, path), |(module, name)| (module.rsplit("::").next(), name));
    let mut found = Vec::new();
    for (service_index, service) in program.services.iter().enumerate() {
        let operations = service.operations.iter().enumerate().filter(|_| module.is_none_or(|it| it == service.module));
        for (index, operation) in operations.filter(|(_, operation)| operation.faults.name == name) {
            match variant.map(|name| operation.faults.variants.iter().position(|variant| variant.ident == name)) {
                Some(None) => {}
                member => found.push(Target::FaultEnum(service_index, index, member.flatten())),
            }
        }
    }
    found
}

pub(super) fn apply(program: &mut Program, options: &Options, report: &mut Report) {
    // Every selector is resolved before anything is renamed.
    let mut resolve = |option: &str, choices: &'_ [(String, String)], is_valid: fn(&str) -> bool, expected: &str| {
        let mut resolved = Vec::new();
        for (selector, value) in choices {
            let mut found = targets(program, selector);
            if !matches!(option, "derive" | "attribute") {
                found.retain(|target| !matches!(target, Target::Unlisted(_)));
            } else if found.is_empty() {
                found = fault_enums(program, selector);
            }
            if !is_valid(value) {
                report.add(
                    Diagnostic::error(format!("the option `{option}` has `{value}`, which is not {expected}"))
                        .help("write it as in Rust source"),
                );
            } else if found.is_empty() {
                report.add(no_match(option, "generated type, field or variant", selector, item_names(program)));
            } else {
                resolved.extend(found.into_iter().map(|target| (target, selector.clone(), value.clone())));
            }
        }
        resolved
    };
    let is_paths =
        |text: &str| Punctuated::<syn::Path, syn::Token![,]>::parse_separated_nonempty.parse_str(text).is_ok();
    let is_attributes =
        |text: &str| syn::Attribute::parse_outer.parse_str(text).is_ok_and(|attributes| !attributes.is_empty());
    let derives = resolve("derive", &options.derives, is_paths, "a list of derive macros");
    let attributes =
        resolve("attribute", &options.attributes, is_attributes, "an attribute such as `#[non_exhaustive]`");
    let renames = resolve("rename", &options.renames, is_identifier, "an identifier");
    let has_fields = |target: &Target| match *target {
        Target::Item(id) => !program[id].fields().is_empty() && !is_enumeration(&program[id]),
        _ => true,
    };
    let is_element = |selector: &&String| {
        !targets(program, selector).iter().any(has_fields)
            && program.elements.iter().any(|it| it.name.matches(selector))
    };
    let (elements, others): (Vec<_>, Vec<_>) = options.secrets.iter().partition(is_element);
    let others: Vec<_> = others.into_iter().map(|selector| (selector.clone(), String::new())).collect();
    for (target, selector, _) in resolve("secret", &others, |_| true, "") {
        keep_secret(program, target, &selector, report);
    }
    elements.into_iter().for_each(|selector| keep_element_secret(program, selector));
    for (target, selector, derive) in derives {
        match target {
            Target::Item(id) if !matches!(program[id].shape, Shape::Alias(_)) => program[id].derives.push(derive),
            Target::FaultEnum(service, index, None) => fault_enum(program, service, index).derives.push(derive),
            _ => report.add(
                Diagnostic::error(format!("`{derive}` can be derived only for a struct or an enum"))
                    .help(format!("`{selector}` is an alias, a field or a variant")),
            ),
        }
    }
    for (target, _, attribute) in attributes {
        let list = match target {
            Target::Item(id) => &mut program[id].attributes,
            Target::Member(id, index) => &mut program[id].fields_mut()[index].attributes,
            Target::Unlisted(id) => &mut program[id].unlisted_attributes,
            Target::FaultEnum(service, index, None) => &mut fault_enum(program, service, index).attributes,
            Target::FaultEnum(service, index, Some(it)) => {
                &mut fault_enum(program, service, index).variants[it].attributes
            }
        };
        list.push(attribute);
    }
    for (target, _, name) in &renames {
        match *target {
            Target::Item(id) => program[id].name = escape(name.clone()),
            Target::Member(id, index) => program[id].fields_mut()[index].ident = escape(name.clone()),
            Target::Unlisted(_) | Target::FaultEnum(..) => {}
        }
    }
    if !renames.is_empty() {
        report_clashes(program, report);
    }
}

fn fault_enum(program: &mut Program, service: usize, operation: usize) -> &mut FaultEnum {
    &mut program.services[service].operations[operation].faults
}

fn keep_secret(program: &mut Program, target: Target, selector: &str, report: &mut Report) {
    let fields = match target {
        Target::Item(id) if !is_enumeration(&program[id]) => program[id].fields_mut(),
        Target::Member(id, index) if !is_enumeration(&program[id]) => &mut program[id].fields_mut()[index..=index],
        _ => &mut [],
    };
    fields.iter_mut().for_each(|field| field.is_secret = true);
    if fields.is_empty() && selector != "*" {
        let error = Diagnostic::error(format!("the option `secret` names `{selector}`, which has no field of its own"));
        report.add(error.help("name the field that holds it, as `Type.field`"));
    }
}

/// Marks a global element or attribute wherever it stands: in types, in messages and as a fault.
fn keep_element_secret(Program { items, elements, services, .. }: &mut Program, selector: &str) {
    let names: Vec<_> =
        elements.iter().map(|element| element.name.clone()).filter(|name| name.matches(selector)).collect();
    let in_operations = services.iter_mut().flat_map(|service| &mut service.operations).flat_map(|operation| {
        let messages = operation.call.iter_mut().flat_map(|call| call.output.iter_mut().chain([&mut call.input]));
        messages.flat_map(|message| &mut message.value).chain(&mut operation.faults.variants)
    });
    for field in items.iter_mut().flat_map(Item::fields_mut).chain(elements).chain(in_operations) {
        field.is_secret |= matches!(field.role, Role::Element | Role::Attribute) && names.contains(&field.name);
    }
}

fn report_clashes(program: &Program, report: &mut Report) {
    let mut counts: HashMap<(Option<ItemId>, usize, &str), usize> = HashMap::new();
    for id in program.ids().filter(|&id| program[id].is_kept && !program[id].name.is_empty()) {
        let item = &program[id];
        let own = item.base().map(|_| "base").into_iter().chain(is_enumeration(item).then_some("Unlisted"));
        let members = item.fields().iter().map(|field| field.ident.as_str()).chain(own).map(|name| (Some(id), 0, name));
        for key in members.chain([(None, item.module.0, item.name.as_str())]) {
            let count = counts.entry(key).or_default();
            *count += 1;
            if *count == 2 {
                report.add(
                    Diagnostic::error(format!("the option `rename` leaves two items named `{}`", key.2))
                        .help("choose another name, or rename the other one too"),
                );
            }
        }
    }
}
