//! Where a service is, which versions of SOAP it speaks, and what its policy asks of a client.

use wsdl_runtime::soap::Version;
use wsdl_runtime::soap::addressing::AddressingVersion;

use super::bindings::{Member, Protocol};
use crate::bind::Binder;
use crate::bind::names::{Names, snake_name};
use crate::diagnostic::Diagnostic;
use crate::model::{Policy, Port};

#[derive(Default)]
pub(crate) struct Endpoints {
    /// The versions of SOAP that it is bound to, the preferred one first.
    pub versions: Vec<Version>,
    /// That of the preferred version.
    pub address: Option<String>,
    pub ports: Vec<PortAddress>,
    /// What the user must add to the client.
    pub needs: Vec<String>,
}

pub(crate) struct PortAddress {
    pub constant: String,
    pub port: String,
    pub version: Version,
    pub address: String,
}

impl<'a> Protocol<'a> {
    /// For each version of SOAP, the binding that stands for it, the preferred one first. HTTP goes before other
    /// transports, and of two bindings for one version, one with an address.
    fn chosen(&self) -> Vec<&Member<'a>> {
        let mut chosen: Vec<&Member<'a>> = Vec::new();
        let (http, others): (Vec<_>, _) = self.members.iter().partition(|member| member.is_http());
        for member in http.into_iter().chain(others) {
            match chosen.iter_mut().find(|known| known.version == member.version) {
                Some(known)
                    if known.ports.is_empty() && !member.ports.is_empty() && known.is_http() == member.is_http() =>
                {
                    *known = member
                }
                Some(_) => {}
                None => chosen.push(member),
            }
        }
        chosen
    }

    /// The WS-Addressing that an operation requires. A policy for another transport says nothing about HTTP.
    pub(super) fn addressing(&self, operation: usize) -> Vec<(Version, AddressingVersion)> {
        let members = self.chosen().into_iter().filter(|member| member.is_http() || !self.has_http());
        members.filter_map(|member| Some((member.version, member.operations[operation]?.policy.addressing?))).collect()
    }

    pub(super) fn requires_token(&self, operation: usize) -> bool {
        let mut members = self.members.iter().filter(|member| member.is_http() || !self.has_http());
        let at_a_port = |member: &Member<'_>| member.ports.iter().any(|port| port.policy.has_token);
        members
            .any(|member| member.operations[operation].is_some_and(|bound| bound.policy.has_token || at_a_port(member)))
    }

    /// The versions of SOAP in which an operation requires MTOM.
    pub(super) fn mtom(&self, operation: usize) -> Vec<Version> {
        let requires = |member: &&Member<'_>| member.operations[operation].is_some_and(|bound| bound.policy.is_mtom);
        self.chosen().into_iter().filter(requires).map(|member| member.version).collect()
    }
}

impl Binder<'_> {
    pub(super) fn endpoints(&mut self, protocol: &Protocol<'_>) -> Endpoints {
        let (chosen, mut names) = (protocol.chosen(), Names::reserving(&["address"]));
        let mut ports = Vec::new();
        for (member, port) in
            protocol.members.iter().flat_map(|member| member.ports.iter().map(move |port| (member, port)))
        {
            let constant = names.claim(snake_name(&format!("{} address", port.name))).to_uppercase();
            ports.push(PortAddress {
                constant,
                port: port.name.clone(),
                version: member.version,
                address: port.address.clone().unwrap_or_default(),
            });
        }
        let of_other_transports = protocol.members.iter().filter(|member| !member.is_http());
        let address = chosen[0]
            .ports
            .iter()
            .chain(of_other_transports.flat_map(|member| &member.ports))
            .find_map(|port| port.address.clone());
        Endpoints {
            versions: chosen.iter().map(|member| member.version).collect(),
            address,
            ports,
            needs: self.needs(chosen[0]),
        }
    }

    /// What a client must add for the operations that are kept, with one warning.
    fn needs(&mut self, member: &Member<'_>) -> Vec<String> {
        let (binding, interface) = (member.binding, &self.contract[member.binding.interface]);
        let mut needs = Vec::from_iter(
            binding
                .other_transport
                .iter()
                .map(|uri| format!("a transport for `{uri}` (`Call::request` and `Call::read`)")),
        );
        let kept = interface
            .operations
            .iter()
            .zip(&member.operations)
            .filter(|(operation, _)| self.keeps(interface, operation));
        let policies: Vec<_> = kept.filter_map(|(_, bound)| *bound).map(|bound| &bound.policy).collect();
        for need in policies.iter().flat_map(|policy| &policy.needs) {
            needs.extend((!needs.contains(need)).then(|| need.clone()));
        }
        let of_other_ports: Vec<_> = member.ports.iter().filter_map(|port| more_at(port, &policies, &needs)).collect();
        needs.extend(of_other_ports);
        if !needs.is_empty() {
            let mut message = format!(
                "the binding `{}` requires what a client does not add by itself: {}",
                binding.name.local,
                needs.join("; ")
            );
            if policies.iter().copied().chain(member.ports.iter().map(|port| &port.policy)).any(|it| it.has_token) {
                message.push_str(". A server checks the token only with `Server::with_token_verifier`");
            }
            let help = "add it to the client; the option `allow` with \"POLICY\" then silences this warning";
            self.report.add(Diagnostic::warning(message).breaks("POLICY").at(binding.span).help(help));
        }
        needs
    }
}

/// What a port asks beyond the `policies` that a client follows and the `needs` that are already named.
fn more_at(port: &Port, policies: &[&Policy], needs: &[String]) -> Option<String> {
    let Policy { addressing, is_mtom, .. } = port.policy;
    let lacks_addressing = addressing.is_some() && policies.iter().any(|it| it.addressing != addressing);
    let lacks_mtom = is_mtom && policies.iter().any(|it| !it.is_mtom);
    let more: Vec<_> = (port.policy.needs.iter().filter(|need| !needs.contains(need)).map(String::as_str))
        .chain(lacks_addressing.then_some("WS-Addressing (`Endpoint::with_addressing`)"))
        .chain(lacks_mtom.then_some("MTOM (`Endpoint::with_mtom`)"))
        .collect();
    (!more.is_empty() && !policies.is_empty())
        .then(|| format!("at the port `{}` also {}", port.name, more.join(" and ")))
}
