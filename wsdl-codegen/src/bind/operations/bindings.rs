//! Chooses the bindings that clients and servers are generated for, and says what they leave out.

use std::collections::HashMap;

use wsdl_runtime::soap::Version;

use crate::bind::Binder;
use crate::diagnostic::Diagnostic;
use crate::model::{Binding, BindingId, BoundMessage, BoundOperation};

/// The bindings of a port type that differ in nothing but their version of SOAP.
pub(super) struct Protocol<'a> {
    pub binding: &'a Binding,
    pub versions: Vec<Version>,
    pub address: Option<String>,
    /// For each operation of the port type, how it is bound if it can be called.
    pub operations: Vec<Option<&'a BoundOperation>>,
}

/// Why an operation cannot be called, and what would change that.
#[derive(Clone, Copy, PartialEq)]
struct Obstacle {
    reason: &'static str,
    help: &'static str,
}

const ENCODED: Obstacle = Obstacle {
    reason: "`use=\"encoded\"` is not supported, since the schema does not describe such messages",
    help: "the types and faults are generated; use a binding with `use=\"literal\"` if the service has one",
};
const OUTBOUND: Obstacle = Obstacle {
    reason: "the service speaks first, which SOAP over HTTP cannot carry",
    help: "declare what the service sends as an input of the receiver's port type",
};
const UNBOUND: Obstacle =
    Obstacle { reason: "the binding does not bind it", help: "add an `operation` of that name to the binding" };

impl<'a> Binder<'a> {
    /// For each port type, its protocols. The first has the most operations, or else comes first in the contract.
    pub(super) fn protocols(&mut self) -> Vec<Vec<Protocol<'a>>> {
        let contract = self.contract;
        let mut all: Vec<Vec<Protocol<'a>>> = contract.interfaces.iter().map(|_| Vec::new()).collect();
        let addresses: HashMap<_, _> =
            contract.ports.iter().rev().filter_map(|port| Some((port.binding, port.address.as_ref()?))).collect();
        for (index, binding) in contract.bindings.iter().enumerate() {
            let Some(version) = binding.version.filter(|_| !self.options.faults_only) else { continue };
            let (operations, known) = (self.callable(binding), &mut all[binding.interface.0]);
            let address = addresses.get(&BindingId(index)).map(|&address| address.clone());
            match known.iter_mut().find(|known| known.operations.iter().zip(&operations).all(is_alike)) {
                Some(alike) if alike.versions.contains(&version) => {
                    let is_preferred = alike.versions[0] == version;
                    alike.address = alike.address.take().or(address.filter(|_| is_preferred));
                }
                Some(alike) => alike.versions.push(version),
                None if operations.iter().all(Option::is_none) => {}
                None => known.push(Protocol { binding, versions: vec![version], address, operations }),
            }
        }
        for protocols in &mut all {
            protocols.sort_by_key(|protocol| protocol.operations.iter().filter(|bound| bound.is_none()).count());
        }
        all
    }

    fn callable(&mut self, binding: &'a Binding) -> Vec<Option<&'a BoundOperation>> {
        let interface = &self.contract[binding.interface];
        let mut operations = vec![None; interface.operations.len()];
        binding.operations.iter().for_each(|bound| operations[bound.operation] = Some(bound));
        let mut left_out = Vec::new();
        for (operation, bound) in interface.operations.iter().zip(&mut operations) {
            let obstacle = match *bound {
                _ if operation.is_outbound || operation.input.is_none() => OUTBOUND,
                Some(bound) if bound.input.is_encoded || bound.output.is_encoded => ENCODED,
                Some(_) => continue,
                None => UNBOUND,
            };
            let span = bound.take().map_or(binding.span, |bound| bound.span);
            left_out.extend(self.keeps(interface, operation).then_some((obstacle, &operation.name, span)));
        }
        // An encoded binding can have hundreds of operations, so each reason is given once.
        for obstacle in [ENCODED, OUTBOUND, UNBOUND] {
            let mut affected = left_out.iter().filter(|(other, ..)| *other == obstacle);
            let Some(&(_, first, span)) = affected.next() else { continue };
            let subject = match affected.count() {
                0 => format!("the operation `{first}` is"),
                more => format!("the operation `{first}` and {more} more are"),
            };
            let message = format!("{subject} left out of `{}`: {}", binding.name.local, obstacle.reason);
            self.report.add(Diagnostic::warning(message).at(span).help(obstacle.help));
        }
        operations
    }
}

fn is_alike((a, b): (&Option<&BoundOperation>, &Option<&BoundOperation>)) -> bool {
    let (Some(a), Some(b)) = (a, b) else { return a.is_none() && b.is_none() };
    let same = |x: &BoundMessage, y: &BoundMessage| {
        x.body == y.body && x.headers == y.headers && (!a.is_rpc || x.namespace == y.namespace)
    };
    a.soap_action == b.soap_action && a.is_rpc == b.is_rpc && same(&a.input, &b.input) && same(&a.output, &b.output)
}
