use serde::Serialize;
use wsdl_runtime::call::{BlockingClient, Call, CallError, Output};
use wsdl_runtime::soap::OperationFault;

/// Saves the request, and prints and exits as `call --json` does.
fn show<O: Output + Serialize, F: OperationFault + Serialize>(call: Call<'_, BlockingClient, O, F>) {
    std::fs::write(std::env::args().nth(3).unwrap(), call.request().unwrap().body()).unwrap();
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
    let transport = BlockingClient::new(std::env::args().nth(2).unwrap()).unwrap();
    match &*std::env::args().nth(1).unwrap() {
        ARMS
        other => panic!("no case {other}"),
    }
}
