//! Checks contracts and messages against WS-I Basic Profile 1.1 and WS-BaseFaults.
//!
//! The Profile's rules are about what is written, so they read the XML. The BaseFaults rules are about
//! what derives from what, so they read the model.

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

use crate::config::Config;
use crate::diagnostic::{Diagnostic, Error, Report, Severity, Span};
use crate::load::vocabulary::{Language, WSDL_11, is_wsdl_20};
use crate::load::{self, Input, Sources, Tag};
use crate::parse::{Index, Space};
use crate::{bind, parse, pipeline, resolve};
use findings::Findings;

pub(crate) fn check(config: &Config, inputs: &[Input<'_>]) -> Result<Vec<Diagnostic>, Error> {
    pipeline::with_room(config, || {
        let mut report = Report::default();
        let sources = load::load(config, inputs, &mut report);
        let index = parse::index(&sources, &mut report);
        let contract = resolve::resolve(&index, config, &mut report);
        if !report.has_errors() {
            // Its warnings are about the Rust that would be generated, or repeat a rule.
            let mut binding = Report::default();
            bind::bind(&contract, config, &mut binding);
            let errors = binding.into_distinct().filter(|diagnostic| diagnostic.severity() == Severity::Error);
            errors.for_each(|error| report.add(error));
        }
        let mut findings = Findings::new(config, report);
        check_files(&index, inputs, &mut findings);
        bindings::check_addresses(&sources, &mut findings);
        base_faults::check(&contract, &sources, &mut findings);
        pipeline::finish(config, findings.into_report(), &sources)
            .map_err(|error| error.headed("the check found errors"))
    })
}

fn check_files(index: &Index<'_>, inputs: &[Input<'_>], findings: &mut Findings<'_>) {
    let sources = index.sources;
    let is_input = |root: Tag<'_>| inputs.iter().any(|input| input.path == sources.get(root.file).path);
    let is_in_profile = !sources.entries.iter().all(|&file| is_wsdl_20(sources.root(file).namespace()));
    for root in written_roots(sources) {
        match root.language() {
            None if root.local() == "Envelope" && is_input(root) => {
                // The loader has said that it is no contract.
                findings.take(root.span());
                envelope::check(root, findings);
            }
            Some(Language::Wsdl) if root.namespace() == WSDL_11 => check_description(index, root, findings),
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

fn check_description(index: &Index<'_>, root: Tag<'_>, findings: &mut Findings<'_>) {
    grammar::check(root, findings);
    documents::check(index.sources, root, findings);
    extensions::check(root, findings);
    root.inline_schemas().for_each(|schema| schemas::check(index.sources, schema, findings));
    port_types::check(index, root, findings);
    references::check_description(index.sources, root, findings);
    bindings::check(index, root, findings);
}

/// The roots of the files that the user has, without those that the compiler brought.
fn written_roots(sources: &Sources) -> impl Iterator<Item = Tag<'_>> {
    sources.roots().filter(|root| !sources.get(root.file).is_builtin)
}

/// The definition that `attribute` of `tag` names, found as the compiler finds it.
fn referent<'a>(index: &Index<'a>, space: Space, tag: Tag<'a>, attribute: &str) -> Option<Tag<'a>> {
    let name = tag.attribute(attribute)?;
    let (namespace, local) = tag.resolve(name)?;
    let unprefixed = || index.find(space, index.sources.root(tag.file).target_namespace(), name);
    Some(index.definitions[index.find(space, namespace, local).or_else(unprefixed)?].tag)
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
    Span { file: tag.file, start: range.start, end: range.end }
}

fn has_text(tag: Tag<'_>) -> bool {
    !tag.text().trim_ascii().is_empty() || tag.children().any(|child| !child.tail().trim_ascii().is_empty())
}
