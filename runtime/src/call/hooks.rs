//! The user's functions that see or change each request and response.

use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;

use super::{Request, Response};
use crate::error::{Error, Result};

pub(crate) type Cause = Box<dyn StdError + Send + Sync>;
type Hook<M> = Arc<dyn Fn(&mut M) -> Result<(), Cause> + Send + Sync>;
type Observer = Arc<dyn Fn(Traffic<'_>) + Send + Sync>;

/// A message on the wire, for an [observer](super::Endpoint::with_observer). It displays whole, secrets included.
///
/// ```
/// use wsdl_runtime::call::Endpoint;
///
/// let endpoint = Endpoint::new("http://storage.example/").with_observer(|traffic| eprintln!("{traffic}"));
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Traffic<'a> {
    /// A request that is about to be sent, after every hook.
    Request(&'a Request),
    /// A response as it arrived: still packed, and before any hook.
    Response(&'a Response),
}

impl fmt::Display for Traffic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (start, headers, body) = match self {
            Self::Request(request) => (format!("POST {}", request.address), &request.headers, request.bytes()),
            Self::Response(response) => (format!("HTTP {}", response.status), &response.headers, response.body()),
        };
        writeln!(f, "{start}")?;
        headers.iter().try_for_each(|(name, value)| writeln!(f, "{name}: {value}"))?;
        write!(f, "\n{}", String::from_utf8_lossy(body))
    }
}

#[derive(Clone, Default)]
pub(super) struct Hooks {
    pub observers: Vec<Observer>,
    pub on_request: Vec<Hook<Request>>,
    pub on_response: Vec<Hook<Response>>,
}

impl Hooks {
    pub fn observe(&self, traffic: Traffic<'_>) {
        self.observers.iter().for_each(|observer| observer(traffic));
    }

    pub fn change_request(&self, request: &mut Request) -> Result<()> {
        run(&self.on_request, request)
    }

    pub fn change_response(&self, response: &mut Response) -> Result<()> {
        run(&self.on_response, response)
    }
}

fn run<M>(hooks: &[Hook<M>], message: &mut M) -> Result<()> {
    hooks.iter().try_for_each(|hook| hook(message)).map_err(|cause| Error::value(format!("a hook failed: {cause}")))
}
