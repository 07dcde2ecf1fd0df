//! The error of reading and writing XML.

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// What stands for the value of a secret field.
pub(crate) const HIDDEN: &str = "<hidden>";

/// Why XML could not be read or written, and where.
///
/// ```
/// use wsdl_runtime::{ErrorKind, Schema};
///
/// let error = Schema::EMPTY.decode(b"<a>\n<b></a>").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// assert_eq!(error.position(), Some((2, 4)));
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<(u32, u32)>,
    path: String,
    /// What could not be read, in a type that only a higher layer knows.
    input: Option<Arc<dyn Any + Send + Sync + RefUnwindSafe>>,
}

impl PartialEq for Details {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.message, self.position, &self.path)
            == (other.kind, &other.message, other.position, &other.path)
    }
}

impl Eq for Details {}

/// The broad cause of an [`Error`].
///
/// ```
/// use wsdl_runtime::{ErrorKind, Schema, soap::Envelope};
///
/// assert_eq!(Envelope::decode(b"<html/>", &Schema::EMPTY).unwrap_err().kind(), ErrorKind::Envelope);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum ErrorKind {
    /// The bytes are not text in a known encoding.
    Encoding,
    /// The text is not well-formed XML, or has a DTD.
    Syntax,
    /// One of the [`Limits`](crate::Limits) was passed.
    Limit,
    /// A required element or attribute is absent.
    Missing,
    /// An element or attribute is not allowed where it stands.
    Unexpected,
    /// A value does not fit its type.
    Value,
    /// The document is not a SOAP envelope.
    Envelope,
    /// A signature is missing, wrong or not trusted, or cannot be made.
    Signature,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = without_middle(message.into());
        Self(Box::new(Details { kind, message, position: None, path: String::new(), input: None }))
    }

    #[cold]
    pub(crate) fn value(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Value, message)
    }

    /// `text` is not in the lexical space of the type that `expected` names.
    #[cold]
    pub(crate) fn unreadable(text: &str, expected: &str) -> Self {
        Self::value(format!("{} is not a valid {expected}", Excerpt(text)))
    }

    pub(crate) fn at(mut self, position: (u32, u32)) -> Self {
        self.0.position = Some(position);
        self
    }

    /// Puts one more step in front of the path.
    #[cold]
    pub(crate) fn within(mut self, step: &str) -> Self {
        const LONGEST_PATH: usize = 1000;
        if self.0.path.len() < LONGEST_PATH {
            self.0.path = format!("/{step}{}", self.0.path);
        } else if !self.0.path.starts_with('…') {
            self.0.path.insert(0, '…');
        }
        self
    }

    /// Puts the path of an element in front of its own.
    pub(crate) fn below(mut self, path: String) -> Self {
        self.0.path = path + &self.0.path;
        self
    }

    /// Takes out the input that its message quotes, if `is_secret`.
    #[inline]
    pub(crate) fn hiding(mut self, is_secret: bool) -> Self {
        if is_secret && let Some((before, quoted)) = self.0.message.split_once('"') {
            let after = quoted.rsplit_once('"').map_or("", |(_, after)| after.trim_start_matches('…'));
            // The closing quote of a long message may have gone with its middle.
            self.0.message = format!("{before}{HIDDEN}{}", if after.contains('…') { "" } else { after });
        }
        self
    }

    pub(crate) fn with_input(mut self, input: impl Any + Send + Sync + RefUnwindSafe) -> Self {
        self.0.input = Some(Arc::new(input));
        self
    }

    pub(crate) fn input<T: Any>(&self) -> Option<&T> {
        (self.0.input.as_deref()? as &dyn Any).downcast_ref()
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line and column in the input, both counted from 1.
    pub fn position(&self) -> Option<(u32, u32)> {
        self.0.position
    }

    /// The path of the element or attribute, such as `/Put/key`. Empty when there is none.
    pub fn path(&self) -> &str {
        &self.0.path
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", OneLine::whole(self.message()))?;
        if !self.path().is_empty() {
            write!(f, ", in {}", OneLine::whole(self.path()))?;
        }
        match self.position() {
            Some((line, column)) => write!(f, " (line {line}, column {column})"),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}: {self})", self.kind())
    }
}

impl std::error::Error for Error {}

/// A message may quote a long namespace, and a reply may keep an error for each of thousands of elements.
fn without_middle(message: String) -> String {
    const KEPT: usize = 300;
    if message.len() <= 2 * KEPT {
        return message;
    }
    let tail = start_of(&message, message.len() - KEPT).len();
    format!("{}…{}", start_of(&message, KEPT), &message[tail..])
}

/// The whole characters in the first `most` bytes of `text`.
pub(crate) fn start_of(text: &str, most: usize) -> &str {
    let end = (0..=most.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(0)]
}

/// Quotes input in a message, cut to a length that a log can take.
pub(crate) struct Excerpt<'a>(pub &'a str);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(80) {
            Some((cut, _)) => write!(f, "{:?}…", &self.0[..cut]),
            None => write!(f, "{:?}", self.0),
        }
    }
}

/// Text from a peer that cannot forge a line in a log. A line break and the spaces around it become one space, and
/// other control characters are escaped.
pub(crate) struct OneLine<'a> {
    pub text: &'a str,
    pub most_bytes: usize,
}

impl<'a> OneLine<'a> {
    pub fn whole(text: &'a str) -> Self {
        Self { text, most_bytes: usize::MAX }
    }
}

impl fmt::Display for OneLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whole = self.text.trim();
        let shown = start_of(whole, self.most_bytes);
        let is_break = |c: char| c.is_whitespace() && (c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'));
        for (index, line) in shown.split(is_break).map(str::trim).filter(|line| !line.is_empty()).enumerate() {
            f.write_str(if index > 0 { " " } else { "" })?;
            for c in line.chars() {
                let changes_direction = matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
                if c.is_control() || changes_direction {
                    write!(f, "{}", c.escape_unicode())
                } else {
                    write!(f, "{c}")
                }?;
            }
        }
        f.write_str(if shown.len() < whole.len() { "…" } else { "" })
    }
}
