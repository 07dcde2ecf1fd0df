//! The client, which reports every fault of the service with one function.

use wsdl_runtime::call::{AsyncClient, CallError};
use wsdl_runtime::{BaseFault, RawElement};

use crate::contract::PaperFaultType;
use crate::contract::printer::{Client, PrintFault};

/// What to tell the user about printing on the printer `key`.
pub async fn print(client: &Client<AsyncClient>, key: &str) -> Result<Vec<String>, CallError<PrintFault>> {
    let key = RawElement::new("{urn:example:printers}Key").with_text(key);
    let error = match client.print(&"Hello".into()).with_header(key).await {
        Ok(job) => return Ok(vec![format!("Job {job} is printing")]),
        Err(error) => error,
    };
    let Some(mut lines) = error.base_fault().map(report) else { return Err(error) };
    // This finds a `PaperJamFaultType` too, as a catch clause would.
    if let Some(paper) = error.fault().and_then(|fault| fault.find::<PaperFaultType>()) {
        lines.push(format!("Check tray {} of the printer `{}`", paper.tray, paper.printer));
    }
    Ok(lines)
}

/// A fault of any type, with the tree of its causes.
fn report(fault: &dyn BaseFault) -> Vec<String> {
    let mut lines = vec![fault.to_string()];
    for cause in fault.causes() {
        let of_cause = cause.as_base_fault().map_or_else(|| vec![cause.to_string()], report);
        lines.extend(of_cause.iter().map(|line| format!("  {line}")));
    }
    lines
}
