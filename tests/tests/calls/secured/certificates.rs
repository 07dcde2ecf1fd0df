//! Client certificates and roots on an endpoint.

use p12_keystore::{EncryptionAlgorithm, KeyStore, KeyStoreEntry, MacAlgorithm, PrivateKey, PrivateKeyChain};
use wsdl_runtime::call::{CallError, Endpoint};
use wsdl_runtime::soap::Retry;
use wsdl_security::Identity;
use wsdl_tests::assert_fails;

use super::gate::with_each_client;
use super::keys::{ADA, Party, SHOP, STRANGER};
use crate::networks::serve_https;

fn pkcs12(party: &Party, cipher: EncryptionAlgorithm, mac: MacAlgorithm) -> Vec<u8> {
    let certificate = p12_keystore::Certificate::from_der(party.certificate.der()).unwrap();
    let chain = PrivateKeyChain::new(vec![1], PrivateKey::from_der(&party.key.serialize_der()).unwrap(), [certificate]);
    let mut store = KeyStore::new();
    store.add_entry("own", KeyStoreEntry::PrivateKeyChain(chain));
    store.writer("hunter2").encryption_algorithm(cipher).mac_algorithm(mac).write().unwrap()
}

#[test]
fn a_certificate_from_pem_or_pkcs12_opens_a_service_that_demands_one() {
    let address = serve_https(&SHOP.pair(), &ADA.pair(), true);
    let new = pkcs12(&ADA, EncryptionAlgorithm::PbeWithHmacSha256AndAes256, MacAlgorithm::HmacSha256);
    let old = pkcs12(&ADA, EncryptionAlgorithm::PbeWithShaAnd40BitRc4Cbc, MacAlgorithm::HmacSha1);
    assert!(Identity::from_bytes(&old, "wrong").unwrap_err().is_wrong_passphrase());
    let identities =
        [&new[..], &old, ADA.pem().as_bytes()].map(|bytes| Identity::from_bytes(bytes, "hunter2").unwrap());
    with_each_client(|client| {
        let endpoint = Endpoint::new(&address).with_only_roots([SHOP.public()]);
        for identity in &identities {
            let reply = client(endpoint.clone().with_client_certificate(identity.clone()))();
            assert_eq!(reply.unwrap().into_output().text, "ok");
        }
        for endpoint in [endpoint.clone(), endpoint.with_client_certificate(STRANGER.identity())] {
            let error = client(endpoint)().unwrap_err();
            // TLS 1.3 refuses a certificate only after the request has left.
            assert!(matches!(&error, CallError::Transport(error) if !error.is_connect()), "{error:?}");
        }
    });
}

#[test]
fn an_untrusted_server_is_not_advised_again() {
    let address = serve_https(&SHOP.pair(), &ADA.pair(), false);
    with_each_client(|client| {
        let error = client(Endpoint::new(&address).with_only_roots([ADA.public()]))().unwrap_err();
        assert_eq!(error.retry(), Retry::Never, "{error:?}");
        assert_eq!(client(Endpoint::new(&address).with_roots([SHOP.public()]))().unwrap().output().text, "ok");
    });
}

#[test]
fn a_file_without_a_matching_pair_is_refused_and_no_key_is_shown() {
    let mixed = ADA.certificate.pem() + &STRANGER.key.serialize_pem();
    assert_fails(Identity::from_bytes(mixed.as_bytes(), ""), "key");
    assert_fails(Identity::from_bytes(ADA.certificate.pem().as_bytes(), ""), "no private key");
    assert_fails(Identity::from_file("missing.p12", ""), "missing.p12");
    assert!(format!("{:?} {:?}", ADA.identity(), ADA.signer()).len() < 400);
}
