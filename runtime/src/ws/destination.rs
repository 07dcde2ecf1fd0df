//! The failure-destination feature, and the correlation and address features that it builds on.
//!
//! Each header block is named after its property. `soap::routing`, with the cargo feature `routing`,
//! decides where a fault goes.

use crate::soap::{Fault, Header};
use crate::value::RawElement;
use crate::xml::{QName, trim};

const FAILURE: &str = "http://www.tibco.com/xmlns/soap/failure-destination/";
const CORRELATION: &str = "http://www.tibco.com/xmlns/soap/message-correlation/";
const ADDRESS: &str = "http://www.tibco.com/xmlns/soap/message-address/";

pub(super) const FAILURE_DESTINATION: QName = QName::from_static(FAILURE, "failure-destination");
pub(super) const REFERENCES: QName = QName::from_static(CORRELATION, "references");
const MESSAGE_ID: QName = QName::from_static(CORRELATION, "message-id");
const RESPONSE_ADDRESS: QName = QName::from_static(ADDRESS, "response-address");
const ORIGINAL_SOURCE: QName = QName::from_static(ADDRESS, "original-source");

/// The header blocks that say where a message's faults go, and which message a fault is about.
///
/// ```
/// use wsdl_runtime::soap::destination::FailureHeaders;
///
/// let headers = FailureHeaders::new().with_message_id("urn:job:17").with_destination("http://ops.example/faults");
/// assert_eq!(FailureHeaders::read(&headers.to_headers())?, headers);
/// # Ok::<(), wsdl_runtime::soap::Fault>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct FailureHeaders {
    path: Vec<String>,
    response_address: Option<String>,
    original_source: Option<String>,
    message_id: Option<String>,
    references: Vec<String>,
}

impl FailureHeaders {
    /// No header block yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the blocks that are meant for the ultimate receiver. An empty block counts as absent.
    ///
    /// A path may be one block that lists its addresses, or a block for each. Two different values
    /// of a property that takes one give the fault to send.
    pub fn read(headers: &[Header]) -> Result<Self, Fault> {
        let (read, problem) = Self::read_leniently(headers);
        problem.map_or(Ok(read), Err)
    }

    /// What can be trusted, and the first problem.
    pub(super) fn read_leniently(headers: &[Header]) -> (Self, Option<Fault>) {
        let texts = |name: &QName| -> Vec<String> {
            let blocks = headers.iter().filter(|header| header.is_for_ultimate_receiver() && header.name() == name);
            blocks.map(|block| trim(&block.text()).to_owned()).filter(|text| !text.is_empty()).collect()
        };
        let list = |name| texts(name).iter().flat_map(|text| text.split_ascii_whitespace()).map(String::from).collect();
        let mut problem = None;
        let mut single = |name: &QName| {
            let mut values = texts(name);
            values.dedup();
            if values.len() > 1 {
                problem.get_or_insert_with(|| Fault::sender(format!("The message has more than one {}", name.local())));
                return None;
            }
            values.pop()
        };
        let read = Self {
            path: list(&FAILURE_DESTINATION),
            response_address: single(&RESPONSE_ADDRESS),
            original_source: single(&ORIGINAL_SOURCE),
            message_id: single(&MESSAGE_ID),
            references: list(&REFERENCES),
        };
        (read, problem)
    }

    /// Whether [`read`](Self::read) processes the header block called `name`.
    pub fn defines(name: &QName) -> bool {
        [FAILURE_DESTINATION, RESPONSE_ADDRESS, ORIGINAL_SOURCE, MESSAGE_ID, REFERENCES].contains(name)
    }

    /// Its header blocks. None is mandatory: a fault about one would go to the wrong address.
    pub fn to_headers(&self) -> Vec<Header> {
        let list = |uris: &[String]| {
            // White space separates the items, so within one it is escaped as in any URI.
            let items: Vec<_> = uris.iter().map(|uri| escape_spaces(uri)).collect();
            (!items.is_empty()).then(|| items.join(" "))
        };
        let blocks = [
            (FAILURE_DESTINATION, list(&self.path)),
            (RESPONSE_ADDRESS, self.response_address.clone()),
            (ORIGINAL_SOURCE, self.original_source.clone()),
            (MESSAGE_ID, self.message_id.clone()),
            (REFERENCES, list(&self.references)),
        ];
        blocks.into_iter().filter_map(|(name, text)| Some(RawElement::new(name).with_text(text?).into())).collect()
    }

    /// Appends an address to the failure destination. Several make a path, which a fault follows in order.
    #[must_use]
    pub fn with_destination(mut self, address: impl Into<String>) -> Self {
        self.path.push(address.into());
        self
    }

    /// Sets where the response goes.
    #[must_use]
    pub fn with_response_address(self, address: impl Into<String>) -> Self {
        Self { response_address: Some(address.into()), ..self }
    }

    /// Sets where the message first came from.
    #[must_use]
    pub fn with_original_source(self, address: impl Into<String>) -> Self {
        Self { original_source: Some(address.into()), ..self }
    }

    /// Sets the message's id, without which no fault can be sent to its destination.
    #[must_use]
    pub fn with_message_id(self, id: impl Into<String>) -> Self {
        Self { message_id: Some(id.into()), ..self }
    }

    /// Appends the id of a message that this one is about.
    #[must_use]
    pub fn with_reference(mut self, id: impl Into<String>) -> Self {
        self.references.push(id.into());
        self
    }

    /// The failure destination: none, one address, or a path.
    pub fn destination(&self) -> &[String] {
        &self.path
    }

    /// Where the response goes.
    pub fn response_address(&self) -> Option<&str> {
        self.response_address.as_deref()
    }

    /// Where the message first came from.
    pub fn original_source(&self) -> Option<&str> {
        self.original_source.as_deref()
    }

    /// The message's id.
    pub fn message_id(&self) -> Option<&str> {
        self.message_id.as_deref()
    }

    /// The ids of the messages that this one is about.
    pub fn references(&self) -> &[String] {
        &self.references
    }
}

fn escape_spaces(uri: &str) -> String {
    [(' ', "%20"), ('\t', "%09"), ('\n', "%0A"), ('\r', "%0D")]
        .into_iter()
        .fold(uri.to_owned(), |uri, (space, escape)| uri.replace(space, escape))
}
