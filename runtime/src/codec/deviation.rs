//! What lenient reading forgave.

use std::fmt;

/// One place where a message differs from its contract or from XML, and was read all the same.
///
/// It displays its kind and path. Its [text](Self::text) is not shown, since that may hold a secret.
///
/// ```
/// use wsdl_runtime::soap::Envelope;
/// use wsdl_runtime::{DeviationKind, Schema};
///
/// let xml = r#"<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body/><Trailer>1</Trailer></Envelope>"#;
/// let envelope = Envelope::decode(xml.as_bytes(), &Schema::EMPTY)?;
/// let deviation = &envelope.deviations()[0];
/// assert_eq!((deviation.kind(), deviation.text()), (DeviationKind::UnknownElement, "<Trailer>1</Trailer>"));
/// assert_eq!(deviation.to_string(), "skipped an unknown element, in /Envelope/Trailer");
/// assert!(deviation.is_loss());
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Deviation {
    pub(super) kind: DeviationKind,
    pub(super) path: String,
    pub(super) text: String,
    /// Set only where the kind would give the wrong answer.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(super) is_loss: Option<bool>,
}

/// What was done about a [`Deviation`].
///
/// ```
/// use wsdl_runtime::{Deviation, DeviationKind};
///
/// fn is_newer_service(deviations: &[Deviation]) -> bool {
///     deviations.iter().any(|deviation| deviation.kind() == DeviationKind::UnknownElement)
/// }
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum DeviationKind {
    /// An element that has no field was skipped.
    UnknownElement,
    /// An attribute that has no field was skipped.
    UnknownAttribute,
    /// Text was skipped where the type has none, or in an element that is nil.
    StrayText,
    /// A nil element that may not be nil was taken as absent, or left out of its list.
    DroppedNil,
    /// Blank text or a date of all zeros was taken as absent.
    TakenAsAbsent,
    /// A value was read from a spelling that XML Schema does not allow.
    Respelled,
    /// A value that its enumeration does not list was kept as `Unlisted`.
    UnlistedValue,
    /// An `xsi:type` that the schema does not know was kept by name, with the content that it adds.
    UnknownType,
    /// The `xsi:type` of a field that can hold only its declared type was dropped, with the content that it adds.
    IgnoredType,
    /// An element was taken although it is out of order.
    OutOfOrder,
    /// An element or attribute was taken under another name or namespace than the contract's.
    WrongName,
    /// A list was taken with more or fewer items than the contract allows.
    WrongCount,
    /// Something required is absent, and was not needed: the element of a void output, an attribute that has a
    /// fixed value, or the `xsi:type` of an abstract type.
    Missing,
    /// A malformed fault detail, header block or element of a wildcard was kept raw, with its error.
    KeptRaw,
    /// A mandatory header block that the client does not understand was ignored.
    NotUnderstood,
    /// The bytes were read in another encoding than the one that was named.
    Encoding,
    /// A character that XML cannot carry became U+FFFD, or the two halves of a surrogate pair were joined.
    Character,
    /// A bare `&` or `]]>` was taken as text, or an entity of HTML as its character.
    Ampersand,
    /// A prefix was used without a declaration.
    UndeclaredPrefix,
    /// Text before or after the envelope, or a malformed comment, was dropped.
    Junk,
    /// In a fault, broken tags were taken as text, or tags in its reason were dropped.
    Markup,
    /// In a fault, an element that has no end was closed.
    CutOff,
    /// The chunks, compression or MIME wrapper around the message are broken or mislabelled.
    Packaging,
    /// The last of a list that is cut short. Its text is the number of deviations that are left out.
    Omitted,
    /// A value was read from the element or attachment that a reference names.
    Reference,
    /// A number that is too large or too small for its floating-point type was read as infinity or zero.
    OutOfRange,
    /// The data of a .NET DataSet was taken out of its diffgram.
    DataSet,
}

/// A kind of deviation, and whether this one is a loss.
#[derive(Clone, Copy)]
pub(crate) struct Finding {
    pub kind: DeviationKind,
    pub is_loss: bool,
}

impl From<DeviationKind> for Finding {
    fn from(kind: DeviationKind) -> Self {
        kind.losing(kind.is_usually_loss())
    }
}

impl DeviationKind {
    pub(super) fn is_usually_loss(self) -> bool {
        use DeviationKind::*;
        matches!(
            self,
            UnknownElement | UnknownAttribute | StrayText | IgnoredType | Character | Junk | Markup | OutOfRange
        )
    }

    pub(super) fn describe(self) -> &'static str {
        match self {
            Self::UnknownElement => "skipped an unknown element",
            Self::UnknownAttribute => "skipped an unknown attribute",
            Self::StrayText => "skipped text",
            Self::DroppedNil => "dropped a nil element",
            Self::TakenAsAbsent => "took an empty value as absent",
            Self::Respelled => "respelled a value",
            Self::UnlistedValue => "kept an unlisted value",
            Self::UnknownType => "kept an unknown type by name",
            Self::IgnoredType => "dropped an xsi:type",
            Self::OutOfOrder => "took an element out of order",
            Self::WrongName => "took a name for another",
            Self::WrongCount => "took too many or too few items",
            Self::Missing => "did without something required",
            Self::KeptRaw => "kept a malformed element raw",
            Self::NotUnderstood => "ignored a mandatory header block",
            Self::Encoding => "read the bytes in another encoding",
            Self::Character => "replaced an illegal character",
            Self::Ampersand => "repaired an ampersand",
            Self::UndeclaredPrefix => "took an undeclared prefix",
            Self::Junk => "dropped text around the envelope",
            Self::Markup => "repaired markup",
            Self::CutOff => "closed an element that is cut off",
            Self::Packaging => "read through broken packaging",
            Self::Omitted => "left out further deviations",
            Self::Reference => "followed a reference",
            Self::OutOfRange => "read a number that is out of range as infinity or zero",
            Self::DataSet => "took a DataSet out of its diffgram",
        }
    }

    pub(crate) fn losing(self, is_loss: bool) -> Finding {
        Finding { kind: self, is_loss }
    }
}

impl Deviation {
    pub(super) fn new(Finding { kind, is_loss }: Finding, path: String, text: String) -> Self {
        Self { kind, path, text, is_loss: (is_loss != kind.is_usually_loss()).then_some(is_loss) }
    }

    pub(crate) fn wrong_name(path: String, name: String) -> Self {
        Self::new(DeviationKind::WrongName.into(), path, name)
    }

    pub(crate) fn hide(&mut self) {
        crate::error::HIDDEN.clone_into(&mut self.text);
    }

    /// Whether something that came is missing from the value, as a skipped element is. A value that was only spelled,
    /// named or placed differently is no loss. [`DecodeOptions::lossless`](crate::DecodeOptions::lossless) refuses losses.
    pub fn is_loss(&self) -> bool {
        self.is_loss.unwrap_or(self.kind.is_usually_loss())
    }

    /// What was done.
    pub fn kind(&self) -> DeviationKind {
        self.kind
    }

    /// The path of the element or attribute, such as `/Envelope/Body/Put/@size`. Empty for the message as a whole.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What the message has there, up to 256 bytes of it. It is `<hidden>` if it may hold a field that the option
    /// `secret` names.
    pub fn text(&self) -> &str {
        &self.text
    }

    #[cfg(any(feature = "blocking", feature = "client", feature = "server"))]
    pub(crate) fn log(deviations: &[Self]) {
        for Self { kind, path, .. } in deviations {
            tracing::debug!(?kind, path, "the message has a deviation");
        }
    }
}

impl fmt::Display for Deviation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind.describe())?;
        if self.path.is_empty() { Ok(()) } else { write!(f, ", in {}", self.path) }
    }
}
