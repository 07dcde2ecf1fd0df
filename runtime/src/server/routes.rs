//! A service behind one interface, whatever its type and its operations.

#![cfg_attr(not(feature = "server"), allow(dead_code))]

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;

use super::failure::Raised;
use super::{Context, Failure};
use crate::error::Result;
use crate::operation::Port;
use crate::operation::faults::OperationFault;
use crate::value::reflect::{Blank, Value};
use crate::value::scalar::mismatch;

/// Fills the blank input of an operation from the request.
type Read<'r> = &'r mut dyn FnMut(&mut dyn Value) -> Result<()>;

/// Offers each method of a service, in the order of its operations.
type Methods<S> = for<'a> fn(&mut Dispatch<'a, '_, S>);

pub(super) type Outcome = Result<Box<dyn Value>, Raised>;

/// A handler at work.
pub struct Answer<'a>(pub(super) Pin<Box<dyn Future<Output = Outcome> + Send + 'a>>);

pub(super) trait Handlers: Send + Sync {
    fn start<'a>(&'a self, index: usize, read: Read<'_>, context: &'a Context) -> Result<Answer<'a>>;
}

impl<S: Send + Sync> Handlers for (Arc<S>, Methods<S>) {
    fn start<'a>(&'a self, index: usize, read: Read<'_>, context: &'a Context) -> Result<Answer<'a>> {
        let mut dispatch = Dispatch { service: &*self.0, context, read, to_pass: index, started: None };
        self.1(&mut dispatch);
        dispatch.started.unwrap_or_else(|| Err(mismatch()))
    }
}

/// Starts the one method that a request is for. rustc checks a list of calls much faster than a closure for each.
pub struct Dispatch<'a, 'r, S> {
    service: &'a S,
    context: &'a Context,
    read: Read<'r>,
    to_pass: usize,
    started: Option<Result<Answer<'a>>>,
}

impl<'a, S> Dispatch<'a, '_, S> {
    /// The method of the next operation.
    pub fn offer<I: Value + Blank, W: Work + 'a>(&mut self, method: fn(&'a S, I, &'a Context) -> W) {
        if self.is_next() {
            let mut input = I::blank();
            self.started = Some((self.read)(&mut input).map(|()| method(self.service, input, self.context).erase()));
        }
    }

    /// The same, for an input without parts.
    pub fn offer_without_input<W: Work + 'a>(&mut self, method: fn(&'a S, &'a Context) -> W) {
        if self.is_next() {
            self.started = Some((self.read)(&mut ()).map(|()| method(self.service, self.context).erase()));
        }
    }

    fn is_next(&mut self) -> bool {
        self.to_pass = self.to_pass.wrapping_sub(1);
        self.to_pass == usize::MAX
    }
}

/// The future of a method.
pub trait Work {
    /// Erases its types.
    fn erase<'a>(self) -> Answer<'a>
    where
        Self: 'a;
}

impl<O: Value, F, W: Future<Output = Result<O, Failure<F>>> + Send> Work for W {
    fn erase<'a>(self) -> Answer<'a>
    where
        Self: 'a,
    {
        Answer(Box::pin(async {
            match self.await {
                Ok(output) => Ok(Box::new(output) as Box<dyn Value>),
                Err(failure) => Err(failure.raised),
            }
        }))
    }
}

/// The operations of one port type with their handlers, from the generated function `routes`.
///
/// ```
/// # #[cfg(feature = "server")]
/// fn serve(orders: wsdl_runtime::server::Routes, stock: wsdl_runtime::server::Routes) -> wsdl_runtime::server::Server {
///     wsdl_runtime::server::Server::new(orders).with_routes(stock)
/// }
/// ```
#[derive(Clone)]
pub struct Routes {
    pub(super) port: &'static Port,
    pub(super) handlers: Arc<dyn Handlers>,
}

impl fmt::Debug for Routes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Routes").field(&self.port.name).finish()
    }
}

/// `methods` offers one for each operation of `port`.
pub fn routes<S: Send + Sync + 'static>(port: &'static Port, service: Arc<S>, methods: Methods<S>) -> Routes {
    Routes { port, handlers: Arc::new((service, methods)) }
}

/// A service whose operations have no Rust types.
#[cfg(feature = "__command")]
pub(crate) trait ByIndex: Send + Sync + 'static {
    fn blank_input(&self, index: usize) -> Box<dyn Value>;

    /// The output, or a fault with the index of its variant.
    fn answer(&self, index: usize, context: &Context) -> Result<Box<dyn Value>, (crate::soap::Fault, Option<usize>)>;
}

#[cfg(feature = "__command")]
impl Handlers for Box<dyn ByIndex> {
    fn start<'a>(&'a self, index: usize, read: Read<'_>, context: &'a Context) -> Result<Answer<'a>> {
        read(&mut *self.blank_input(index))?;
        let raised = |(fault, variant)| Raised { fault, variant, hidden: None };
        Ok(Answer(Box::pin(async move { self.answer(index, context).map_err(raised) })))
    }
}

#[cfg(feature = "__command")]
pub(crate) fn routes_by_index(port: &'static Port, service: Box<dyn ByIndex>) -> Routes {
    Routes { port, handlers: Arc::new(service) }
}

/// The body of a method that a service need not have.
pub async fn not_implemented<O, F: OperationFault>(operation: &'static str) -> Result<O, Failure<F>> {
    Err(crate::soap::Fault::receiver(format!("The operation {operation} is not implemented")).into())
}

/// The function that joins the methods of a `Service` to the operations of its port type, in order.
#[doc(hidden)]
#[macro_export]
macro_rules! __handlers {
    // An `impl Service for Arc<S>` would repeat every method, and conflict with a user's own.
    (pub trait $served:ident: $service:ident in $port:ident; $($method:ident($($request:ident)?);)*) => {
        /// A `Service`, or an `Arc` of one. `How` is inferred.
        #[allow(dead_code)]
        #[diagnostic::on_unimplemented(message = "`{Self}` does not implement this port type's `Service`")]
        pub trait $served<How> {
            #[doc(hidden)]
            fn __routes(self) -> $crate::server::Routes;
        }

        impl<S: $service> $served<()> for S {
            fn __routes(self) -> $crate::server::Routes {
                $served::<[(); 0]>::__routes(::std::sync::Arc::new(self))
            }
        }

        impl<S: $service> $served<[(); 0]> for ::std::sync::Arc<S> {
            fn __routes(self) -> $crate::server::Routes {
                $crate::__private::routes(&$port, self, |dispatch| {
                    $($crate::__offer!(dispatch, <S as $service>::$method $(, $request)?);)*
                })
            }
        }
    };
    ($function:ident: $service:ident in $port:ident; $($method:ident($($request:ident)?);)*) => {
        #[allow(dead_code)]
        fn $function<S: $service>(service: S) -> $crate::server::Routes {
            $crate::__private::routes(&$port, ::std::sync::Arc::new(service), |dispatch| {
                $($crate::__offer!(dispatch, <S as $service>::$method $(, $request)?);)*
            })
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __offer {
    ($dispatch:ident, $method:expr) => {
        $dispatch.offer_without_input($method)
    };
    ($dispatch:ident, $method:expr, $request:ident) => {
        $dispatch.offer($method)
    };
}
