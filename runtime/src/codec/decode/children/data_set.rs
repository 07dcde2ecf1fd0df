//! A typed DataSet of .NET. Its contract has one wildcard for the data, but a schema and a diffgram come.

use super::Decoder;
use crate::codec::DeviationKind;
use crate::error::Result;
use crate::value::DIFFGRAM;
use crate::value::reflect::Value;
use crate::value::scalar::mismatch;
use crate::value::table::{Fit, Layout, Role, Slot};
use crate::xml::{Attribute, Node, XSD};

const MSDATA: &str = "urn:schemas-microsoft-com:xml-msdata";

/// The diffgram in `parent`, if it comes alone or after its schema, and `wildcard` cannot take them as they are.
fn find_diffgram<'d>(parent: Node<'d>, wildcard: &Slot) -> Option<Node<'d>> {
    let mut children = parent.children().peekable();
    let schema = children.next_if(|first| first.is(XSD, "schema"));
    let diffgram = children.next().filter(|child| child.is(DIFFGRAM, "diffgram") && children.peek().is_none())?;
    let fits = |node: Node<'_>| wildcard.fit(node.namespace(), node.local()) != Fit::No;
    let is_valid = fits(diffgram) && schema.is_none_or(|schema| fits(schema) && wildcard.max > 1);
    (!is_valid).then_some(diffgram)
}

/// Whether an attribute only numbers the rows of a diffgram, which keep their order without it.
pub(in crate::codec::decode) fn is_row_number(attribute: Attribute<'_>) -> bool {
    attribute.is(DIFFGRAM, "id") || attribute.is(MSDATA, "rowOrder")
}

impl Decoder<'_> {
    /// Reads the children of `parent` if they are a typed DataSet.
    #[inline]
    pub(super) fn data_set(&mut self, parent: Node<'_>, layout: &Layout, owner: &mut dyn Value) -> Option<Result<()>> {
        let [wildcard @ Slot { role: Role::Any(_), .. }] = &layout.particles[..] else { return None };
        let diffgram = find_diffgram(parent, wildcard).filter(|_| !self.strict)?;
        Some(self.diffgram(diffgram, wildcard, owner))
    }

    /// The earlier versions of changed rows, and their errors, are skipped.
    #[cold]
    fn diffgram(&mut self, diffgram: Node<'_>, wildcard: &Slot, owner: &mut dyn Value) -> Result<()> {
        self.record.element(DeviationKind::DataSet, diffgram);
        let data = diffgram.children().find(|child| child.namespace() != DIFFGRAM);
        // A DataSet without rows has no element of its own.
        let Some(taken) = data.or((wildcard.min > 0).then_some(diffgram)) else {
            diffgram.children().for_each(|child| self.record.skip(child));
            return Ok(());
        };
        for child in diffgram.children().filter(|child| !taken.contains(child.id())) {
            self.record.skip(child);
        }
        self.any(taken, wildcard, wildcard.push(owner).ok_or_else(mismatch)?)
    }
}
