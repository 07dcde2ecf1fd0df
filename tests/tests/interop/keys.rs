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
