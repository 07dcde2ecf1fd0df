//! Writes XML, declaring each namespace once, on the document element.

use std::collections::{HashMap, HashSet};

use super::escape::{IN_ATTRIBUTE, IN_TEXT, cdata, escape};
use super::{HAS_SHORT_CUTS, Prefixes, SOAP_ENCODING, XML, XMLNS, XSD, XSI, is_ncname};
use crate::error::{Error, ErrorKind, Excerpt, Result};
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
    /// The same by the address of a namespace, so that a long one is hashed once. The entry keeps that address in use.
    by_address: HashMap<usize, (Shared, usize)>,
    /// The number of the last prefix that was made up.
    last_number: usize,
    /// The namespaces that raw XML has declared as its default, by address. Each is one declaration of its source.
    raw_defaults: HashMap<usize, Shared>,
    /// The bytes of declarations that had to be repeated on further elements.
    repeated: usize,
    /// Prefixes that untyped text depends on, and that therefore cannot be renamed.
    mentioned: HashSet<String>,
    /// The prefixes that text needs for two namespaces. A second pass declares those in place.
    contested: HashSet<String>,
    contested_earlier: HashSet<String>,
    /// What the open start tag has declared in place.
    in_place: HashMap<String, Shared>,
    /// Whether the open start tag has a QName in no namespace, which a default namespace would change.
    has_bare_name: bool,
    /// The prefixes that the user chose, each with its namespace.
    chosen: Vec<(String, String)>,
    /// Each default namespace in force, with the start of the tag that declared it.
    defaults: Vec<(usize, Shared)>,
    /// Where the last start tag's name begins.
    last_tag: usize,
    /// Whether an element declares its namespace as the default, where none is in force.
    is_unprefixed: bool,
    /// A default namespace would have changed a name in no namespace, so the next pass declares none.
    needs_prefixes: bool,
    /// Whether text that holds markup goes into a CDATA section.
    pub has_cdata: bool,
}

const SCANNED: usize = 16;
/// No real namespace is longer.
const LONGEST_REPEATED: usize = 200;

fn address_of(namespace: &Shared) -> usize {
    namespace.as_ptr().addr()
}

impl Writer {
    /// Runs `write`, and once more if the first output gave a prefix or a name two meanings.
    pub fn document(write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<String> {
        let mut writer = Self { out: String::with_capacity(1024), ..Self::default() };
        write(&mut writer)?;
        if !writer.contested.is_empty() || writer.needs_prefixes {
            let Self { mentioned, contested, needs_prefixes, .. } = writer;
            let mentioned = if contested.is_empty() { HashSet::new() } else { mentioned };
            writer = Self { mentioned, contested_earlier: contested, needs_prefixes, ..Self::default() };
            write(&mut writer)?;
        }
        let mut declarations = String::with_capacity(256);
        for Declaration { prefix, namespace } in &writer.declarations {
            push_declaration(&mut declarations, prefix, namespace)?;
        }
        writer.out.insert_str(writer.root, &declarations);
        Ok(writer.out)
    }

    /// Reserves prefixes for namespaces, before anything is written.
    pub fn choose_prefixes(&mut self, chosen: &[(String, String)]) -> Result<()> {
        if let Some((prefix, _)) = chosen.iter().find(|(prefix, _)| !is_ncname(prefix) || prefix == "xml") {
            return Err(Error::unreadable(prefix, "prefix"));
        }
        self.chosen = chosen.to_vec();
        Ok(())
    }

    /// Sets whether the next outermost elements declare their namespace as the default one.
    pub fn set_unprefixed(&mut self, is_on: bool) {
        self.is_unprefixed = is_on && !self.needs_prefixes;
    }

    /// Opens an element whose name comes from a schema.
    #[inline]
    pub fn start(&mut self, namespace: &'static str, local: &'static str) -> Tag {
        if self.is_unprefixed
            && let Some(tag) = self.start_in_default(&Shared::Static(namespace), local)
        {
            return tag;
        }
        let prefix = self.static_prefix(namespace);
        self.open_tag(prefix, local)
    }

    /// Opens an element of any name.
    pub fn start_named(&mut self, name: &QName) -> Result<Tag> {
        check_name(name)?;
        match self.is_unprefixed.then(|| self.start_in_default(&name.namespace, name.local())).flatten() {
            Some(tag) => Ok(tag),
            None => self.start_prefixed(name, None),
        }
    }

    /// `None` for an element of another namespace inside the outermost one, which gets a prefix.
    #[inline(never)]
    fn start_in_default(&mut self, namespace: &Shared, local: &str) -> Option<Tag> {
        let is_in_force = **namespace == *self.default_namespace();
        let outermost = self.defaults.first().map_or(&**namespace, |(_, outermost)| outermost);
        if !is_in_force && !namespace.is_empty() && **namespace != *outermost {
            return None;
        }
        // A namespace that cannot be declared fails later, where it gets its prefix.
        let mut declaration = String::new();
        push_declaration(&mut declaration, "", namespace).ok()?;
        let tag = self.open_tag(None, local);
        if !is_in_force {
            self.out.push_str(&declaration);
            self.defaults.push((tag.0, namespace.clone()));
        }
        Some(tag)
    }

    /// Opens an element with a prefix, unless it is in no namespace. `prefixes` may suggest one.
    pub fn start_prefixed(&mut self, name: &QName, prefixes: Option<&Prefixes>) -> Result<Tag> {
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
        (self.in_start_tag, self.has_bare_name, self.last_tag) = (true, false, start);
        if !self.in_place.is_empty() {
            self.in_place = HashMap::new();
        }
        Tag(start, self.out.len())
    }

    #[inline(always)]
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

    #[inline(always)]
    pub fn end(&mut self, Tag(start, end): Tag) {
        self.defaults.pop_if(|(tag, _)| *tag == start);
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
    pub fn leaf(&mut self, namespace: &'static str, local: &'static str, text: &str) -> Result<()> {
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
        if prefix.is_none() {
            self.note_bare_name();
        }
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
        if self.has_cdata && text.contains('<') {
            cdata(&mut self.out, text)
        } else {
            escape(&mut self.out, text, IN_TEXT)
        }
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
            None => self.note_bare_name(),
        }
        text.push_str(name.local());
        Ok(())
    }

    fn note_bare_name(&mut self) {
        self.has_bare_name = true;
        self.needs_prefixes |= self.is_unprefixed && !self.default_namespace().is_empty();
    }

    fn default_namespace(&self) -> &str {
        self.defaults.last().map_or("", |(_, namespace)| namespace)
    }

    /// Declares the default namespace on the open start tag, unless it is in force already.
    pub fn declare_default(&mut self, namespace: &Shared) -> Result<()> {
        if **namespace == *self.default_namespace() {
            return Ok(());
        }
        self.defaults.push((self.last_tag, namespace.clone()));
        push_declaration(&mut self.out, "", namespace)
    }

    /// Whether raw XML gets `namespace` as its default, as in its source. Siblings that shared one declaration there
    /// would each repeat it, so the later ones get it only if `may_need_it`, and only while that stays cheap.
    pub fn grants_default(&mut self, namespace: &Shared, may_need_it: bool) -> bool {
        if namespace.is_empty() || **namespace == *self.default_namespace() {
            return true;
        }
        let is_first = self.raw_defaults.insert(address_of(namespace), namespace.clone()).is_none();
        is_first || (may_need_it && namespace.len() <= LONGEST_REPEATED && self.can_repeat(namespace))
    }

    /// Counts one more declaration, unless repeated ones would far outweigh the content.
    fn can_repeat(&mut self, namespace: &str) -> bool {
        const FACTOR: usize = 6;
        const FLOOR: usize = 64 << 10;
        let bytes = self.repeated + namespace.len() + " xmlns=''".len();
        let is_cheap = bytes <= FLOOR + FACTOR * self.out.len().saturating_sub(self.repeated);
        if is_cheap {
            self.repeated = bytes;
        }
        is_cheap
    }

    /// Whether a default namespace would change what the open start tag already says.
    pub fn can_declare_default(&self, Tag(start, end): Tag) -> bool {
        self.in_start_tag && !self.has_bare_name && self.out[start..end].contains(':')
    }

    /// Makes the prefixes in `text` mean what they did in `prefixes`. The start tag must be open.
    pub fn keep_bindings(&mut self, text: &str, prefixes: &Prefixes) -> Result<()> {
        for (prefix, namespace) in prefixes.mentioned_in(text) {
            if self.contested_earlier.contains(prefix) {
                self.declare_in_place(prefix, namespace)?;
                continue;
            }
            if !self.mentioned.contains(prefix) {
                self.mentioned.insert(prefix.to_owned());
            }
            match self.find_prefix(prefix) {
                Some(index) if *self.declarations[index].namespace == **namespace => {}
                Some(_) => drop(self.contested.insert(prefix.to_owned())),
                None => drop(self.declare(prefix.into(), namespace.clone())),
            }
        }
        Ok(())
    }

    fn declare_in_place(&mut self, prefix: &str, namespace: &Shared) -> Result<()> {
        match self.in_place.insert(prefix.to_owned(), namespace.clone()) {
            None if self.can_repeat(namespace) => push_declaration(&mut self.out, prefix, namespace),
            None => {
                let message =
                    format!("the prefix {} has several meanings, and needs too many declarations", Excerpt(prefix));
                Err(Error::new(ErrorKind::Limit, message))
            }
            Some(earlier) if *earlier == **namespace => Ok(()),
            Some(_) => Err(Error::value(format!("one element uses the prefix {} for two namespaces", Excerpt(prefix)))),
        }
    }

    #[inline]
    fn static_prefix(&mut self, namespace: &'static str) -> Option<usize> {
        if namespace.is_empty() {
            return None;
        }
        // Comparing addresses is faster than comparing long URIs, and a schema has one copy of each.
        let is_same = |declared: &Declaration| matches!(declared.namespace, Shared::Static(known) if std::ptr::eq(known, namespace));
        let known = if HAS_SHORT_CUTS { self.declarations.iter().take(SCANNED).position(is_same) } else { None };
        known.or_else(|| Some(self.prefix(&Shared::Static(namespace), None)))
    }

    fn checked_prefix(&mut self, name: &QName, prefixes: Option<&Prefixes>) -> Result<Option<usize>> {
        check_name(name)?;
        Ok((!name.namespace.is_empty()).then(|| self.prefix(&name.namespace, prefixes)))
    }

    fn prefix(&mut self, namespace: &Shared, prefixes: Option<&Prefixes>) -> usize {
        let scanned = self.declarations.iter().take(SCANNED).position(|declared| *declared.namespace == **namespace);
        if let Some(index) = scanned {
            return index;
        } else if **namespace == *XML {
            return XML_PREFIX;
        } else if let Some((known, index)) = self.by_address.get(&address_of(namespace))
            && known.len() == namespace.len()
        {
            return *index;
        }
        let index = self.by_namespace.get(&**namespace).copied().unwrap_or_else(|| {
            let prefix = self.free_prefix(namespace, prefixes);
            self.declare(prefix, namespace.clone())
        });
        if index >= SCANNED {
            self.by_address.insert(address_of(namespace), (namespace.clone(), index));
        }
        index
    }

    fn free_prefix(&mut self, namespace: &str, prefixes: Option<&Prefixes>) -> Shared {
        let is_free = |prefix: &&str| {
            let is_reserved = self.chosen.iter().any(|(chosen, owner)| chosen == prefix && owner != namespace);
            !is_reserved && self.find_prefix(prefix).is_none() && !self.mentioned.contains(*prefix)
        };
        let chosen = self.chosen.iter().find(|(_, owner)| owner == namespace).map(|(prefix, _)| &**prefix);
        let suggested = prefixes.and_then(|prefixes| prefixes.prefix_for(namespace));
        if let Some(prefix) = chosen.filter(is_free).or(suggested.filter(is_free)) {
            return prefix.into();
        }
        for prefix in [customary_prefix(namespace).unwrap_or("ns1"), "ns1", "ns2", "ns3", "ns4", "ns5", "ns6"] {
            if is_free(&prefix) {
                return Shared::Static(prefix);
            }
        }
        let mut number = self.declarations.len().max(self.last_number) + 1;
        while !is_free(&format!("ns{number}").as_str()) {
            number += 1;
        }
        self.last_number = number;
        format!("ns{number}").as_str().into()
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
