//! Follows the causes of a fault. From the workspace's root, this command keeps `library.rs` up to date:
//!
//! ```text
//! cargo run -p wsdl-codegen -- examples/macro/library.wsdl --faults-only -o examples/checked-in/src/library.rs
//! ```

// `include!` keeps rustfmt from changing the file, which `--check` would then report.
mod library {
    include!("library.rs");
}

use std::error::Error;

use wsdl_runtime::soap::Envelope;

fn main() -> Result<(), wsdl_runtime::Error> {
    let reply = Envelope::decode(include_bytes!("../refusal.xml"), &library::SCHEMA)?;
    let fault = reply.fault().map(|fault| fault as &dyn Error);
    for (depth, error) in std::iter::successors(fault, |&error| error.source()).enumerate() {
        println!("{}{error}", "  ".repeat(depth));
    }
    Ok(())
}
