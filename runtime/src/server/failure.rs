//! What a handler fails with.

use std::error::Error;
use std::fmt;
use std::marker::PhantomData;

use crate::operation::faults::OperationFault;
use crate::soap::Fault;
use crate::value::{Extends, Poly};

/// The error of a handler: one of the operation's faults `F`, or any other [`Fault`]. Both convert
/// into it, with `?` or `.into()`.
///
/// ```
/// use wsdl_runtime::server::Failure;
/// use wsdl_runtime::soap::{Fault, OperationFault};
///
/// fn load<F: OperationFault>(name: &str) -> Result<Vec<u8>, Failure<F>> {
///     if name.contains(['/', '.']) {
///         return Err(Fault::sender("A name is one word").into());
///     }
///     std::fs::read(name).map_err(Failure::internal)
/// }
/// ```
pub struct Failure<F> {
    pub(super) raised: Raised,
    declared: PhantomData<fn() -> F>,
}

/// A failure without its type.
#[cfg_attr(not(feature = "server"), allow(dead_code))]
pub(crate) struct Raised {
    pub fault: Fault,
    /// Which of the operation's faults it is, by index.
    pub variant: Option<usize>,
    /// What went wrong, for the log alone.
    pub hidden: Option<Box<dyn Error + Send + Sync>>,
}

impl Raised {
    pub fn internal(error: Box<dyn Error + Send + Sync>) -> Self {
        Self { fault: Fault::receiver("Internal error"), variant: None, hidden: Some(error) }
    }
}

impl From<Fault> for Raised {
    fn from(fault: Fault) -> Self {
        Self { fault, variant: None, hidden: None }
    }
}

impl<F: OperationFault> Failure<F> {
    /// A `Receiver` fault that reveals nothing. The server logs `error`.
    pub fn internal(error: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self { raised: Raised::internal(error.into()), declared: PhantomData }
    }

    /// A declared fault, from its variant and a value of that variant's type or of any descendant:
    /// `Failure::raise(PutFault::StorageFault, QuotaFaultType::new(…))`.
    pub fn raise<B: 'static>(variant: impl FnOnce(Poly<B>) -> F, fault: impl Extends<B>) -> Self {
        variant(Poly::new(fault)).into()
    }

    /// The SOAP fault that the caller is to get.
    pub fn fault(&self) -> &Fault {
        &self.raised.fault
    }

    /// The declared fault, if it is one.
    pub fn declared(&self) -> Option<F> {
        F::from_fault(self.fault())
    }
}

impl<F: OperationFault> From<F> for Failure<F> {
    fn from(fault: F) -> Self {
        let raised = Raised { variant: Some(fault.payload().0), ..fault.to_fault().into() };
        Self { raised, declared: PhantomData }
    }
}

impl<F: OperationFault> From<Fault> for Failure<F> {
    fn from(fault: Fault) -> Self {
        let variant = F::from_fault(&fault).map(|declared| declared.payload().0);
        Self { raised: Raised { variant, ..fault.into() }, declared: PhantomData }
    }
}

/// Lets a handler use `?` on any error. The caller gets "Internal error", and the server logs the error.
///
/// ```
/// use wsdl_runtime::server::{Failure, OrInternal};
/// use wsdl_runtime::soap::OperationFault;
///
/// fn stock<F: OperationFault>() -> Result<u32, Failure<F>> {
///     let text = std::fs::read_to_string("stock.txt").or_internal()?;
///     Ok(text.trim().parse().or_internal()?)
/// }
/// ```
pub trait OrInternal<T> {
    /// Makes the error one that `?` turns into any [`Failure`].
    fn or_internal(self) -> Result<T, InternalError>;
}

impl<T, E: Into<Box<dyn Error + Send + Sync>>> OrInternal<T> for Result<T, E> {
    fn or_internal(self) -> Result<T, InternalError> {
        self.map_err(|error| InternalError(error.into()))
    }
}

/// The error of [`OrInternal::or_internal`].
///
/// ```
/// use wsdl_runtime::server::{InternalError, OrInternal};
///
/// fn count(text: &str) -> Result<u32, InternalError> {
///     text.parse().or_internal()
/// }
/// ```
#[derive(Debug)]
pub struct InternalError(Box<dyn Error + Send + Sync>);

impl<F: OperationFault> From<InternalError> for Failure<F> {
    fn from(InternalError(error): InternalError) -> Self {
        Self::internal(error)
    }
}

impl<F> fmt::Debug for Failure<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Failure").field("fault", &self.raised.fault).field("hidden", &self.raised.hidden).finish()
    }
}

impl<F> fmt::Display for Failure<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.raised.fault.fmt(f)
    }
}

impl<F> Error for Failure<F> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        match &self.raised.hidden {
            Some(hidden) => Some(&**hidden),
            None => self.raised.fault.source(),
        }
    }
}
