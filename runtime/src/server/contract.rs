//! The documents of a contract, for a server to publish.

use std::fmt;

/// A contract with all that it imports: the `CONTRACT` that the option `embed_contract` generates.
///
/// ```
/// # #[cfg(feature = "server")]
/// use wsdl_runtime::server::{Contract, Server};
///
/// # #[cfg(feature = "server")]
/// fn publish(server: Server, contract: &'static Contract) -> Server {
///     server.with_contract(contract, "https://library.example/loans")
/// }
/// ```
pub struct Contract {
    /// Each document after the query that asks for it.
    documents: &'static [(&'static str, &'static str)],
}

/// Stands for the server's address in a document. XML cannot hold it.
pub const ADDRESS_MARK: char = '\u{1}';
/// Stands for that address with the `?` or `&` that a query follows.
pub const QUERY_MARK: char = '\u{2}';

/// A contract of these documents, each after its query.
pub const fn contract(documents: &'static [(&'static str, &'static str)]) -> Contract {
    Contract { documents }
}

#[cfg(feature = "server")]
impl Contract {
    /// Whether a parameter of a query asks for a document, known or not.
    pub(super) fn is_asked_for(parameter: &str) -> bool {
        let key = parameter.split('=').next().unwrap_or_default();
        key.eq_ignore_ascii_case("wsdl") || key == "xsd"
    }

    pub(super) fn document(&self, parameter: &str, address: &str) -> Option<String> {
        let parameter = parameter.trim_end_matches('=');
        let (_, text) = self.documents.iter().find(|(query, _)| query.eq_ignore_ascii_case(parameter))?;
        let (address, separator) =
            (crate::xml::escape::escaped(address), if address.contains('?') { "&amp;" } else { "?" });
        Some(text.replace(ADDRESS_MARK, &address).replace(QUERY_MARK, &(address + separator)))
    }
}

impl fmt::Debug for Contract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Contract").field("documents", &self.documents.len()).finish()
    }
}
