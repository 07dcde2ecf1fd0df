//! The command `wsdl-codegen`, for tests that set it beside generated code or a peer.

use std::process::Command;
use std::sync::Once;

/// The command, as the workspace's tests build it.
pub fn command() -> Command {
    static BUILD: Once = Once::new();
    BUILD.call_once(|| {
        // These arguments choose the same features as a test run, so after one nothing is built again.
        let arguments = ["test", "--quiet", "--workspace", "--test", "command", "--no-run"];
        let status = Command::new(env!("CARGO")).args(arguments).current_dir(crate::workspace()).status();
        assert!(status.expect("cargo starts").success(), "the command builds");
    });
    let test = std::env::current_exe().expect("a test has a path");
    Command::new(test.parent().expect("a test is in a folder").with_file_name("wsdl-codegen"))
}
