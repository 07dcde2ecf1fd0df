//! Posts an envelope that the user has written.

use std::io::Read;
use std::time::Duration;

use wsdl_runtime::__private::xml::{Doctype, Document, decode_text};
use wsdl_runtime::call::Response;
use wsdl_runtime::soap::Version;

use super::fetch::Client;
use crate::diagnostic::{Diagnostic, Error};

const LARGEST_RESPONSE: u64 = 256 << 20;

/// One call by the command.
pub struct Post<'a> {
    /// Where to send it. It may hold a user name and password.
    pub address: &'a str,
    /// The operation's `soapAction`.
    pub action: &'a str,
    /// More HTTP headers, which replace those of their names.
    pub headers: &'a [(String, String)],
    /// For the whole exchange.
    pub timeout: Duration,
}

impl Post<'_> {
    /// Sends `envelope` as it is, with the headers that its version of SOAP and its encoding need.
    pub fn send(&self, envelope: &[u8]) -> Result<Response, Error> {
        let mut client = Client::new(self.timeout);
        let url = client.admit(self.address).map_err(|_| {
            Diagnostic::error("the address is not an `http://` or `https://` URL")
                .help("give it in full with `--address`")
        })?;
        let mut headers = soap_headers(envelope, self.action)?;
        headers.extend(client.authorization(&url).map(|value| ("Authorization".to_owned(), value.clone())));
        headers.retain(|(name, _)| self.headers.iter().all(|(own, _)| !own.eq_ignore_ascii_case(name)));
        let request = headers.iter().chain(self.headers);
        let request = request.fold(ureq::http::Request::post(url.as_str()), |it, (name, value)| it.header(name, value));
        let failed = |error: ureq::Error| {
            Diagnostic::error(format!("the call to {} failed: {error}", url.origin().ascii_serialization()))
        };
        let request = request.body(envelope).map_err(|error| failed(error.into()))?;
        let (head, body) = client.agent.run(request, self.timeout).map_err(failed)?.into_parts();
        let mut bytes = Vec::new();
        // A fault may be whole although its connection broke, and reading tells that from a cut-off success.
        let broken = body.into_reader().take(LARGEST_RESPONSE).read_to_end(&mut bytes).err();
        if let Some(error) = broken.filter(|_| bytes.is_empty()) {
            return Err(failed(error.into()).into());
        }
        Ok(head.headers.iter().fold(Response::new(head.status.as_u16(), bytes), |response, (name, value)| {
            response.with_header(name.as_str(), String::from_utf8_lossy(value.as_bytes()))
        }))
    }
}

fn soap_headers(envelope: &[u8], action: &str) -> Result<Vec<(String, String)>, Diagnostic> {
    let refuse = |why: String| {
        Diagnostic::error(format!("the file is not a SOAP envelope: {why}")).help("`wsdl-codegen sample` prints one")
    };
    let decoded = decode_text(envelope, None).map_err(|error| refuse(error.to_string()))?;
    let limits = wsdl_runtime::Limits::new().max_size(usize::MAX);
    let document = Document::parse(decoded.text, limits, Doctype::Refuse).map_err(|error| refuse(error.to_string()))?;
    let root = document.root();
    // WS-Addressing wants the transport's action to be the same as its own, or empty.
    let blocks = root.children().filter(|child| child.local() == "Header").flat_map(|header| header.children());
    let mut addressed = blocks.filter(|block| block.local() == "Action" && block.namespace().ends_with("/addressing"));
    let action = addressed.next().filter(|_| !action.is_empty()).map_or(action, |block| block.text());
    let (action, charset) = (wsdl_runtime::__private::quoted_uri(action), &decoded.encoding);
    let header = |name: &str, value: String| (name.to_owned(), value);
    if root.is(Version::Soap11.namespace(), "Envelope") {
        Ok(vec![header("Content-Type", format!("text/xml; charset={charset}")), header("SOAPAction", action)])
    } else if root.is(Version::Soap12.namespace(), "Envelope") {
        let action = if action == "\"\"" { String::new() } else { format!("; action={action}") };
        Ok(vec![header("Content-Type", format!("application/soap+xml; charset={charset}{action}"))])
    } else {
        Err(refuse(format!("its root is {}", root.name())))
    }
}
