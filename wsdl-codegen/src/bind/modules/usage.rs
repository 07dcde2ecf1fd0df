//! Which namespaces a contract uses, and which of them need each other.

use std::collections::{BTreeSet, HashMap};

use crate::model::{Contract, Term, TypeId, TypeKind};

/// The contract's own namespaces, and the supplied ones that it leads to. One that is merely
/// declared must not take a short name from one that is used.
pub(super) fn namespaces_in_use(contract: &Contract) -> BTreeSet<&str> {
    let own_types = contract.types.iter().filter(|ty| !ty.origin.is_supplied).map(|ty| &ty.origin.name);
    let own_groups = contract.groups.iter().filter(|group| !group.origin.is_supplied).map(|group| &group.origin.name);
    let own_elements =
        contract.global_elements().filter(|(_, element)| !element.is_supplied).map(|(_, element)| &element.name);
    let own = own_types
        .chain(own_groups)
        .chain(own_elements)
        .chain(contract.interfaces.iter().map(|interface| &interface.name));
    let faults =
        contract.interfaces.iter().flat_map(|interface| &interface.operations).flat_map(|operation| &operation.faults);
    let own_messages = contract.messages.iter().filter(|message| message.name.local != "BaseFaultMessage");
    let parts = faults.map(|fault| &contract[fault.message]).chain(own_messages).flat_map(|message| &message.parts);
    let of_parts = parts
        .map(|part| contract.type_of(part.content))
        .filter(|ty| ty.as_builtin().is_none())
        .map(|ty| &contract[ty].origin.name);
    reachable(&dependencies(contract), own.chain(of_parts).map(|name| name.namespace.as_str()).collect())
}

/// For each namespace, the others whose types its definitions mention.
pub(super) fn dependencies(contract: &Contract) -> HashMap<&str, BTreeSet<&str>> {
    let mut uses: Vec<(&str, TypeId)> =
        contract.global_elements().map(|(_, element)| (&*element.name.namespace, element.ty)).collect();
    for ty in &contract.types {
        let used = match &ty.kind {
            TypeKind::List(item) => vec![*item],
            TypeKind::Array(array) => vec![array.item],
            TypeKind::Union(members) => members.clone(),
            TypeKind::Complex(complex) => complex.attributes.declared.iter().map(|attribute| attribute.ty).collect(),
            _ => Vec::new(),
        };
        uses.extend(used.into_iter().chain(ty.parent()).map(|used| (&*ty.origin.name.namespace, used)));
    }
    for group in &contract.groups {
        let elements = group
            .particles
            .iter()
            .filter_map(|particle| if let Term::Element(id) = particle.term { Some(id) } else { None });
        uses.extend(elements.map(|element| (&*group.origin.name.namespace, contract[element].ty)));
    }
    let mut dependencies: HashMap<_, BTreeSet<_>> = HashMap::new();
    for (user, used) in uses.into_iter().filter(|(_, used)| used.as_builtin().is_none()) {
        if contract[used].origin.name.namespace != user {
            dependencies.entry(user).or_default().insert(&*contract[used].origin.name.namespace);
        }
    }
    dependencies
}

pub(super) fn reachable<'a>(
    dependencies: &HashMap<&'a str, BTreeSet<&'a str>>,
    mut found: BTreeSet<&'a str>,
) -> BTreeSet<&'a str> {
    let mut pending: Vec<_> = found.iter().copied().collect();
    while let Some(namespace) = pending.pop() {
        for &used in dependencies.get(namespace).into_iter().flatten() {
            let is_new = found.insert(used);
            if is_new {
                pending.push(used);
            }
        }
    }
    found
}
