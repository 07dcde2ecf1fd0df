//! Verifies the UsernameToken of a request.

use std::error::Error;
use std::fmt;
use std::pin::Pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use subtle::ConstantTimeEq;

use super::failure::Raised;
use super::last_resort::{guarded, guarded_future};
use super::nonces::{Nonces, Refusal, Use};
use crate::soap::{Fault, Header, Version};
use crate::value::RawElement;
use crate::value::scalar::DateTime;
use crate::ws::security::token::{BASE64, DIGEST, TEXT, digest, timestamp, wsu};
use crate::ws::security::{SECURITY, wsse};
use crate::xml::{Node, QName, trim};

type Password = Pin<Box<dyn Future<Output = Result<Option<String>, Box<dyn Error + Send + Sync>>> + Send>>;
type LookUp = dyn Fn(&str) -> Password + Send + Sync;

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

/// What a right token proves, and the header block that its reply gets.
pub(super) struct Verified {
    pub username: String,
    pub reply_header: Option<Header>,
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
        Self::of(Arc::new(move |name| Box::pin(std::future::ready(Ok(look_up(name))))))
    }

    /// The same with an async look-up, as for a database. If it fails, the server logs the error, and the caller gets
    /// "Internal error".
    ///
    /// ```
    /// use wsdl_runtime::server::TokenVerifier;
    ///
    /// async fn password_of(name: String) -> std::io::Result<Option<String>> {
    ///     Ok((name == "ada").then(|| "hunter2".into()))
    /// }
    /// let verifier = TokenVerifier::from_async(password_of);
    /// ```
    pub fn from_async<F, E>(look_up: impl Fn(String) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<Option<String>, E>> + Send + 'static,
        E: Into<Box<dyn Error + Send + Sync>>,
    {
        Self::of(Arc::new(move |name| {
            let password = look_up(name.to_owned());
            Box::pin(async move { password.await.map_err(Into::into) })
        }))
    }

    fn of(look_up: Arc<LookUp>) -> Self {
        Self { look_up, window: Duration::from_secs(300), most_nonces: 100_000, nonces: Arc::default() }
    }

    /// Sets how far a token's time may be from this machine's, either way. The default is five minutes.
    #[must_use]
    pub fn with_window(self, window: Duration) -> Self {
        Self { window, ..self }
    }

    /// Sets how many nonces are remembered, 100,000 by default. Past that, the oldest tokens of the users who have
    /// sent the most count as expired.
    #[must_use]
    pub fn with_max_nonces(self, count: usize) -> Self {
        Self { most_nonces: count, ..self }
    }

    /// Checks the Security header as it arrived, whatever the contract says about it.
    pub(super) async fn verify(&self, header: Option<Node<'_>>, version: Version) -> Result<Verified, Raised> {
        let invalid = || fault("InvalidSecurity", "The request needs one Security header with one UsernameToken");
        let is_ours = |&block: &Node<'_>| {
            block.is(SECURITY.namespace(), SECURITY.local()) && Header::is_node_for_ultimate_receiver(block, version)
        };
        let block = {
            let mut blocks = header.into_iter().flat_map(Node::children).filter(is_ours);
            blocks.next().filter(|_| blocks.next().is_none()).ok_or_else(invalid)?
        };
        let token = Token::read(only(block, &wsse("UsernameToken"))?.ok_or_else(invalid)?)?;
        let (stamp, created) = (only(block, &wsu("Timestamp"))?, token.created.map(read_time).transpose()?);
        let arrival = SystemTime::now();
        if let Some(stamp) = stamp {
            self.check_timestamp(stamp, arrival)?;
        }
        self.check_time(created, arrival)?;
        // An unknown user takes the same steps as a wrong password, and gets the same fault.
        let password = guarded_future(guarded(|| (self.look_up)(token.username))?).await?.map_err(Raised::internal)?;
        let is_right = token.matches(password.as_deref().unwrap_or_default());
        let password = password.filter(|_| is_right).ok_or_else(not_authenticated)?;
        if let Some(nonce) = &token.nonce {
            self.remember(&Use {
                username: token.username,
                password: &password,
                nonce,
                created: created.unwrap_or(arrival),
            })?;
        }
        let answer = stamp.and_then(|_| timestamp(Some(SystemTime::now()), self.window).ok());
        let reply_header = answer.map(|stamp| RawElement::new(SECURITY).with_child(stamp).into());
        Ok(Verified { username: token.username.to_owned(), reply_header })
    }

    fn check_time(&self, created: Option<SystemTime>, now: SystemTime) -> Result<(), Fault> {
        let distance = |created| now.duration_since(created).unwrap_or_else(|ahead| ahead.duration());
        if created.is_some_and(|created| distance(created) > self.window) { Err(expired()) } else { Ok(()) }
    }

    fn check_timestamp(&self, timestamp: Node<'_>, now: SystemTime) -> Result<(), Fault> {
        let time = |local| only(timestamp, &wsu(local))?.map(|time| read_time(time.text())).transpose();
        let (created, expires) = (time("Created")?, time("Expires")?);
        self.check_time(created, now)?;
        if expires.is_some_and(|expires| expires < now || Some(expires) < created) { Err(expired()) } else { Ok(()) }
    }

    fn remember(&self, token: &Use<'_>) -> Result<(), Fault> {
        let mut nonces = self.nonces.lock().unwrap_or_else(PoisonError::into_inner);
        // During a slow look-up the token may have left the window, and its nonce may have been swept.
        let now = SystemTime::now();
        self.check_time(Some(token.created), now)?;
        let outcome = nonces.remember(token);
        nonces.sweep(self.most_nonces, self.window, now);
        outcome.map_err(|refusal| match refusal {
            Refusal::Seen => not_authenticated(),
            Refusal::TooOldToTell => expired(),
        })
    }
}

impl fmt::Debug for TokenVerifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TokenVerifier").field("window", &self.window).finish_non_exhaustive()
    }
}

struct Token<'d> {
    username: &'d str,
    password: &'d str,
    is_digest: bool,
    nonce: Option<Vec<u8>>,
    created: Option<&'d str>,
}

impl<'d> Token<'d> {
    fn read(token: Node<'d>) -> Result<Self, Fault> {
        let unsupported = |reason| fault("UnsupportedSecurityToken", reason);
        let username = only(token, &wsse("Username"))?.ok_or_else(|| invalid_token("The token has no Username"))?;
        let password = only(token, &wsse("Password"))?.ok_or_else(not_authenticated)?;
        let is_digest = match password.attribute("Type").map_or(TEXT, trim) {
            TEXT => false,
            DIGEST => true,
            _ => return Err(unsupported("The password is neither text nor a digest")),
        };
        let read_nonce = |nonce: Node<'_>| match nonce.attribute("EncodingType").map_or(BASE64, trim) {
            BASE64 => {
                STANDARD.decode(without_spaces(nonce.text())).map_err(|_| invalid_token("The Nonce is not base64"))
            }
            _ => Err(unsupported("The Nonce is not base64")),
        };
        let nonce = only(token, &wsse("Nonce"))?.map(read_nonce).transpose()?;
        let created = only(token, &wsu("Created"))?.map(|created| trim(created.text()));
        // Without both, whoever has seen a digest could use it for ever.
        if is_digest && (nonce.is_none() || created.is_none()) {
            return Err(invalid_token("A digest needs a Nonce and a Created"));
        } else if username.has_children() || password.has_children() {
            return Err(invalid_token("A Username or Password holds elements"));
        }
        Ok(Self { username: username.text(), password: password.text(), is_digest, nonce, created })
    }

    fn matches(&self, password: &str) -> bool {
        let (nonce, created) = (self.nonce.as_deref().unwrap_or_default(), self.created.unwrap_or_default());
        // A text password is hashed too, so that the time taken says nothing of its length.
        let given = if self.is_digest { without_spaces(self.password) } else { digest(nonce, created, self.password) };
        given.as_bytes().ct_eq(digest(nonce, created, password).as_bytes()).into()
    }
}

/// Many encoders break base64 into lines.
fn without_spaces(text: &str) -> String {
    text.split_ascii_whitespace().collect()
}

/// The child of this name. Two would let the verifier and a handler each read another.
fn only<'d>(parent: Node<'d>, name: &QName) -> Result<Option<Node<'d>>, Fault> {
    let mut found = parent.children().filter(|child| child.is(name.namespace(), name.local()));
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
