//! Shows what a client would have got from a message.

use wsdl_codegen::__private::{Operation, with_causes};
use wsdl_runtime::__private::loaded::{Declared, Outcome};
use wsdl_runtime::Deviation;
use wsdl_runtime::call::CallError;

/// The output, the variant of the fault enum, or the undeclared fault, in the shape that the option `serde` gives.
pub fn to_json(outcome: &Outcome) -> Result<String, String> {
    let json = match outcome {
        Ok(reply) => serde_json::to_string_pretty(reply.output()),
        Err(CallError::Declared(declared, _)) => serde_json::to_string_pretty(declared),
        Err(CallError::Undeclared(fault)) => serde_json::to_string_pretty(fault),
        Err(error) => return Err(with_causes(error)),
    };
    json.map_err(|error| format!("the value has no JSON: {error}"))
}

pub fn deviations(outcome: &Outcome) -> &[Deviation] {
    match outcome {
        Ok(reply) => reply.deviations(),
        Err(error) => error.fault().map_or(&[], |fault| fault.deviations()),
    }
}

pub fn deviation_line(deviation: &Deviation) -> String {
    format!("{}: {deviation}", if deviation.is_loss() { "lost" } else { "forgiven" })
}

/// The whole report of a fault, and what to match on.
pub fn report(operation: Operation, error: &CallError<Declared>) -> Option<String> {
    operation.advice(error).map(|advice| format!("{error:#}\n{advice}"))
}
