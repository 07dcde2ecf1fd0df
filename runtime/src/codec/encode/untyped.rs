//! Writes raw XML.

use super::Encoder;
use crate::error::Result;
use crate::value::{Attributes, RawElement, stack};
use crate::xml::{QName, Shared, XML, XSI, is_ncname};

/// Whether a word in it could be a QName without a prefix.
fn may_lean_on_default(raw: &RawElement) -> bool {
    let texts = raw.text.runs().map(|(_, run)| run).chain(raw.attributes.iter().map(|(_, value)| value));
    !raw.children.is_empty() || texts.flat_map(str::split_ascii_whitespace).any(is_ncname)
}

impl Encoder<'_> {
    pub fn raw(&mut self, raw: &RawElement) -> Result<()> {
        self.raw_as(&raw.name, raw)
    }

    pub(super) fn raw_as(&mut self, name: &QName, raw: &RawElement) -> Result<()> {
        // The source's default namespace is kept, since unprefixed QNames in text lean on it.
        let prefixes = &raw.text.prefixes;
        let default = if name.namespace().is_empty() { Shared::Static("") } else { prefixes.default_namespace() };
        let has_default = self.writer.grants_default(&default, may_lean_on_default(raw));
        let tag = if has_default && name.namespace() == &*default && name.namespace() != XML {
            self.writer.start_unprefixed(name)?
        } else {
            self.writer.start_prefixed(name, Some(prefixes))?
        };
        let mut content = || {
            let named_type = if has_default { None } else { raw.type_name() };
            if has_default {
                self.writer.declare_default(&default)?;
            }
            self.started()?;
            if let Some(name) = &named_type {
                self.writer.unknown_type_attribute(name)?;
            }
            self.untyped_attributes(&raw.attributes, &|name| named_type.is_some() && name.is(XSI, "type"))?;
            let mut text = self.begin_text(&raw.text)?;
            for child in &raw.children {
                self.before_child(&mut text)?;
                stack::nested(|| self.raw(child))?;
            }
            self.finish_text(text)
        };
        content().map_err(|error| error.within(name.local()))?;
        self.writer.end(tag);
        Ok(())
    }

    pub fn untyped_attributes(&mut self, attributes: &Attributes, leave_out: &dyn Fn(&QName) -> bool) -> Result<()> {
        for (name, value) in attributes.iter() {
            if !leave_out(name) && !self.is_replaced(name.namespace(), name.local()) {
                self.writer.attribute_named(name, value, &attributes.prefixes)?;
            }
        }
        Ok(())
    }
}
