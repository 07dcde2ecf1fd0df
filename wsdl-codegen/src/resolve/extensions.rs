//! The extension elements of WSDL: those of its SOAP binding, and any that are required.

use crate::diagnostic::Span;
use crate::load::vocabulary::{Language, SOAP_11_BINDING, SOAP_12_BINDING, WSDL_11, is_xsd};
use crate::load::{Sources, Tag};
use crate::model::{Extension, Name, RequiredExtension, Written};

pub(super) fn is_soap(tag: Tag<'_>) -> bool {
    matches!(tag.namespace(), SOAP_11_BINDING | SOAP_12_BINDING)
}

/// The children of `tag` with this name in either SOAP binding's namespace.
pub(super) fn soap<'a>(tag: Tag<'a>, local: &'static str) -> impl Iterator<Item = Tag<'a>> {
    // A MIME binding puts them inside its parts.
    let in_mime = tag.children().filter(|child| child.local() == "multipartRelated").flat_map(Tag::descendants);
    tag.children().chain(in_mime).filter(move |&inner| inner.local() == local && is_soap(inner))
}

/// `uri`, unless it names HTTP in one of the spellings that contracts have.
pub(super) fn other_transport(uri: Option<&str>) -> Option<String> {
    let is_http = |uri: &&str| {
        let last = uri.trim_end_matches('/').rsplit('/').next().unwrap_or_default().to_ascii_lowercase();
        matches!(last.as_str(), "" | "http" | "https" | "soap" | "soap12")
    };
    uri.filter(|uri| !is_http(uri)).map(str::to_owned)
}

pub(super) fn extension(tag: Tag<'_>) -> Extension {
    let attributes = tag.attributes().filter(|attribute| attribute.namespace().is_empty()).map(|attribute| {
        let (value, span) = (attribute.value().trim_ascii().to_owned(), Span::new(tag.file, attribute.range()));
        (attribute.local().to_owned(), Written { value, span })
    });
    Extension {
        is_soap_11: tag.namespace() == SOAP_11_BINDING,
        local: tag.local().to_owned(),
        span: tag.span(),
        attributes: attributes.collect(),
    }
}

/// An attribute of `tag`. One that is absent is empty, and has the place of the tag.
pub(super) fn written(tag: Tag<'_>, attribute: &str) -> Written {
    Written { value: tag.attribute(attribute).unwrap_or_default().to_owned(), span: tag.attribute_span(attribute) }
}

/// Every extension element of the contract that is marked as required.
pub(super) fn required(sources: &Sources) -> Vec<RequiredExtension> {
    let mut found = Vec::new();
    let mut pending: Vec<_> = sources.written_roots().filter(|root| root.language() == Some(Language::Wsdl)).collect();
    while let Some(parent) = pending.pop() {
        let wsdl = parent.namespace();
        for tag in parent.children().filter(|tag| !is_xsd(tag.namespace())) {
            let mark = tag.find_attribute(wsdl, "required");
            if tag.namespace() == wsdl {
                pending.extend((tag.local() != "documentation").then_some(tag));
            } else if let Some(mark) = mark.filter(|mark| matches!(mark.value().trim_ascii(), "true" | "1")) {
                let mut around = std::iter::successors(Some(parent), |tag| tag.parent());
                found.push(RequiredExtension {
                    name: Name::new(tag.namespace(), tag.local()),
                    span: Span::new(tag.file, mark.range()),
                    is_in_wsdl_11: wsdl == WSDL_11,
                    is_in_description: around
                        .any(|tag| matches!(tag.local(), "binding" | "portType" | "message" | "types" | "import")),
                });
            }
        }
    }
    found
}
