//! Where a fault goes. The decision does no I/O, so no address here is ever contacted.

use wsdl_runtime::soap::addressing::AddressingFault;
use wsdl_runtime::soap::destination::FailureHeaders;
use wsdl_runtime::soap::routing::{Destination, Policy, Route, RoutingError};
use wsdl_runtime::soap::transfer::TransferFault;
use wsdl_runtime::soap::{Code, Fault};

use crate::xml::{WSA, WSA04, WSRT, assert_headers, headers, subcodes};

const ID: &str = "<corr:message-id>urn:job:1</corr:message-id>";
const WSA_ID: &str = "<wsa:MessageID>urn:job:2</wsa:MessageID>";

fn url(path: &str) -> String {
    format!("http://ops.example/{path}")
}

fn policy() -> Policy {
    ["a", "b", "c", "d", "e"].into_iter().fold(Policy::new(), |policy, path| policy.allow(&url(path)).unwrap())
}

fn destination(addresses: &str) -> String {
    format!("<fdest:failure-destination>{addresses}</fdest:failure-destination>")
}

fn endpoint(name: &str, address: &str, parameters: &str) -> String {
    let prefix = &name[..3];
    let parameters = format!("<{prefix}:ReferenceParameters>{parameters}</{prefix}:ReferenceParameters>");
    format!("<{name}><{prefix}:Address>{address}</{prefix}:Address>{parameters}</{name}>")
}

fn route(blocks: &str) -> Result<Route, RoutingError> {
    policy().route(&headers(blocks))
}

#[track_caller]
fn assert_addressed(route: &Route, fault: impl Into<Fault>, expected: &str) {
    assert_headers(route.address(fault).headers().to_vec(), expected);
}

#[test]
fn each_property_falls_back_to_the_next() {
    let blocks = [
        destination(&url("a")),
        endpoint("wsa:FaultTo", &url("b"), ""),
        format!("<address:response-address>{}</address:response-address>", url("c")),
        endpoint("wsa:ReplyTo", &url("d"), ""),
        format!("<address:original-source>{}</address:original-source>", url("e")),
    ];
    for (first, path) in ["a", "b", "c", "d", "e"].into_iter().enumerate() {
        let request = blocks[first..].iter().rev().fold(ID.to_owned(), |request, block| request + block);
        assert_eq!(route(&request).unwrap().destination(), Destination::Address(&url(path)));
        assert_eq!(Policy::new().route(&headers(&request)), Err(RoutingError::NotAllowed(url(path))));
    }
    for request in ["", ID, &destination(" "), &endpoint("wsa:From", &url("a"), "")] {
        assert_eq!(Policy::new().route(&headers(request)).unwrap().destination(), Destination::Caller);
    }
}

#[test]
fn the_header_is_never_mandatory() {
    let built =
        FailureHeaders::new().with_destination("urn:a").with_destination("urn:b c").with_message_id("urn:job:1");
    assert_headers(built.to_headers(), &(destination("urn:a urn:b%20c") + ID));
}

#[test]
fn a_fault_references_exactly_its_trigger() {
    let request = format!("{}{ID}<corr:references>urn:job:0</corr:references>", destination(&url("a")));
    let stale = headers(&format!("<x:Trace/><corr:references>urn:x urn:y</corr:references>{}", destination("urn:z")));
    let fault = stale.into_iter().fold(Fault::receiver("Why"), Fault::with_header);
    assert_addressed(&route(&request).unwrap(), fault, "<x:Trace/><corr:references>urn:job:1</corr:references>");
}

#[test]
fn without_an_id_there_is_an_error() {
    for request in [
        destination(&url("a")),
        destination(&url("a")) + "<corr:message-id> </corr:message-id>",
        endpoint("wsa:FaultTo", &url("a"), ""),
    ] {
        assert_eq!(route(&request), Err(RoutingError::NoMessageId));
    }
    let fault = Fault::from(RoutingError::NoMessageId);
    assert!(fault.code() == Some(Code::Sender) && fault.reason().contains("no message-id"), "{fault}");
}

#[test]
fn a_path_is_followed_in_order() {
    let [a, b, c] = ["c", "a", "b"].map(url);
    for path in [destination(&format!("{a}\n {b} {c}")), [&a, &b, &c].map(|address| destination(address)).concat()] {
        let route = route(&(path + ID)).unwrap();
        assert_eq!(
            (route.destination(), route.path()),
            (Destination::Address(&a), &[a.clone(), b.clone(), c.clone()][..])
        );
        let (mut fault, mut visited) = (route.address(Fault::receiver("Why")), Vec::new());
        assert_eq!(Policy::new().relay(&fault), Err(RoutingError::NotAllowed(b.clone())));
        while let Some((next, onward)) = policy().relay(&fault).unwrap() {
            visited.push(next);
            fault = onward;
        }
        assert_eq!(visited, [b.clone(), c.clone()]);
        assert_headers(fault.headers().to_vec(), "<corr:references>urn:job:1</corr:references>");
    }
    assert_eq!(route(&(destination(&format!("{a} {}", url("z"))) + ID)), Err(RoutingError::NotAllowed(url("z"))));
}

#[test]
fn addresses_are_compared_as_parsed_urls() {
    for same in ["HTTP://OPS.Example:80/a", "http://ops.example/b/../a", "http://ops%2Eexample/a"] {
        assert_eq!(route(&(destination(same) + ID)).unwrap().destination(), Destination::Address(&url("a")));
    }
    for other in [
        "https://ops.example/a",
        "http://ops.example:81/a",
        "http://ops.example/A",
        "http://ops.example/a/",
        "http://ops.example/ab",
        "http://ops.example/a/../z",
        "http://ops.example/a?to=z",
        "http://user@ops.example/a",
        "http://ops.example@other.example/a",
        "http://ops.example.other.example/a",
    ] {
        assert_eq!(route(&(destination(other) + ID)), Err(RoutingError::NotAllowed(other.into())));
    }
    assert_eq!(route(&(destination("/a") + ID)), Err(RoutingError::InvalidAddress("/a".into())));
    assert_eq!(Policy::new().allow("ops.example"), Err(RoutingError::InvalidAddress("ops.example".into())));
}

#[test]
fn fault_to_gets_its_parameters_and_relates_to() {
    let request = endpoint("wsa:FaultTo", &url("a"), "<x:Job>7</x:Job>")
        + &endpoint("wsa:ReplyTo", &url("b"), "<x:No/>")
        + WSA_ID;
    let route = route(&request).unwrap();
    let expected = |action: &str| {
        let job = r#"<x:Job wsa:IsReferenceParameter="true">7</x:Job>"#;
        format!(
            "<wsa:To>{}</wsa:To><wsa:Action>{action}</wsa:Action><wsa:RelatesTo>urn:job:2</wsa:RelatesTo>{job}",
            url("a")
        )
    };
    assert_addressed(&route, Fault::receiver("Why"), &expected(&format!("{WSA}/soap/fault")));
    assert_addressed(&route, Fault::new(Code::MustUnderstand, "Why"), &expected(&format!("{WSA}/soap/fault")));
    assert_addressed(&route, TransferFault::Get, &expected(&format!("{WSRT}/fault")));
}

#[test]
fn a_request_of_2004_is_answered_in_2004() {
    let reply_to = endpoint("old:ReplyTo", &format!("{WSA04}/role/anonymous"), "<x:Job>7</x:Job>");
    let route = Policy::new().route(&headers(&(reply_to + "<old:MessageID>urn:job:3</old:MessageID>"))).unwrap();
    assert_eq!(route.destination(), Destination::Caller);
    let fault = route.address(AddressingFault::DestinationUnreachable { address: None });
    assert_eq!(subcodes(&fault), [format!("{{{WSA04}}}DestinationUnreachable")]);
    let expected = format!(
        "<old:To>{WSA04}/role/anonymous</old:To><old:Action>{WSA04}/fault</old:Action>
         <old:RelatesTo>urn:job:3</old:RelatesTo><x:Job>7</x:Job>"
    );
    assert_headers(fault.headers().to_vec(), &expected);
}

#[test]
fn anonymous_and_none_need_no_permission() {
    let reply_to = endpoint("wsa:ReplyTo", &url("z"), "");
    for (address, expected) in [("anonymous", Destination::Caller), ("none", Destination::Discard)] {
        let request = endpoint("wsa:FaultTo", &format!("{WSA}/{address}"), "") + &reply_to;
        assert_eq!(Policy::new().route(&headers(&request)).unwrap().destination(), expected);
    }
}

#[test]
fn a_refused_route_still_has_a_correlated_reply() {
    let request = headers(&(endpoint("wsa:FaultTo", &url("z"), "<x:Job/>") + WSA_ID));
    let error = policy().route(&request).unwrap_err();
    assert_eq!(error.to_string(), r#"the fault destination "http://ops.example/z" is not allowed"#);
    let route = Route::to_caller(&request);
    assert_eq!(route.destination(), Destination::Caller);
    let expected = format!(
        "<wsa:To>{WSA}/anonymous</wsa:To><wsa:Action>{WSA}/soap/fault</wsa:Action><wsa:RelatesTo>urn:job:2</wsa:RelatesTo>"
    );
    assert_addressed(&route, error, &expected);
}

#[test]
fn ambiguous_headers_are_refused() {
    let anonymous = format!("{WSA}/anonymous");
    for request in [
        endpoint("wsa:FaultTo", &url("a"), "") + &endpoint("wsa:FaultTo", &url("b"), "") + WSA_ID,
        endpoint("wsa:FaultTo", &anonymous, "<wsa:RelatesTo>urn:other</wsa:RelatesTo>") + WSA_ID,
        endpoint("wsa:FaultTo", &anonymous, "<corr:references>urn:other</corr:references>") + WSA_ID,
        destination(&url("a")) + ID + "<corr:message-id>urn:other</corr:message-id>",
    ] {
        assert!(matches!(route(&request), Err(RoutingError::InvalidHeader(_))), "{request}");
        let fault = Route::to_caller(&headers(&request)).address(Fault::sender("Why"));
        assert!(fault.headers().iter().all(|header| header.text() != "urn:other"), "{request}");
    }
}
