//! Writes raw XML.

use super::Encoder;
use crate::error::Result;
use crate::value::{Attributes, RawElement, stack};
use crate::xml::{QName, Shared, XML};

impl Encoder<'_> {
    pub fn raw(&mut self, raw: &RawElement) -> Result<()> {
        self.raw_as(&raw.name, raw)
    }

    pub(super) fn raw_as(&mut self, name: &QName, raw: &RawElement) -> Result<()> {
        // The source's default namespace is kept, since unprefixed QNames in text lean on it.
        let prefixes = &raw.text.prefixes;
        let default = if name.namespace().is_empty() { Shared::Static("") } else { prefixes.default_namespace() };
        let tag = if name.namespace() == &*default && name.namespace() != XML {
            self.writer.start_unprefixed(name)?
        } else {
            self.writer.start_prefixed(name, Some(prefixes))?
        };
        let mut content = || {
            self.writer.declare_default(&default)?;
            self.started()?;
            self.untyped_attributes(&raw.attributes, &|_| false)?;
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
