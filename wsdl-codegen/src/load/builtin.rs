//! Declarations for well-known namespaces, used when a contract brings no copy of its own.

use wsdl_runtime::__private::xml::{SOAP_ENCODING, XML};

use super::vocabulary::{Language, SOAP_12_ENCODING};

const ADDRESSING_2003_03: &str = "http://schemas.xmlsoap.org/ws/2003/03/addressing";
const ADDRESSING_2005_03: &str = "http://www.w3.org/2005/03/addressing";
const ADDRESSING_2005_08: &str = "http://www.w3.org/2005/08/addressing";

/// One generation of WS-BaseFaults.
struct Generation {
    schema: &'static str,
    /// The namespace of its `BaseFaultMessage`.
    wsdl: &'static str,
    addressing: &'static str,
    form: &'static str,
    wildcard: Wildcard,
}

#[derive(PartialEq)]
enum Wildcard {
    None,
    First,
    Last,
}

const GENERATIONS: [Generation; 4] = [
    Generation {
        schema: "http://www.ibm.com/xmlns/stdwip/web-services/WS-BaseFaults",
        wsdl: "http://www.ibm.com/xmlns/stdwip/web-services/WS-BaseFaults",
        addressing: ADDRESSING_2003_03,
        form: "unqualified",
        wildcard: Wildcard::None,
    },
    Generation {
        schema: "http://docs.oasis-open.org/wsrf/2004/06/wsrf-WS-BaseFaults-1.2-draft-01.xsd",
        wsdl: "http://docs.oasis-open.org/wsrf/2004/06/wsrf-WS-BaseFaults-1.2-draft-01.wsdl",
        addressing: ADDRESSING_2003_03,
        form: "qualified",
        wildcard: Wildcard::None,
    },
    Generation {
        schema: "http://docs.oasis-open.org/wsrf/bf-1",
        wsdl: "http://docs.oasis-open.org/wsrf/bfw-1",
        addressing: ADDRESSING_2005_03,
        form: "qualified",
        wildcard: Wildcard::Last,
    },
    Generation {
        schema: "http://docs.oasis-open.org/wsrf/bf-2",
        wsdl: "http://docs.oasis-open.org/wsrf/bfw-2",
        addressing: ADDRESSING_2005_08,
        form: "qualified",
        wildcard: Wildcard::First,
    },
];

pub(super) fn has(namespace: &str) -> bool {
    let is_candidate = ["addressing", "BaseFaults", "/wsrf/bf", "envelope"].iter().any(|part| namespace.contains(part));
    fixed_text(namespace).is_some() || (is_candidate && find(Language::Wsdl, namespace).is_some())
}

fn fixed_text(namespace: &str) -> Option<&'static str> {
    Some(match namespace {
        XML => include_str!("builtin/xml.xsd"),
        SOAP_ENCODING => include_str!("builtin/soap-encoding.xsd"),
        SOAP_12_ENCODING => include_str!("builtin/soap-12-encoding.xsd"),
        ADDRESSING_2005_03 | ADDRESSING_2005_08 => include_str!("builtin/addressing-w3c.xsd"),
        "http://www.w3.org/2005/05/xmlmime"
        | "http://www.w3.org/2004/11/xmlmime"
        | "http://www.w3.org/2004/06/xmlmime" => include_str!("builtin/media-types.xsd"),
        "http://www.w3.org/2004/08/xop/include" => include_str!("builtin/xop.xsd"),
        "http://ws-i.org/profiles/basic/1.1/xsd" => include_str!("builtin/attachment-reference.xsd"),
        _ => return None,
    })
}

/// The schema of SOAP encoding for other tools, with the types that our resolver has built in. It never names its own
/// namespace in a reference, since zeep would then fetch the schema from that namespace's host.
pub(super) fn published_soap_encoding() -> String {
    const SIMPLE: &str = "string boolean float double decimal duration dateTime time date gYearMonth gYear gMonthDay gDay \
        gMonth hexBinary base64Binary anyURI QName normalizedString token language Name NMTOKEN NCName integer long int \
        short byte nonPositiveInteger negativeInteger nonNegativeInteger positiveInteger unsignedLong unsignedInt \
        unsignedShort unsignedByte";
    let simple = SIMPLE.split_whitespace().map(|name| {
        let extension = format!(r#"<extension base="{name}">@COMMON@</extension>"#);
        format!("  <complexType name=\"{name}\"><simpleContent>{extension}</simpleContent></complexType>\n")
    });
    let array =
        ["arrayType", "offset"].map(|name| format!(r#"<attribute name="{name}" type="string" form="qualified"/>"#));
    include_str!("builtin/soap-encoding-published.xsd")
        .replace("@SIMPLE@", &simple.collect::<String>())
        .replace("@COMMON@", r#"<attribute name="id" type="ID"/><attribute name="href" type="anyURI"/>"#)
        .replace("@ARRAY@", &array.concat())
        .replace("@ITEMS@", r#"<sequence><any processContents="lax" minOccurs="0" maxOccurs="unbounded"/></sequence>"#)
}

fn envelope(form: &str, of_version: &str) -> String {
    include_str!("builtin/envelope.xsd").replace("@FORM@", form).replace("<!--@VERSION@-->", of_version)
}

/// The document for a namespace. `wsdl:import` is also used for schemas, so it may get one.
pub(super) fn find(language: Language, namespace: &str) -> Option<(Language, String)> {
    let messages = GENERATIONS.iter().find(|generation| language == Language::Wsdl && generation.wsdl == namespace);
    if let Some(generation) = messages {
        let text = include_str!("builtin/base-faults.wsdl").replace("@WSDL@", generation.wsdl);
        return Some((Language::Wsdl, text.replace("@NAMESPACE@", generation.schema)));
    }
    let submission =
        |more: &str| include_str!("builtin/addressing-submission.xsd").replace("<!--@PARAMETERS@-->", more);
    let text = match namespace {
        "http://schemas.xmlsoap.org/soap/envelope/" => {
            envelope("unqualified", include_str!("builtin/envelope-11.part"))
        }
        "http://www.w3.org/2003/05/soap-envelope" => envelope("qualified", include_str!("builtin/envelope-12.part")),
        ADDRESSING_2003_03
        | "http://schemas.xmlsoap.org/ws/2003/02/addressing"
        | "http://schemas.xmlsoap.org/ws/2004/03/addressing" => submission(""),
        "http://schemas.xmlsoap.org/ws/2004/08/addressing" => {
            submission(r#"<element name="ReferenceParameters" type="a:ReferenceParametersType" minOccurs="0"/>"#)
        }
        _ => match GENERATIONS.iter().find(|generation| generation.schema == namespace) {
            Some(generation) => base_faults(generation),
            None => fixed_text(namespace)?.to_owned(),
        },
    };
    Some((Language::Xsd, text.replace("@NAMESPACE@", namespace)))
}

fn base_faults(generation: &Generation) -> String {
    let others = r###"<any namespace="##other" processContents="lax" minOccurs="0" maxOccurs="unbounded"/>"###;
    let (cause, attributes) = match generation.wildcard {
        Wildcard::None => {
            (r#"<element name="FaultCause" type="bf:BaseFaultType" minOccurs="0" maxOccurs="unbounded"/>"#, "")
        }
        _ => (
            r###"<element name="FaultCause" minOccurs="0">
        <complexType><sequence><any namespace="##other" processContents="lax"/></sequence></complexType>
      </element>"###,
            r###"<anyAttribute namespace="##other" processContents="lax"/>"###,
        ),
    };
    (include_str!("builtin/base-faults.xsd").replace("@ADDRESSING@", generation.addressing))
        .replace("@FORM@", generation.form)
        .replace("<!--@FIRST@-->", if generation.wildcard == Wildcard::First { others } else { "" })
        .replace("<!--@CAUSE@-->", cause)
        .replace("<!--@LAST@-->", if generation.wildcard == Wildcard::Last { others } else { "" })
        .replace("<!--@ATTRIBUTES@-->", attributes)
}
