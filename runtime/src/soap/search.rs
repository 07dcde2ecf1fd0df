//! Finds faults in a chain of errors.

use std::error::Error;

use super::Fault;
use crate::fault::{BaseFault, Cause, probe};
use crate::value::reflect::XmlType;

fn chain<'a>(error: &'a (dyn Error + 'static)) -> impl Iterator<Item = &'a (dyn Error + 'static)> {
    std::iter::successors(Some(error), |&error| error.source())
}

/// The SOAP fault that `error` or one of its sources is or holds, whichever operation it came from.
///
/// ```
/// use wsdl_runtime::call::CallError;
/// use wsdl_runtime::soap::{Fault, find_fault};
///
/// let error: Box<dyn std::error::Error> = Box::new(CallError::<std::fmt::Error>::Undeclared(Fault::sender("Expired")));
/// assert_eq!(find_fault(&*error).map(Fault::reason), Some("Expired"));
/// ```
pub fn find_fault<'a>(error: &'a (dyn Error + 'static)) -> Option<&'a Fault> {
    chain(error).find_map(|link| probe::ask(link)?.0.downcast_ref())
}

/// The first fault that is a `T` or descends from one, in `error` and its sources. It may be a detail, a header fault,
/// a cause, or itself one of the errors.
///
/// ```
/// # use wsdl_runtime::AnyType as SessionFaultType;
/// fn has_expired(error: &(dyn std::error::Error + 'static)) -> bool {
///     wsdl_runtime::soap::find_detail::<SessionFaultType>(error).is_some()
/// }
/// ```
pub fn find_detail<'a, T: XmlType>(error: &'a (dyn Error + 'static)) -> Option<&'a T> {
    chain(error).filter_map(probe::ask).find_map(|(answer, value)| match answer.downcast_ref::<Fault>() {
        Some(fault) => fault.find().or_else(|| Cause::find(fault.headers().iter().map(|block| block.element() as _))),
        None => Cause::find(value.into_iter()),
    })
}

/// The first fault that descends from a WS-BaseFaults `BaseFaultType`, in `error` and its sources, as the type that came.
///
/// ```
/// fn log(error: &(dyn std::error::Error + 'static)) {
///     if let Some(fault) = wsdl_runtime::soap::find_base_fault(error) {
///         eprintln!("{} {fault}", fault.timestamp());
///     }
/// }
/// ```
pub fn find_base_fault<'a>(error: &'a (dyn Error + 'static)) -> Option<&'a dyn BaseFault> {
    chain(error).filter_map(probe::ask).find_map(|(answer, value)| match answer.downcast_ref::<Fault>() {
        Some(fault) => fault.base_fault(),
        None => Cause::of(value?)?.as_base_fault(),
    })
}
