//! The UsernameToken profile of WS-Security.

use std::fmt;
use std::time::{Duration, SystemTime};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha1::{Digest, Sha1};

use crate::error::{Error, Result};
use crate::soap::Header;
use crate::value::RawElement;
use crate::value::scalar::DateTime;
use crate::xml::QName;

macro_rules! oasis {
    ($rest:literal) => {
        concat!("http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-", $rest)
    };
}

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
}

impl UsernameToken {
    /// A token that carries the password as it is, so it needs HTTPS.
    pub fn text(username: impl Into<String>, password: impl Into<String>) -> Self {
        Self { username: username.into(), password: password.into(), is_digest: false, clock_offset: 0 }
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

    pub(super) fn header(&self) -> Result<Header> {
        let mut nonce = [0; 16];
        getrandom::fill(&mut nonce).map_err(|error| Error::value(format!("the system gives no nonce: {error}")))?;
        let (now, offset) = (SystemTime::now(), Duration::from_secs(self.clock_offset.unsigned_abs()));
        let time = if self.clock_offset < 0 { now.checked_sub(offset) } else { now.checked_add(offset) };
        // Some devices read no fraction of a second.
        let created = time.and_then(|time| DateTime::from(time).with_nanosecond(0));
        let created = created.ok_or_else(|| Error::value("the clock offset is out of range"))?.to_string();
        let (kind, password) = match self.is_digest {
            true => (oasis!("username-token-profile-1.0#PasswordDigest"), digest(&nonce, &created, &self.password)),
            false => (oasis!("username-token-profile-1.0#PasswordText"), self.password.clone()),
        };
        let wsse = |local| RawElement::new(QName::from_static(oasis!("wssecurity-secext-1.0.xsd"), local));
        let nonce = (wsse("Nonce").with_text(STANDARD.encode(nonce)))
            .with_attribute("EncodingType", oasis!("soap-message-security-1.0#Base64Binary"));
        let created =
            RawElement::new(QName::from_static(oasis!("wssecurity-utility-1.0.xsd"), "Created")).with_text(created);
        let token = wsse("UsernameToken")
            .with_child(wsse("Username").with_text(self.username.as_str()))
            .with_child(wsse("Password").with_attribute("Type", kind).with_text(password))
            .with_child(nonce)
            .with_child(created);
        Ok(Header::new(wsse("Security").with_child(token)).with_must_understand(true))
    }
}

fn digest(nonce: &[u8], created: &str, password: &str) -> String {
    STANDARD.encode(Sha1::new().chain_update(nonce).chain_update(created).chain_update(password).finalize())
}

impl fmt::Debug for UsernameToken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UsernameToken").field("username", &self.username).finish_non_exhaustive()
    }
}
