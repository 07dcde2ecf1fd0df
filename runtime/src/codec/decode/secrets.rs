//! Keeps the values of secret fields out of errors, deviations and the `Debug` of raw XML.

use super::Decoder;
use crate::codec::Forgiven;
use crate::error::Result;
use crate::value::table::Field;
use crate::value::{RawElement, Secrets};
use crate::xml::Node;

impl Decoder<'_> {
    /// Found on first need, which a clean message never has.
    pub fn secrets(&self) -> &Secrets {
        self.secrets.get_or_init(|| self.schema.secrets())
    }

    /// Adds a part of a message, which is in no schema.
    pub fn add_secret(&mut self, part: &'static Field) {
        let mut secrets = self.secrets().clone();
        secrets.add(part);
        self.secrets = secrets.into();
    }

    /// Whether `node` has the name of a secret or is inside one, also by way of the references that are being followed.
    pub(super) fn is_within_secret(&self, node: Node<'_>) -> bool {
        let secrets = self.secrets();
        let is_named =
            |node: Node<'_>| std::iter::successors(Some(node), |it| it.parent()).any(|it| secrets.has(it.local()));
        !secrets.is_empty() && (self.is_reading_secret || is_named(node))
    }

    /// Runs `read` on the value of `node`, whose path does not show what it is: it is shared, or has another name.
    #[inline(never)]
    pub fn disguised(
        &mut self,
        node: Node<'_>,
        is_secret: bool,
        read: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (mark, is_secret) = (self.record.mark(), is_secret || self.is_within_secret(node));
        let was_secret = std::mem::replace(&mut self.is_reading_secret, is_secret);
        let outcome = read(self);
        self.is_reading_secret = was_secret;
        if is_secret {
            self.record.hide_since(mark);
        }
        outcome.map_err(|error| error.hiding(is_secret))
    }

    pub fn mark_secrets(&self, node: Node<'_>, copy: &mut RawElement) {
        self.secrets().mark(copy, self.is_within_secret(node));
    }

    /// Takes the deviations out of the record.
    pub fn take_deviations(&mut self) -> Forgiven {
        let mut forgiven = self.record.finish();
        for deviation in &mut forgiven.0 {
            if self.secrets().is_on_path(deviation.path()) || self.secrets().is_in_markup(deviation.text()) {
                deviation.hide();
            }
        }
        forgiven
    }
}
