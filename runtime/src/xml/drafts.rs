//! The namespaces of XML Schema's drafts of 1999 and 2000, which SOAP 1.1 was written against and old stacks still send.

use super::{XSD, XSI};

/// Whether `namespace` is that of `xsi:type`, in any edition.
pub(crate) fn is_instance(namespace: &str) -> bool {
    matches!(
        namespace,
        XSI | "http://www.w3.org/1999/XMLSchema-instance" | "http://www.w3.org/2000/10/XMLSchema-instance"
    )
}

/// Whether this is the name of `xsi:nil`, which the drafts called `xsi:null`.
pub(crate) fn is_nil_flag(namespace: &str, local: &str) -> bool {
    matches!(local, "nil" | "null") && is_instance(namespace)
}

/// The name that a type has today.
pub(crate) fn current_type<'a>(namespace: &'a str, local: &'a str) -> (&'a str, &'a str) {
    if !matches!(namespace, "http://www.w3.org/1999/XMLSchema" | "http://www.w3.org/2000/10/XMLSchema") {
        return (namespace, local);
    }
    let local = match local {
        "ur-type" => "anyType",
        "timeInstant" => "dateTime",
        "timeDuration" => "duration",
        "uriReference" => "anyURI",
        _ => local,
    };
    (XSD, local)
}
