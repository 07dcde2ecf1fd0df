//! Digest, NTLM, bearer tokens and cookies, with both clients.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use base64::prelude::{BASE64_STANDARD, Engine};
use wsdl_runtime::call::Endpoint;
use wsdl_runtime::call::login::{Attempt, CookieStore, Handshake, Login};
use wsdl_runtime::soap::Retry;
use wsdl_security::{Bearer, CookieJar, Digest, Ntlm};
use wsdl_tests::assert_fails;

use super::gate::{Gate, Visit, call_concurrently, with_each_client};
use crate::clients::both;
use crate::mock::Mock;
use crate::responses::fault;

fn challenge(text: &str) -> (u16, String) {
    (401, format!("WWW-Authenticate: {text}\r\n"))
}

fn accepted() -> (u16, String) {
    (200, String::new())
}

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

#[test]
fn a_password_never_falls_back_to_basic() {
    with_each_client(|client| {
        let gate = Gate::new(|_| challenge("Basic realm=x"));
        let endpoint = Endpoint::new(gate.address.replace("//", "//ada:hunter2@"));
        assert_fails(client(endpoint.clone().with_login(Digest::new("ada", "hunter2")))(), "offers Basic");
        assert_fails(client(endpoint.with_login(Ntlm::new("ada", "hunter2")))(), "offers Basic");
        assert_eq!(Vec::from_iter(gate.visits().iter().map(|it| it.header("authorization"))), ["", ""]);
    });
}

/// A scheme of the user's own, which always has another answer.
struct Endless;

impl Login for Endless {
    fn begin(&self) -> Box<dyn Handshake + '_> {
        Box::new(Endless)
    }
}

impl Handshake for Endless {
    fn authorization(&mut self, _: &Attempt<'_>) -> Result<Option<String>, Box<dyn std::error::Error + Send + Sync>> {
        Ok(Some("Endless".into()))
    }
}

#[test]
fn a_request_is_sent_again_only_after_a_401_and_at_most_five_times() {
    with_each_client(|client| {
        for (status, attempts) in [(401, 5), (403, 1), (407, 1), (500, 1)] {
            let gate = Gate::new(move |_| (status, challenge("Endless").1));
            assert_fails(client(Endpoint::new(&gate.address).with_login(Endless))(), &format!("HTTP {status}"));
            assert_eq!(gate.visits().len(), attempts, "{status}");
        }
    });
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// The `X-Caller` of each accepted call, and the user of its connection.
type Callers = Arc<Mutex<Vec<(String, &'static str)>>>;

/// It follows the steps of NTLM on each connection, and checks no proof.
fn ntlm_steps(scheme: &'static str) -> (impl Fn(&Visit) -> (u16, String), Callers) {
    let (steps, callers) = (Mutex::new(HashMap::new()), Arc::new(Mutex::new(Vec::new())));
    let log = callers.clone();
    let decide = move |visit: &Visit| {
        let token = visit.header("authorization").strip_prefix(scheme).unwrap_or_default().trim();
        let (token, mut steps) = (BASE64_STANDARD.decode(token).unwrap(), steps.lock().unwrap());
        let is_from = |name: &&str| token.windows(6).any(|it| it == utf16(name));
        let user = match (token.get(8), steps.get(&visit.connection)) {
            (Some(1), _) => {
                steps.insert(visit.connection, None);
                let (name, flags, information) =
                    ([0, 0, 0, 0, 48, 0, 0, 0], [5, 0x82, 0x88, 0xA0], [4, 0, 4, 0, 48, 0, 0, 0]);
                let parts = [&b"NTLMSSP\0\x02\0\0\0"[..], &name, &flags, b"12345678", &[0; 8], &information, &[0; 4]];
                return challenge(&format!("{scheme} {}", BASE64_STANDARD.encode(parts.concat())));
            }
            (Some(3), Some(None)) => ["ada", "bob"].into_iter().find(is_from).unwrap(),
            (None, Some(&Some(user))) => user,
            _ => return challenge(scheme),
        };
        steps.insert(visit.connection, Some(user));
        log.lock().unwrap().push((visit.header("x-caller").to_owned(), user));
        accepted()
    };
    (decide, callers)
}

fn has_bodies(gate: &Gate) -> Vec<bool> {
    gate.visits().iter().map(|visit| visit.header("content-length") != "0").collect()
}

#[test]
fn ntlm_asks_for_its_challenge_without_the_body_and_again_if_that_connection_closes() {
    with_each_client(|client| {
        let ((decide, _), count) = (ntlm_steps("NTLM"), AtomicUsize::new(0));
        let gate = Gate::new(move |visit| match (decide(visit), count.fetch_add(1, SeqCst)) {
            ((status, headers), 1) => (status, headers + "Connection: close\r\n"),
            (answer, _) => answer,
        });
        client(Endpoint::new(&gate.address).with_gzip(true).with_login(Ntlm::new("ada", "hunter2")))().unwrap();
        assert_eq!(has_bodies(&gate), [true, false, false, true]);
        assert_eq!(gate.visits()[1].header("content-encoding"), "");
    });
}

#[test]
fn a_success_for_the_request_without_the_body_is_no_success() {
    with_each_client(|client| {
        let gate = Gate::new(|it| if it.header("authorization").is_empty() { challenge("NTLM") } else { accepted() });
        assert_fails(client(Endpoint::new(&gate.address).with_login(Ntlm::new("ada", "hunter2")))(), "the login to");
        assert_eq!(has_bodies(&gate), [true, false]);
    });
}

#[test]
fn ntlm_keeps_each_handshake_and_each_user_on_their_own_connections() {
    with_each_client(|client| {
        for scheme in ["NTLM", "Negotiate"] {
            let (decide, callers) = ntlm_steps(scheme);
            let gate = Gate::new(decide);
            let endpoint = |name| Endpoint::new(&gate.address).with_http_header("X-Caller", name);
            let ada = client(endpoint("ada").with_login(Ntlm::new(r"CORP\ada", "hunter2")));
            let bob = client(endpoint("bob").with_login(Ntlm::new("bob@corp.example", "hunter2")));
            ada().and_then(|_| ada()).unwrap();
            assert_eq!(gate.visits().len(), 4, "the second call takes one round trip");
            std::thread::scope(|scope| {
                scope.spawn(|| call_concurrently(&ada));
                call_concurrently(&bob);
            });
            assert_fails(client(endpoint("nobody"))(), &format!("offers {scheme}"));
            let callers = callers.lock().unwrap();
            assert!(callers.len() == 82 && callers.iter().all(|(caller, user)| caller == user), "{callers:?}");
        }
    });
}

#[test]
fn a_bearer_token_is_asked_for_again_after_a_401() {
    with_each_client(|client| {
        let gate =
            Gate::new(|it| if it.header("authorization") == "Bearer t1" { accepted() } else { challenge("Bearer") });
        let fetches = Arc::new(AtomicUsize::new(0));
        let counter = fetches.clone();
        let login = Bearer::new(move || Ok(format!("t{}", counter.fetch_add(1, SeqCst))));
        call_concurrently(&client(Endpoint::new(&gate.address).with_login(login)));
        assert_eq!(fetches.load(SeqCst), 2);
        let broken = client(Endpoint::new(&gate.address).with_login(Bearer::new(|| Err("no vault".into()))));
        assert!(format!("{:?}", broken().unwrap_err()).contains("no vault"));
    });
}

#[test]
fn a_jar_keeps_every_cookie_for_the_clones_of_a_client() {
    with_each_client(|client| {
        let gate = Gate::new(|visit| match visit.header("cookie") {
            "" => (200, "Set-Cookie: a=1; HttpOnly\r\nSet-Cookie: b=\"2\"\r\nSet-Cookie: c=3; Path=/other\r\n".into()),
            _ => (200, "Set-Cookie: a=; Max-Age=0\r\n".into()),
        });
        let jar = CookieJar::new();
        let call = client(Endpoint::new(&gate.address).with_cookies(jar.clone()));
        (0..3).for_each(|_| drop(call().unwrap()));
        let visits = gate.visits();
        let sent = |index: usize| HashSet::<&str>::from_iter(visits[index].header("cookie").split("; "));
        assert_eq!((sent(1), sent(2)), (["a=1", "b=\"2\""].into(), ["b=\"2\""].into()));
        assert!(jar.get(&gate.address, "b").is_some() && !format!("{jar:?}").contains('2'));
    });
}

#[test]
fn a_folded_header_and_a_space_before_the_colon_are_read() {
    with_each_client(|client| {
        let gate = Gate::new(|_| (200, "X-Folded: a\r\n b\r\nX-Spaced : c\r\n".into()));
        let reply = client(Endpoint::new(&gate.address))().unwrap();
        assert_eq!(reply.http_header("x-spaced"), Some("c"));
        assert_eq!(Vec::from_iter(reply.http_header("x-folded").unwrap().split_whitespace()), ["a", "b"]);
    });
}

#[test]
fn a_407_names_the_proxys_schemes_and_is_not_advised_again() {
    with_each_client(|client| {
        let gate = Gate::new(|_| (407, "Proxy-Authenticate: NTLM\r\n".into()));
        let error = client(Endpoint::new(&gate.address))().unwrap_err();
        assert!(error.to_string().contains("NTLM") && error.retry() == Retry::Never, "{error}");
    });
}

#[test]
fn a_jar_forgets_a_cookie_that_is_deleted_with_an_unusual_date() {
    let (jar, address) = (CookieJar::new(), "http://127.0.0.1/");
    jar.store(address, "id=1; Expires=Fri, 31 Dec 9999 23:59:59 UTC");
    assert_eq!(jar.get(address, "id").as_deref(), Some("1"));
    jar.store(address, "id=deleted; Expires=Thu, 1 Jan 1970 00:00:00 +0000");
    assert_eq!(jar.get(address, "id"), None);
}

#[test]
fn a_fault_under_401_or_407_names_the_schemes_and_is_not_advised_again() {
    for (status, header, who) in [(401, "WWW-Authenticate", "service"), (407, "Proxy-Authenticate", "proxy")] {
        let mock = Mock::answering(status, &format!("{header}: NTLM\r\n"), &fault("s:Server", ""));
        for error in both(&mock.address).map(Result::unwrap_err) {
            assert!(error.fault().is_some() && error.retry() == Retry::Never, "{error:?}");
            for text in [format!("{error}"), format!("{error:#}")] {
                assert!(text.contains(&format!("(the {who} offers NTLM authentication)")), "{text}");
            }
        }
    }
}
