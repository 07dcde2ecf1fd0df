//! Builds and starts the other stacks.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

pub use wsdl_tests::python;
use wsdl_tests::workspace;

/// Its manifest names the rest of JAX-WS.
const JAX_WS: &str = "/usr/share/java/jaxws-rt.jar";

pub fn contract() -> PathBuf {
    workspace().join("tests/contracts/interop/depot.wsdl")
}

pub fn encoded_contract() -> PathBuf {
    workspace().join("tests/contracts/interop/archive.wsdl")
}

pub fn gallery_contract() -> PathBuf {
    workspace().join("tests/contracts/interop/gallery.wsdl")
}

/// The lines that a program prints. It must succeed.
pub fn run(command: &mut Command) -> Vec<String> {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?} does not start: {error}"));
    let (printed, errors) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{command:?} failed:\n{printed}\n{errors}");
    printed.lines().map(str::to_owned).collect()
}

static CLASSES: LazyLock<PathBuf> = LazyLock::new(|| {
    // wsimport leaves out an operation whose `soap:body` does not list its parts beside an attachment.
    let unlisted = r#"<mime:part><soap:body use="literal"/>"#;
    let text = std::fs::read_to_string(gallery_contract())
        .unwrap()
        .replace(unlisted, &unlisted.replace("use=", "parts='id' use="));
    let gallery = Path::new(env!("CARGO_TARGET_TMPDIR")).join("gallery.wsdl");
    std::fs::write(&gallery, &text).unwrap();
    let contracts = [("depot", contract()), ("gallery", gallery)];
    let classes = compile_java("jaxws", contracts.map(|(package, path)| (package, path.display().to_string())));
    std::fs::write(classes.join("gallery.wsdl"), text).unwrap();
    classes
});

/// Compiles a folder of `tests/peers`, with a package that wsimport makes from each contract.
pub fn compile_java<const N: usize>(peer: &str, contracts: [(&str, String); N]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(peer);
    drop(std::fs::remove_dir_all(&folder));
    std::fs::create_dir_all(&folder).unwrap();
    let mut sources = vec![workspace().join("tests/peers").join(peer)];
    for (package, contract) in contracts {
        let options = ["-extension", "-Xnocompile", "-quiet", "-encoding", "UTF-8", "-p", package, "-d"];
        run(Command::new("wsimport").args(options).arg(&folder).arg(contract));
        sources.push(folder.join(package));
    }
    let files = sources.iter().flat_map(|it| it.read_dir().unwrap()).map(|entry| entry.unwrap().path());
    run(Command::new("javac").args(["-encoding", "UTF-8", "-proc:none", "-cp", JAX_WS, "-d"]).arg(&folder).args(files));
    folder
}

pub fn java(class: &str) -> Command {
    java_in(&CLASSES, class)
}

pub fn java_in(classes: &Path, class: &str) -> Command {
    let mut command = Command::new("java");
    command.args(["-XX:TieredStopAtLevel=1", "-Dcom.sun.xml.ws.monitoring.endpoint=false", "-cp"]);
    command.arg(format!("{JAX_WS}:{}:{}", classes.display(), contract().parent().unwrap().display())).arg(class);
    command
}

/// A server that prints its port, and stops when its input closes.
pub struct Peer(Child, u16);

impl Peer {
    pub fn jax_ws() -> Self {
        Self::of(java("Server"))
    }

    pub fn axis() -> Self {
        let jars = ["axis", "axis-jaxrpc", "axis-saaj", "commons-discovery", "commons-logging", "wsdl4j"];
        let jars = jars.map(|jar| format!("/usr/share/java/{jar}.jar")).join(":");
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("axis");
        drop(std::fs::remove_dir_all(&folder));
        let generator = ["-cp", &jars, "org.apache.axis.wsdl.WSDL2Java", "--server-side", "-p", "archive", "-o"];
        run(Command::new("java").args(generator).arg(&folder).arg(encoded_contract()));
        let own = workspace().join("tests/peers/axis");
        std::fs::copy(own.join("ArchiveSoapImpl.java"), folder.join("archive/ArchiveSoapImpl.java")).unwrap();
        let mut javac = Command::new("javac");
        javac.args(["-encoding", "UTF-8", "-nowarn", "-cp", &jars, "-sourcepath"]).arg(&folder).arg("-d").arg(&folder);
        run(javac.arg(own.join("Server.java")).arg(folder.join("archive/ArchiveSoapImpl.java")));
        let mut command = Command::new("java");
        command.arg("-cp").arg(format!("{jars}:{}", folder.display())).arg("Server").current_dir(folder);
        Self::of(command)
    }

    pub fn of(mut command: Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let port = BufReader::new(child.stdout.take().unwrap()).lines().next().expect("the server prints its port");
        Self(child, port.unwrap().parse().unwrap())
    }

    pub fn address(&self, path: &str) -> String {
        format!("http://127.0.0.1:{}/{path}", self.1)
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // Waiting closes its input, which is what stops it.
        self.0.wait().expect("the server was started");
    }
}

pub fn php(script: &str) -> Command {
    let mut command = Command::new("php");
    command.arg(workspace().join("tests/peers/php").join(script));
    command
}

pub struct PhpServer {
    child: Child,
    pub address: String,
}

impl PhpServer {
    pub fn start(script: &str, contract: PathBuf) -> Self {
        let mut command = Command::new("php");
        command.args(["-q", "-S", "127.0.0.1:0"]).arg(workspace().join("tests/peers/php").join(script));
        let mut child = command.env("CONTRACT", contract).stderr(Stdio::piped()).spawn().unwrap();
        let greeting = BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
        Self { child, address: greeting.split(['(', ')']).nth(1).expect("the server prints its address").into() }
    }
}

impl Drop for PhpServer {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).expect("the server was started");
    }
}
