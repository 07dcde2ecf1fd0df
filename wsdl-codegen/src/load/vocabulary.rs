//! The namespaces that contracts are written in.

use wsdl_runtime::__private::xml::XSD;

use super::Tag;
use crate::diagnostic::Diagnostic;

pub(crate) const WSDL_11: &str = "http://schemas.xmlsoap.org/wsdl/";
pub(crate) const SOAP_11_BINDING: &str = "http://schemas.xmlsoap.org/wsdl/soap/";
pub(crate) const SOAP_12_BINDING: &str = "http://schemas.xmlsoap.org/wsdl/soap12/";
pub(crate) const MIME_BINDING: &str = "http://schemas.xmlsoap.org/wsdl/mime/";
pub(crate) const SOAP_12_ENCODING: &str = "http://www.w3.org/2003/05/soap-encoding";
const XSD_DRAFTS: [&str; 2] = ["http://www.w3.org/2000/10/XMLSchema", "http://www.w3.org/1999/XMLSchema"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Language {
    Xsd,
    Wsdl,
}

/// XML Schema 1.0, and the drafts that early toolkits still write.
pub(crate) fn is_xsd(namespace: &str) -> bool {
    namespace == XSD || XSD_DRAFTS.contains(&namespace)
}

/// A warning at the first place where a file uses a draft of XML Schema.
pub(crate) fn draft_of_xsd(root: Tag<'_>) -> Option<Diagnostic> {
    XSD_DRAFTS.iter().find(|draft| root.document().source().contains(*draft))?;
    root.descendants().find_map(|tag| {
        let of_types =
            ["type", "base", "itemType"].into_iter().filter_map(|name| Some(tag.resolve(tag.attribute(name)?)?.0));
        let draft = of_types.chain([tag.namespace()]).find(|namespace| XSD_DRAFTS.contains(namespace))?;
        let warning = Diagnostic::warning(format!("`{draft}` is a draft of XML Schema; it is read as `{XSD}`"));
        Some(warning.at(tag.span()).help("replace the namespace. Messages are written with the current one"))
    })
}

/// WS-Policy 1.5, and its drafts.
pub(crate) fn is_policy(namespace: &str) -> bool {
    let is_submission = namespace.starts_with("http://schemas.xmlsoap.org/ws/") && namespace.matches('/').count() == 6;
    matches!(namespace, "http://www.w3.org/ns/ws-policy" | "http://www.w3.org/2006/07/ws-policy")
        || (is_submission && namespace.ends_with("/policy"))
}

/// WSDL 2.0 and its drafts.
pub(crate) fn is_wsdl_20(namespace: &str) -> bool {
    let dated = namespace.strip_prefix("http://www.w3.org/").and_then(|rest| rest.strip_suffix("/wsdl"));
    matches!(dated, Some("ns" | "2003/06" | "2003/11" | "2004/03" | "2004/08" | "2005/05" | "2005/08" | "2006/01"))
}

pub(crate) fn language_of(namespace: &str) -> Option<Language> {
    if is_xsd(namespace) {
        return Some(Language::Xsd);
    }
    (namespace == WSDL_11 || is_wsdl_20(namespace)).then_some(Language::Wsdl)
}

/// Says what a well-formed file is instead of a contract.
pub(crate) fn not_a_contract(root: Tag<'_>) -> Diagnostic {
    let (what, help) = match root.local() {
        local if local.eq_ignore_ascii_case("html") => (
            "an HTML page".into(),
            "a login or error page may have been saved in its place; many servers give the contract at `?wsdl`",
        ),
        "Envelope" => ("a SOAP message".into(), "give the service's WSDL; many servers have it at `?wsdl`"),
        "definitions" | "description" | "schema" => {
            (format!("`{}`", root.name()), "check the namespace of the root element")
        }
        _ => (
            format!("`{}`", root.name()),
            "the root must be `definitions` or `description` of WSDL, or `schema` of XML Schema",
        ),
    };
    Diagnostic::error(format!("this is {what}, not a WSDL or XSD document")).at(root.span()).help(help)
}

/// What to say about a schema element that has no meaning where it stands.
pub(crate) fn misplaced(tag: Tag<'_>) -> Diagnostic {
    let (name, parent) = (tag.local(), tag.parent().map_or("", |parent| parent.local()));
    let diagnostic = match name {
        "assert" | "assertion" | "explicitTimezone" => {
            Diagnostic::warning(format!("`{name}` is XML Schema 1.1, and is not checked"))
        }
        "alternative" | "openContent" | "defaultOpenContent" | "override" => {
            Diagnostic::error(format!("`{name}` is XML Schema 1.1, which is not supported"))
                .help("rewrite it with the constructs of XML Schema 1.0")
        }
        _ => Diagnostic::error(format!("`{name}` is not allowed inside `{parent}`"))
            .help("check its spelling and its place against XML Schema 1.0"),
    };
    diagnostic.at(tag.span())
}
