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

/// Fills the blank input of an operation from the request.
type Read<'r> = &'r mut dyn FnMut(&mut dyn Value) -> Result<()>;

/// Reads the input of one operation, and starts its handler.
type Handler<S> = for<'a> fn(&'a S, Read<'_>, &'a Context) -> Result<Answer<'a>>;

pub(super) type Outcome = Result<Box<dyn Value>, Raised>;

/// A handler at work.
pub struct Answer<'a>(pub(super) Pin<Box<dyn Future<Output = Outcome> + Send + 'a>>);

pub(super) trait Handlers: Send + Sync {
    fn start<'a>(&'a self, index: usize, read: Read<'_>, context: &'a Context) -> Result<Answer<'a>>;
}

impl<S: Send + Sync> Handlers for (Arc<S>, Vec<Handler<S>>) {
    fn start<'a>(&'a self, index: usize, read: Read<'_>, context: &'a Context) -> Result<Answer<'a>> {
        self.1[index](&self.0, read, context)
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

/// `handlers` has one entry for each operation of `port`.
pub fn routes<S: Send + Sync + 'static>(port: &'static Port, service: S, handlers: &[Handler<S>]) -> Routes {
    shared_routes(port, Arc::new(service), handlers)
}

/// The same, for a service that others hold too.
pub fn shared_routes<S: Send + Sync + 'static>(
    port: &'static Port,
    service: Arc<S>,
    handlers: &[Handler<S>],
) -> Routes {
    Routes { port, handlers: Arc::new((service, handlers.to_vec())) }
}

/// The input of an operation.
pub fn request<I: Value + Blank>(read: Read<'_>) -> Result<I> {
    let mut input = I::blank();
    read(&mut input)?;
    Ok(input)
}

/// Erases the types of a handler's future.
pub fn answer<'a, O: Value, F>(handler: impl Future<Output = Result<O, Failure<F>>> + Send + 'a) -> Result<Answer<'a>> {
    let outcome = Box::pin(async {
        match handler.await {
            Ok(output) => Ok(Box::new(output) as Box<dyn Value>),
            Err(failure) => Err(failure.raised),
        }
    });
    Ok(Answer(outcome))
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
            #[allow(unused_parens)]
            fn __routes(self) -> $crate::server::Routes {
                $crate::__private::shared_routes(&$port, self, &[$(|service, read, context| {
                    let ($($request)?) = $crate::__private::request(read)?;
                    $crate::__private::answer(<S as $service>::$method(service, $($request,)? context))
                }),*])
            }
        }
    };
    ($function:ident: $service:ident in $port:ident; $($method:ident($($request:ident)?);)*) => {
        #[allow(dead_code, unused_parens)]
        fn $function<S: $service>(service: S) -> $crate::server::Routes {
            $crate::__private::routes(&$port, service, &[$(|service, read, context| {
                let ($($request)?) = $crate::__private::request(read)?;
                $crate::__private::answer(<S as $service>::$method(service, $($request,)? context))
            }),*])
        }
    };
}
