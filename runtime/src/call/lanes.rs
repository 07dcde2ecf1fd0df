//! The connections of a login that authenticates a connection and not a request.
//!
//! Both HTTP libraries pick a connection from their pool by themselves. So each such connection lives in an HTTP client
//! of its own, a lane, which one call at a time takes out of here.

use std::sync::{Arc, Mutex, PoisonError};

use super::error::Problem;
use super::login::Access;
use super::reader::Arrival;
use super::{TransportError, address};

const MOST_IDLE: usize = 64;

/// The idle lanes, each with the origin that it is connected to. Clones share them.
pub(super) struct Lanes<L>(Arc<Mutex<Vec<(String, L)>>>);

impl<L> Lanes<L> {
    pub fn take(&self, address: &str) -> Option<L> {
        let mut idle = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let index = idle.iter().rposition(|(origin, _)| origin == address::origin(address))?;
        Some(idle.remove(index).1)
    }

    /// Keeps a lane for another call, unless its handshake or its last response is unfinished.
    pub fn give_back(&self, address: &str, lane: L, last: &Arrival) {
        let mut idle = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if last.response.status != 401 && last.interruption.is_none() && idle.len() < MOST_IDLE {
            idle.push((address::origin(address).to_owned(), lane));
        }
    }

    /// The lanes for a client whose endpoint changes: the same ones only for the same login and TLS settings.
    pub fn for_change(&self, old: &Access, new: &Access) -> Self {
        let is_same_login = old.login.as_ref().zip(new.login.as_ref()).is_some_and(|(old, new)| Arc::ptr_eq(old, new));
        if is_same_login && old.tls == new.tls { self.clone() } else { Self::default() }
    }
}

impl<L> Clone for Lanes<L> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<L> Default for Lanes<L> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl Access {
    pub(super) fn needs_lane(&self) -> bool {
        self.login.as_ref().is_some_and(|login| login.is_bound_to_connection())
    }

    /// Refuses the settings that a transport of the user's own making would ignore.
    pub(super) fn check_foreign(&self, address: &str) -> Result<(), TransportError> {
        let reason = if self.needs_lane() {
            "a login that is bound to its connection, such as NTLM, needs a client that is made with `new`"
        } else if self.tls != Default::default() {
            "the endpoint's certificates need a client that is made with `new`"
        } else {
            return Ok(());
        };
        Err(TransportError::new(Problem::Setup(reason), address, None))
    }
}
