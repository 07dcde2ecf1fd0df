//! Bodies that have another shape than the contract's.

use wsdl_runtime::DeviationKind::*;
use wsdl_runtime::call::{Endpoint, Response};
use wsdl_runtime::soap::Version::{Soap11, Soap12};
use wsdl_tests::assert_fails;

use crate::contract::{DivideInput, DivideOutput, till};
use crate::depot::*;
use crate::fixtures::envelope;

fn with_body(body: &str) -> Response {
    Response::new(200, envelope(Soap11, "", body))
}

#[test]
fn an_empty_body_is_a_void_output_and_no_other() {
    let clear = |endpoint, body| Client::new(endpoint).clear(&Done::default()).read(with_body(body));
    assert_eq!(kinds(clear(Endpoint::new(""), "\n").unwrap().deviations()), [Missing]);
    assert_fails(clear(strict(), ""), "`Done` is missing");
    assert_fails(clear(Endpoint::new(""), "<t:Other/>"), "`Done` is missing; found {urn:shop}Other");
    assert_fails(clear(Endpoint::new(""), "Failed"), "`Done` is missing");
    assert_fails(swap_at(Endpoint::new(""), with_body("")), "`Crate` is missing");
}

#[test]
fn an_rpc_wrapper_and_its_only_result_may_have_other_names() {
    let total = |body| till::Client::new(Endpoint::new("")).total().read(with_body(body));
    let reply = total("<TotalResult><return>5</return></TotalResult>").unwrap();
    assert_eq!((reply.output().total, kinds(reply.deviations())), (5, vec![WrongName; 2]));
    for (body, reason) in [
        ("<TotalError><code>5</code></TotalError>", "found TotalError"),
        ("<TotalResponse><errorCode>5</errorCode></TotalResponse>", "found errorCode"),
        ("<a><total>5</total></a><b><total>6</total></b>", "found a"),
        ("<Result><a>5</a><b>6</b></Result>", "found Result"),
    ] {
        assert_fails(total(body), reason);
    }
    let divide = |endpoint, body| till::Client::new(endpoint).divide(&DivideInput::new(7, 2)).read(with_body(body));
    let renamed = "<Out><quotient>3</quotient><remainder>1</remainder></Out>";
    assert_eq!(divide(Endpoint::new(""), renamed).unwrap().into_output(), DivideOutput::new(3, 1));
    assert_fails(divide(strict(), renamed), "found Out");
    assert_fails(
        divide(
            Endpoint::new(""),
            "<DivideResponse><return>3</return><extra/><remainder>1</remainder></DivideResponse>",
        ),
        "`quotient` is missing",
    );
}

#[test]
fn soap_12_may_name_the_result_of_an_rpc() {
    let result = "<result xmlns='http://www.w3.org/2003/05/soap-rpc'>total</result><total>5</total>";
    let body = envelope(Soap12, "", &format!("<r:TotalResponse xmlns:r='urn:till'>{result}</r:TotalResponse>"));
    let reply = till::Client::new(strict()).total().read(Response::new(200, body)).unwrap();
    assert_eq!((reply.output().total, reply.deviations()), (5, &[][..]));
}
