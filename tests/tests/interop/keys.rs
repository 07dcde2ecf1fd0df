//! A folder of keys that OpenSSL makes anew for each run.

use std::process::Command;
use std::sync::LazyLock;

use wsdl_security::{Certificate, Identity};
use wsdl_tests::Folder;

use crate::peers::run;

pub const PASSPHRASE: &str = "hunter2";

/// For `rsa` and `ec`: `.key`, `.crt` and `.p12`. Also `old.p12`, which is `rsa` under RC2 and 3DES.
pub static KEYS: LazyLock<Folder> = LazyLock::new(|| {
    let folder = Folder::with(&[]);
    let openssl = |words: String| run(Command::new("openssl").args(words.split(' ')).current_dir(folder.path()));
    let extensions = "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE";
    for (name, kind) in [("rsa", "rsa:2048"), ("ec", "ec -pkeyopt ec_paramgen_curve:P-256")] {
        openssl(format!(
            "req -x509 -nodes -newkey {kind} -subj /C=NL/O=Test/CN={name} {extensions} -keyout {name}.key -out {name}.crt"
        ));
    }
    for (name, out) in [("rsa", "rsa.p12"), ("ec", "ec.p12"), ("rsa", "old.p12 -legacy")] {
        openssl(format!("pkcs12 -export -in {name}.crt -inkey {name}.key -passout pass:{PASSPHRASE} -out {out}"));
    }
    folder
});

pub fn identity(name: &str) -> Identity {
    Identity::from_file(KEYS.join(&format!("{name}.p12")), PASSPHRASE).unwrap()
}

pub fn certificate(name: &str) -> Vec<Certificate> {
    Certificate::from_file(KEYS.join(&format!("{name}.crt"))).unwrap()
}

#[test]
#[ignore = "needs openssl"]
fn a_key_is_read_in_each_encryption_and_a_wrong_passphrase_is_named() {
    let folder = Folder::with(&[]);
    let (key, certificate, encrypted) = (KEYS.join("ec.key"), KEYS.join("ec.crt"), folder.join("key"));
    for conversion in [
        "ec -aes128 -in",
        "ec -aes192 -in",
        "ec -aes256 -in",
        "ec -des3 -in",
        "pkcs8 -topk8 -in",
        "pkcs8 -topk8 -v2 des3 -in",
        "pkcs8 -topk8 -v1 PBE-SHA1-3DES -in",
        "pkcs12 -export -nocerts -nomac -inkey",
    ] {
        let mut openssl = Command::new("openssl");
        openssl.args(conversion.split(' ')).arg(&key).arg("-out").arg(&encrypted);
        run(openssl.args(["-passout", &format!("pass:{PASSPHRASE}")]));
        assert!(Identity::from_files(&certificate, &encrypted, PASSPHRASE).is_ok(), "{conversion}");
        let error = Identity::from_files(&certificate, &encrypted, "").unwrap_err();
        assert!(error.is_wrong_passphrase(), "{conversion}: {error}");
    }
}
