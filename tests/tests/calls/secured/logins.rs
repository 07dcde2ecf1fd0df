//! The rules for every login, bearer tokens and cookies, with both clients.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use wsdl_runtime::call::Endpoint;
use wsdl_runtime::call::login::{Attempt, CookieStore, Handshake, Login};
use wsdl_runtime::soap::Retry;
use wsdl_security::{Bearer, CookieJar, Digest, Ntlm};
use wsdl_tests::assert_fails;

use super::gate::{Gate, accepted, call_concurrently, challenge, with_each_client};
use crate::clients::both;
use crate::mock::Mock;
use crate::responses::fault;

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
