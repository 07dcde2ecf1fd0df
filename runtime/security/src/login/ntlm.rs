//! NTLMv2 over HTTP, under the names `NTLM` and `Negotiate`.

use std::fmt;

use base64::prelude::{BASE64_STANDARD, Engine};
use wsdl_runtime::call::login::{Attempt, Handshake, Login};

use super::ntlm_messages::{self, Credentials, Target};
use super::split_url;
use crate::Cause;

/// Logs in with NTLMv2, where the server offers `NTLM` or `Negotiate`. Over HTTPS the login is bound to the server's
/// certificate, as Extended Protection demands.
///
/// ```
/// use wsdl_runtime::call::Endpoint;
/// use wsdl_security::Ntlm;
///
/// let endpoint = Endpoint::new("https://mail.example/EWS/Exchange.asmx").with_login(Ntlm::new(r"CORP\ada", "hunter2"));
/// ```
#[derive(Clone)]
pub struct Ntlm(Credentials);

impl Ntlm {
    /// `username` is `DOMAIN\user`, `user@domain`, or a local account's bare name.
    pub fn new(username: impl AsRef<str>, password: impl AsRef<str>) -> Self {
        // Windows takes `user@domain` whole, with no domain beside it.
        let (domain, user) = username.as_ref().split_once('\\').unwrap_or(("", username.as_ref()));
        Self(Credentials::new(domain, user, password.as_ref()))
    }
}

impl Login for Ntlm {
    fn begin(&self) -> Box<dyn Handshake + '_> {
        Box::new(Call { credentials: &self.0, stage: Stage::Start })
    }

    fn is_bound_to_connection(&self) -> bool {
        true
    }
}

struct Call<'a> {
    credentials: &'a Credentials,
    stage: Stage,
}

enum Stage {
    /// The request goes without a header, since its connection may be authenticated already.
    Start,
    Negotiated {
        scheme: &'static str,
    },
    /// The password is tried only once, so that a wrong one does not lock the account.
    Answered,
}

impl Handshake for Call<'_> {
    fn authorization(&mut self, attempt: &Attempt<'_>) -> Result<Option<String>, Cause> {
        let (scheme, message) = match self.stage {
            Stage::Start => {
                let offered =
                    ["NTLM", "Negotiate"].into_iter().find(|scheme| attempt.challenges(scheme).next().is_some());
                let Some(scheme) = offered else { return Ok(None) };
                self.stage = Stage::Negotiated { scheme };
                (scheme, ntlm_messages::negotiate())
            }
            Stage::Negotiated { scheme } => {
                let Some(token) = attempt.challenges(scheme).find_map(|challenge| challenge.token()) else {
                    return Ok(None);
                };
                let challenge = BASE64_STANDARD.decode(token).map_err(|_| ntlm_messages::MALFORMED)?;
                let authority = split_url(attempt.address()).0;
                let host =
                    authority.rsplit_once(':').filter(|(_, port)| !port.ends_with(']')).map_or(authority, |it| it.0);
                self.stage = Stage::Answered;
                let target = Target { host, certificate: attempt.server_certificate() };
                (scheme, ntlm_messages::authenticate(self.credentials, &challenge, target)?)
            }
            Stage::Answered => return Ok(None),
        };
        Ok(Some(format!("{scheme} {}", BASE64_STANDARD.encode(message))))
    }

    fn is_probing(&self) -> bool {
        matches!(self.stage, Stage::Negotiated { .. })
    }
}

impl fmt::Debug for Ntlm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ntlm").finish_non_exhaustive()
    }
}
