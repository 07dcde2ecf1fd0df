//! Reads and parses one file.

use std::io::Read;
use std::path::Path;
use std::{fs, io};

use wsdl_runtime::__private::xml::{Doctype, Document, decode_text};
use wsdl_runtime::ErrorKind;

use super::location;
use crate::diagnostic::{Diagnostic, Location};
use crate::options::Limits;

/// Reads a file of at most `limit` bytes.
fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>, Diagnostic> {
    let too_large = || {
        Diagnostic::error(format!("`{}` is larger than the limit of {limit} bytes", path.display()))
            .help("raise `max_file_size`")
    };
    let unreadable = |error: io::Error| match path.to_str().filter(|path| location::is_remote(path)) {
        Some(url) => Diagnostic::error(format!("cannot read `{url}`: a build never uses the network"))
            .help(format!("download it first: `wsdl-codegen vendor '{url}' --out DIR`")),
        None => Diagnostic::error(format!("cannot read `{}`: {error}", path.display())),
    };
    let file = fs::File::open(path).map_err(unreadable)?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > limit as u64) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > limit { Err(too_large()) } else { Ok(bytes) }
}

pub(crate) fn read_and_parse(path: &Path, limits: Limits) -> Result<(Document<'static>, String), Diagnostic> {
    parse(path, &read_file(path, limits.file_size)?, None, limits)
}

/// A document, and the encoding that it came in.
pub(crate) fn parse(
    path: &Path,
    bytes: &[u8],
    charset: Option<&str>,
    limits: Limits,
) -> Result<(Document<'static>, String), Diagnostic> {
    let failure = |error: wsdl_runtime::Error, text: &str| {
        let diagnostic = match error.position() {
            Some(position) => Diagnostic::error(error.message()).located(Location::at(path, text, position)),
            None => Diagnostic::error(format!("cannot read `{}`: {}", path.display(), error.message())),
        };
        match error.kind() {
            ErrorKind::Limit => diagnostic
                .help("if the contract is sound, raise `max_depth`, `max_entity_expansion` or `max_file_size`"),
            ErrorKind::Syntax => diagnostic
                .help("a contract must be well-formed XML; fix it, or fetch it again with `wsdl-codegen vendor`"),
            _ => diagnostic,
        }
    };
    let decoded = decode_text(bytes, charset).map_err(|error| failure(error, &String::from_utf8_lossy(bytes)))?;
    let xml_limits = wsdl_runtime::Limits::new()
        .max_size(limits.file_size)
        .max_depth(limits.depth)
        .max_nodes(limits.file_size / 8 + 1000);
    let document =
        Document::parse(decoded.text.to_string().into(), xml_limits, Doctype::Expand(limits.entity_expansion));
    Ok((document.map_err(|error| failure(error, &decoded.text))?, decoded.encoding.into_owned()))
}
