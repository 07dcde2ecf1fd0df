//! The rules on WSDL extensions that are marked as required.

use super::findings::{Findings, finding};
use super::rules;
use crate::diagnostic::{Report, Severity};
use crate::load::vocabulary::{SOAP_11_BINDING, SOAP_12_BINDING, is_policy};
use crate::model::{Contract, Name};
use crate::options::Options;

fn is_understood(extension: &Name) -> bool {
    match extension.namespace.as_str() {
        SOAP_11_BINDING | SOAP_12_BINDING | "http://www.w3.org/ns/wsdl/soap" => true,
        namespace if is_policy(namespace) => matches!(&*extension.local, "UsingPolicy" | "Policy" | "PolicyReference"),
        namespace => extension.local == "UsingAddressing" && namespace.contains("/addressing"),
    }
}

/// R2027: a consumer fails on a required extension that it does not understand.
pub(crate) fn refuse_unknown(options: &Options, contract: &Contract, report: &mut Report) {
    if rules::is_allowed(options, "R2027") {
        return;
    }
    for extension in contract.required_extensions.iter().filter(|extension| !is_understood(&extension.name)) {
        let message = format!("the extension `{}` is required, and is not understood", extension.name);
        let help = "if the service works without it, or you provide what it asks for, waive it: \
                    `--allow R2027`, or the option `allow` with \"R2027\"";
        report.add(finding("R2027", extension.span, message).help(help));
    }
}

pub(super) fn check(contract: &Contract, findings: &mut Findings<'_>) {
    const HELP: &str = "remove `required`: a consumer that does not know the extension must refuse the contract";
    let in_profile = contract.required_extensions.iter().filter(|extension| extension.is_in_wsdl_11);
    // Every consumer knows the SOAP binding, whatever `required` says (R2747).
    for extension in in_profile.filter(|extension| extension.name.namespace != SOAP_11_BINDING) {
        let message = format!("the extension `{}` is marked as required", extension.name);
        if extension.is_in_description {
            findings.report("R2026", extension.span, message, HELP);
        } else if !is_understood(&extension.name) {
            // No rule forbids it here, but its owner should know that generators will stop.
            findings.add(finding("R2027", extension.span, message).with_severity(Severity::Warning).help(HELP));
        }
    }
}
