//! Chooses the bindings that clients and servers are generated for, and says what they leave out.

use wsdl_runtime::soap::Version;

use crate::bind::Binder;
use crate::diagnostic::{Diagnostic, closest};
use crate::model::{Binding, BoundMessage, BoundOperation, Message, Operation, Port, Written};

/// The bindings of a port type that give its operations the same messages and actions.
pub(super) struct Protocol<'a> {
    /// In the order of the contract. There is at least one.
    pub members: Vec<Member<'a>>,
    /// It is first only because it is for HTTP. Programs know it by the name of its binding too.
    pub has_displaced_another: bool,
}

/// A SOAP binding.
pub(super) struct Member<'a> {
    pub binding: &'a Binding,
    pub version: Version,
    /// The ports that have an address.
    pub ports: Vec<&'a Port>,
    /// For each operation of the port type, how it is bound if it can be called.
    pub operations: Vec<Option<&'a BoundOperation>>,
}

impl<'a> Protocol<'a> {
    pub fn binding(&self) -> &'a Binding {
        self.members[0].binding
    }

    pub fn operations(&self) -> &[Option<&'a BoundOperation>] {
        &self.members[0].operations
    }

    /// The version whose encoding an operation has in SOAP 1.2. Many such bindings keep that of SOAP 1.1.
    pub fn encoding_in_soap_12(&self, operation: usize) -> Version {
        let mut bound =
            self.members.iter().filter(|it| it.version == Version::Soap12).map(|it| it.operations[operation]);
        if bound.next().flatten().is_some_and(|it| it.input.has_style_11) { Version::Soap11 } else { Version::Soap12 }
    }

    pub fn has_http(&self) -> bool {
        self.members.iter().any(Member::is_http)
    }
}

impl Member<'_> {
    /// Whether it is for XML over HTTP, which the clients speak.
    pub fn is_http(&self) -> bool {
        self.binding.other_transport.is_none() && !self.binding.is_binary
    }
}

/// Why an operation cannot be called, and what would change that.
#[derive(Clone, Copy, PartialEq)]
struct Obstacle {
    reason: &'static str,
    help: &'static str,
}

const OUTBOUND: Obstacle = Obstacle {
    reason: "the service speaks first, which SOAP over HTTP cannot carry",
    help: "declare what the service sends as an input of the receiver's port type",
};
const UNBOUND: Obstacle =
    Obstacle { reason: "the binding does not bind it", help: "add an `operation` of that name to the binding" };

impl<'a> Binder<'a> {
    /// For each port type, its protocols. The first has the most literal operations, or else is for HTTP, or else
    /// comes first. Encoded operations count only where none is literal.
    pub(super) fn protocols(&mut self) -> Vec<Vec<Protocol<'a>>> {
        let contract = self.contract;
        let mut all: Vec<Vec<Protocol<'a>>> = contract.interfaces.iter().map(|_| Vec::new()).collect();
        let mut ports = vec![Vec::new(); contract.bindings.len()];
        contract.ports.iter().filter(|port| port.address.is_some()).for_each(|port| ports[port.binding.0].push(port));
        for (binding, mut ports) in contract.bindings.iter().zip(ports) {
            ports.sort_by_key(|port| port.policy.is_binary);
            let Some(version) = binding.version.filter(|_| !self.options.faults_only) else { continue };
            let (member, known) =
                (Member { binding, version, ports, operations: self.callable(binding) }, &mut all[binding.interface.0]);
            match known.iter_mut().find(|known| known.operations().iter().zip(&member.operations).all(is_alike)) {
                Some(alike) => alike.members.push(member),
                None if member.operations.iter().all(Option::is_none) => {}
                None => known.push(Protocol { members: vec![member], has_displaced_another: false }),
            }
        }
        for protocols in &mut all {
            let missing = |protocol: &Protocol<'_>| {
                let lacks = |has: fn(&BoundOperation) -> bool| {
                    protocol.operations().iter().filter(|bound| !bound.is_some_and(has)).count()
                };
                let literal = lacks(|bound| !bound.is_encoded());
                (literal, if literal == protocol.operations().len() { lacks(|_| true) } else { 0 })
            };
            protocols.sort_by_key(missing);
            if let Some(first @ 1..) =
                protocols.iter().position(|it| it.has_http() && missing(it) == missing(&protocols[0]))
            {
                protocols[first].has_displaced_another = true;
                protocols[..=first].rotate_right(1);
            }
        }
        all
    }

    /// Warns of each part that a call would lose, and of each name in a `parts` attribute that matches nothing.
    pub(super) fn report_uncarried_parts(&mut self, operation: &Operation, bound: &BoundOperation) {
        for (used, bound) in [(&operation.input, &bound.input), (&operation.output, &bound.output)] {
            let Some(message) = used.as_ref().map(|used| used.message) else { continue };
            let Message { name, parts, .. } = &self.contract[message];
            for Written { value, span } in &bound.unknown_parts {
                let help = closest(value, parts.iter().map(|part| part.name.as_str()))
                    .map(|part| format!("did you mean `{part}`?"));
                let warning = Diagnostic::warning(format!("the message `{}` has no part `{value}`", name.local));
                self.report.add(warning.at(*span).help(help.unwrap_or_else(|| "name the message's parts".into())));
            }
            for part in self
                .contract
                .parts_of(message)
                .filter(|part| !bound.body.contains(part) && !bound.headers.contains(part))
                .filter(|part| bound.attached.iter().all(|(attached, _)| attached != part))
            {
                let item = format!("the part `{}` of `{}`", self.contract.part(part).name, operation.name);
                let reason = "the binding carries it in neither the Body nor a header";
                let help = "list it in `parts`, or bind it to a header or an attachment";
                self.report.leave_out(&item, reason, self.contract.part(part).span, help);
            }
        }
    }

    fn callable(&mut self, binding: &'a Binding) -> Vec<Option<&'a BoundOperation>> {
        let interface = &self.contract[binding.interface];
        let mut operations = vec![None; interface.operations.len()];
        binding.operations.iter().for_each(|bound| operations[bound.operation] = Some(bound));
        let mut left_out = Vec::new();
        for (operation, bound) in interface.operations.iter().zip(&mut operations) {
            let obstacle = match *bound {
                _ if operation.is_outbound || operation.input.is_none() => OUTBOUND,
                Some(_) => continue,
                None => UNBOUND,
            };
            let span = bound.take().map_or(binding.span, |bound| bound.span);
            left_out.extend(self.keeps(interface, operation).then_some((obstacle, &operation.name, span)));
        }
        // A binding can have hundreds of operations, so each reason is given once.
        for obstacle in [OUTBOUND, UNBOUND] {
            let mut affected = left_out.iter().filter(|(other, ..)| *other == obstacle);
            for (_, name, _) in affected.clone() {
                self.report
                    .note_left_out(&format!("the operation `{name}` of `{}`", binding.name.local), obstacle.reason);
            }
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
        x.is_encoded == y.is_encoded
            && x.body == y.body
            && x.headers == y.headers
            && (!a.is_rpc || x.namespace == y.namespace)
    };
    a.soap_action == b.soap_action && a.is_rpc == b.is_rpc && same(&a.input, &b.input) && same(&a.output, &b.output)
}
