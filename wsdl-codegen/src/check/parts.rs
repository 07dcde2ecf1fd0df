//! The rules on how a binding's operation carries the parts of its messages.

use std::collections::{HashMap, HashSet};

use wsdl_runtime::__private::xml::is_ncname;

use super::bindings::is_literal;
use super::findings::{Findings, finding};
use crate::model::{
    Contract, Extension, Message, MessageId, Operation, PartRef, WrittenBinding, WrittenBody, WrittenHeader,
    WrittenOperation,
};
use crate::resolve::omissions;

/// Where a part travels, which decides the attribute that must declare it.
#[derive(Clone, Copy, PartialEq)]
enum Carrier {
    RpcBody,
    DocumentBody,
    Header,
    Fault,
}

impl Carrier {
    fn rule(self) -> &'static str {
        match self {
            Self::RpcBody => "R2203",
            Self::DocumentBody => "R2204",
            Self::Header | Self::Fault => "R2205",
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::RpcBody => "an rpc-literal body",
            Self::DocumentBody => "a document-literal body",
            Self::Header => "a header",
            Self::Fault => "a fault",
        }
    }
}

pub(super) struct PartRules<'a> {
    contract: &'a Contract,
    /// The parts that were reported for the attribute that declares them.
    reported: HashSet<PartRef>,
}

impl<'a> PartRules<'a> {
    pub fn new(contract: &'a Contract) -> Self {
        Self { contract, reported: HashSet::new() }
    }

    pub fn check(&mut self, binding: &WrittenBinding, operation: &WrittenOperation, findings: &mut Findings<'_>) {
        let contract = self.contract;
        let carrier = if operation.is_rpc { Carrier::RpcBody } else { Carrier::DocumentBody };
        for (direction, written) in [("input", &operation.input), ("output", &operation.output)] {
            for header in written.headers.iter().filter(|header| header.extension.is_soap_11) {
                self.check_header(header, findings);
            }
            let Some(message) = written.message.map(|message| &contract[message]) else { continue };
            for body in written.bodies.iter().filter(|body| body.extension.is_soap_11 && is_literal(operation)) {
                self.check_body(body, message, carrier, findings);
            }
            for part in written.unbound.iter().map(|&part| contract.part(part)) {
                let text = format!("the part `{}` of the {direction} `{}` is not bound", part.name, message.name.local);
                findings.add(
                    finding("R2209", written.span.unwrap_or(operation.span), text)
                        .also(part.span, "the part")
                        .help("carry it in the SOAP `body` or a `header`, or remove it from the message"),
                );
            }
        }
        if let Some((interface, index)) = binding.interface.zip(operation.declared) {
            self.check_faults(operation, &contract[interface].operations[index], findings);
        }
    }

    /// Warns of the parts that declare nothing, and that no rule has named.
    pub fn report_the_rest(self, findings: &mut Findings<'_>) {
        let all = (0..self.contract.messages.len()).flat_map(|id| self.contract.parts_of(MessageId(id)));
        let rest = all.filter(|part| !self.reported.contains(part)).map(|part| self.contract.part(part));
        rest.filter_map(omissions::part).for_each(|warning| findings.add(warning));
    }

    fn check_body(&mut self, body: &WrittenBody, message: &Message, carrier: Carrier, findings: &mut Findings<'_>) {
        const WRAP: &str = "wrap the parts in one element, or list one in `parts` and bind the others as headers";
        let (name, span) = (&message.name.local, body.extension.attribute_span("parts"));
        for unknown in &body.unknown_parts {
            let text = format!("the message `{name}` has no part `{unknown}`");
            findings.report(carrier.rule(), span, text, "list only parts of the message");
        }
        match body.extension.attribute("parts").map(|listed| listed.split_ascii_whitespace().count()) {
            _ if carrier == Carrier::RpcBody => {}
            Some(count @ 2..) => {
                findings.report("R2201", span, format!("this document-literal body lists {count} parts"), WRAP);
            }
            None if body.parts.len() > 1 => {
                let text = format!("this document-literal body takes all {} parts of `{name}`", body.parts.len());
                findings.add(finding("R2210", span, text).also(message.span, "the message").help(WRAP));
            }
            _ => {}
        }
        body.parts.iter().for_each(|&part| self.check_declaration(part, &body.extension, carrier, findings));
    }

    /// Reports a part that `user` refers to, unless the part is declared as its carrier needs.
    fn check_declaration(&mut self, id: PartRef, user: &Extension, carrier: Carrier, findings: &mut Findings<'_>) {
        let part = self.contract.part(id);
        let (is_declared, attribute, help) = match carrier {
            Carrier::RpcBody => {
                (part.has_type, "type", "name its type in `type`, or keep it out of the body with `parts`")
            }
            _ => (part.has_element, "element", "declare a global element of its type, and name that in `element`"),
        };
        if is_declared || !findings.is_first(carrier.rule(), part.span) {
            return;
        }
        self.reported.insert(id);
        let message =
            format!("the part `{}` travels in {}, and is not declared with `{attribute}`", part.name, carrier.noun());
        findings.add(finding(carrier.rule(), part.span, message).also(user.span, "bound here").help(help));
    }

    fn check_header(&mut self, header: &WrittenHeader, findings: &mut Findings<'_>) {
        let extension = &header.extension;
        let (local, span) = (&extension.local, extension.attribute_span("part"));
        if extension.attribute("parts").is_some() {
            let help = "write one of these for each part, and name the part in `part`";
            findings.report("R2749", extension.attribute_span("parts"), format!("this `{local}` has `parts`"), help);
        }
        let is_token = |name: &&str| !name.is_empty() && is_ncname(&format!("_{}", name.replace(':', "_")));
        match (extension.attribute("part").filter(is_token), omissions::header(self.contract, header)) {
            (None, Some(left_out)) => findings.add_under("R2720", left_out),
            (Some(_), Some(left_out)) => findings.add_under("R2205", left_out),
            (None, None) => {
                let message = format!("this `{local}` does not name one part in `part`");
                findings.report("R2720", span, message, "give `part` the name of one part");
            }
            (Some(name), None) => {
                if let (Some(message), None) = (header.message, header.named) {
                    let text = format!("the message `{}` has no part `{name}`", self.contract[message].name.local);
                    findings.report("R2205", span, text, "name one of the message's parts");
                }
            }
        }
        if let Some(part) = header.named {
            self.check_declaration(part, extension, Carrier::Header, findings);
        }
    }

    fn check_faults(&mut self, operation: &WrittenOperation, declared: &Operation, findings: &mut Findings<'_>) {
        let headers = operation.input.headers.iter().chain(&operation.output.headers);
        let in_headers: HashSet<_> = headers.filter(|it| it.is_fault()).filter_map(|it| it.message).collect();
        let described: HashMap<_, _> = (operation.faults.iter())
            .filter_map(|fault| Some((fault.name.as_deref()?, fault.extensions.iter().find(|it| it.is_soap_11)?)))
            .collect();
        for fault in &declared.faults {
            let name = fault.name.as_str();
            if let Some(extension) = described.get(name) {
                for part in self.contract.parts_of(fault.message) {
                    self.check_declaration(part, extension, Carrier::Fault, findings);
                }
            } else if !in_headers.contains(&fault.message) {
                let message = format!("the fault `{name}` of `{}` is not bound", operation.name.value);
                let help =
                    format!("add `<fault name=\"{name}\"><soap:fault name=\"{name}\" use=\"literal\"/></fault>`");
                findings.add(finding("R2740", operation.span, message).also(fault.span, "declared here").help(help));
            }
        }
    }
}
