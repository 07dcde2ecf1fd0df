use serde::Serialize;
use wsdl_runtime::call::{BlockingClient, Call, CallError, Endpoint, Output, Request};
use wsdl_runtime::soap::OperationFault;

/// Prints and exits as `call --json` does.
fn show<O: Output + Serialize, F: OperationFault + Serialize>(call: Call<'_, BlockingClient, O, F>) {
    let outcome = call.call();
    let json = match &outcome {
        Ok(output) => serde_json::to_string(output),
        Err(CallError::Declared(declared, _)) => serde_json::to_string(declared),
        Err(CallError::Undeclared(fault)) => serde_json::to_string(fault),
        Err(_) => Ok(String::new()),
    };
    println!("{}", json.unwrap());
    std::process::exit(outcome.is_err().into());
}

fn main() {
    let save = |request: &mut Request| Ok(std::fs::write(std::env::args().nth(3).unwrap(), request.bytes())?);
    let endpoint = Endpoint::new(std::env::args().nth(2).unwrap()).with_request_hook(move |request| save(request));
    let transport = BlockingClient::new(endpoint).unwrap();
    match &*std::env::args().nth(1).unwrap() {
        ARMS
        other => panic!("no case {other}"),
    }
}
