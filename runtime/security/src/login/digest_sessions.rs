//! The nonces that a server has given for HTTP Digest, and the answers that they take.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use md5::Md5;
use sha2::{Sha256, Sha512_256};
use wsdl_runtime::call::login::Challenge;

const MOST_SESSIONS: usize = 256;
const MOST_PATHS: usize = 1024;

/// The sessions of one origin.
#[derive(Default)]
pub(super) struct Sessions {
    /// The newest is last. Refused ones stay, since the server may give a nonce again, and its count must not repeat.
    recent: VecDeque<Session>,
    realm_by_path: HashMap<String, String>,
}

impl Sessions {
    /// The session that a call starts with.
    pub fn accepted_for(&self, path: &str) -> Option<&Session> {
        let realm = self.realm_by_path.get(path);
        self.recent.iter().rfind(|it| it.is_accepted && realm.is_none_or(|realm| realm == it.realm()))
    }

    /// The session for a challenge that came for `path`.
    pub fn open(&mut self, path: &str, offered: Session) -> &Session {
        if self.realm_by_path.len() >= MOST_PATHS {
            self.realm_by_path.clear();
        }
        self.realm_by_path.insert(path.to_owned(), offered.realm().to_owned());
        self.add(offered)
    }

    /// Lets other calls start with a session that the server has accepted, or with the `nextnonce` that it gave then.
    pub fn accept(&mut self, used: &SessionId, next_nonce: Option<&str>) {
        let Some(index) = self.position(used) else { return };
        match next_nonce {
            Some(nonce) => {
                let next = Session { nonce: nonce.to_owned(), count: Arc::default(), ..self.recent[index].clone() };
                self.add(next).is_accepted = true;
            }
            None => self.recent[index].is_accepted = true,
        }
    }

    /// Starts no more calls with a session that the server has refused, or with an older one of its realm.
    pub fn refuse(&mut self, used: &SessionId) {
        let Some(index) = self.position(used) else { return };
        for session in self.recent.range_mut(..=index).filter(|session| session.realm() == used.realm) {
            session.is_accepted = false;
        }
    }

    fn add(&mut self, mut session: Session) -> &mut Session {
        if let Some(known) = self.recent.iter().find(|known| known.nonce == session.nonce) {
            session.count = Arc::clone(&known.count);
        }
        if let Some(known) = self.position(&session.id()).and_then(|index| self.recent.remove(index)) {
            session = Session { challenge: session.challenge, hash: session.hash, ..known };
        } else if self.recent.len() >= MOST_SESSIONS {
            self.recent.pop_front();
        }
        self.recent.push_back(session);
        let last = self.recent.len() - 1;
        &mut self.recent[last]
    }

    fn position(&self, id: &SessionId) -> Option<usize> {
        self.recent.iter().rposition(|session| session.nonce == id.nonce && session.realm() == id.realm)
    }
}

pub(super) struct SessionId {
    pub realm: String,
    nonce: String,
}

/// A challenge that can be met, and how often its nonce has been used.
#[derive(Clone)]
pub(super) struct Session {
    challenge: Challenge,
    hash: fn(&str) -> String,
    nonce: String,
    /// One for each nonce, since servers disagree on which the `-sess` algorithms take.
    client_nonce: String,
    /// The sessions of two realms share it if they have the same nonce.
    count: Arc<AtomicU32>,
    /// Until the server accepts it, only the calls that were given the nonce use it. A server that guards against replay would take
    /// another call's use of it first, and refuse theirs.
    is_accepted: bool,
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
    /// `None` for a challenge that cannot be met.
    pub fn of(challenge: &Challenge, random: &[u8]) -> Option<Self> {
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
        Some(Self {
            challenge: challenge.clone(),
            hash,
            nonce,
            client_nonce: hex(random),
            count: Arc::default(),
            is_accepted: false,
        })
    }

    pub fn id(&self) -> SessionId {
        SessionId { realm: self.realm().to_owned(), nonce: self.nonce.clone() }
    }

    pub fn realm(&self) -> &str {
        self.challenge.parameter("realm").unwrap_or_default()
    }

    /// Whether the challenge says that the password was right, and only the last nonce was too old.
    pub fn follows_stale_nonce(&self) -> bool {
        is_true(&self.challenge, "stale")
    }

    /// The `Authorization` header for the next request.
    pub fn answer(&self, username: &str, password: &str, method: &str, target: &str) -> String {
        let count = self.count.fetch_add(1, Ordering::Relaxed).wrapping_add(1);
        let Self { challenge, hash, nonce, client_nonce, .. } = self;
        let (realm, algorithm) = (self.realm(), challenge.parameter("algorithm"));
        let is_session = algorithm.is_some_and(|name| name.to_ascii_lowercase().ends_with("-sess"));
        let mut secret = hash(&format!("{username}:{realm}:{password}"));
        if is_session {
            secret = hash(&format!("{secret}:{nonce}:{client_nonce}"));
        }
        let has_qop = challenge.parameter("qop").is_some();
        let counted = if has_qop { format!("{count:08x}:{client_nonce}:auth:") } else { String::new() };
        let response = hash(&format!("{secret}:{nonce}:{counted}{}", hash(&format!("{method}:{target}"))));

        let hides_name = is_true(challenge, "userhash");
        let name = if hides_name { hash(&format!("{username}:{realm}")) } else { username.to_owned() };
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
