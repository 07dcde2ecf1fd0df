//! Decides, without I/O, how often a request is sent and with which credentials and cookies.

use std::time::{Duration, Instant};

use super::error::Problem;
use super::hooks::Cause;
use super::login::{Access, Attempt, Challenge, Handshake};
use super::message::HttpHeaders;
use super::reader::Arrival;
use super::{Request, TransportError};

const MOST_ATTEMPTS: usize = 5;

/// All of an HTTP request but its body.
#[derive(Clone, Copy)]
pub(crate) struct Outgoing<'a> {
    pub method: &'a str,
    pub address: &'a str,
    pub headers: &'a HttpHeaders,
    pub timeout: Duration,
}

impl Request {
    pub(super) fn outgoing(&self) -> Outgoing<'_> {
        // The HTTP clients add the time-out to the present, which `Duration::MAX` would overflow.
        let timeout = self.timeout.min(Duration::from_secs(u32::MAX.into()));
        Outgoing { method: "POST", address: &self.address, headers: &self.headers, timeout }
    }
}

pub(super) struct Attempts<'a> {
    access: &'a Access,
    original: Outgoing<'a>,
    /// The headers of the next attempt, where a login or cookies make them differ.
    headers: Option<HttpHeaders>,
    handshake: Option<Box<dyn Handshake + 'a>>,
    started: Instant,
    count: usize,
}

impl<'a> Attempts<'a> {
    pub fn begin(access: &'a Access, original: Outgoing<'a>) -> Result<Self, TransportError> {
        let (started, handshake) = (Instant::now(), access.login.as_ref().map(|login| login.begin()));
        let mut attempts = Self { access, original, headers: None, handshake, started, count: 1 };
        let authorization = attempts.authorization(None, None).map_err(|cause| attempts.login_failure(cause))?;
        attempts.prepare(authorization);
        Ok(attempts)
    }

    /// What to send now, with the time that is left.
    pub fn next(&self) -> Outgoing<'_> {
        let headers = self.headers.as_ref().unwrap_or(self.original.headers);
        Outgoing { headers, timeout: self.original.timeout.saturating_sub(self.started.elapsed()), ..self.original }
    }

    /// Whether the next attempt goes without the body.
    pub fn omits_body(&self) -> bool {
        self.original.method == "POST" && self.is_probing()
    }

    fn is_probing(&self) -> bool {
        self.handshake.as_ref().is_some_and(|handshake| handshake.is_probing())
    }

    /// Takes the response to the last attempt. Gives it back if the call ends with it, and `None` to send again.
    pub fn settle(&mut self, mut arrival: Arrival, server_certificate: Option<&[u8]>) -> Option<Arrival> {
        let headers = &arrival.response.headers;
        if let Some(jar) = &self.access.cookies {
            headers.all("set-cookie").for_each(|cookie| jar.store(self.original.address, cookie));
        }
        let (status, was_body_omitted) = (arrival.response.status, self.omits_body());
        let is_challenge_lost = status == 401 && self.is_probing() && arrival.response.closes_connection();
        if is_challenge_lost {
            self.handshake = self.access.login.as_ref().map(|login| login.begin());
        }
        let outcome = match &mut self.handshake {
            // These turn a request away whatever its body is. Any other response is about the missing body.
            Some(_) if was_body_omitted && !matches!(status, 401 | 407 | 429 | 503) => {
                arrival.response.body.clear();
                Err(format!("the server answered the start of the login with HTTP {status}").into())
            }
            Some(handshake) if status != 401 => handshake.finish(&arrival.response).map(|()| None),
            Some(_) if self.count < MOST_ATTEMPTS => {
                self.authorization(Some(&Challenge::all_in(headers, "www-authenticate")), server_certificate)
            }
            _ if is_challenge_lost => Err("the server closes each connection, and this login needs keep-alive".into()),
            _ => Ok(None),
        };
        match outcome {
            Ok(None) => {}
            Ok(authorization) => {
                self.count += 1;
                self.prepare(authorization);
                return None;
            }
            Err(cause) => arrival.interruption = Some(self.login_failure(cause)),
        }
        Some(arrival)
    }

    fn authorization(
        &mut self,
        challenges: Option<&[Challenge]>,
        server_certificate: Option<&[u8]>,
    ) -> Result<Option<String>, Cause> {
        let Outgoing { method, address, .. } = self.original;
        let attempt = Attempt { method, address, challenges, server_certificate };
        self.handshake.as_mut().map_or(Ok(None), |handshake| handshake.authorization(&attempt))
    }

    fn prepare(&mut self, authorization: Option<String>) {
        if self.handshake.is_none() && self.access.cookies.is_none() {
            return;
        }
        let mut headers = self.original.headers.clone();
        if self.handshake.is_some() {
            // A password never goes out in a scheme that the user did not choose.
            headers.remove("authorization");
        }
        if let Some(authorization) = authorization {
            headers.push("Authorization".into(), authorization);
        }
        if self.omits_body() {
            headers.remove("content-encoding");
            headers.remove("transfer-encoding");
            headers.set("Content-Length".into(), "0".into());
        }
        if let Some(stored) = self.access.cookies.as_ref().and_then(|jar| jar.cookies_for(self.original.address)) {
            let all: Vec<&str> = headers.all("cookie").chain([stored.as_str()]).collect();
            headers.set("Cookie".into(), all.join("; "));
        }
        self.headers = Some(headers);
    }

    fn login_failure(&self, cause: Cause) -> TransportError {
        TransportError::new(Problem::Login, self.original.address, Some(cause))
    }
}
