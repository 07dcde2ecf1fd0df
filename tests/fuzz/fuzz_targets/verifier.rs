//! Whatever is spliced into a signed envelope, the verifier refuses it or the signed parts are unchanged.

#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use wsdl_security::{Identity, Payload, Signer, Verifier, explain};

const ENVELOPE: &str = "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body>\
    <Pay xmlns='urn:bank' to='Ada'>100</Pay></s:Body></s:Envelope>";
const YEAR: Duration = Duration::from_secs(365 * 86_400);

static SIGNED: LazyLock<(String, Verifier)> = LazyLock::new(|| {
    let made = rcgen::generate_simple_self_signed(["ada".into()]).unwrap();
    let identity = Identity::from_bytes((made.cert.pem() + &made.signing_key.serialize_pem()).as_bytes(), "").unwrap();
    let verifier = Verifier::trusting([identity.certificate().clone()]).with_window(YEAR);
    (Signer::new(identity).unwrap().with_lifetime(YEAR).sign(ENVELOPE).unwrap(), verifier)
});

fn payment(xml: &str) -> (Option<String>, String) {
    let envelope = wsdl_runtime::soap::Envelope::decode(xml.as_bytes(), &wsdl_runtime::Schema::EMPTY).unwrap();
    let [payment] = envelope.body() else { panic!("{xml}") };
    (payment.attribute("to").map(Into::into), payment.text().into())
}

libfuzzer_sys::fuzz_target!(|input: (u16, u8, &str)| {
    let ((signed, verifier), (offset, removed, text)) = (&*SIGNED, input);
    let start = usize::from(offset) % signed.len();
    let changed = [&signed[..start], text, signed.get(start + usize::from(removed)..).unwrap_or_default()].concat();
    if verifier.verify(&changed).is_ok() {
        assert_eq!(payment(&changed), payment(signed));
    }
    drop(explain(&changed));
    assert!(verifier.verify_payload(&Payload::new(text)).is_err());
});
