//! A message in a file: XML alone, or a whole HTTP request or response.

use std::path::{Path, PathBuf};

use wsdl_runtime::__private::loaded::envelope_of;
use wsdl_runtime::__private::xml::{Document, decode_text};
use wsdl_runtime::DecodeOptions;
use wsdl_runtime::call::Response;
use wsdl_runtime::soap::Version;

use crate::diagnostic::Location;

/// The most bytes that a message may have, before and after it is unpacked.
pub(super) const LARGEST_MESSAGE: usize = 256 << 20;

pub struct SavedMessage {
    pub(super) response: Response,
    /// `None` if the file has no HTTP head to tell.
    pub(super) is_request: Option<bool>,
    /// The envelope or document, out of any gzip and MIME.
    pub(super) xml: Vec<u8>,
    path: PathBuf,
    /// The text that places are shown in, and the line and column at which the XML starts in it.
    shown: String,
    start: (u32, u32),
}

impl SavedMessage {
    pub fn new(path: &Path, bytes: &[u8]) -> Self {
        let (response, is_request) = match split_http(bytes) {
            Some((response, is_request)) => (response, Some(is_request)),
            None => (Response::new(200, bytes), None),
        };
        let (xml, charset) = envelope_of(response.clone(), LARGEST_MESSAGE);
        let text = decode_text(&xml, charset.as_deref()).map_or_else(|_| String::from_utf8_lossy(&xml), |it| it.text);
        let whole = if is_request.is_none() && xml.len() == bytes.len() {
            text.clone()
        } else {
            String::from_utf8_lossy(bytes)
        };
        let (path, shown, start) = match whole.find(&*text) {
            Some(offset) => {
                let before = &whole[..offset];
                let column = before.rsplit('\n').next().unwrap_or_default().chars().count();
                (path.to_owned(), whole.to_string(), (before.matches('\n').count() as u32 + 1, column as u32 + 1))
            }
            None => (format!("{} (unpacked)", path.display()).into(), text.to_string(), (1, 1)),
        };
        Self { response, is_request, path, shown, start, xml }
    }

    /// The response that it is, or that carries it.
    pub(super) fn into_response(self) -> Response {
        self.response
    }

    /// The version of SOAP, if it is a well-formed envelope.
    pub fn version(&self) -> Option<Version> {
        let document = Document::read(&self.xml, &DecodeOptions::new()).ok()?;
        [Version::Soap11, Version::Soap12].into_iter().find(|it| document.root().is(it.namespace(), "Envelope"))
    }

    /// The XML, if it is an envelope of SOAP 1.1 in UTF-8.
    pub(crate) fn as_soap_11(&self) -> Option<&str> {
        str::from_utf8(&self.xml).ok().filter(|_| self.version() == Some(Version::Soap11))
    }

    /// The place in the file of a line and column of the XML.
    pub(crate) fn locate(&self, (line, column): (u32, u32)) -> Location {
        let column = if line == 1 { column + self.start.1 - 1 } else { column };
        Location::at(&self.path, &self.shown, (line + self.start.0 - 1, column))
    }
}

/// The message after an HTTP head, and whether that is a request's. Interim responses are passed over.
fn split_http(mut bytes: &[u8]) -> Option<(Response, bool)> {
    loop {
        let is_request = bytes.starts_with(b"POST ");
        if !is_request && !bytes.starts_with(b"HTTP/") {
            return None;
        }
        let lines: Vec<_> =
            bytes.split_inclusive(|&byte| byte == b'\n').take_while(|line| !line.trim_ascii().is_empty()).collect();
        let after = &bytes[lines.iter().map(|line| line.len()).sum()..];
        bytes = after.iter().position(|&byte| byte == b'\n').map_or(&[], |end| &after[end + 1..]);
        let head =
            String::from_utf8_lossy(&lines.concat()).replace("\r\n", "\n").replace("\n ", " ").replace("\n\t", " ");
        let status = if is_request { 200 } else { head.split_whitespace().nth(1)?.parse().ok()? };
        if status >= 200 {
            let headers = head.lines().skip(1).filter_map(|line| line.split_once(':'));
            let response = headers
                .fold(Response::new(status, bytes), |it, (name, value)| it.with_header(name.trim(), value.trim()));
            return Some((response, is_request));
        }
    }
}
