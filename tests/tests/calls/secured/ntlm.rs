//! NTLM, with both clients.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use base64::prelude::{BASE64_STANDARD, Engine};
use wsdl_runtime::call::Endpoint;
use wsdl_runtime::soap::Retry;
use wsdl_security::Ntlm;
use wsdl_tests::assert_fails;

use super::gate::{Gate, Visit, accepted, call_concurrently, challenge, with_each_client};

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
fn ntlm_says_why_a_server_did_not_get_as_far_as_the_password() {
    with_each_client(|client| {
        let call = |gate: Gate| client(Endpoint::new(&gate.address).with_login(Ntlm::new("ada", "hunter2")))();
        let busy = Gate::new(|visit| match visit.header("authorization") {
            "" => challenge("NTLM"),
            _ => (503, "Retry-After: 5\r\n".into()),
        });
        assert_eq!(call(busy).unwrap_err().retry(), Retry::After(std::time::Duration::from_secs(5)));
        let error = call(Gate::new(|_| challenge("NTLM\r\nConnection: close"))).unwrap_err();
        assert!(std::error::Error::source(&error).unwrap().to_string().contains("keep-alive"), "{error:?}");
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
