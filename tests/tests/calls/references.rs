//! Values that a message holds elsewhere: in another element, or in an attachment.

use wsdl_runtime::DeviationKind::{Reference, UnknownAttribute};
use wsdl_runtime::call::{CallError, Endpoint, Reply, Response};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::Version::Soap11;
use wsdl_runtime::soap::{Envelope, Fault};
use wsdl_runtime::{DecodeOptions, Error, ErrorKind, Limits};
use wsdl_tests::assert_fails;

use crate::depot::{kinds, strict};
use crate::fixtures::{envelope, mount, post};

mod family {
    wsdl_macros::include_wsdl!("contracts/calls/family.wsdl");
}
use family::register::*;
use family::{Ban, Person};

type Outcome = Result<Reply<Person>, CallError<EnterFault>>;

fn message(body: &str) -> String {
    let prefixes = "xmlns:f='urn:family' xmlns:o='urn:other' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' \
        xmlns:e11='http://schemas.xmlsoap.org/soap/encoding/' xmlns:e12='http://www.w3.org/2003/05/soap-encoding' \
        xmlns:z='http://schemas.microsoft.com/2003/10/Serialization/'";
    envelope(Soap11, "", body).replace("<s:Envelope", &format!("<s:Envelope {prefixes}"))
}

fn read_at(endpoint: Endpoint, response: Response) -> Outcome {
    Client::new(endpoint).enter(&Person::default()).read(response)
}

fn member(fields: &str, beside: &str) -> Response {
    Response::new(200, message(&format!("<f:Member>{fields}</f:Member>{beside}")))
}

fn read(fields: &str, beside: &str) -> Outcome {
    read_at(Endpoint::new(""), member(fields, beside))
}

fn limited(limits: Limits) -> Endpoint {
    Endpoint::new("").with_decode_options(DecodeOptions::new().limits(limits))
}

fn failure(outcome: Outcome) -> Error {
    match outcome {
        Err(CallError::Decode(error)) => error,
        other => panic!("{other:?}"),
    }
}

fn fault_message(detail: &str, beside: &str) -> String {
    let parts = format!("<faultcode>s:Server</faultcode><faultstring>no</faultstring><detail>{detail}</detail>");
    message(&format!("<s:Fault>{parts}</s:Fault>{beside}"))
}

fn fault(detail: &str, beside: &str) -> CallError<EnterFault> {
    read_at(Endpoint::new(""), Response::new(500, fault_message(detail, beside))).unwrap_err()
}

fn named(name: &str) -> Person {
    Person { name: Some(name.into()), ..Person::default() }
}

/// Values `0` to `levels`, of which each refers to the next `width` times.
fn chain(levels: usize, width: usize) -> String {
    let links = |next: usize| format!("<child href='#{next}'/>").repeat(width);
    let values: String = (0..levels).map(|id| format!("<v id='{id}'>{}</v>", links(id + 1))).collect();
    format!("{values}<v id='{levels}'><name>Ada</name></v>")
}

/// How many generations are below the output, by first children.
fn generations(outcome: Outcome) -> usize {
    let reply = outcome.unwrap();
    std::iter::successors(reply.output().child.first(), |person| person.child.first()).count()
}

#[test]
fn every_spelling_of_a_reference_gives_the_shared_value() {
    for (id, reference) in [
        ("id='a'", "href='#a'"),
        ("e12:id='a'", "e12:ref='a'"),
        ("e12:id='a'", "e12:ref='#a'"),
        ("z:Id='a'", "z:Ref='a'"),
        ("z:Id='a'", "z:Ref='a' xsi:nil='true'"),
        ("id='a' xsi:type='f:Person'", "ref='a'"),
    ] {
        let fields = format!("<child {reference}/><child {id}><name>Ada</name></child><child {reference}> </child>");
        let reply = read(&fields, "").unwrap();
        assert_eq!(reply.output().child, vec![named("Ada"); 3], "{reference}");
        assert_eq!(kinds(reply.deviations()), [Reference, UnknownAttribute, Reference]);
        assert_fails(read_at(strict(), member(&fields, "")), "ef is not allowed");
    }
}

#[test]
fn values_beside_the_output_may_come_in_any_order_and_are_no_strays() {
    let age = "<multiRef id='n' e11:root='0' s:encodingStyle='urn:any'>7</multiRef>";
    let ada = "<f:Member id='a'><name>Ada</name><age href='#n'/></f:Member>";
    let output = "<f:Member><age href='#n'/><child href='#a'/></f:Member>";
    let expected = Person { age: Some(7), child: vec![Person { age: Some(7), ..named("Ada") }], ..Person::default() };
    for body in [[output, age, ada], [age, output, ada], [ada, age, output]] {
        let reply = read_at(Endpoint::new(""), Response::new(200, message(&body.concat()))).unwrap();
        assert_eq!((reply.output(), kinds(reply.deviations())), (&expected, vec![Reference; 3]));
    }
    let whole = Envelope::decode(message(&[output, age, ada].concat()).as_bytes(), &family::SCHEMA).unwrap();
    assert_eq!(whole.body().iter().map(|it| it.downcast_ref()).collect::<Vec<_>>(), [Some(&expected)]);
}

#[test]
fn a_reference_to_nil_is_absent() {
    let reply = read("<name href='#n'/><age href='#n'/>", "<v id='n' xsi:nil='true'/>").unwrap();
    assert_eq!(reply.output(), &Person::default());
}

#[test]
fn a_reference_that_gives_no_value_is_an_error_that_names_it() {
    for (fields, beside, why) in [
        ("<name href='#x'/>", "", "fits no element"),
        ("<age href='#x'/>", "", "fits no element"),
        ("<child z:Ref='x' xsi:nil='true'/>", "<v id='x'/>", "fits no element"),
        ("<child href='#x'/>", "<v id='x'/><v id='x'/>", "fits several elements"),
        ("<child id='x'><child href='#x'/></child>", "", "is a cycle"),
        ("<child href='#x'/>", "<v id='x'><child href='#y'/></v><v id='y'><child href='#x'/></v>", "is a cycle"),
        ("<age id='x' href='#x'/>", "", "leads to another reference"),
    ] {
        let error = failure(read(fields, beside));
        assert_eq!(error.message(), format!("the reference to \"x\" {why}"), "{fields}");
        let (line, column) = error.position().unwrap();
        let rest = &message(&format!("<f:Member>{fields}</f:Member>{beside}"))[column as usize - 1..];
        let tag = rest.split('>').next().unwrap();
        assert!(line == 1 && (tag.contains("href='#x'") || tag.contains("Ref='x'")), "{error}: {tag}");
    }
}

#[test]
fn a_link_stays_data() {
    let reply = read("<page href='#top'/><o:a href='#top'/><o:a href='#gone'/><o:p id='top'>text</o:p>", "").unwrap();
    let person = reply.output();
    assert_eq!(person.page.as_ref().unwrap().href.as_deref(), Some("#top"));
    let links: Vec<_> = person.any.iter().map(|it| it.as_raw().unwrap().attributes().get("href")).collect();
    assert_eq!((links, reply.deviations()), (vec![Some("#top"), Some("#gone"), None], &[][..]));
}

#[test]
fn a_type_that_declares_its_references_gets_copies_and_keeps_a_cycle_as_written() {
    let fields = "<home z:Id='h'><street>Elm</street><neighbour z:Ref='h'/></home><home z:Ref='h'/>";
    let homes = read(fields, "").unwrap().into_output().home;
    assert_eq!((homes[0].id.as_deref(), homes[1].id.as_deref()), (Some("h"), None));
    for home in homes {
        assert_eq!(home.street.as_deref(), Some("Elm"));
        assert_eq!(home.neighbour.unwrap().r#ref.as_deref(), Some("h"));
    }
}

#[test]
fn a_detail_that_is_a_reference_is_the_declared_fault_with_its_subtype() {
    let beside = "<multiRef id='d' xsi:type='f:Ban'><days href='#n'/><why>late</why></multiRef><v id='n'>3</v>";
    for name in ["f:Refused", "o:fault"] {
        let detail = format!("<{name} href='#d'/><o:hostname>app-1</o:hostname>");
        let error = fault(&detail, beside);
        let Some(EnterFault::Refused(refusal)) = error.declared() else { panic!("{error:?}") };
        assert_eq!(refusal.downcast_ref(), Some(&Ban::new("late", 3)));
        let whole = Envelope::decode(fault_message(&detail, beside).as_bytes(), &family::SCHEMA).unwrap();
        assert_eq!((whole.fault(), whole.body()), (error.fault(), &[][..]));
    }
}

#[test]
fn a_raw_detail_keeps_what_it_refers_to_and_a_broken_one_hides_no_fault() {
    let error = fault("<o:Crash href='#c'/>", "<v id='c'><at href='#t'/><cause href='#c'/></v><v id='t'>line 4</v>");
    let raw = error.fault().unwrap().details()[0].as_raw().unwrap();
    assert_eq!((raw.name().local(), &*raw.child("at").unwrap().text()), ("Crash", "line 4"));
    assert_eq!(raw.child("cause").unwrap().attributes().get("href"), Some("#c"));

    let error = fault("<f:Refused href='#gone'/>", "");
    assert!(error.fault().unwrap().details()[0].error().unwrap().message().contains("gone"));
}

#[test]
fn what_references_expand_to_counts_against_each_limit() {
    let start = "<child href='#0'/>";
    let over = |endpoint, beside: &str| failure(read_at(endpoint, member(start, beside)));
    for (error, unit) in [
        (over(limited(Limits::new().max_nodes(1000)), &chain(40, 2)), "1000 nodes"),
        (over(Endpoint::new("").with_max_response_size(9000), &chain(40, 2)), "9000 bytes"),
        (over(Endpoint::new(""), &chain(40, 2)), "2097152 bytes that `Limits::max_expansion` allows it"),
        (
            over(limited(Limits::new().max_expansion(0, 500)), &chain(9, 2)),
            "500 bytes that `Limits::max_expansion` allows it",
        ),
        (over(limited(Limits::new().max_depth(20)), &chain(16, 1)), "20 levels"),
    ] {
        assert!(error.kind() == ErrorKind::Limit && error.message().ends_with(unit), "{error}");
    }
    assert_eq!(generations(read_at(limited(Limits::new().max_depth(20)), member(start, &chain(15, 1)))), 16);

    let response = Response::new(500, fault_message("<o:Crash href='#0'/>", &chain(40, 2)));
    let error = read_at(limited(Limits::new().max_nodes(1000)), response).unwrap_err();
    let raw = error.fault().map(Fault::details).unwrap()[0].as_raw().unwrap();
    assert_eq!(raw.children().iter().map(|it| it.attributes().get("href")).collect::<Vec<_>>(), [Some("#1"); 2]);
}

#[test]
fn the_longest_chain_fits_a_small_stack() {
    let work = || {
        assert_eq!(generations(read("<child href='#0'/>", &chain(507, 1))), 508);
        assert_eq!(failure(read("<child href='#0'/>", &chain(5000, 1))).kind(), ErrorKind::Limit);
        assert_eq!(fault("<o:Crash href='#0'/>", &chain(5000, 1)).fault().unwrap().reason(), "no");
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_malformed_element_in_a_shared_value_is_raw_in_every_copy() {
    let shared = "<v id='a'><o:bad xsi:type='f:Ban'><days>x</days></o:bad></v>";
    let reply = read("<o:outer xsi:type='f:Person'><child href='#a'/><child href='#a'/></o:outer>", shared).unwrap();
    let outer: &Person = reply.output().any[0].downcast_ref().unwrap();
    let errors: Vec<_> = outer.child.iter().map(|child| child.any[0].error().unwrap().message()).collect();
    assert_eq!(errors, [r#""x" is not a valid int"#; 2]);
}

fn with_attachment(status: u16, xml: &str) -> Outcome {
    let body = format!("--b\r\n\r\n{xml}\r\n--b\r\nContent-ID: <p@1>\r\n\r\nPDF\r\n--b--");
    let response = Response::new(status, body).with_header("Content-Type", "multipart/related; boundary=b");
    read_at(Endpoint::new(""), response)
}

#[test]
fn binary_values_are_read_from_the_attachment_that_they_name() {
    let xml = message("<f:Member><photo href='cid:p@1'/><scan kind='id' href='CID:p%401'/></f:Member>");
    let reply = with_attachment(200, &xml).unwrap();
    let Person { photo: Some(photo), scan: Some(scan), .. } = reply.output() else { panic!("{reply:?}") };
    assert_eq!((&photo[..], &scan.value[..], scan.kind.as_deref()), (&b"PDF"[..], &b"PDF"[..], Some("id")));
    assert_eq!(kinds(reply.deviations()), [Reference; 2]);
}

#[test]
fn an_attachment_that_cannot_be_read_is_never_an_empty_value() {
    for field in ["<photo href='cid:q'/>", "<photo href='http://example.org/q'/>", "<name href='cid:p@1'/>"] {
        let href = field.split('\'').nth(1).unwrap();
        let xml = message(&format!("<f:Member>{field}</f:Member>"));
        assert!(failure(with_attachment(200, &xml)).message().contains(href));
        assert!(failure(read(field, "")).message().contains(href));
        let error = with_attachment(500, &fault_message(&format!("<f:Member>{field}</f:Member>"), "")).unwrap_err();
        assert_eq!(error.fault().unwrap().reason(), "no");
    }
}

struct Echo;

impl Service for Echo {
    async fn enter(&self, input: Person, _: &Context) -> Result<Person, Failure<EnterFault>> {
        Ok(input)
    }
}

#[tokio::test]
async fn a_server_follows_references_too() {
    let address = mount(Server::new(routes(Echo))).await;
    let request = "<f:Member xmlns:f='urn:family'><name href='#n'/></f:Member>";
    let answer = post(&address, Soap11, "", &format!("{request}<v id='n'>Ada</v>")).await;
    assert!(answer.body.contains("<name>Ada</name>"), "{}", answer.body);
    let answer = post(&address, Soap11, "", request).await;
    assert!(answer.body.contains("fits no element"), "{}", answer.body);
}
