//! The UsernameToken profile of WS-Security.

use std::fmt;
use std::time::{Duration, SystemTime};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::error::{Error, Result};
use crate::soap::Header;
use crate::value::RawElement;
use crate::ws::security::token::{BASE64, DIGEST, TEXT, digest, spell_time, timestamp, wsu};
use crate::ws::security::{SECURITY, wsse};

/// A user name and password for WS-Security. Each call gets a fresh nonce and time.
///
/// ```
/// use wsdl_runtime::call::{Endpoint, UsernameToken};
///
/// // This camera's clock is five minutes behind.
/// let token = UsernameToken::digest("admin", "hunter2").with_clock_offset(-300);
/// let endpoint = Endpoint::new("http://camera.example/onvif/device_service").with_username_token(token);
/// ```
#[derive(Clone)]
pub struct UsernameToken {
    username: String,
    password: String,
    is_digest: bool,
    clock_offset: i64,
    has_nonce: bool,
    must_understand: bool,
    /// How long a call is valid, if it has a `Timestamp`.
    lifetime: Option<Duration>,
}

impl UsernameToken {
    /// A token that carries the password as it is, so it needs HTTPS.
    pub fn text(username: impl Into<String>, password: impl Into<String>) -> Self {
        Self {
            username: username.into(),
            password: password.into(),
            is_digest: false,
            clock_offset: 0,
            has_nonce: true,
            must_understand: true,
            lifetime: None,
        }
    }

    /// A token that carries a digest of the nonce, the time and the password.
    pub fn digest(username: impl Into<String>, password: impl Into<String>) -> Self {
        Self { is_digest: true, ..Self::text(username, password) }
    }

    /// Sets how many seconds the service's clock is ahead of this machine's.
    #[must_use]
    pub fn with_clock_offset(mut self, seconds: i64) -> Self {
        self.clock_offset = seconds;
        self
    }

    /// Adds a `Timestamp` beside the token, which expires after `lifetime`.
    #[must_use]
    pub fn with_timestamp(self, lifetime: Duration) -> Self {
        Self { lifetime: Some(lifetime), ..self }
    }

    /// Leaves the nonce and the creation time out of a text token. A digest is made from them, and keeps them.
    #[must_use]
    pub fn without_nonce(self) -> Self {
        Self { has_nonce: self.is_digest, ..self }
    }

    /// Sets whether the `Security` block is mandatory, as it is by default.
    #[must_use]
    pub fn with_must_understand(self, must_understand: bool) -> Self {
        Self { must_understand, ..self }
    }

    pub(super) fn header(&self) -> Result<Header> {
        let mut nonce = [0; 16];
        getrandom::fill(&mut nonce).map_err(|error| Error::value(format!("the system gives no nonce: {error}")))?;
        let (now, offset) = (SystemTime::now(), Duration::from_secs(self.clock_offset.unsigned_abs()));
        let now = if self.clock_offset < 0 { now.checked_sub(offset) } else { now.checked_add(offset) };
        let created = spell_time(now)?;
        let (kind, password) = match self.is_digest {
            true => (DIGEST, digest(&nonce, &created, &self.password)),
            false => (TEXT, self.password.clone()),
        };
        let created = RawElement::new(wsu("Created")).with_text(created);
        let mut token = RawElement::new(wsse("UsernameToken"))
            .with_child(RawElement::new(wsse("Username")).with_text(self.username.as_str()))
            .with_child(RawElement::new(wsse("Password")).with_attribute("Type", kind).with_text(password));
        if self.has_nonce {
            let nonce = RawElement::new(wsse("Nonce")).with_text(STANDARD.encode(nonce));
            token = token.with_child(nonce.with_attribute("EncodingType", BASE64)).with_child(created);
        }
        let mut block = RawElement::new(SECURITY);
        if let Some(lifetime) = self.lifetime {
            block = block.with_child(timestamp(now, lifetime)?);
        }
        Ok(Header::new(block.with_child(token)).with_must_understand(self.must_understand))
    }
}

impl fmt::Debug for UsernameToken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UsernameToken").field("username", &self.username).finish_non_exhaustive()
    }
}
