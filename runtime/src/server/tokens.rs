//! Verifies the UsernameToken of a request.

use std::collections::{BTreeSet, HashSet};
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha1::{Digest, Sha1};
use subtle::ConstantTimeEq;

use crate::soap::{Fault, Header};
use crate::value::RawElement;
use crate::value::scalar::DateTime;
use crate::ws::security::token::{BASE64, DIGEST, TEXT, digest, wsu};
use crate::ws::security::{SECURITY, wsse};
use crate::xml::{QName, trim};

type LookUp = dyn Fn(&str) -> Option<String> + Send + Sync;

/// Demands a UsernameToken of WS-Security, as text or digest. Clones share their memory of nonces.
///
/// ```
/// use wsdl_runtime::server::{Server, TokenVerifier};
///
/// fn guard(server: Server) -> Server {
///     server.with_token_verifier(TokenVerifier::new(|name| (name == "ada").then(|| "hunter2".into())))
/// }
/// ```
#[derive(Clone)]
pub struct TokenVerifier {
    look_up: Arc<LookUp>,
    window: Duration,
    most_nonces: usize,
    nonces: Arc<Mutex<Nonces>>,
}

/// A hash of a user's name and a nonce, which has one size whatever the request holds.
type NonceKey = [u8; 20];

#[derive(Default)]
struct Nonces {
    seen: HashSet<NonceKey>,
    by_time: BTreeSet<(SystemTime, NonceKey)>,
    /// The time of the newest token that was forgotten. One as old as that could be a replay.
    forgotten: Option<SystemTime>,
}

fn fault(code: &'static str, reason: &str) -> Fault {
    Fault::sender(reason).with_subcode(wsse(code))
}

fn not_authenticated() -> Fault {
    fault("FailedAuthentication", "The security token could not be authenticated or authorized")
}

fn expired() -> Fault {
    fault("MessageExpired", "The message has expired")
}

fn invalid_token(reason: &str) -> Fault {
    fault("InvalidSecurityToken", reason)
}

impl TokenVerifier {
    /// `look_up` gives the password of a user, or `None` if there is no such user. It must not block for long.
    pub fn new(look_up: impl Fn(&str) -> Option<String> + Send + Sync + 'static) -> Self {
        Self {
            look_up: Arc::new(look_up),
            window: Duration::from_secs(300),
            most_nonces: 100_000,
            nonces: Arc::default(),
        }
    }

    /// Sets how far a token's time may be from this machine's, either way. The default is five minutes.
    #[must_use]
    pub fn with_window(self, window: Duration) -> Self {
        Self { window, ..self }
    }

    /// Sets how many nonces are remembered, 100,000 by default. Past that, the oldest tokens count as expired.
    #[must_use]
    pub fn with_max_nonces(self, count: usize) -> Self {
        Self { most_nonces: count, ..self }
    }

    /// The name of the user whom the headers prove.
    pub(super) fn verify(&self, headers: &[Header], now: SystemTime) -> Result<String, Fault> {
        let invalid = || fault("InvalidSecurity", "The request needs one Security header with one UsernameToken");
        let mut blocks = headers.iter().filter(|block| *block.name() == SECURITY && block.is_for_ultimate_receiver());
        let block = blocks.next().filter(|_| blocks.next().is_none()).and_then(|block| block.to_raw().ok());
        let block = block.ok_or_else(invalid)?;
        let token = Token::read(only(&block, wsse("UsernameToken"))?.ok_or_else(invalid)?)?;
        if let Some(timestamp) = only(&block, wsu("Timestamp"))? {
            self.check_timestamp(timestamp, now)?;
        }
        let created = token.created.as_deref().map(read_time).transpose()?;
        if created.is_some_and(|created| distance(created, now).max(distance(now, created)) > self.window) {
            return Err(expired());
        }
        // An unknown user takes the same steps as a wrong password, and gets the same fault.
        let password = (self.look_up)(&token.username);
        if !token.matches(password.as_deref().unwrap_or_default()) || password.is_none() {
            return Err(not_authenticated());
        }
        if let Some(nonce) = &token.nonce {
            let key = Sha1::new().chain_update(&token.username).chain_update([0]).chain_update(nonce).finalize();
            self.remember(key.into(), created.unwrap_or(now), now)?;
        }
        Ok(token.username)
    }

    fn check_timestamp(&self, timestamp: &RawElement, now: SystemTime) -> Result<(), Fault> {
        let time = |local| only(timestamp, wsu(local))?.map(|time| read_time(&time.text())).transpose();
        let (created, expires) = (time("Created")?, time("Expires")?);
        let is_early = created.is_some_and(|created| distance(now, created) > self.window);
        let is_late =
            expires.map_or(created.is_some_and(|it| distance(it, now) > self.window), |expires| expires < now);
        if is_early || is_late { Err(expired()) } else { Ok(()) }
    }

    fn remember(&self, key: NonceKey, created: SystemTime, now: SystemTime) -> Result<(), Fault> {
        let mut nonces = self.nonces.lock().unwrap_or_else(PoisonError::into_inner);
        if nonces.forgotten.is_some_and(|forgotten| created <= forgotten) {
            return Err(expired());
        } else if !nonces.seen.insert(key) {
            return Err(not_authenticated());
        }
        nonces.by_time.insert((created, key));
        while let Some(&(time, key)) = nonces.by_time.first()
            && (nonces.by_time.len() > self.most_nonces || distance(time, now) > self.window)
        {
            nonces.by_time.pop_first();
            nonces.seen.remove(&key);
            nonces.forgotten = Some(time);
        }
        Ok(())
    }
}

impl fmt::Debug for TokenVerifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TokenVerifier").field("window", &self.window).finish_non_exhaustive()
    }
}

struct Token {
    username: String,
    password: String,
    is_digest: bool,
    nonce: Option<Vec<u8>>,
    created: Option<String>,
}

impl Token {
    fn read(token: &RawElement) -> Result<Self, Fault> {
        let unsupported = |reason| fault("UnsupportedSecurityToken", reason);
        let username = only(token, wsse("Username"))?.ok_or_else(|| invalid_token("The token has no Username"))?;
        let password = only(token, wsse("Password"))?.ok_or_else(not_authenticated)?;
        let is_digest = match password.attributes().get("Type").map_or(TEXT, trim) {
            TEXT => false,
            DIGEST => true,
            _ => return Err(unsupported("The password is neither text nor a digest")),
        };
        let read_nonce = |nonce: &RawElement| match nonce.attributes().get("EncodingType").map_or(BASE64, trim) {
            BASE64 => STANDARD.decode(trim(&nonce.text())).map_err(|_| invalid_token("The Nonce is not base64")),
            _ => Err(unsupported("The Nonce is not base64")),
        };
        let nonce = only(token, wsse("Nonce"))?.map(read_nonce).transpose()?;
        let created = only(token, wsu("Created"))?.map(|created| trim(&created.text()).to_owned());
        // Without both, whoever has seen a digest could use it for ever.
        if is_digest && (nonce.is_none() || created.is_none()) {
            return Err(invalid_token("A digest needs a Nonce and a Created"));
        }
        Ok(Self { username: username.text().into(), password: password.text().into(), is_digest, nonce, created })
    }

    fn matches(&self, password: &str) -> bool {
        let (nonce, created) = (self.nonce.as_deref().unwrap_or_default(), self.created.as_deref().unwrap_or_default());
        // A text password is hashed too, so that the time taken says nothing of its length.
        let given =
            if self.is_digest { trim(&self.password).to_owned() } else { digest(nonce, created, &self.password) };
        given.as_bytes().ct_eq(digest(nonce, created, password).as_bytes()).into()
    }
}

/// The child of this name. Two would let the verifier and a handler each read another.
fn only(parent: &RawElement, name: QName) -> Result<Option<&RawElement>, Fault> {
    let mut found = parent.children().iter().filter(|child| *child.name() == name);
    match (found.next(), found.next()) {
        (first, None) => Ok(first),
        _ => Err(fault("InvalidSecurity", &format!("The Security header has more than one {}", name.local()))),
    }
}

/// WS-Security has all its times in UTC.
fn read_time(text: &str) -> Result<SystemTime, Fault> {
    let time = trim(text).parse::<DateTime>().and_then(|time| time.or_utc().try_into());
    time.map_err(|_| invalid_token("A time in the Security header is not valid"))
}

/// How long after `earlier` that `later` is, or zero.
fn distance(earlier: SystemTime, later: SystemTime) -> Duration {
    later.duration_since(earlier).unwrap_or_default()
}
