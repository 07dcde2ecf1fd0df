//! Peers that know only the URL of our server, whose contract requires WS-Addressing.

use std::time::Duration;

use wsdl_codegen::__private::Vendor;
use wsdl_codegen::Config;
use wsdl_runtime::call::{BlockingClient, Endpoint};
use wsdl_runtime::server::{Context, Failure, Server, TokenVerifier};
use wsdl_runtime::soap::CodedFault;
use wsdl_runtime::soap::addressing::AddressingFault;

use crate::our_server::with_server_at;
use crate::peers::{self, Peer};

mod contract {
    wsdl_macros::wsdl! { path = "contracts/interop/desk/desk.wsdl", embed_contract = true }
}
use contract::port::desk::{Client, GreetFault, Service, routes};

struct Clerk;

impl Service for Clerk {
    async fn greet(&self, name: String, context: &Context) -> Result<String, Failure<GreetFault>> {
        Ok(format!("Hello, {}", context.username().unwrap_or(&name)))
    }
}

fn server(address: &str) -> Server {
    Server::new(routes(Clerk)).with_contract(&contract::CONTRACT, address)
}

#[test]
#[ignore = "needs JAX-WS"]
fn wsimport_reads_our_url_and_both_sides_keep_to_its_policy() {
    with_server_at(server, |address| {
        let url = address + "?wsdl";
        let classes = peers::compile_java("jaxws-desk", [("desk", url.clone())]);
        assert_eq!(
            peers::run(peers::java_in(&classes, "Guest").arg(url)),
            ["Hello, Java", "MessageAddressingHeaderRequired"]
        );

        let theirs = Peer::of(peers::java_in(&classes, "Clerk"));
        let greet = |endpoint| Client::new(BlockingClient::new(endpoint).unwrap()).greet(&"Rust".into()).call();
        assert_eq!(greet(Endpoint::new(theirs.address("desk"))).unwrap(), "Hello, Rust");
        let error = greet(Endpoint::new(theirs.address("desk")).without_addressing()).unwrap_err();
        assert!(matches!(
            AddressingFault::from_fault(error.fault().unwrap()),
            Some(AddressingFault::HeaderRequired { .. })
        ));
    });
}

#[test]
#[ignore = "needs zeep"]
fn zeep_reads_our_url_and_its_tokens_are_verified() {
    let verifier = TokenVerifier::new(|name| (name == "ada").then(|| "pä&ss".into()));
    let guest = |address: String| peers::run(peers::python("zeep_guest.py").arg(address + "?wsdl"));
    let answers = with_server_at(|address| server(address).with_token_verifier(verifier), guest);
    assert_eq!(
        answers,
        ["Hello, ada", "Hello, ada", "FailedAuthentication", "FailedAuthentication", "InvalidSecurity"]
    );
}

#[test]
fn a_contract_that_is_vendored_from_our_url_has_our_address() {
    with_server_at(server, |address| {
        let folder = tempfile::tempdir().unwrap();
        let access = wsdl_codegen::__private::Access { trust: Box::new(|endpoint| endpoint), credentials: None };
        let vendor = Vendor { config: Config::new(), timeout: Duration::from_secs(60), max_total_size: 1 << 20 };
        let vendored = vendor.run(&format!("{address}?wsdl"), folder.path(), &access, &mut |_| ()).unwrap();
        let generated = Config::new().deny_warnings(true).generate(&vendored.files[..1]).unwrap();
        assert!(generated.source().contains(&format!("ADDRESS: &str = {address:?}")));
        assert_eq!(vendored.files.len(), 5, "four documents and a catalog");
    });
}
