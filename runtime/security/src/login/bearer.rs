//! Bearer tokens (RFC 6750).

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use wsdl_runtime::call::login::{Attempt, Handshake, Login};

use crate::Cause;

/// Sends `Authorization: Bearer …`, with a token that it keeps until a service answers 401. Clones share the token.
///
/// ```
/// use wsdl_runtime::call::Endpoint;
/// use wsdl_security::Bearer;
///
/// let endpoint = Endpoint::new("https://ads.example/").with_login(Bearer::new(|| Ok(std::env::var("TOKEN")?)));
/// ```
#[derive(Clone)]
pub struct Bearer {
    fetch: Arc<dyn Fn() -> Result<String, Cause> + Send + Sync>,
    token: Arc<Mutex<Option<String>>>,
}

impl Bearer {
    /// `fetch` gives a token: for the first call, and again after a 401. The request is then sent once more, if the
    /// token has changed. It runs on the thread of the call, also in an async client, and other calls wait for it.
    pub fn new(fetch: impl Fn() -> Result<String, Cause> + Send + Sync + 'static) -> Self {
        Self { fetch: Arc::new(fetch), token: Arc::default() }
    }

    /// The token to use. Of several calls that were refused with the same one, only the first asks for another.
    fn other_than(&self, refused: Option<&str>) -> Result<String, Cause> {
        let mut kept = self.token.lock().unwrap_or_else(PoisonError::into_inner);
        let token = match kept.take() {
            Some(token) if Some(&*token) != refused => token,
            _ => (self.fetch)()?.trim().to_owned(),
        };
        Ok(kept.insert(token).clone())
    }
}

impl Login for Bearer {
    fn begin(&self) -> Box<dyn Handshake + '_> {
        Box::new(Call { bearer: self, first_token: None })
    }
}

struct Call<'a> {
    bearer: &'a Bearer,
    /// It is taken out for the second attempt, which is the last.
    first_token: Option<String>,
}

impl Handshake for Call<'_> {
    fn authorization(&mut self, attempt: &Attempt<'_>) -> Result<Option<String>, Cause> {
        let token = if attempt.is_first() {
            Some(self.first_token.insert(self.bearer.other_than(None)?).clone())
        } else if let Some(refused) = self.first_token.take() {
            Some(self.bearer.other_than(Some(&refused))?).filter(|token| *token != refused)
        } else {
            None
        };
        Ok(token.map(|token| format!("Bearer {token}")))
    }
}

impl fmt::Debug for Bearer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bearer").finish_non_exhaustive()
    }
}
