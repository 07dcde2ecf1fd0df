//! What a scheme of HTTP authentication or a cookie jar implements, to work with both clients.
//!
//! The crate `wsdl-security` has Digest, NTLM, bearer tokens and a cookie jar. Come here only to write another.
//!
//! ```
//! use wsdl_runtime::call::login::{Attempt, Handshake, Login};
//!
//! struct Ticket;
//!
//! impl Login for Ticket {
//!     fn begin(&self) -> Box<dyn Handshake + '_> {
//!         Box::new(Ticket)
//!     }
//! }
//!
//! impl Handshake for Ticket {
//!     fn authorization(&mut self, attempt: &Attempt<'_>) -> Result<Option<String>, Box<dyn std::error::Error + Send + Sync>> {
//!         Ok(attempt.challenges("Ticket").find_map(|it| it.token()).map(|number| format!("Ticket {number}")))
//!     }
//! }
//! ```

use std::fmt;
use std::sync::Arc;

use super::address::for_logs;
pub use super::challenge::Challenge;
use super::hooks::Cause;
use super::{Endpoint, Response};

/// A scheme of HTTP authentication with its credentials. All calls to an endpoint share it.
pub trait Login: Send + Sync + 'static {
    /// Starts one call.
    fn begin(&self) -> Box<dyn Handshake + '_>;

    /// Whether it authenticates a connection and not a request, as NTLM does. Each call then has a connection to
    /// itself until it ends, and no other login ever uses that connection.
    fn is_bound_to_connection(&self) -> bool {
        false
    }
}

/// The state of a [`Login`] during one call.
pub trait Handshake: Send {
    /// The `Authorization` header for an attempt. For the first attempt, `None` sends the request without one. After a
    /// 401, `None` ends the call with that response. A request is sent at most five times.
    fn authorization(&mut self, attempt: &Attempt<'_>) -> Result<Option<String>, Cause>;

    /// Whether the header that [`authorization`](Self::authorization) gave last only asks for a challenge. That attempt
    /// goes without the body, so that a server which refuses it at once leaves no upload on the connection. If the server
    /// closes the connection with its challenge, a new handshake begins with that 401.
    fn is_probing(&self) -> bool {
        false
    }

    /// Sees the response that is no 401, in which a server may prove who it is. An error fails the call, unless the
    /// response is a fault.
    fn finish(&mut self, _response: &Response) -> Result<(), Cause> {
        Ok(())
    }
}

/// A request that is about to be sent, and the 401 that came before it.
pub struct Attempt<'a> {
    pub(super) method: &'a str,
    pub(super) address: &'a str,
    /// `None` for the first attempt.
    pub(super) challenges: Option<&'a [Challenge]>,
    pub(super) server_certificate: Option<&'a [u8]>,
}

impl<'a> Attempt<'a> {
    /// The HTTP method.
    pub fn method(&self) -> &'a str {
        self.method
    }

    /// The URL.
    pub fn address(&self) -> &'a str {
        self.address
    }

    /// Whether the call has sent nothing yet.
    pub fn is_first(&self) -> bool {
        self.challenges.is_none()
    }

    /// The challenges of the last 401 for this scheme, in any case.
    pub fn challenges<'s>(&self, scheme: &'s str) -> impl Iterator<Item = &'a Challenge> + use<'a, 's> {
        self.challenges.unwrap_or_default().iter().filter(move |it| it.scheme().eq_ignore_ascii_case(scheme))
    }

    /// The server's TLS certificate in DER, for channel binding. Only a login that is bound to its connection gets it.
    pub fn server_certificate(&self) -> Option<&'a [u8]> {
        self.server_certificate
    }
}

impl fmt::Debug for Attempt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Attempt").field("address", &for_logs(self.address)).finish_non_exhaustive()
    }
}

/// A cookie jar. It also sees the responses and requests of a login's handshake.
pub trait CookieStore: Send + Sync + 'static {
    /// The value of the `Cookie` header for a request to this URL.
    fn cookies_for(&self, address: &str) -> Option<String>;

    /// Takes one `Set-Cookie` header of a response from this URL.
    fn store(&self, address: &str, set_cookie: &str);
}

/// What a client needs to get in.
#[derive(Clone, Default)]
#[cfg_attr(not(any(feature = "blocking", feature = "client")), allow(dead_code))]
pub(super) struct Access {
    pub login: Option<Arc<dyn Login>>,
    pub cookies: Option<Arc<dyn CookieStore>>,
    pub tls: super::certificates::TlsSettings,
}

impl Endpoint {
    /// Logs in with a scheme of HTTP authentication, such as Digest, NTLM or a bearer token from `wsdl-security`.
    /// It replaces basic authentication and any other `Authorization` header.
    #[must_use]
    pub fn with_login(self, login: impl Login) -> Self {
        self.with(|settings| settings.access.login = Some(Arc::new(login)))
    }

    /// Keeps the cookies that the service sets in `jar`, and sends them back. `wsdl-security` has a `CookieJar`.
    #[must_use]
    pub fn with_cookies(self, jar: impl CookieStore) -> Self {
        self.with(|settings| settings.access.cookies = Some(Arc::new(jar)))
    }
}
