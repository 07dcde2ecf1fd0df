//! The service. Each printer is a WS-Resource, which a request names in the header `Key`.

use wsdl_runtime::server::{Context, Failure};
use wsdl_runtime::{BaseFault, HeaderBlocks};

use crate::contract::printer::{PrintFault, Service};
use crate::contract::{PaperFaultType, PaperJamFaultType, ResourceUnknownFaultType};

pub struct Printers;

impl Service for Printers {
    async fn print(&self, _text: String, context: &Context) -> Result<i32, Failure<PrintFault>> {
        match &*context.headers().child_text("Key").unwrap_or_default() {
            "lobby" => Ok(17),
            "attic" => Err(Failure::raise(PrintFault::PrinterFault, jam("attic"))),
            key => {
                let fault = ResourceUnknownFaultType::new().with_description(format!("There is no printer `{key}`"));
                Err(Failure::raise(PrintFault::ResourceUnknownFault, fault))
            }
        }
    }
}

/// A refinement of a refinement. Its cause is another fault, and the cause of that one is a Rust error.
fn jam(printer: &str) -> PaperJamFaultType {
    let sensor = std::io::Error::other("The sensor reads 94% humidity");
    let damp = PaperFaultType::new(printer, 2).with_description("The paper is damp").with_source(&sensor);
    PaperJamFaultType::new(printer, 2, "rear").with_description("A sheet is stuck").with_cause(damp)
}
