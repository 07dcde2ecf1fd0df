//! Bindings and services.

use wsdl_runtime::soap::Version;

use super::{FaultKey, InterfaceOperation, Wsdl20, faults_of, first_attribute, label, position_of};
use crate::diagnostic::Diagnostic;
use crate::index::{Definition, Space};
use crate::load::Tag;
use crate::load::vocabulary::{SOAP_11_BINDING, SOAP_12_BINDING};
use crate::model::{
    Binding, BindingId, BoundMessage, BoundOperation, FaultCode, InterfaceId, MessageId, Name, Policy, Port,
};
use crate::resolve::extensions::other_transport;
use crate::resolve::{Resolver, UNREAD, omissions};

/// The version of SOAP that a binding's namespace or `type` stands for. Each draft has its own URI.
fn soap_version(uri: &str) -> Option<Version> {
    let draft = uri.strip_prefix("http://www.w3.org/").and_then(|rest| rest.rsplit_once("/wsdl/"));
    match (uri, draft.map(|(_, last)| last)) {
        (SOAP_11_BINDING, _) | (_, Some("soap11")) => Some(Version::Soap11),
        (SOAP_12_BINDING, _) | (_, Some("soap" | "soap12")) => Some(Version::Soap12),
        _ => None,
    }
}

fn soap_attribute<'a>(tag: Tag<'a>, local: &str) -> Option<&'a str> {
    let found = tag.attributes().find(|found| found.local() == local && soap_version(found.namespace()).is_some());
    found.map(|attribute| attribute.value().trim_ascii())
}

fn soap_children<'a>(tag: Tag<'a>, local: &'static str) -> impl Iterator<Item = Tag<'a>> {
    tag.children().filter(move |child| child.local() == local && soap_version(child.namespace()).is_some())
}

fn version_of(binding: Tag<'_>) -> Option<Version> {
    let uri = binding.attribute("type").or_else(|| Some(soap_children(binding, "binding").next()?.namespace()));
    let version = soap_version(uri?)?;
    Some(if soap_attribute(binding, "version") == Some("1.1") { Version::Soap11 } else { version })
}

/// The `fault` children of a binding: the fault that each binds, and its codes.
type BoundFaults = Vec<(Name, Codes)>;
type Codes = (Option<Name>, Vec<Name>);

impl<'a> Resolver<'a, '_> {
    /// One without an interface is read for each service that uses it.
    pub(super) fn read_binding(&mut self, definition: Definition<'a>, known: &mut Wsdl20<'a>) -> Option<usize> {
        definition.tag.attribute("interface")?;
        let interface = InterfaceId(self.id_named(Space::Interface, definition.tag, "interface", definition)?);
        Some(self.bind_interface(definition, interface, known)?.0)
    }

    fn bind_interface(
        &mut self,
        definition: Definition<'a>,
        interface: InterfaceId,
        known: &mut Wsdl20<'a>,
    ) -> Option<BindingId> {
        let tag = definition.tag;
        let Some(declared) = known.operations.get(&interface).cloned() else {
            let error = Diagnostic::error("a binding of WSDL 2.0 cannot bind a port type of WSDL 1.1");
            self.report.add(error.at(tag.attribute_span("interface")).help("write both in one version of WSDL"));
            return None;
        };
        let in_scope = known.faults.get(&interface).map_or(&[][..], Vec::as_slice);
        let faults: BoundFaults =
            tag.named("fault").filter_map(|fault| self.bound_fault(fault, in_scope, definition)).collect();
        let mut tags = vec![None; declared.len()];
        for bound in tag.named("operation") {
            let (attribute, written) = first_attribute(bound, &["ref", "name"]).unwrap_or(("ref", ""));
            match position_of(bound, written, declared.iter().map(|operation| &operation.name)) {
                Some(index) => tags[index] = Some(bound),
                None => {
                    let message =
                        format!("the interface `{}` has no operation `{written}`", self.contract[interface].name.local);
                    let warning = Diagnostic::warning(message).at(bound.attribute_span(attribute));
                    self.report.add(warning.help("add it to the interface, or remove it here"));
                }
            }
        }
        // An operation that the binding does not mention is bound by the default rules.
        let mut operations = Vec::new();
        for (index, (declared, bound)) in declared.iter().zip(tags).enumerate() {
            let operation = &self.contract[interface].operations[index];
            let [input, output] =
                [&operation.input, &operation.output].map(|used| used.as_ref().map(|used| used.message));
            let in_child = |bound| soap_children(bound, "operation").find_map(|child| child.attribute("soapAction"));
            let soap_action = bound.and_then(|bound| soap_attribute(bound, "action").or_else(|| in_child(bound)));
            // A SOAP action outranks the default action of WS-Addressing.
            if soap_action.is_some_and(|action| !action.is_empty()) && !declared.states_input_action {
                self.contract[interface].operations[index].input.iter_mut().for_each(|input| input.action = None);
            }
            operations.push(BoundOperation {
                operation: index,
                span: bound.unwrap_or(tag).span(),
                soap_action: soap_action.unwrap_or_default().to_owned(),
                is_rpc: false,
                input: self.bound_element(bound.and_then(|bound| bound.child("input")), input, definition, known),
                output: self.bound_element(bound.and_then(|bound| bound.child("output")), output, definition, known),
                fault_codes: self.fault_codes(declared, bound, &faults, definition),
                policy: Policy::default(),
            });
        }
        let name = Name::new(definition.container.namespace, definition.local);
        self.contract.bindings.push(Binding {
            name,
            span: tag.span(),
            interface,
            version: version_of(tag),
            is_binary: false,
            other_transport: other_transport(soap_attribute(tag, "protocol")),
            operations,
        });
        Some(BindingId(self.contract.bindings.len() - 1))
    }

    fn bound_element(
        &mut self,
        tag: Option<Tag<'a>>,
        message: Option<MessageId>,
        owner: Definition<'a>,
        known: &mut Wsdl20<'a>,
    ) -> BoundMessage {
        let mut bound = BoundMessage::default();
        for header in tag.into_iter().flat_map(|tag| soap_children(tag, "header")) {
            if let Some(element) = first_attribute(header, &["element"]) {
                let message = self.message_for(header, element, owner, known);
                bound.headers.extend(self.contract.parts_of(message));
            } else {
                let header = self.header(header, owner);
                omissions::header(&self.contract, &header).into_iter().for_each(|warning| self.report.add(warning));
                bound.headers.extend(header.carried);
            }
        }
        let body = message.into_iter().flat_map(|message| self.contract.parts_of(message));
        bound.body = body.filter(|part| !bound.headers.contains(part)).collect();
        bound
    }

    fn bound_fault(&mut self, tag: Tag<'a>, in_scope: &[Name], owner: Definition<'a>) -> Option<(Name, Codes)> {
        let written = tag.attribute("ref");
        let Some(index) = written.and_then(|written| position_of(tag, written, in_scope.iter())) else {
            self.binds_nothing(tag, "ref", "interface");
            return None;
        };
        Some((in_scope[index].clone(), self.codes(tag, owner)))
    }

    fn binds_nothing(&mut self, tag: Tag<'a>, attribute: &str, container: &str) {
        let message = match tag.attribute(attribute) {
            Some(written) => format!("the {container} has no fault `{written}`, so this `{}` is ignored", tag.local()),
            None => format!("this `{}` has no `{attribute}`, so it is ignored", tag.local()),
        };
        let warning = Diagnostic::warning(message).at(tag.attribute_span(attribute));
        self.report.add(warning.help(format!("name a fault of the {container} in `{attribute}`")));
    }

    fn codes(&mut self, tag: Tag<'a>, owner: Definition<'a>) -> Codes {
        let mut names = |attribute: &str| -> Vec<Name> {
            let words = soap_attribute(tag, attribute).unwrap_or_default().split_ascii_whitespace();
            words.filter(|&word| word != "#any").filter_map(|word| self.code(tag, attribute, word, owner)).collect()
        };
        (names("code").into_iter().next(), names("subcodes"))
    }

    fn code(&mut self, tag: Tag<'a>, attribute: &str, written: &'a str, owner: Definition<'a>) -> Option<Name> {
        let (namespace, local) = self.expand(tag, attribute, written, owner)?;
        if !wsdl_runtime::__private::xml::is_ncname(local) {
            let error = Diagnostic::error(format!("the fault code `{written}` is not a qualified name"));
            self.report.add(error.at(tag.span()).help("write it as `prefix:Name`, or as `#any`"));
        }
        // Without a prefix it would be in WSDL's own namespace, which nobody means.
        Some(Name::new(if namespace == tag.namespace() { "" } else { namespace }, local))
    }

    /// The codes of an operation's faults: from the binding's `fault`, or in a draft from the operation's own.
    fn fault_codes(
        &mut self,
        declared: &InterfaceOperation<'a>,
        bound: Option<Tag<'a>>,
        of_binding: &BoundFaults,
        owner: Definition<'a>,
    ) -> Vec<FaultCode> {
        let mut found = Vec::new();
        for tag in bound.into_iter().flat_map(faults_of) {
            let is_meant = |key: &FaultKey<'_>| match (key, tag.attribute("ref")) {
                (FaultKey::Named(name), Some(written)) => position_of(tag, written, [name].into_iter()).is_some(),
                (FaultKey::Labelled(known), None) => label(tag) == Some(known),
                _ => false,
            };
            let meant: Vec<_> = (0..declared.faults.len()).filter(|&index| is_meant(&declared.faults[index])).collect();
            if meant.is_empty() {
                let attribute =
                    first_attribute(tag, &["ref", "messageReference", "name"]).map_or("ref", |(name, _)| name);
                self.binds_nothing(tag, attribute, "operation");
            }
            let codes = self.codes(tag, owner);
            found.extend(meant.into_iter().map(|index| (index, codes.clone())));
        }
        for (index, key) in declared.faults.iter().enumerate() {
            let own = of_binding.iter().find(|(name, _)| matches!(key, FaultKey::Named(known) if known == name));
            found.extend(own.map(|(_, codes)| (index, codes.clone())));
        }
        let stated = found.into_iter().filter(|(_, (code, subcodes))| code.is_some() || !subcodes.is_empty());
        stated.map(|(fault, (code, subcodes))| FaultCode { fault, code, subcodes }).collect()
    }

    pub(super) fn read_service(&mut self, definition: Definition<'a>, known: &mut Wsdl20<'a>) {
        for endpoint in definition.tag.own_children().filter(|child| matches!(child.local(), "endpoint" | "port")) {
            let Some(binding) = self.binding_of(endpoint, definition, known) else { continue };
            let in_child = || soap_children(endpoint, "address").find_map(|child| child.attribute("location"));
            let name = endpoint.attribute("name").unwrap_or_default().to_owned();
            let address = endpoint.attribute("address").or_else(in_child).map(str::to_owned);
            self.contract.ports.push(Port {
                name,
                span: endpoint.span(),
                binding,
                address,
                extension: None,
                policy: Policy::default(),
            });
        }
    }

    fn binding_of(&mut self, endpoint: Tag<'a>, service: Definition<'a>, known: &mut Wsdl20<'a>) -> Option<BindingId> {
        let position = self.definition_named(Space::Binding, endpoint, "binding", service)?;
        let binding = self.index.definitions[position];
        if binding.tag.attribute("interface").is_some() || binding.tag.namespace() != service.tag.namespace() {
            return Some(BindingId(self.ids[position])).filter(|id| id.0 != UNREAD);
        }
        let interface = InterfaceId(self.id_named(Space::Interface, service.tag, "interface", service)?);
        if let Some(&id) = known.reused.get(&(position, interface)) {
            return Some(id);
        }
        let id = self.bind_interface(binding, interface, known)?;
        known.reused.insert((position, interface), id);
        Some(id)
    }
}
