//! HTTP Digest, with both clients.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use wsdl_runtime::call::Endpoint;
use wsdl_runtime::soap::Retry;
use wsdl_security::{Digest, Ntlm};

use super::gate::{Gate, Visit, accepted, call_concurrently, challenge, with_each_client};

fn hex_hash<H: sha2::Digest>(text: String) -> String {
    H::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn parameters(visit: &Visit) -> HashMap<&str, &str> {
    let list = visit.header("authorization").strip_prefix("Digest ").unwrap_or_default().split(',');
    list.filter_map(|it| it.trim().split_once('=')).map(|(name, value)| (name, value.trim_matches('"'))).collect()
}

/// Whether the request has the response that RFC 7616 gives for `ada` and `hunter2`.
fn has_right_digest(visit: &Visit, algorithm: &str) -> bool {
    let hash = if algorithm.starts_with("MD5") { hex_hash::<md5::Md5> } else { hex_hash::<sha2::Sha256> };
    let given = parameters(visit);
    let [nonce, count, own_nonce, response, opaque] =
        ["nonce", "nc", "cnonce", "response", "opaque"].map(|name| given.get(name).copied().unwrap_or_default());
    let mut secret = hash("ada:a, b:hunter2".into());
    if algorithm.ends_with("-sess") {
        secret = hash(format!("{secret}:{nonce}:{own_nonce}"));
    }
    let request = hash("POST:/gate?a=b".into());
    opaque == "o" && response == hash(format!("{secret}:{nonce}:{count}:{own_nonce}:auth:{request}"))
}

/// It takes the nonce that `current` names, and calls any other stale.
fn digest_gate(algorithm: &'static str, current: Arc<AtomicUsize>) -> Gate {
    Gate::new(move |visit| {
        let (nonce, is_right) = (format!("n{}", current.load(SeqCst)), has_right_digest(visit, algorithm));
        if is_right && parameters(visit)["nonce"] == nonce {
            return accepted();
        }
        challenge(&format!(
            r#"Basic realm="x", Digest realm="y", nonce="z", algorithm=UNKNOWN, Digest realm="a, b", nonce="{nonce}", qop="auth-int, auth", opaque="o", algorithm={algorithm}, stale={is_right}"#
        ))
    })
}

#[test]
fn digest_costs_one_more_round_trip_for_each_nonce() {
    with_each_client(|client| {
        for algorithm in ["MD5", "MD5-sess", "SHA-256", "SHA-256-sess"] {
            let nonce = Arc::new(AtomicUsize::new(0));
            let gate = digest_gate(algorithm, nonce.clone());
            let call = client(Endpoint::new(&gate.address).with_login(Digest::new("ada", "hunter2")));
            call().unwrap();
            call_concurrently(&call);
            let visits = gate.visits();
            let counts: HashSet<_> = visits[1..].iter().map(|visit| parameters(visit)["nc"]).collect();
            assert_eq!((visits.len(), counts.len()), (42, 41), "{algorithm}");
            nonce.store(1, SeqCst);
            call().and_then(|_| call()).unwrap();
            assert_eq!(gate.visits().len(), 45, "{algorithm}");
        }
    });
}

#[test]
fn digest_serves_concurrent_calls_although_the_server_takes_each_nonce_once() {
    with_each_client(|client| {
        let (count, unused) = (AtomicUsize::new(0), Mutex::new(HashSet::new()));
        let gate = Gate::new(move |visit| {
            let mut unused = unused.lock().unwrap();
            if has_right_digest(visit, "MD5") && unused.remove(parameters(visit)["nonce"]) {
                return accepted();
            }
            let nonce = format!("n{}", count.fetch_add(1, SeqCst));
            unused.insert(nonce.clone());
            challenge(&format!(r#"Digest realm="a, b", nonce="{nonce}", qop="auth", opaque="o""#))
        });
        let call = client(Endpoint::new(&gate.address).with_login(Digest::new("ada", "hunter2")));
        (0..10).for_each(|_| call_concurrently(&call));
    });
}

/// It has a realm for each path, and refuses a count that it has seen for a nonce. It checks no proof.
fn counting_gate(is_allowed: impl Fn(&Visit) -> bool + Send + Sync + 'static) -> Gate {
    let counts = Mutex::new(HashSet::new());
    Gate::new(move |visit| {
        let given = parameters(visit);
        let is_fresh = given.get("nc").is_some_and(|count| counts.lock().unwrap().insert(count.to_string()));
        if is_fresh && given["realm"] == visit.target && is_allowed(visit) {
            return accepted();
        }
        challenge(&format!(r#"Digest realm="{}", nonce="n", qop="auth""#, visit.target))
    })
}

#[test]
fn digest_repeats_no_count_after_a_call_that_was_refused() {
    with_each_client(|client| {
        let gate = counting_gate(|visit| visit.header("x-caller").is_empty());
        let endpoint = Endpoint::new(&gate.address).with_login(Digest::new("ada", "hunter2"));
        let (allowed, refused) = (client(endpoint.clone()), client(endpoint.with_http_header("X-Caller", "bob")));
        assert_eq!([allowed(), refused(), allowed()].map(|outcome| outcome.is_ok()), [true, false, true]);
    });
}

#[test]
fn digest_keeps_a_session_for_each_realm() {
    with_each_client(|client| {
        let (gate, login) = (counting_gate(|_| true), Digest::new("ada", "hunter2"));
        let to = |path| client(Endpoint::new(gate.address.replace("/gate?a=b", path)).with_login(login.clone()));
        let (first, second) = (to("/first"), to("/second"));
        (0..5).for_each(|_| drop(first().and_then(|_| second()).unwrap()));
        assert_eq!(gate.visits().len(), 12);
    });
}

#[test]
fn digest_goes_on_with_the_next_nonce_however_it_is_spelled() {
    with_each_client(|client| {
        let current = AtomicUsize::new(0);
        let gate = Gate::new(move |visit| {
            let nonce = current.load(SeqCst);
            if parameters(visit).get("nonce") != Some(&&*nonce.to_string()) {
                return challenge(&format!(r#"Digest realm="r", nonce="{nonce}", qop="auth""#));
            }
            current.store(nonce + 1, SeqCst);
            let information = [r#"nextnonce="1""#, "qop=auth, nextnonce=2, nc=1", r#"NextNonce = "3""#, ""][nonce];
            (200, format!("Authentication-Info: {information}\r\n"))
        });
        let call = client(Endpoint::new(&gate.address).with_login(Digest::new("ada", "hunter2")));
        (0..4).for_each(|_| drop(call().unwrap()));
        assert_eq!(gate.visits().len(), 5);
    });
}

#[test]
fn digest_names_the_target_as_it_is_sent_and_takes_any_user_name() {
    with_each_client(|client| {
        let gate = Gate::new(|visit| match parameters(visit).get("username") {
            Some(&"jörg") if parameters(visit)["uri"] == visit.target => accepted(),
            _ => challenge(r#"Digest realm="café", nonce="n", qop="auth""#),
        });
        let endpoint = Endpoint::new(gate.address.replace("/gate?a=b", "/a/./gate?a='b'"));
        assert_eq!(client(endpoint.with_login(Digest::new("jörg", "hunter2")))().unwrap().output().text, "ok");
    });
}

#[test]
fn a_wrong_password_is_tried_once_and_never_shown() {
    with_each_client(|client| {
        let gate = digest_gate("MD5", Arc::default());
        let endpoint = Endpoint::new(&gate.address).with_login(Digest::new("ada", "hunter3"));
        let error = client(endpoint.clone())().unwrap_err();
        assert!(error.to_string().contains("offers Basic") && error.to_string().contains("Digest"), "{error}");
        assert_eq!((gate.visits().len(), error.retry()), (2, Retry::Never));
        let logins = (Digest::new("ada", "hunter3"), Ntlm::new("ada", "hunter3"));
        assert!(!format!("{error:?} {endpoint:?} {logins:?}").contains("hunter3"));
    });
}
