//! Tells the suites when the compiler lists every contract, so that they use its output in place of the snapshots.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(listed)");
    println!("cargo::rerun-if-env-changed=WSDL_TEST_LISTED");
    if std::env::var_os("WSDL_TEST_LISTED").is_some() {
        println!("cargo::rustc-cfg=listed");
    }
}
