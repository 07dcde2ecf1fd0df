use std::fmt::Debug;

use wsdl_runtime::__private::blank;
use wsdl_runtime::call::{BlockingClient, CallError};

fn show<O, F: Debug>(outcome: Result<O, CallError<F>>) {
    match outcome {
        Ok(_) => println!("ok"),
        Err(CallError::Declared(declared, _)) => println!("fault {declared:?}"),
        Err(error) => println!("{error:?}"),
    }
}

fn main() {
    for address in std::env::args().skip(4) {
        let transport = BlockingClient::new(address).unwrap();
        match &*std::env::args().nth(1).unwrap() {
            ARMS
            other => panic!("no contract {other}"),
        }
    }
}
