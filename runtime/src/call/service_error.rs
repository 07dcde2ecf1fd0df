//! One error for the calls of all operations.

use std::error::Error;
use std::fmt;
use std::ops::Deref;

use super::CallError;
use crate::operation::faults::OperationFault;
use crate::value::reflect::XmlType;

type AnyDeclared = Box<dyn Error + Send + Sync>;

/// The [`CallError`] of any operation, which `?` converts to. It derefs to one whose declared fault is boxed, for
/// `fault()`, `retry()` and matching.
///
/// ```
/// # use wsdl_runtime::AnyType as SessionFaultType;
/// use wsdl_runtime::call::{Call, Endpoint, Output, Response, ServiceError};
/// use wsdl_runtime::soap::OperationFault;
///
/// fn output<O: Output, F: OperationFault>(call: Call<Endpoint, O, F>, response: Response) -> Result<O, ServiceError> {
///     Ok(call.read(response)?.into_output())
/// }
///
/// fn has_expired(error: &ServiceError) -> bool {
///     error.find::<SessionFaultType>().is_some()
/// }
/// ```
#[derive(Debug)]
pub struct ServiceError(CallError<AnyDeclared>);

impl ServiceError {
    /// The first fault that is a `T` or descends from one, among the details, the header faults and their causes.
    pub fn find<T: XmlType>(&self) -> Option<&T> {
        crate::soap::find_detail(self)
    }

    /// The declared fault, if it is one of the enum `F`.
    pub fn declared<F: OperationFault>(&self) -> Option<&F> {
        self.0.declared()?.downcast_ref()
    }

    /// Takes the error inside.
    pub fn into_inner(self) -> CallError<Box<dyn Error + Send + Sync>> {
        self.0
    }
}

impl<F: Error + Send + Sync + 'static> From<CallError<F>> for ServiceError {
    fn from(error: CallError<F>) -> Self {
        Self(error.map_declared(AnyDeclared::from))
    }
}

impl From<super::TransportError> for ServiceError {
    fn from(error: super::TransportError) -> Self {
        Self(CallError::Transport(error))
    }
}

impl Deref for ServiceError {
    type Target = CallError<Box<dyn Error + Send + Sync>>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl fmt::Display for ServiceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Error for ServiceError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.source_by(|declared| declared.source())
    }
}
