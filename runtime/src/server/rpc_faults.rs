//! The codes that SOAP 1.2 gives a bad rpc request (Part 2, sections 3.3 and 4.4).

use super::dispatch::Directory;
use crate::codec::{Decoder, ENCODING_12};
use crate::operation::{RPC_12, Route};
use crate::soap::{Code, Fault, Version};
use crate::xml::{Node, QName, SOAP_ENCODING, trim};

fn applies(route: Route, version: Version) -> bool {
    version == Version::Soap12 && route.operation.input.is_rpc()
}

/// The fault for a Body that no operation takes.
pub(super) fn not_present(fault: Fault, directory: &Directory, version: Version) -> Fault {
    match directory.operations().any(|route| applies(route, version)) {
        true => fault.with_subcode(QName::from_static(RPC_12, "ProcedureNotPresent")),
        false => fault,
    }
}

/// The fault for an input that `decoder` could not read.
pub(super) fn bad_input(fault: Fault, route: Route, version: Version, decoder: &Decoder<'_>) -> Fault {
    match decoder.reference_subcode() {
        _ if !applies(route, version) => fault,
        Some(subcode) => fault.with_subcode(QName::from_static(ENCODING_12, subcode)),
        None => fault.with_subcode(QName::from_static(RPC_12, "BadArguments")),
    }
}

pub(super) fn check_encoding(body: Node<'_>, route: Route, version: Version) -> Result<(), Fault> {
    const NO_ENCODING: &str = "http://www.w3.org/2003/05/soap-envelope/encoding/none";
    let is_unknown = |node: Node<'_>| {
        let style = node.find_attribute(version.namespace(), "encodingStyle");
        style.is_some_and(|style| !matches!(trim(style.value()), "" | NO_ENCODING | ENCODING_12 | SOAP_ENCODING))
    };
    if applies(route, version) && body.descendants().any(is_unknown) {
        return Err(Fault::new(Code::DataEncodingUnknown, "The encodingStyle of the request is not known here"));
    }
    Ok(())
}
