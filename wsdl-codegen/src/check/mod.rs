//! Checks contracts and messages against WS-I Basic Profile 1.1 and WS-BaseFaults.
//!
//! The rules on how a document is written read its XML. Those on what refers to what, such as the rules on bindings
//! and on base faults, read the model.

mod base_faults;
mod bindings;
mod documents;
mod envelope;
pub(crate) mod extensions;
mod findings;
mod grammar;
mod parts;
mod port_types;
mod references;
pub(crate) mod rules;
mod schemas;

use crate::diagnostic::{Report, Span};
use crate::load::vocabulary::{Language, WSDL_11, is_wsdl_20};
use crate::load::{Input, Sources, Tag};
use crate::model::Contract;
use crate::options::Options;
use findings::Findings;

/// The findings of all rules, together with what the earlier stages have reported.
pub(crate) fn apply_rules(
    options: &Options,
    inputs: &[Input<'_>],
    sources: &Sources,
    contract: &Contract,
    earlier: Report,
) -> Report {
    let mut findings = Findings::new(options, earlier);
    check_files(sources, inputs, &mut findings);
    extensions::check(contract, &mut findings);
    port_types::check_parameter_orders(contract, &mut findings);
    bindings::check(contract, &mut findings);
    base_faults::check(contract, sources, &mut findings);
    findings.into_report()
}

fn check_files(sources: &Sources, inputs: &[Input<'_>], findings: &mut Findings<'_>) {
    let is_input = |root: Tag<'_>| inputs.iter().any(|input| input.path == sources.get(root.file).path);
    let is_in_profile = !sources.entries.iter().all(|&file| is_wsdl_20(sources.root(file).namespace()));
    for root in sources.written_roots() {
        match root.language() {
            None if root.local() == "Envelope" && is_input(root) => {
                // The loader has said that it is no contract.
                findings.take(root.span());
                envelope::check(root, findings);
            }
            Some(Language::Wsdl) if root.namespace() == WSDL_11 => check_description(sources, root, findings),
            Some(Language::Wsdl) if is_input(root) => findings.report(
                "SCOPE",
                root.span(),
                "this is WSDL 2.0 or one of its drafts, to which Basic Profile 1.1 does not apply",
                "publish a WSDL 1.1 description for consumers that follow the Profile, or allow `SCOPE`",
            ),
            Some(Language::Xsd) if is_in_profile => {
                documents::check_serialization(sources, root, ["R2010", "R2011"], findings);
                schemas::check(sources, root, findings);
            }
            _ => {}
        }
    }
}

fn check_description(sources: &Sources, root: Tag<'_>, findings: &mut Findings<'_>) {
    grammar::check(root, findings);
    documents::check(sources, root, findings);
    root.inline_schemas().for_each(|schema| schemas::check(sources, schema, findings));
    port_types::check(root, findings);
    references::check_description(sources, root, findings);
}

fn name_of(tag: Tag<'_>) -> &str {
    tag.attribute("name").unwrap_or_default()
}

/// Whether a URI starts with a scheme.
fn is_absolute(uri: &str) -> bool {
    uri.split_once(':').is_some_and(|(scheme, _)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.'))
    })
}

/// Some bytes of the file that `tag` is in.
fn span_in(tag: Tag<'_>, range: std::ops::Range<usize>) -> Span {
    Span::new(tag.file, range)
}

fn has_text(tag: Tag<'_>) -> bool {
    !tag.text().trim_ascii().is_empty() || tag.children().any(|child| !child.tail().trim_ascii().is_empty())
}
