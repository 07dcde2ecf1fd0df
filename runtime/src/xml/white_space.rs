//! Normalises white space as XML Schema does.

use std::borrow::Cow;

use super::{is_space, trim};

/// The `whiteSpace` facet, from the least change to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum WhiteSpace {
    /// Text stays as it is.
    Preserve,
    /// Each tab and line break becomes a space.
    Replace,
    /// Each run of white space becomes one space, or nothing at either end.
    Collapse,
}

impl WhiteSpace {
    /// The normalised text.
    #[inline]
    pub fn apply(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::Preserve => text.into(),
            Self::Replace => text.replace(is_space, " ").into(),
            Self::Collapse => {
                let text = trim(text);
                if text.bytes().fold(false, |found, byte| found | (byte <= b' ')) {
                    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ").into()
                } else {
                    text.into()
                }
            }
        }
    }
}
