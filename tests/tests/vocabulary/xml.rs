//! Messages written out as text, and a second reader to check what the runtime writes.

use roxmltree::{Document, Node};
use wsdl_runtime::Schema;
use wsdl_runtime::soap::{Envelope, Fault, Header, Version};

pub const VERSIONS: [Version; 2] = [Version::Soap11, Version::Soap12];
pub const WSA: &str = "http://www.w3.org/2005/08/addressing";
pub const WSA04: &str = "http://schemas.xmlsoap.org/ws/2004/08/addressing";
pub const WSRT: &str = "http://schemas.xmlsoap.org/ws/2006/08/resourceTransfer";

/// An envelope with the prefix `s`, which also binds every prefix that the tests use.
pub fn envelope(version: Version, header: &str, body: &str) -> String {
    let header = if header.is_empty() { String::new() } else { format!("<s:Header>{header}</s:Header>") };
    format!(
        r#"<s:Envelope xmlns:s="{}" xmlns:wsa="{WSA}" xmlns:old="{WSA04}" xmlns:wsrt="{WSRT}" xmlns:d="urn:depot"
            xmlns:x="urn:x" xmlns:bf="http://docs.oasis-open.org/wsrf/bf-2" xmlns:site="urn:site"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xmlns:fdest="http://www.tibco.com/xmlns/soap/failure-destination/"
            xmlns:corr="http://www.tibco.com/xmlns/soap/message-correlation/"
            xmlns:address="http://www.tibco.com/xmlns/soap/message-address/"
        >{header}<s:Body>{body}</s:Body></s:Envelope>"#,
        version.namespace()
    )
}

fn unless_empty(tag: &str, content: &str) -> String {
    if content.is_empty() { String::new() } else { format!("<{tag}>{content}</{tag}>") }
}

pub fn soap11(header: &str, code: &str, reason: &str, detail: &str) -> String {
    let detail = unless_empty("detail", detail);
    let children = format!(r#"<faultcode>{code}</faultcode><faultstring xml:lang="en">{reason}</faultstring>{detail}"#);
    envelope(Version::Soap11, header, &format!("<s:Fault>{children}</s:Fault>"))
}

/// `codes` are the code and the subcodes, with spaces between them.
pub fn soap12(header: &str, codes: &str, reason: &str, detail: &str) -> String {
    let nest = |inner: String, code| format!("<s:Value>{code}</s:Value>{}", unless_empty("s:Subcode", &inner));
    let (code, detail) = (codes.rsplit(' ').fold(String::new(), nest), unless_empty("s:Detail", detail));
    let reason = format!(r#"<s:Reason><s:Text xml:lang="en">{reason}</s:Text></s:Reason>"#);
    envelope(Version::Soap12, header, &format!("<s:Fault><s:Code>{code}</s:Code>{reason}{detail}</s:Fault>"))
}

pub fn read_with(xml: &str, schema: &Schema) -> Fault {
    Envelope::decode(xml.as_bytes(), schema).unwrap().into_result().unwrap_err()
}

pub fn read(xml: &str) -> Fault {
    read_with(xml, &Schema::EMPTY)
}

pub fn write(version: Version, fault: impl Into<Fault>) -> String {
    Envelope::from_fault(version, fault).to_xml().unwrap()
}

pub fn headers(blocks: &str) -> Vec<Header> {
    Envelope::decode(envelope(Version::Soap12, blocks, "").as_bytes(), &Schema::EMPTY).unwrap().headers().to_vec()
}

pub fn subcodes(fault: &Fault) -> Vec<String> {
    fault.subcodes().map(ToString::to_string).collect()
}

pub fn name_of(node: Node<'_, '_>) -> String {
    let name = node.tag_name();
    name.namespace().filter(|uri| !uri.is_empty()).map_or(name.name().into(), |uri| format!("{{{uri}}}{}", name.name()))
}

/// Text with its prefix, if it has a bound one, replaced by the namespace.
pub fn expanded(node: Node<'_, '_>, text: &str) -> String {
    let bound =
        text.split_once(':').and_then(|(prefix, local)| Some((node.lookup_namespace_uri(Some(prefix))?, local)));
    bound.map_or(text.into(), |(namespace, local)| format!("{{{namespace}}}{local}"))
}

/// A line for each element, attribute and text, whatever the prefixes and the indentation.
fn outline(xml: &str) -> String {
    let mut lines = Vec::new();
    for node in Document::parse(xml).unwrap().descendants() {
        let indent = "  ".repeat(node.ancestors().count());
        if node.is_element() {
            let attributes = node.attributes().map(|attribute| {
                let (namespace, value) = (attribute.namespace().unwrap_or_default(), expanded(node, attribute.value()));
                format!("{indent}  @{{{namespace}}}{} = {value}", attribute.name())
            });
            let mut attributes: Vec<_> = attributes.collect();
            attributes.sort();
            lines.push(format!("{indent}{}", name_of(node)));
            lines.extend(attributes);
        } else if let Some(text) = node.text().map(str::trim).filter(|text| node.is_text() && !text.is_empty()) {
            lines.push(format!("{indent}'{}'", expanded(node.parent().unwrap(), text)));
        }
    }
    lines.join("\n")
}

#[track_caller]
pub fn assert_same(written: &str, expected: &str) {
    let (written, expected) = (outline(written), outline(expected));
    assert!(written == expected, "written:\n{written}\n\nexpected:\n{expected}");
}

#[track_caller]
pub fn assert_headers(written: Vec<Header>, expected: &str) {
    let message = written.into_iter().fold(Envelope::new(Version::Soap12), Envelope::with_header);
    assert_same(&message.to_xml().unwrap(), &envelope(Version::Soap12, expected, ""));
}
