//! The flags for a service or a contract behind a login, and for signatures.

use std::path::PathBuf;

use wsdl_codegen::__private::{self, Change};
use wsdl_security::{Digest, Ntlm};

#[derive(clap::Args)]
#[command(next_help_heading = "Logging in")]
pub struct Access {
    /// Log in as this user. The password comes from WSDL_PASSWORD, or from a prompt
    #[arg(long, value_name = "NAME", requires = "auth")]
    user: Option<String>,

    /// The scheme to log in with
    #[arg(long, value_name = "SCHEME", requires = "user")]
    auth: Option<Scheme>,

    /// A client certificate with its key, in PEM or PKCS#12. Its passphrase comes from WSDL_PASSPHRASE, or from a prompt
    #[arg(long, value_name = "FILE")]
    identity: Option<PathBuf>,

    /// Trust these root certificates for HTTPS, beside the system's
    #[arg(long, value_name = "FILE")]
    root: Vec<PathBuf>,

    /// Use the platform's TLS library, for a server that asks for the client certificate by renegotiation
    #[arg(long)]
    native_tls: bool,

    /// Add an HTTP header
    #[arg(long, value_name = "NAME: VALUE")]
    header: Vec<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Scheme {
    Basic,
    Digest,
    Ntlm,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Signatures")]
pub struct Signatures {
    /// Sign the request with the certificate and key in this PEM or PKCS#12 file
    #[arg(long, value_name = "FILE")]
    sign: Option<PathBuf>,

    /// Take a success only if one of the certificates in this file has signed it
    #[arg(long, value_name = "FILE")]
    trust: Vec<PathBuf>,
}

/// Not a parser for clap, whose error would quote the value.
fn http_header(text: &str) -> Result<(String, String), &'static str> {
    text.split_once(':')
        .map(|(name, value)| (name.trim().into(), value.trim().into()))
        .ok_or("a `--header` must be `Name: value`")
}

/// A header that is given twice is sent once, as a list.
fn http_headers(texts: &[String]) -> Result<Vec<(String, String)>, &'static str> {
    let mut headers: Vec<(String, String)> = Vec::new();
    for text in texts {
        let (name, value) = http_header(text)?;
        let separator = if name.eq_ignore_ascii_case("cookie") { "; " } else { ", " };
        match headers.iter_mut().find(|(known, _)| known.eq_ignore_ascii_case(&name)) {
            Some((_, list)) => list.extend([separator, &value]),
            None => headers.push((name, value)),
        }
    }
    Ok(headers)
}

/// From the variable, or else from the terminal.
fn secret(variable: &str, prompt: &str) -> Result<String, String> {
    let ask =
        |_| rpassword::prompt_password(prompt).map_err(|_| format!("there is no terminal to ask on; set {variable}"));
    std::env::var(variable).or_else(ask)
}

impl Access {
    /// Reads the password and the files.
    pub fn prepare(&self) -> Result<__private::Access, String> {
        Ok(__private::Access { trust: self.trust()?, credentials: self.credentials()? })
    }

    fn trust(&self) -> Result<Change, String> {
        let (roots, is_native) = (keys::for_tls(None, &self.root)?, self.native_tls);
        if is_native && !cfg!(feature = "native_tls") {
            return Err("`--native-tls` needs the command to be built with `--features native_tls`".into());
        }
        #[cfg(feature = "native_tls")]
        let roots: Change = Box::new(move |endpoint| roots(endpoint).with_native_tls(is_native));
        Ok(roots)
    }

    fn credentials(&self) -> Result<Option<Change>, String> {
        if self.user.is_none() && self.identity.is_none() && self.header.is_empty() {
            return Ok(None);
        }
        let headers = http_headers(&self.header)?;
        let certificates = keys::for_tls(self.identity.as_deref(), &[])?;
        let password = |user: &str| secret("WSDL_PASSWORD", &format!("Password for {user}: "));
        let login = self
            .user
            .clone()
            .zip(self.auth)
            .map(|(user, scheme)| password(&user).map(|it| (scheme, user, it)))
            .transpose()?;
        Ok(Some(Box::new(move |endpoint| {
            let endpoint =
                headers.iter().fold(certificates(endpoint), |it, (name, value)| it.with_http_header(name, value));
            match &login {
                Some((Scheme::Basic, user, password)) => endpoint.with_basic_auth(user, password),
                Some((Scheme::Digest, user, password)) => endpoint.with_login(Digest::new(user, password)),
                Some((Scheme::Ntlm, user, password)) => endpoint.with_login(Ntlm::new(user, password)),
                None => endpoint,
            }
        })))
    }
}

impl Signatures {
    pub fn prepare(&self) -> Result<Change, String> {
        keys::for_signatures(self.sign.as_deref(), &self.trust)
    }
}

#[cfg(feature = "certificates")]
mod keys {
    use std::path::{Path, PathBuf};

    use wsdl_security::{Certificate, Identity, Signer, Verifier};

    use super::{Change, secret};

    fn identity(path: &Path) -> Result<Identity, String> {
        match Identity::from_file(path, "") {
            Err(error) if error.is_wrong_passphrase() => {
                let passphrase = secret("WSDL_PASSPHRASE", &format!("Passphrase for {}: ", path.display()))?;
                Identity::from_file(path, &passphrase).map_err(|error| error.to_string())
            }
            outcome => outcome.map_err(|error| error.to_string()),
        }
    }

    fn certificates(paths: &[PathBuf]) -> Result<Vec<Certificate>, String> {
        let each = paths.iter().map(|path| Certificate::from_file(path).map_err(|error| error.to_string()));
        Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
    }

    pub fn for_tls(own: Option<&Path>, roots: &[PathBuf]) -> Result<Change, String> {
        let (own, roots) = (own.map(identity).transpose()?, certificates(roots)?);
        Ok(Box::new(move |endpoint| {
            own.iter().fold(endpoint.with_roots(&roots), |it, own| it.with_client_certificate(own.clone()))
        }))
    }

    pub fn for_signatures(own: Option<&Path>, trusted: &[PathBuf]) -> Result<Change, String> {
        let signer = own.map(|path| Signer::new(identity(path)?).map_err(|error| error.to_string())).transpose()?;
        let verifier = Some(certificates(trusted)?).filter(|all| !all.is_empty()).map(Verifier::trusting);
        Ok(Box::new(move |endpoint| {
            let endpoint = signer.iter().fold(endpoint, |it, signer| it.with_signer(signer.clone()));
            verifier.iter().fold(endpoint, |it, verifier| it.with_verifier(verifier.clone()))
        }))
    }
}

#[cfg(not(feature = "certificates"))]
mod keys {
    use std::path::{Path, PathBuf};

    pub fn for_tls(own: Option<&Path>, others: &[PathBuf]) -> Result<super::Change, String> {
        if own.is_some() || !others.is_empty() {
            return Err("`--identity`, `--root`, `--sign` and `--trust` need the command to be built with `--features certificates`".into());
        }
        Ok(Box::new(|endpoint| endpoint))
    }

    pub use for_tls as for_signatures;
}
