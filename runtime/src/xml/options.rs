//! What a caller can adjust about reading.

/// Bounds on the XML that is read. Input past one is refused with
/// [`ErrorKind::Limit`](crate::ErrorKind::Limit).
///
/// ```
/// use wsdl_runtime::{DecodeOptions, ErrorKind, Limits, Schema};
///
/// let options = DecodeOptions::new().limits(Limits::new().max_depth(1));
/// assert_eq!(Schema::EMPTY.decode_with(b"<a><b/></a>", &options).unwrap_err().kind(), ErrorKind::Limit);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    pub(crate) size: usize,
    pub(crate) depth: usize,
    pub(crate) nodes: usize,
    pub(crate) name: usize,
    pub(crate) expansion_factor: usize,
    pub(crate) expansion_floor: usize,
}

impl Limits {
    /// Positions in a document are kept in 32 bits, with room for decoding and unescaping.
    const LARGEST_SIZE: usize = 512 << 20;

    /// The defaults: 128 MiB, 512 levels, 5 million elements and attributes, and names of 2,048 bytes. References may
    /// copy 8 times the size of the message, or 2 MiB if that is more.
    pub const fn new() -> Self {
        Self {
            size: 128 << 20,
            depth: 512,
            nodes: 5_000_000,
            name: 2048,
            expansion_factor: 8,
            expansion_floor: 2 << 20,
        }
    }

    /// The size of a document in bytes. Values above 512 MiB count as 512 MiB.
    #[must_use]
    pub const fn max_size(mut self, bytes: usize) -> Self {
        self.size = if bytes < Self::LARGEST_SIZE { bytes } else { Self::LARGEST_SIZE };
        self
    }

    /// How deep elements may nest.
    ///
    /// The default fits a 2 MB stack. `Drop`, `Clone` and `Debug` of a recursive type use stack in
    /// proportion to its depth, so a much higher limit needs a larger one.
    #[must_use]
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.depth = levels;
        self
    }

    /// How many elements, attributes and namespace declarations a document may have together.
    #[must_use]
    pub const fn max_nodes(mut self, count: usize) -> Self {
        self.nodes = count;
        self
    }

    /// How many bytes a namespace may have, and the name of an element or attribute with its prefix.
    #[must_use]
    pub const fn max_name_length(mut self, bytes: usize) -> Self {
        self.name = bytes;
        self
    }

    /// How much the references of a message, such as `href="#id0"`, may copy in all: `factor` times the size of the
    /// message with its attachments, or `floor` bytes if that is more.
    #[must_use]
    pub const fn max_expansion(mut self, factor: usize, floor: usize) -> Self {
        (self.expansion_factor, self.expansion_floor) = (factor, floor);
        self
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// How to read a message. The default is lenient, with the default [`Limits`].
///
/// ```
/// use wsdl_runtime::{DecodeOptions, Schema};
///
/// let options = DecodeOptions::new().charset("iso-8859-1");
/// let element = Schema::EMPTY.decode_with(b"<city>K\xf6ln</city>", &options)?;
/// assert_eq!(element.text(), "Köln");
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct DecodeOptions {
    pub(crate) strict: bool,
    pub(crate) lossless: bool,
    pub(crate) limits: Limits,
    pub(crate) charset: Option<String>,
}

impl DecodeOptions {
    /// Lenient reading with the default limits.
    pub const fn new() -> Self {
        Self { strict: false, lossless: false, limits: Limits::new(), charset: None }
    }

    /// Rejects what lenient reading forgives, and checks occurrence, order and facets.
    #[must_use]
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Rejects a success from which something would be [lost](crate::Deviation::is_loss), and forgives the rest.
    /// Use it where money moves. A fault still arrives.
    #[must_use]
    pub fn lossless(mut self, lossless: bool) -> Self {
        self.lossless = lossless;
        self
    }

    /// Replaces the limits.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// The `charset` that the transport named. It outranks the XML declaration, and a byte-order
    /// mark outranks it (RFC 7303).
    #[must_use]
    pub fn charset(mut self, label: impl Into<String>) -> Self {
        self.charset = Some(label.into());
        self
    }
}
