//! HTTP Digest authentication (RFC 7616).

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use wsdl_runtime::call::Response;
use wsdl_runtime::call::login::{Attempt, Handshake, Login};

use super::digest_sessions::{Session, SessionId, Sessions};
use super::split_url;
use crate::Cause;

/// Logs in with HTTP Digest. Clones share the server's nonce, so only the first call takes two round trips.
///
/// ```
/// use wsdl_runtime::call::Endpoint;
/// use wsdl_security::Digest;
///
/// let endpoint = Endpoint::new("http://camera.example/onvif").with_login(Digest::new("admin", "hunter2"));
/// ```
#[derive(Clone)]
pub struct Digest {
    username: String,
    password: String,
    origins: Arc<Mutex<HashMap<String, Sessions>>>,
}

impl Digest {
    /// A login with MD5, SHA-256 or SHA-512-256, whichever the server names first.
    pub fn new(username: impl Into<String>, password: impl Into<String>) -> Self {
        Self { username: username.into(), password: password.into(), origins: Arc::default() }
    }

    fn origins(&self) -> MutexGuard<'_, HashMap<String, Sessions>> {
        self.origins.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Login for Digest {
    fn begin(&self) -> Box<dyn Handshake + '_> {
        Box::new(Call { login: self, origin: String::new(), used: None, has_met_challenge: false })
    }
}

struct Call<'a> {
    login: &'a Digest,
    origin: String,
    /// The session of the last attempt.
    used: Option<SessionId>,
    /// Whether this call has answered a challenge of its own. Another 401 then means a wrong password.
    has_met_challenge: bool,
}

impl Call<'_> {
    /// The session that answers a 401, or `None` to give up.
    fn meet<'s>(
        &mut self,
        attempt: &Attempt<'_>,
        path: &str,
        sessions: &'s mut Sessions,
    ) -> Result<Option<&'s Session>, Cause> {
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(|error| error.to_string())?;
        let offered = attempt.challenges("Digest").find_map(|challenge| Session::of(challenge, &random));
        // A challenge for another realm says nothing against the session that was used.
        if let Some(used) = self.used.as_ref().filter(|used| offered.as_ref().is_none_or(|it| it.realm() == used.realm))
        {
            sessions.refuse(used);
        }
        let offered = offered.filter(|offered| !self.has_met_challenge || offered.follows_stale_nonce());
        self.has_met_challenge = true;
        Ok(offered.map(|offered| sessions.open(path, offered)))
    }
}

impl Handshake for Call<'_> {
    fn authorization(&mut self, attempt: &Attempt<'_>) -> Result<Option<String>, Cause> {
        let (url, rest) = (attempt.address(), split_url(attempt.address()).1);
        url[..url.len() - rest.len()].clone_into(&mut self.origin);
        let target = if rest.starts_with('/') { rest.to_owned() } else { format!("/{rest}") };
        let path = target.split('?').next().unwrap_or_default();
        let login = self.login;
        let mut origins = login.origins();
        let session = if attempt.is_first() {
            origins.get(&self.origin).and_then(|sessions| sessions.accepted_for(path))
        } else {
            self.meet(attempt, path, origins.entry(self.origin.clone()).or_default())?
        };
        self.used = session.map(Session::id);
        Ok(session.map(|session| session.answer(&login.username, &login.password, attempt.method(), &target)))
    }

    fn finish(&mut self, response: &Response) -> Result<(), Cause> {
        if let Some((used, sessions)) = self.used.as_ref().zip(self.login.origins().get_mut(&self.origin)) {
            sessions.accept(used, response.header("authentication-info").and_then(next_nonce));
        }
        Ok(())
    }
}

fn next_nonce(information: &str) -> Option<&str> {
    let start = information.to_ascii_lowercase().find("nextnonce")? + "nextnonce".len();
    let value = information[start..].trim_start().strip_prefix('=')?.trim_start();
    match value.strip_prefix('"') {
        Some(quoted) => quoted.split('"').next(),
        None => value.split([',', ' ']).next(),
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Digest").finish_non_exhaustive()
    }
}
