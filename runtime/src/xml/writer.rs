//! Writes XML, declaring each namespace once, on the document element.

use std::collections::{HashMap, HashSet};

use super::{Prefixes, SOAP_ENCODING, XML, XMLNS, XSD, XSI, is_ncname};
use crate::error::{Error, Excerpt, Result};
use crate::xml::{QName, Shared};

/// Where an open element's name stands in the output.
#[derive(Clone, Copy)]
pub(crate) struct Tag(usize, usize);

struct Declaration {
    prefix: Shared,
    namespace: Shared,
}

#[derive(Default)]
pub(crate) struct Writer {
    out: String,
    in_start_tag: bool,
    /// Where the document element's declarations go.
    root: usize,
    declarations: Vec<Declaration>,
    /// Indexes of the declarations past [`SCANNED`].
    by_namespace: HashMap<String, usize>,
    by_prefix: HashMap<String, usize>,
    /// Prefixes that untyped text depends on, and that therefore cannot be renamed.
    mentioned: HashSet<String>,
    /// Text needs one prefix for two namespaces, so a second pass declares its prefixes in place.
    contested: bool,
    second_pass: bool,
    /// What the open start tag has declared in place.
    in_place: HashMap<String, Shared>,
    /// Whether the open start tag has a QName in no namespace, which a default namespace would change.
    has_bare_name: bool,
}

const SCANNED: usize = 16;

impl Writer {
    /// Runs `write`, and once more if the first output gave a prefix two meanings.
    pub fn document(write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<String> {
        let mut writer = Self { out: String::with_capacity(1024), ..Self::default() };
        write(&mut writer)?;
        if writer.contested {
            writer = Self { mentioned: writer.mentioned, second_pass: true, ..Self::default() };
            write(&mut writer)?;
        }
        let mut declarations = String::with_capacity(256);
        for Declaration { prefix, namespace } in &writer.declarations {
            push_declaration(&mut declarations, prefix, namespace)?;
        }
        writer.out.insert_str(writer.root, &declarations);
        Ok(writer.out)
    }

    /// Opens an element whose name comes from a schema.
    #[inline]
    pub fn start(&mut self, namespace: &'static str, local: &str) -> Tag {
        let prefix = self.static_prefix(namespace);
        self.open_tag(prefix, local)
    }

    /// Opens an element of any name. `prefixes` may suggest a prefix.
    pub fn start_named(&mut self, name: &QName, prefixes: Option<&Prefixes>) -> Result<Tag> {
        let prefix = self.checked_prefix(name, prefixes)?;
        Ok(self.open_tag(prefix, name.local()))
    }

    /// Opens an element in the default namespace, which the caller looks after.
    pub fn start_unprefixed(&mut self, name: &QName) -> Result<Tag> {
        check_name(name)?;
        Ok(self.open_tag(None, name.local()))
    }

    #[inline]
    fn open_tag(&mut self, prefix: Option<usize>, local: &str) -> Tag {
        self.close_start_tag();
        self.out.push('<');
        let start = self.out.len();
        self.push_name(prefix, local);
        if start == 1 {
            self.root = self.out.len();
        }
        (self.in_start_tag, self.has_bare_name) = (true, false);
        if self.second_pass {
            self.in_place.clear();
        }
        Tag(start, self.out.len())
    }

    #[inline]
    fn push_name(&mut self, prefix: Option<usize>, local: &str) {
        if let Some(index) = prefix {
            self.out.push_str(prefix_at(&self.declarations, index));
            self.out.push(':');
        }
        self.out.push_str(local);
    }

    #[inline]
    fn close_start_tag(&mut self) {
        if self.in_start_tag {
            self.out.push('>');
            self.in_start_tag = false;
        }
    }

    #[inline]
    pub fn end(&mut self, Tag(start, end): Tag) {
        if self.in_start_tag {
            self.out.push_str("/>");
            self.in_start_tag = false;
        } else {
            self.out.push_str("</");
            self.out.extend_from_within(start..end);
            self.out.push('>');
        }
    }

    /// Writes `<local>text</local>`.
    pub fn leaf(&mut self, namespace: &'static str, local: &str, text: &str) -> Result<()> {
        let tag = self.start(namespace, local);
        self.text(text).map_err(|error| error.within(local))?;
        self.end(tag);
        Ok(())
    }

    #[inline]
    pub fn attribute(&mut self, namespace: &'static str, local: &str, value: &str) -> Result<()> {
        let prefix = self.static_prefix(namespace);
        self.push_attribute(prefix, local, value)
    }

    pub fn attribute_named(&mut self, name: &QName, value: &str, prefixes: &Prefixes) -> Result<()> {
        if name.is("", "xmlns") {
            return Err(Error::value("`xmlns` cannot be the name of an attribute"));
        }
        self.keep_bindings(value, prefixes)?;
        let prefix = self.checked_prefix(name, Some(prefixes))?;
        self.has_bare_name |= name.is(XSI, "type") && !value.contains(':');
        self.push_attribute(prefix, name.local(), value)
    }

    fn push_attribute(&mut self, prefix: Option<usize>, local: &str, value: &str) -> Result<()> {
        self.out.push(' ');
        self.push_name(prefix, local);
        self.out.push_str("=\"");
        escape(&mut self.out, value, IN_ATTRIBUTE).map_err(|error| error.within(&format!("@{local}")))?;
        self.out.push('"');
        Ok(())
    }

    /// Writes `xsi:type` for a type of a schema.
    pub fn type_attribute(&mut self, namespace: &'static str, local: &str) {
        let (xsi, prefix) = (self.static_prefix(XSI), self.static_prefix(namespace));
        self.push_type_attribute(xsi, prefix, local);
    }

    /// Writes `xsi:type` for a type that is known only by name.
    pub fn unknown_type_attribute(&mut self, name: &QName) -> Result<()> {
        let (xsi, prefix) = (self.static_prefix(XSI), self.checked_prefix(name, None)?);
        self.push_type_attribute(xsi, prefix, name.local());
        Ok(())
    }

    fn push_type_attribute(&mut self, xsi: Option<usize>, prefix: Option<usize>, local: &str) {
        self.has_bare_name |= prefix.is_none();
        self.out.push(' ');
        self.push_name(xsi, "type=\"");
        self.push_name(prefix, local);
        self.out.push('"');
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        self.close_start_tag();
        escape(&mut self.out, text, IN_TEXT)
    }

    /// The output, for text that is known to need no escaping.
    #[inline]
    pub fn plain_text(&mut self) -> &mut String {
        self.close_start_tag();
        &mut self.out
    }

    /// Appends `name` to `text` with a prefix that will be declared.
    pub fn spell(&mut self, name: &QName, text: &mut String) -> Result<()> {
        match self.checked_prefix(name, None)? {
            Some(index) => text.extend([prefix_at(&self.declarations, index), ":"]),
            None => self.has_bare_name = true,
        }
        text.push_str(name.local());
        Ok(())
    }

    /// Declares the default namespace on the open start tag.
    pub fn declare_default(&mut self, namespace: &str) -> Result<()> {
        push_declaration(&mut self.out, "", namespace)
    }

    /// Whether a default namespace would change what the open start tag already says.
    pub fn can_declare_default(&self, Tag(start, end): Tag) -> bool {
        self.in_start_tag && !self.has_bare_name && self.out[start..end].contains(':')
    }

    /// Makes the prefixes in `text` mean what they did in `prefixes`. The start tag must be open.
    pub fn keep_bindings(&mut self, text: &str, prefixes: &Prefixes) -> Result<()> {
        for (prefix, namespace) in prefixes.mentioned_in(text) {
            if self.second_pass {
                self.declare_in_place(prefix, namespace)?;
                continue;
            }
            if !self.mentioned.contains(prefix) {
                self.mentioned.insert(prefix.to_owned());
            }
            match self.find_prefix(prefix) {
                Some(index) => self.contested |= *self.declarations[index].namespace != **namespace,
                None => drop(self.declare(prefix.into(), namespace.clone())),
            }
        }
        Ok(())
    }

    fn declare_in_place(&mut self, prefix: &str, namespace: &Shared) -> Result<()> {
        match self.in_place.insert(prefix.to_owned(), namespace.clone()) {
            None => push_declaration(&mut self.out, prefix, namespace),
            Some(earlier) if *earlier == **namespace => Ok(()),
            Some(_) => Err(Error::value(format!("one element uses the prefix {} for two namespaces", Excerpt(prefix)))),
        }
    }

    #[inline]
    fn static_prefix(&mut self, namespace: &'static str) -> Option<usize> {
        if namespace.is_empty() {
            return None;
        }
        let is_same = |declared: &Declaration| matches!(declared.namespace, Shared::Static(known) if std::ptr::eq(known, namespace));
        let known = self.declarations.iter().take(SCANNED).position(is_same);
        known.or_else(|| Some(self.prefix(&Shared::Static(namespace), None)))
    }

    fn checked_prefix(&mut self, name: &QName, prefixes: Option<&Prefixes>) -> Result<Option<usize>> {
        check_name(name)?;
        Ok((!name.namespace.is_empty()).then(|| self.prefix(&name.namespace, prefixes)))
    }

    fn prefix(&mut self, namespace: &Shared, prefixes: Option<&Prefixes>) -> usize {
        let scanned = self.declarations.iter().take(SCANNED).position(|declared| *declared.namespace == **namespace);
        if let Some(index) = scanned.or_else(|| self.by_namespace.get(&**namespace).copied()) {
            return index;
        }
        if **namespace == *XML {
            return XML_PREFIX;
        }
        let is_free = |prefix: &Shared| self.find_prefix(prefix).is_none() && !self.mentioned.contains(&**prefix);
        let suggested = prefixes.and_then(|prefixes| prefixes.prefix_for(namespace)).map(Shared::from);
        let preferred = suggested.into_iter().chain(customary_prefix(namespace).map(Shared::Static));
        let first = ["ns1", "ns2", "ns3", "ns4", "ns5", "ns6"].map(Shared::Static);
        let numbered = (self.declarations.len() + 1..).map(|number| Shared::from(&*format!("ns{number}")));
        let prefix = preferred.chain(first).chain(numbered).find(is_free).unwrap_or(Shared::Static("ns"));
        self.declare(prefix, namespace.clone())
    }

    fn find_prefix(&self, prefix: &str) -> Option<usize> {
        let scanned = self.declarations.iter().take(SCANNED).position(|declared| *declared.prefix == *prefix);
        scanned.or_else(|| self.by_prefix.get(prefix).copied())
    }

    fn declare(&mut self, prefix: Shared, namespace: Shared) -> usize {
        let index = self.declarations.len();
        if index >= SCANNED {
            self.by_namespace.entry(namespace.to_string()).or_insert(index);
            self.by_prefix.insert(prefix.to_string(), index);
        }
        self.declarations.push(Declaration { prefix, namespace });
        index
    }
}

/// Stands for `xml`, which is never declared.
const XML_PREFIX: usize = usize::MAX;

#[inline]
fn prefix_at(declarations: &[Declaration], index: usize) -> &str {
    declarations.get(index).map_or("xml", |declared| &declared.prefix)
}

pub(super) fn customary_prefix(namespace: &str) -> Option<&'static str> {
    Some(match namespace {
        XSI => "xsi",
        XSD => "xsd",
        SOAP_ENCODING => "soapenc",
        "http://schemas.xmlsoap.org/soap/envelope/" => "soap",
        "http://www.w3.org/2003/05/soap-envelope" => "env",
        "http://www.w3.org/2005/08/addressing" | "http://schemas.xmlsoap.org/ws/2004/08/addressing" => "wsa",
        _ => return None,
    })
}

fn check_name(name: &QName) -> Result<()> {
    if is_ncname(name.local()) && name.namespace() != XMLNS {
        return Ok(());
    }
    Err(Error::unreadable(&name.to_string(), "XML name"))
}

fn push_declaration(out: &mut String, prefix: &str, namespace: &str) -> Result<()> {
    if matches!(namespace, XML | XMLNS)
        || (!prefix.is_empty() && (namespace.is_empty() || prefix == "xmlns" || !is_ncname(prefix)))
    {
        return Err(Error::value(format!("the prefix {} cannot be bound to {}", Excerpt(prefix), Excerpt(namespace))));
    }
    out.push_str(if prefix.is_empty() { " xmlns" } else { " xmlns:" });
    out.push_str(prefix);
    out.push_str("=\"");
    escape(out, namespace, IN_ATTRIBUTE)?;
    out.push('"');
    Ok(())
}

const IN_TEXT: u8 = 1;
const IN_ATTRIBUTE: u8 = 2;

/// For each byte, the contexts in which it needs a closer look.
static SPECIAL: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = match byte as u8 {
            b'\t' | b'\n' | b'"' => IN_ATTRIBUTE,
            // 0xEF starts U+FFFE and U+FFFF.
            0..0x20 | b'<' | b'>' | b'&' | 0xEF => IN_TEXT | IN_ATTRIBUTE,
            _ => 0,
        };
        byte += 1;
    }
    table
};

#[inline]
fn escape(out: &mut String, text: &str, context: u8) -> Result<()> {
    let mut rest = text;
    while let Some(found) = super::find_marked(rest, &SPECIAL, context) {
        out.push_str(&rest[..found]);
        let mut chars = rest[found..].chars();
        match chars.next().unwrap_or_default() {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '"' => out.push_str("&quot;"),
            '\t' => out.push_str("&#9;"),
            '\n' => out.push_str("&#10;"),
            '\r' => out.push_str("&#13;"),
            c @ ('\0'..' ' | '\u{FFFE}' | '\u{FFFF}') => {
                return Err(Error::value(format!("XML cannot carry the character U+{:04X}", u32::from(c))));
            }
            c => out.push(c),
        }
        rest = chars.as_str();
    }
    out.push_str(rest);
    Ok(())
}
