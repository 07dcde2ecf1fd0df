//! Small wrappers that keep what a plain Rust value would lose.

use std::fmt;
use std::ops::Deref;
use std::str::FromStr;

use crate::value::Attributes;

/// An element that may be `xsi:nil`.
///
/// A required element that can have no attributes is a plain `Option`, since only nil can make it `None`.
///
/// ```
/// use wsdl_runtime::Nillable;
///
/// let owner: Option<Nillable<String>> = Some(Nillable::Nil);
/// assert_eq!(owner.and_then(Nillable::into_value), None);
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub enum Nillable<T> {
    /// The element has content.
    Value(T),
    /// The element is nil.
    #[default]
    Nil,
    /// The element is nil, and has these attributes.
    NilWith(Attributes),
}

impl<T> Nillable<T> {
    /// The content, unless the element is nil.
    pub fn value(&self) -> Option<&T> {
        match self {
            Self::Value(value) => Some(value),
            _ => None,
        }
    }

    /// Takes the content, unless the element is nil.
    pub fn into_value(self) -> Option<T> {
        match self {
            Self::Value(value) => Some(value),
            _ => None,
        }
    }

    /// Whether the element is nil.
    pub fn is_nil(&self) -> bool {
        self.value().is_none()
    }

    /// The content to change, unless the element is nil.
    pub fn value_mut(&mut self) -> Option<&mut T> {
        match self {
            Self::Value(value) => Some(value),
            _ => None,
        }
    }

    /// The content as a `&str` or a slice, unless the element is nil.
    pub fn as_deref(&self) -> Option<&T::Target>
    where
        T: Deref,
    {
        self.value().map(Deref::deref)
    }

    /// Converts the content. Nil stays nil, with its attributes.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Nillable<U> {
        match self {
            Self::Value(value) => Nillable::Value(convert(value)),
            Self::Nil => Nillable::Nil,
            Self::NilWith(attributes) => Nillable::NilWith(attributes),
        }
    }

    /// The content, or `other` if the element is nil.
    pub fn unwrap_or(self, other: T) -> T {
        self.into_value().unwrap_or(other)
    }

    /// The content, or the default value if the element is nil.
    pub fn unwrap_or_default(self) -> T
    where
        T: Default,
    {
        self.into_value().unwrap_or_default()
    }

    /// The content, as a list of none or one.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.value().into_iter()
    }
}

impl From<&str> for Nillable<String> {
    fn from(value: &str) -> Self {
        Self::Value(value.into())
    }
}

impl<T> From<T> for Nillable<T> {
    fn from(value: T) -> Self {
        Self::Value(value)
    }
}

/// A value with its spelling, for a number, date or list whose type has a `pattern`: under
/// `\d{5}`, `00123` is valid and `123` is not.
///
/// ```
/// use wsdl_runtime::Lexical;
///
/// let code: Lexical<i32> = "00123".parse()?;
/// assert_eq!((*code, code.spelling()), (123, Some("00123")));
/// # Ok::<(), std::num::ParseIntError>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Lexical<T> {
    pub(crate) value: T,
    /// Empty if the value is written in its canonical spelling.
    pub(crate) spelling: String,
}

impl<T> Lexical<T> {
    /// A value that is written as `spelling`. Writing fails if the two differ in meaning.
    pub fn new(value: T, spelling: impl Into<String>) -> Self {
        Self { value, spelling: spelling.into() }
    }

    /// The spelling, if the value came with one.
    pub fn spelling(&self) -> Option<&str> {
        Some(self.spelling.as_str()).filter(|spelling| !spelling.is_empty())
    }

    /// Takes the value.
    pub fn into_value(self) -> T {
        self.value
    }
}

impl<T> Deref for Lexical<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> From<T> for Lexical<T> {
    fn from(value: T) -> Self {
        Self::new(value, "")
    }
}

impl<T: FromStr> FromStr for Lexical<T> {
    type Err = T::Err;

    fn from_str(spelling: &str) -> Result<Self, T::Err> {
        Ok(Self::new(spelling.parse()?, spelling))
    }
}

impl<T: PartialEq> PartialEq for Lexical<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: fmt::Display> fmt::Display for Lexical<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.spelling() {
            Some(spelling) => f.pad(spelling),
            None => self.value.fmt(f),
        }
    }
}

/// An enumeration value that the contract does not list, as a newer server sends them.
///
/// ```
/// fn warn(value: &wsdl_runtime::Unlisted) {
///     eprintln!("the server knows a state that we do not: {}", value.as_str());
/// }
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unlisted(pub(crate) Box<str>);

impl Unlisted {
    /// A value that the vendor has added since the contract was written, to be sent as it is.
    pub fn new(value: impl Into<String>) -> Self {
        Self(value.into().into())
    }

    /// The value as it stands in XML.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Unlisted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}
