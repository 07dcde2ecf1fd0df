//! HTTP Digest authentication (RFC 7616).

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use md5::Md5;
use sha2::{Sha256, Sha512_256};
use wsdl_runtime::call::Response;
use wsdl_runtime::call::login::{Attempt, Challenge, Handshake, Login};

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

#[derive(Default)]
struct Sessions {
    /// The one that a call starts with. A new session gets here only once the server has accepted it: a server that
    /// guards against replay would take another call's use of the nonce first, and refuse the call that was given it.
    accepted: Option<Arc<Mutex<Session>>>,
    in_use: Vec<Weak<Mutex<Session>>>,
}

impl Sessions {
    /// Calls that start together may be given the same nonce, whose count must not repeat.
    fn join(&mut self, offered: Session) -> Arc<Mutex<Session>> {
        self.in_use.retain(|session| session.strong_count() > 0);
        let mut in_use = self.in_use.iter().filter_map(Weak::upgrade);
        if let Some(known) = in_use.find(|known| lock(known).nonce == offered.nonce) {
            let mut session = lock(&known);
            (session.challenge, session.hash) = (offered.challenge, offered.hash);
            return Arc::clone(&known);
        }
        let session = Arc::new(Mutex::new(offered));
        self.in_use.push(Arc::downgrade(&session));
        session
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A challenge that can be met, and how often its nonce has been used.
struct Session {
    challenge: Challenge,
    hash: fn(&str) -> String,
    nonce: String,
    /// One for each nonce, since servers disagree on which the `-sess` algorithms take.
    client_nonce: String,
    count: u32,
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn hash<D: sha2::Digest>(text: &str) -> String {
    hex(&D::digest(text))
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn is_true(challenge: &Challenge, name: &str) -> bool {
    challenge.parameter(name).is_some_and(|value| value.eq_ignore_ascii_case("true"))
}

impl Session {
    fn of(challenge: &Challenge, client_nonce: &str) -> Option<Self> {
        let algorithm = challenge.parameter("algorithm").unwrap_or("MD5").to_ascii_lowercase();
        let hash = match algorithm.strip_suffix("-sess").unwrap_or(&algorithm) {
            "md5" => hash::<Md5>,
            "sha-256" => hash::<Sha256>,
            "sha-512-256" => hash::<Sha512_256>,
            _ => return None,
        };
        let has_auth = |qop: &str| qop.split(',').any(|it| it.trim().eq_ignore_ascii_case("auth"));
        let nonce =
            challenge.parameter("nonce").filter(|_| challenge.parameter("qop").is_none_or(has_auth))?.to_owned();
        Some(Self { challenge: challenge.clone(), hash, nonce, client_nonce: client_nonce.to_owned(), count: 0 })
    }

    fn go_on_with(&mut self, nonce: &str) {
        if nonce != self.nonce {
            (self.nonce, self.count) = (nonce.to_owned(), 0);
        }
    }

    fn answer(&mut self, login: &Digest, method: &str, target: &str) -> String {
        self.count = self.count.wrapping_add(1);
        let (Self { challenge, hash, nonce, client_nonce, count }, username) = (&*self, &login.username);
        let (realm, algorithm) = (challenge.parameter("realm").unwrap_or_default(), challenge.parameter("algorithm"));
        let is_session = algorithm.is_some_and(|name| name.to_ascii_lowercase().ends_with("-sess"));
        let mut secret = hash(&format!("{username}:{realm}:{}", login.password));
        if is_session {
            secret = hash(&format!("{secret}:{nonce}:{client_nonce}"));
        }
        let has_qop = challenge.parameter("qop").is_some();
        let counted = if has_qop { format!("{count:08x}:{client_nonce}:auth:") } else { String::new() };
        let response = hash(&format!("{secret}:{nonce}:{counted}{}", hash(&format!("{method}:{target}"))));

        let hides_name = is_true(challenge, "userhash");
        let name = if hides_name { hash(&format!("{username}:{realm}")) } else { username.clone() };
        let always =
            [("username", &*name), ("realm", realm), ("nonce", nonce), ("uri", target), ("response", &response)];
        let mut fields = always.map(|(name, value)| format!("{name}={}", quoted(value))).to_vec();
        fields.extend(algorithm.map(|algorithm| format!("algorithm={algorithm}")));
        fields.extend(challenge.parameter("opaque").map(|opaque| format!("opaque={}", quoted(opaque))));
        fields.extend(has_qop.then(|| format!("qop=auth, nc={count:08x}")));
        fields.extend((has_qop || is_session).then(|| format!("cnonce={}", quoted(client_nonce))));
        fields.extend(hides_name.then(|| "userhash=true".to_owned()));
        format!("Digest {}", fields.join(", "))
    }
}

impl Digest {
    /// A login with MD5, SHA-256 or SHA-512-256, whichever the server names first.
    pub fn new(username: impl Into<String>, password: impl Into<String>) -> Self {
        Self { username: username.into(), password: password.into(), origins: Arc::default() }
    }
}

impl Login for Digest {
    fn begin(&self) -> Box<dyn Handshake + '_> {
        Box::new(Call { login: self, origin: String::new(), session: None, has_met_challenge: false })
    }
}

struct Call<'a> {
    login: &'a Digest,
    origin: String,
    session: Option<Arc<Mutex<Session>>>,
    /// Whether this call has answered a challenge of its own. Another 401 then means a wrong password.
    has_met_challenge: bool,
}

impl Handshake for Call<'_> {
    fn authorization(&mut self, attempt: &Attempt<'_>) -> Result<Option<String>, Cause> {
        let (url, path) = (attempt.address(), split_url(attempt.address()).1);
        let target = if path.starts_with('/') { path.to_owned() } else { format!("/{path}") };
        url[..url.len() - path.len()].clone_into(&mut self.origin);
        let mut origins = lock(&self.login.origins);
        if attempt.is_first() {
            self.session = origins.get(&self.origin).and_then(|sessions| sessions.accepted.clone());
        } else {
            let sessions = origins.entry(self.origin.clone()).or_default();
            sessions.accepted.take_if(|accepted| self.session.as_ref().is_some_and(|it| Arc::ptr_eq(it, accepted)));
            let mut random = [0; 16];
            getrandom::fill(&mut random).map_err(|error| error.to_string())?;
            let offered = attempt.challenges("Digest").find_map(|challenge| Session::of(challenge, &hex(&random)));
            let offered = offered.filter(|it| !self.has_met_challenge || is_true(&it.challenge, "stale"));
            self.session = offered.map(|offered| sessions.join(offered));
            self.has_met_challenge = true;
        }
        Ok(self.session.as_ref().map(|session| lock(session).answer(self.login, attempt.method(), &target)))
    }

    fn finish(&mut self, response: &Response) -> Result<(), Cause> {
        let Some(session) = self.session.take() else { return Ok(()) };
        let info = response.header("authentication-info").unwrap_or_default();
        if let Some(next) = info.split_once("nextnonce=\"").and_then(|(_, rest)| rest.split('"').next()) {
            lock(&session).go_on_with(next);
        }
        if self.has_met_challenge {
            lock(&self.login.origins).entry(self.origin.clone()).or_default().accepted = Some(session);
        }
        Ok(())
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Digest").finish_non_exhaustive()
    }
}
