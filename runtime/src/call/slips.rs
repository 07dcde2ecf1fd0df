//! Traits that exist so that the compiler's error for a usual slip names the mend.

use super::{Call, CallError, Output, Reply};
use crate::operation::faults::OperationFault;

/// `BlockingClient`.
#[diagnostic::on_unimplemented(
    message = "`.call()` needs a client that is made with a `BlockingClient`, and this one has a `{Self}`",
    label = "this sends through a `BlockingClient`",
    note = "for an address, write `Client::new(BlockingClient::new(address)?)`, with the feature `blocking` of wsdl-runtime",
    note = "with an `AsyncClient`, write `.await` in place of `.call()`"
)]
pub trait Blocking: Sized {
    #[doc(hidden)]
    fn send<O: Output, F: OperationFault>(call: Call<'_, Self, O, F>) -> Result<Reply<O>, CallError<F>>;
}

/// Nothing.
#[diagnostic::on_unimplemented(
    message = "this call has not been sent, so it has no result yet",
    label = "send it before this",
    note = "add `.call()` for a `BlockingClient`, or `.await` for an `AsyncClient`"
)]
pub trait Sent {}

impl<T, O: Output, F: OperationFault> Call<'_, T, O, F> {
    /// Sends it through a `BlockingClient`, and waits for the output.
    pub fn call(self) -> Result<O, CallError<F>>
    where
        T: Blocking,
    {
        T::send(self).map(Reply::into_output)
    }

    #[doc(hidden)]
    pub fn unwrap(self) -> O
    where
        T: Sent,
    {
        O::blank()
    }

    #[doc(hidden)]
    pub fn expect(self, _: &str) -> O
    where
        T: Sent,
    {
        O::blank()
    }
}
