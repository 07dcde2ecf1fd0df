//! Writes envelopes and faults in either version, as Basic Profile 1.1 wants them.

use super::{Code, Fault, Header, PLAIN, Style, Version};
use crate::codec::{Encoder, Encoding};
use crate::error::Result;
use crate::xml::{QName, XML, is_name_char, is_ncname, replace_illegal};

/// Writes the children of an element.
pub(crate) type Children<'a> = &'a mut dyn FnMut(&mut Encoder<'_>) -> Result<()>;

/// How a message is written.
#[derive(Clone, Copy)]
pub(crate) struct WriteOptions {
    pub version: Version,
    pub checks_facets: bool,
    /// How the Body is encoded. `None` if it is literal.
    pub encoding: Option<Encoding>,
}

/// Writes an envelope around whatever `body` writes.
pub(crate) fn write_envelope(options: WriteOptions, headers: &[Header], body: Children<'_>) -> Result<String> {
    let mut blocks =
        |encoder: &mut Encoder<'_>| headers.iter().try_for_each(|header| header.write(encoder, options.version));
    write_parts(options, &PLAIN, if headers.is_empty() { None } else { Some(&mut blocks) }, body)
}

/// The same, for header blocks that are not all [`Header`]s.
pub(crate) fn write_parts(
    options: WriteOptions,
    style: &Style,
    mut header: Option<Children<'_>>,
    body: Children<'_>,
) -> Result<String> {
    let namespace = options.version.namespace();
    let mut xml = Encoder::document(&mut |encoder| {
        encoder.writer.choose_prefixes(&style.prefixes)?;
        encoder.set_facet_checks(options.checks_facets);
        let envelope = encoder.writer.start(namespace, "Envelope");
        if let Some(blocks) = &mut header {
            let tag = encoder.writer.start(namespace, "Header");
            blocks(encoder)?;
            encoder.writer.end(tag);
        }
        let tag = encoder.writer.start(namespace, "Body");
        encoder.encoding = options.encoding;
        encoder.has_explicit_types = style.has_explicit_types;
        encoder.writer.set_unprefixed(style.has_default_namespace);
        encoder.writer.has_cdata = style.has_cdata;
        body(encoder)?;
        encoder.writer.end(tag);
        encoder.writer.end(envelope);
        Ok(())
    })?;
    if style.is_latin1 {
        xml.insert_str(0, r#"<?xml version="1.0" encoding="ISO-8859-1"?>"#);
    } else if style.has_declaration {
        xml.insert_str(0, r#"<?xml version="1.0" encoding="utf-8"?>"#);
    }
    Ok(xml)
}

pub(super) fn write_fault(encoder: &mut Encoder<'_>, fault: &Fault, version: Version) -> Result<()> {
    let tag = encoder.writer.start(version.namespace(), "Fault");
    match version {
        Version::Soap11 => write_soap11(encoder, fault)?,
        Version::Soap12 => write_soap12(encoder, fault)?,
    }
    encoder.writer.end(tag);
    Ok(())
}

/// The most specific subcode becomes `faultcode`, as WS-Addressing and WS-ResourceTransfer bind it.
fn write_soap11(encoder: &mut Encoder<'_>, fault: &Fault) -> Result<()> {
    let code = fault.code().unwrap_or(Code::Receiver);
    // R1004 and R1031 leave a code of SOAP, or a name in the namespace of whoever defines it.
    let is_own = |name: &&QName| !name.namespace().is_empty() && Version::of_namespace(name.namespace()).is_none();
    let as_received = fault.subcodes().next().filter(|_| fault.code().is_none());
    let subcode =
        fault.subcodes().rfind(is_own).or(as_received).filter(|_| matches!(code, Code::Sender | Code::Receiver));
    write_code(encoder, "", "faultcode", subcode.unwrap_or(&code.name(Version::Soap11)))?;
    let (language, reason) = fault.reasons().next().unwrap_or_default();
    write_reason(encoder, "", "faultstring", language, reason)?;
    if let Some(actor) = fault.node().or(fault.role()) {
        encoder.writer.leaf("", "faultactor", &replace_illegal(actor))?;
    }
    write_detail(encoder, fault, Version::Soap11)
}

fn write_soap12(encoder: &mut Encoder<'_>, fault: &Fault) -> Result<()> {
    let namespace = Version::Soap12.namespace();
    let mut open = vec![encoder.writer.start(namespace, "Code")];
    let (code, subcodes) = fault.full_code();
    write_code(encoder, namespace, "Value", &code.name(Version::Soap12))?;
    for subcode in &subcodes {
        open.push(encoder.writer.start(namespace, "Subcode"));
        write_code(encoder, namespace, "Value", subcode)?;
    }
    while let Some(tag) = open.pop() {
        encoder.writer.end(tag);
    }

    let tag = encoder.writer.start(namespace, "Reason");
    if fault.reasons().next().is_none() {
        write_reason(encoder, namespace, "Text", Some("en"), "")?;
    }
    for (language, reason) in fault.reasons() {
        write_reason(encoder, namespace, "Text", language.or(Some("en")), reason)?;
    }
    encoder.writer.end(tag);
    for (local, uri) in [("Node", fault.node()), ("Role", fault.role())] {
        uri.map_or(Ok(()), |uri| encoder.writer.leaf(namespace, local, &replace_illegal(uri)))?;
    }
    write_detail(encoder, fault, Version::Soap12)
}

fn write_code(encoder: &mut Encoder<'_>, namespace: &'static str, local: &'static str, code: &QName) -> Result<()> {
    let mut text = String::new();
    if is_ncname(code.local()) {
        encoder.writer.spell(code, &mut text)?;
    } else {
        // A code such as `404` was received as it was, and can only be passed on as a name.
        let name: String = code.local().chars().map(|c| if is_name_char(c) { c } else { '_' }).collect();
        encoder.writer.spell(&QName::new(code.namespace(), &format!("_{name}")), &mut text)?;
    }
    encoder.writer.leaf(namespace, local, &text)
}

fn write_reason(
    encoder: &mut Encoder<'_>,
    namespace: &'static str,
    local: &'static str,
    language: Option<&str>,
    text: &str,
) -> Result<()> {
    let tag = encoder.writer.start(namespace, local);
    if let Some(language) = language {
        encoder.writer.attribute(XML, "lang", &replace_illegal(language))?;
    }
    // A reason often quotes input, and a stray control character must not cost the whole fault.
    encoder.writer.text(&replace_illegal(text))?;
    encoder.writer.end(tag);
    Ok(())
}

fn write_detail(encoder: &mut Encoder<'_>, fault: &Fault, version: Version) -> Result<()> {
    if fault.details().is_empty() && fault.detail_text().is_blank() && fault.detail_attributes().is_empty() {
        return Ok(());
    }
    let (namespace, local) = if version == Version::Soap11 { ("", "detail") } else { (version.namespace(), "Detail") };
    let tag = encoder.writer.start(namespace, local);
    // Basic Profile R1003 and R1005 keep the envelope's own attributes off the detail.
    encoder.untyped_attributes(fault.detail_attributes(), &|name| Version::of_namespace(name.namespace()).is_some())?;
    let mut text = encoder.begin_text(fault.detail_text())?;
    for detail in fault.details() {
        encoder.before_child(&mut text)?;
        if detail.is_typed() {
            encoder.impose_style(version.namespace());
        }
        encoder.any_element(detail)?;
    }
    encoder.finish_text(text)?;
    encoder.writer.end(tag);
    Ok(())
}
