//! Both clients against Apache and pyspnego.

use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command};
use std::time::Duration;

use wsdl_runtime::call::{AsyncClient, BlockingClient, Endpoint};
use wsdl_security::{Digest, Ntlm};
use wsdl_tests::{Consumer, Folder};

use crate::echo::{Branch, literal};
use crate::keys::{KEYS, certificate};
use crate::peers::{Peer, python, run};

const REPLY: &str = "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body><t:Tree xmlns:t='urn:echo' age='7'/></s:Body></s:Envelope>";
const USERS: &str = "CORP:ada:hünter2\n:ada@corp.example:hünter2\n";

/// The distinct outcomes of calls from four threads through each client.
fn outcomes(endpoint: Endpoint) -> Vec<String> {
    let (runtime, input) = (tokio::runtime::Runtime::new().unwrap(), Branch::default());
    let blocking = literal::Client::new(BlockingClient::new(endpoint.clone()).unwrap());
    let asynchronous = literal::Client::new(AsyncClient::new(endpoint).unwrap());
    let both = |_| [blocking.echo(&input).call(), runtime.block_on(asynchronous.echo(&input).into_future())];
    let mut texts: Vec<_> = std::thread::scope(|scope| {
        let threads = [(); 4].map(|()| scope.spawn(|| (0..3).flat_map(both).collect::<Vec<_>>()));
        let all = threads.into_iter().flat_map(|thread| thread.join().unwrap());
        all.map(|it| {
            it.map_or_else(|error| error.to_string().chars().take(8).collect(), |tree| format!("{:?}", tree.age))
        })
        .collect()
    });
    texts.sort();
    texts.dedup();
    texts
}

struct Apache {
    child: Child,
    port: u16,
    _folder: Folder,
}

impl Apache {
    /// It serves the reply as `/reply.xml`.
    fn start(modules: &[&str], settings: &str, files: &[(&str, &str)]) -> Self {
        let folder = Folder::with(&[files, &[("site/reply.xml", REPLY)]].concat());
        std::fs::set_permissions(folder.path(), PermissionsExt::from_mode(0o755)).unwrap();
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let load = |name: &&str| format!("LoadModule {name}_module /usr/lib/apache2/modules/mod_{name}.so\n");
        let modules: String =
            [&["mpm_event", "authz_core", "authn_core", "authz_user"], modules].concat().iter().map(load).collect();
        let common = "ServerName 127.0.0.1\nUser nobody\nGroup nogroup\nPidFile pid\nDefaultRuntimeDir .\nErrorLog log\nDocumentRoot site";
        let file = folder.write("conf", format!("{modules}Listen 127.0.0.1:{port}\n{common}\n{settings}\n"));
        let mut command = Command::new("/usr/sbin/apache2");
        command.arg("-d").arg(folder.path()).arg("-f").arg(file).arg("-DFOREGROUND");
        // On stopping, Apache signals its whole process group.
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.env("NTLM_USER_FILE", folder.join("ntlm-users")).spawn().unwrap();
        while TcpStream::connect(("127.0.0.1", port)).is_err() {
            assert!(child.try_wait().unwrap().is_none(), "{:?}", std::fs::read_to_string(folder.join("log")));
            std::thread::sleep(Duration::from_millis(50));
        }
        Self { child, port, _folder: folder }
    }

    fn address(&self, scheme: &str) -> String {
        format!("{scheme}://127.0.0.1:{}/reply.xml?a=b", self.port)
    }
}

impl Drop for Apache {
    fn drop(&mut self) {
        run(Command::new("sh").args(["-c", &format!("kill {}", self.child.id())]));
        self.child.wait().unwrap();
    }
}

#[test]
#[ignore = "needs Apache"]
fn apache_takes_digest() {
    let hash: String =
        <md5::Md5 as md5::Digest>::digest("ada:soap:hünter2").iter().map(|it| format!("{it:02x}")).collect();
    let settings = "<Location />\nAuthType Digest\nAuthName soap\nAuthUserFile users\nRequire valid-user\n</Location>";
    let apache = Apache::start(&["authn_file", "auth_digest"], settings, &[("users", &format!("ada:soap:{hash}\n"))]);
    for (password, outcome) in [("hünter2", "Some(7)"), ("wrong", "HTTP 401")] {
        assert_eq!(outcomes(Endpoint::new(apache.address("http")).with_login(Digest::new("ada", password))), [outcome]);
    }
}

#[test]
#[ignore = "needs Apache with GSSAPI"]
fn apache_takes_ntlm() {
    let settings = "<Location />\nAuthType GSSAPI\nAuthName soap\nGssapiAllowedMech ntlmssp\nGssapiConnectionBound On\nRequire valid-user\n</Location>";
    let apache = Apache::start(&["auth_gssapi"], settings, &[("ntlm-users", "CORP:ada:hunter2\n")]);
    for (password, outcome) in [("hunter2", "Some(7)"), ("wrong", "HTTP 401")] {
        assert_eq!(
            outcomes(Endpoint::new(apache.address("http")).with_login(Ntlm::new(r"CORP\ada", password))),
            [outcome]
        );
    }
}

#[test]
#[ignore = "needs pyspnego and OpenSSL"]
fn pyspnego_takes_ntlm_only_if_it_is_bound_to_the_servers_certificate() {
    KEYS.write("reply.xml", REPLY);
    KEYS.write("ntlm-users", USERS);
    for (scheme, bound_to, user, password, outcome) in [
        ("NTLM", "rsa.crt", r"CORP\ada", "hünter2", "Some(7)"),
        ("Negotiate", "rsa.crt", "ada@corp.example", "hünter2", "Some(7)"),
        ("NTLM", "rsa.crt", r"CORP\ada", "wrong", "HTTP 401"),
        ("NTLM", "ec.crt", r"CORP\ada", "hünter2", "HTTP 401"),
    ] {
        let mut command = python("ntlm_gate.py");
        command.args([scheme, bound_to]).current_dir(KEYS.path());
        let server = Peer::of(command);
        let endpoint = Endpoint::new(server.address("").replace("http:", "https:")).with_only_roots(certificate("rsa"));
        assert_eq!(outcomes(endpoint.with_login(Ntlm::new(user, password))), [outcome], "{scheme} {bound_to} {user}");
    }
}

#[test]
#[ignore = "needs Apache and OpenSSL's headers"]
fn the_platforms_tls_shows_a_certificate_that_is_asked_for_by_renegotiation() {
    let keys = KEYS.path().display();
    let settings = format!(
        "SSLEngine on\nSSLProtocol TLSv1.2\nSSLCertificateFile {keys}/rsa.crt\nSSLCertificateKeyFile {keys}/rsa.key\n\
         SSLCACertificateFile {keys}/ec.crt\n<Location /reply.xml>\nSSLVerifyClient require\n</Location>"
    );
    let dependencies = r#"
        wsdl-runtime = { path = "WORKSPACE/runtime", features = ["blocking", "client", "native_tls", "tls"] }
        wsdl-security = { path = "WORKSPACE/runtime/security", features = ["certificates"] }
        tokio = { version = "1", features = ["rt"] }"#;
    let consumer = Consumer::new("renegotiation", "2024", dependencies);
    let contract =
        wsdl_codegen::Config::new().generate([wsdl_tests::workspace().join("tests/contracts/calls/echo.wsdl")]);
    consumer
        .write("src/echo.rs", contract.unwrap().source())
        .write("src/main.rs", include_str!("programs/renegotiation.rs"));
    let (program, apache) = (consumer.build(), Apache::start(&["ssl"], &settings, &[]));
    let printed = run(Command::new(program).arg(apache.address("https")).current_dir(KEYS.path()));
    assert_eq!(
        printed,
        ["rustls: Err(Never) Err(Never)", "native: Ok(Some(7)) Ok(Some(7))", "stranger: Err(Never) Err(Never)"]
    );
}
