//! Words what a WSDL document has and the model could not use. Generating warns of each, and `check` puts each
//! under the rule that it breaks.

use crate::diagnostic::{Diagnostic, Report};
use crate::model::{Contract, Part, WrittenBinding, WrittenHeader, WrittenOperation};

pub(crate) fn report_all(contract: &Contract, report: &mut Report) {
    let of_parts = contract.messages.iter().flat_map(|message| &message.parts).filter_map(part);
    let of_bindings = contract.written_bindings.iter().flat_map(|written| binding(contract, written));
    report.extend(of_parts.chain(of_bindings));
    for operation in contract.written_bindings.iter().flat_map(|binding| &binding.operations) {
        let mut headers = operation.input.headers.iter().chain(&operation.output.headers);
        if operation.declared.is_some() && headers.any(|written| header(contract, written).is_some()) {
            report.note_left_out(&format!("a header of `{}`", operation.name.value), "its message has no such part");
        }
    }
}

/// A part that does not say what it holds.
pub(crate) fn part(part: &Part) -> Option<Diagnostic> {
    let message = "this part has neither `element` nor `type`; `xs:anyType` is used";
    (!part.has_element && !part.has_type).then(|| Diagnostic::warning(message).at(part.span).help("name its element"))
}

/// The operations and headers of a binding that match nothing.
pub(crate) fn binding(contract: &Contract, binding: &WrittenBinding) -> Vec<Diagnostic> {
    let operations = binding.operations.iter().filter_map(|written| operation(contract, binding, written));
    let matched = binding.operations.iter().filter(|written| written.declared.is_some());
    let headers = matched.flat_map(|written| written.input.headers.iter().chain(&written.output.headers));
    operations.chain(headers.filter_map(|written| header(contract, written))).collect()
}

/// An operation of a binding that its port type does not have.
pub(crate) fn operation(
    contract: &Contract,
    binding: &WrittenBinding,
    written: &WrittenOperation,
) -> Option<Diagnostic> {
    let port_type = &contract[binding.interface.filter(|_| written.declared.is_none())?].name.local;
    let message = format!("the port type `{port_type}` has no operation `{}` left to bind", written.name.value);
    let warning = Diagnostic::warning(message).breaks("R2718").at(written.name.span);
    Some(warning.help("add it to the port type, or remove it here"))
}

/// A header whose message does not have its part.
pub(crate) fn header(contract: &Contract, header: &WrittenHeader) -> Option<Diagnostic> {
    let message = &contract[header.message.filter(|_| header.carried.is_none())?].name.local;
    let part = header.extension.attribute("part").or(header.extension.attribute("parts")).unwrap_or_default();
    let warning =
        Diagnostic::warning(format!("the message `{message}` has no part `{part}`, so this header is left out"));
    Some(warning.at(header.extension.attribute_span("part")).help("name one of the message's parts"))
}
