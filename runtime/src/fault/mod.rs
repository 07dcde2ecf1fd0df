//! WS-BaseFaults, of every generation, behind one trait.

mod cause;
pub(crate) mod outline;
pub(crate) mod probe;
mod raise;
pub(crate) mod report;
pub(crate) mod summary;
pub(crate) mod view;

use std::borrow::Cow;
use std::error::Error;
use std::fmt;

pub use cause::Cause;

use crate::value::reflect::{Reflected, Value, XmlType, cast};
use crate::value::scalar::DateTime;
use crate::value::{Dynamic, Element, Poly, RawElement};
use view::{Subject, attribute_text, plain_text};

/// A fault that is or descends from a WS-BaseFaults `BaseFaultType`.
///
/// The `with_` methods raise one in a single expression. They replace characters that XML cannot
/// carry, so that the text of an error never keeps its fault from being sent.
///
/// ```
/// use wsdl_runtime::BaseFault;
///
/// fn report(fault: &dyn BaseFault) {
///     println!("{} {fault}", fault.timestamp());
///     for cause in fault.causes() {
///         println!("  because {cause}");
///     }
/// }
///
/// fn explain<F: BaseFault>(fault: F, error: &std::io::Error) -> F {
///     fault.with_description("The write failed").with_source(error)
/// }
/// ```
pub trait BaseFault: Error + Send + Sync + Reflected {
    /// When it happened. A timestamp without a zone is in UTC.
    ///
    /// If the option `optional` lets the timestamp be absent and it is, this is the start of 1972.
    fn timestamp(&self) -> DateTime {
        let stamp =
            Subject::of(self.reflected()).and_then(|fault| cast::<DateTime>(fault.children("Timestamp").next()?));
        stamp.copied().unwrap_or(DateTime::PLACEHOLDER).or_utc()
    }

    /// The service that it came from.
    fn originator(&self) -> Option<Originator<'_>> {
        let fault = Subject::of(self.reflected())?;
        fault.children("Originator").chain(fault.children("OriginatorReference")).next().map(Originator)
    }

    /// Its code in an older system of error reporting, such as POSIX.
    fn error_code(&self) -> Option<ErrorCode<'_>> {
        ErrorCode::of(Subject::of(self.reflected())?)
    }

    /// Its descriptions, in every language.
    fn descriptions(&self) -> Items<&str> {
        Items::new(view::descriptions(self.reflected()).into_iter().map(|(_, text)| text))
    }

    /// Its description in a language such as `de-AT`, or else in another variety of that language.
    fn description_in(&self, language: &str) -> Option<&str> {
        view::in_language(&view::descriptions(self.reflected()), language)
    }

    /// Its direct causes. `source()` is the first.
    fn causes(&self) -> Items<Cause<'_>> {
        Items::new(Subject::of(self.reflected()).into_iter().flat_map(Subject::causes))
    }

    /// Replaces the time that `new` stamped.
    #[must_use]
    fn with_timestamp(mut self, timestamp: DateTime) -> Self
    where
        Self: Sized,
    {
        raise::set_timestamp(self.reflected_mut(), timestamp);
        self
    }

    /// Adds a description.
    #[must_use]
    fn with_description(mut self, text: impl AsRef<str>) -> Self
    where
        Self: Sized,
    {
        raise::add_description(self.reflected_mut(), None, text.as_ref());
        self
    }

    /// Adds a description in a language. The language is left out if the contract's copy of
    /// `BaseFaultType` has no `xml:lang`.
    #[must_use]
    fn with_description_in(mut self, language: &str, text: impl AsRef<str>) -> Self
    where
        Self: Sized,
    {
        raise::add_description(self.reflected_mut(), Some(language), text.as_ref());
        self
    }

    /// Sets the error code, and the URI of the system that it belongs to.
    #[must_use]
    fn with_error_code(mut self, dialect: &str, code: impl fmt::Display) -> Self
    where
        Self: Sized,
    {
        raise::set_error_code(self.reflected_mut(), dialect, &code.to_string());
        self
    }

    /// Sets the address of the service that it comes from, if the contract's copy of
    /// `BaseFaultType` has a place for it.
    #[must_use]
    fn with_originator(mut self, address: &str) -> Self
    where
        Self: Sized,
    {
        raise::set_originator(self.reflected_mut(), address);
        self
    }

    /// Adds a cause: a fault, a `Poly` of one, or an [`Element`].
    ///
    /// The OASIS generations have room for one `FaultCause`, so further ones go into the wildcard,
    /// where [`causes`](Self::causes) finds them. The 2004 generations take only their own
    /// descendants; any other cause becomes a `BaseFaultType` that describes it. One whose type has no name stays typed
    /// here, and is sent as its nearest named ancestor, with its name and fields in the description.
    #[must_use]
    fn with_cause(mut self, cause: impl Into<Element>) -> Self
    where
        Self: Sized,
    {
        raise::add_cause(self.reflected_mut(), cause.into());
        self
    }

    /// Adds any Rust error as a cause, with one `BaseFaultType` for each link of its chain.
    #[must_use]
    fn with_source(mut self, error: &dyn Error) -> Self
    where
        Self: Sized,
    {
        raise::add_source(self.reflected_mut(), error);
        self
    }
}

impl dyn BaseFault {
    /// It as a `T`, if it is one or descends from one.
    pub fn downcast_ref<T: XmlType>(&self) -> Option<&T> {
        crate::value::reflect::ancestor(Subject::of(self.reflected())?.value)
    }

    /// What is sent for a cause whose type has no name.
    pub(crate) fn as_named_ancestor(&self) -> Option<Dynamic> {
        raise::as_named_ancestor(self.reflected())
    }
}

impl<T: BaseFault + XmlType> BaseFault for Poly<T> {}

impl<T: Error + XmlType> fmt::Display for Poly<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        view::display_fault(self, f)
    }
}

impl<T: Error + XmlType> Error for Poly<T> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        view::first_cause(self)
    }
}

/// The descriptions or causes of a fault.
///
/// ```
/// fn first(fault: &dyn wsdl_runtime::BaseFault) -> Option<&str> {
///     fault.descriptions().next()
/// }
/// ```
#[derive(Debug, Clone)]
pub struct Items<T>(std::vec::IntoIter<T>);

impl<T> Items<T> {
    fn new(items: impl Iterator<Item = T>) -> Self {
        Self(items.collect::<Vec<_>>().into_iter())
    }
}

impl<T> Iterator for Items<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<T> ExactSizeIterator for Items<T> {}

/// A fault's `ErrorCode`. It displays as the code.
///
/// ```
/// fn errno(fault: &dyn wsdl_runtime::BaseFault) -> Option<i32> {
///     fault.error_code().filter(|code| code.dialect() == "urn:example:posix")?.code().parse().ok()
/// }
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ErrorCode<'a> {
    dialect: &'a str,
    code: Cow<'a, str>,
}

impl<'a> ErrorCode<'a> {
    fn of(fault: Subject<'a>) -> Option<Self> {
        let value = fault.children("ErrorCode").next()?;
        Some(Self { dialect: attribute_text(value, "dialect").unwrap_or_default(), code: plain_text(value)? })
    }

    /// The URI of the system that the code belongs to.
    pub fn dialect(&self) -> &str {
        self.dialect
    }

    /// The code, without white space around it.
    pub fn code(&self) -> &str {
        self.code.trim()
    }
}

impl fmt::Display for ErrorCode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.code())
    }
}

/// The endpoint reference of the service that a fault came from, in any version of WS-Addressing.
///
/// ```
/// fn origin(fault: &dyn wsdl_runtime::BaseFault) -> Option<String> {
///     fault.originator().map(|originator| originator.address().into_owned())
/// }
/// ```
#[derive(Clone, Copy)]
pub struct Originator<'a>(&'a dyn Value);

impl<'a> Originator<'a> {
    /// Its address.
    pub fn address(self) -> Cow<'a, str> {
        let typed = Subject::of(self.0).and_then(|reference| plain_text(reference.children("Address").next()?));
        let untyped =
            || Some(cast::<Element>(self.0)?.to_raw().ok()?.child("Address")?.text().trim().to_owned().into());
        typed.or_else(untyped).unwrap_or_default()
    }

    /// The whole reference, as the contract's generated type.
    pub fn downcast_ref<T: XmlType>(self) -> Option<&'a T> {
        crate::value::reflect::ancestor(Subject::of(self.0)?.value)
    }
}

impl fmt::Debug for Originator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Originator").field(&self.address()).finish()
    }
}

impl fmt::Display for RawElement {
    /// Its name, and the text that best says what went wrong.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&summary::line(&view::raw_name(self), Some(&outline::Part::of_raw(self))))
    }
}

impl Error for RawElement {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(view::raw_causes(self).next()?)
    }
}

impl fmt::Display for Element {
    /// Its name, and the text that best says what went wrong. For its XML, see [`Element::to_xml`].
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        view::display_fault(self, f)
    }
}

impl Error for Element {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        view::first_cause(self)
    }
}
