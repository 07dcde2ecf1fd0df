//! How the faults of WS-Addressing differ between its versions, and between those of SOAP.

use std::borrow::Cow;

use super::{AddressingVersion, SUBMISSION, W3C};
use crate::soap::{Fault, Header, Version};
use crate::value::{Element, RawElement, Text};
use crate::xml::QName;

const FAULT_DETAIL: QName = QName::from_static(W3C, "FaultDetail");

fn is_defined_by(fault: &Fault, namespace: &str) -> bool {
    fault.subcodes().any(|subcode| subcode.namespace() == namespace)
}

fn details_in_header(fault: &Fault) -> Vec<Element> {
    let mut details = Vec::new();
    for header in fault.headers() {
        if *header.name() == FAULT_DETAIL
            && let Ok(block) = header.to_raw()
        {
            for child in block.children() {
                details.push(child.clone().into());
            }
        }
    }
    details
}

/// A fault's details, with those that WS-Addressing carries elsewhere.
pub(crate) fn all_details(fault: &Fault) -> Vec<Element> {
    // In 2004/08, the name of a missing header is the detail's own text.
    let text = fault.detail_text();
    let missing = text.resolve(&text.joined()).filter(|_| is_defined_by(fault, SUBMISSION));
    let mut details = fault.details().to_vec();
    details.append(&mut details_in_header(fault));
    if let Some(name) = missing {
        details.push(RawElement::new(QName::from_static(W3C, "ProblemHeaderQName")).with_text(&name).into());
    }
    details
}

/// SOAP 1.1 keeps its detail for faults of the body, so there 1.0 moves its own into a `FaultDetail` header.
pub(crate) fn in_soap_version(fault: &Fault, version: Version) -> Cow<'_, Fault> {
    if !is_defined_by(fault, W3C) {
        return Cow::Borrowed(fault);
    }
    let mut moved = fault.clone();
    let mut in_header = details_in_header(fault);
    if version == Version::Soap12 {
        moved.headers_mut().retain(|header| *header.name() != FAULT_DETAIL);
        moved.details_mut().append(&mut in_header);
    } else if in_header.is_empty() {
        let mut block = RawElement::new(FAULT_DETAIL);
        moved.details_mut().retain(|detail| {
            let own = (detail.name().namespace() == W3C).then(|| detail.to_raw().ok()).flatten();
            own.map(|own| block.children.push(own.into_owned())).is_none()
        });
        if !block.children.is_empty() {
            moved.headers_mut().push(Header::new(block));
        }
    }
    Cow::Owned(moved)
}

/// Gives a fault of 1.0 the subcodes, details and action of `version`. Other faults only change their action.
pub(crate) fn in_addressing_version(mut fault: Fault, version: AddressingVersion) -> Fault {
    if version == AddressingVersion::V2004_08 && is_defined_by(&fault, W3C) {
        fault = to_submission(in_soap_version(&fault, Version::Soap12).into_owned());
    }
    let Some(action) = fault.action() else { return fault };
    let is_own = AddressingVersion::ALL.iter().any(|version| version.fault_action() == action);
    fault.with_action_in(version, if is_own { version.fault_action().to_owned() } else { action })
}

fn to_submission(fault: Fault) -> Fault {
    let (code, subcodes) = fault.full_code();
    let mut fault = fault.with_code(code);
    let parts = &mut *fault.0;
    let renamed = |subcode: QName| match subcode.local() {
        _ if subcode.namespace() != W3C => Some(subcode),
        "InvalidAddressingHeader" => Some(QName::from_static(SUBMISSION, "InvalidMessageInformationHeader")),
        "MessageAddressingHeaderRequired" => Some(QName::from_static(SUBMISSION, "MessageInformationHeaderRequired")),
        local @ ("DestinationUnreachable" | "ActionNotSupported" | "EndpointUnavailable") => {
            Some(QName::new(SUBMISSION, local))
        }
        _ => None,
    };
    parts.subcodes = subcodes.into_iter().filter_map(renamed).collect();
    for detail in std::mem::take(&mut parts.details) {
        let Some(raw) = (detail.name().namespace() == W3C).then(|| detail.to_raw().ok()).flatten() else {
            parts.details.push(detail);
            continue;
        };
        let own =
            |raw: &RawElement| RawElement::new(QName::new(SUBMISSION, raw.name().local())).with_text(&*raw.text());
        match raw.name().local() {
            "ProblemHeaderQName" => parts.detail_text = raw.qname().as_ref().map(Text::from).unwrap_or_default(),
            "ProblemHeader" => parts.details.extend(raw.children().iter().cloned().map(Element::from)),
            "ProblemAction" => parts.details.extend(raw.child("Action").map(own).map(Element::from)),
            "RetryAfter" => parts.details.push(own(&raw).into()),
            _ => parts.details.push(raw.into_owned().into()),
        }
    }
    fault
}

impl Fault {
    /// Sets its WS-Addressing action, in the version of the `Action` header that it has, or else in 1.0.
    #[must_use]
    pub fn with_action(self, action: impl Into<String>) -> Self {
        let version = self.headers().iter().find_map(action_version).unwrap_or(AddressingVersion::V1_0);
        self.with_action_in(version, action.into())
    }

    fn with_action_in(mut self, version: AddressingVersion, action: String) -> Self {
        self.0.headers.retain(|header| action_version(header).is_none());
        self.with_header(RawElement::new(version.name("Action")).with_text(action))
    }

    /// Its WS-Addressing action.
    pub fn action(&self) -> Option<String> {
        let header = self.headers().iter().find(|header| action_version(header).is_some())?;
        Some(header.text().trim().to_owned())
    }
}

fn action_version(header: &Header) -> Option<AddressingVersion> {
    AddressingVersion::of(header.name()).filter(|_| header.name().local() == "Action")
}
