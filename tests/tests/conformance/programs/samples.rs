use std::task::{Poll, Waker};

use tower_service::Service;
use wsdl_runtime::DecodeOptions;
use wsdl_runtime::call::{Call, Endpoint, Output, Response};
use wsdl_runtime::server::{Context, Failure, Routes, Server};
use wsdl_runtime::soap::{Fault, OperationFault, Version};

struct Refuser;

thread_local! {
    static IS_REACHED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

fn refuse<O, F: OperationFault>() -> Result<O, Failure<F>> {
    IS_REACHED.set(true);
    Err(Fault::receiver("Reached").into())
}

fn strict() -> Endpoint {
    Endpoint::new("").with_decode_options(DecodeOptions::new().strict(true))
}

fn serve(routes: Routes, action: &str, xml: &str) {
    let version = if xml.contains(Version::Soap11.namespace()) { Version::Soap11 } else { Version::Soap12 };
    let request = http::Request::post("/").header("content-type", version.content_type()).header("soapaction", action);
    let mut server = Server::new(routes).with_decode_options(DecodeOptions::new().strict(true));
    let answer = server.call(request.body(xml.to_owned()).unwrap()).as_mut().poll(&mut std::task::Context::from_waker(Waker::noop()));
    assert!(IS_REACHED.take() && matches!(answer, Poll::Ready(_)), "{xml}\n{answer:?}");
    println!("request");
}

fn read<O: Output, F: OperationFault>(call: Call<Endpoint, O, F>, xml: &str, is_fault: bool) {
    match call.read(Response::new(200, xml)) {
        Ok(_) => assert!(!is_fault),
        Err(error) => assert!(is_fault && error.declared().is_some(), "{xml}\n{error:?}"),
    }
    println!("reply");
}
