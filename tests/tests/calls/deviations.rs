//! What lenient reading forgave, as replies, envelopes, faults and servers report it.

use wsdl_runtime::DeviationKind::*;
use wsdl_runtime::call::{AsyncClient, Endpoint, Response};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::Envelope;
use wsdl_runtime::soap::Version::Soap11;
use wsdl_runtime::{RawElement, Schema};
use wsdl_tests::assert_fails;

use crate::depot::*;
use crate::fixtures::{envelope, mount, post};

const XSI: &str = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";

fn with_xsi(xml: String) -> String {
    xml.replace("<s:Envelope", &format!("<s:Envelope {XSI}"))
}

#[test]
fn each_deviation_has_its_kind_its_path_and_the_text_that_came() {
    for (fields, kind, path, text, refusal) in [
        ("<t:new a='1'><b/></t:new>", UnknownElement, "/new", "<t:new a='1'><b/></t:new>", "new is not allowed"),
        ("<t:weight unit='kg'>2</t:weight>", UnknownAttribute, "/weight/@unit", "kg", "unit is not allowed"),
        (" stray ", StrayText, "", "stray", "\"stray\" is not allowed"),
        ("<t:seal>1</t:seal><t:seal xsi:nil='true'/>", DroppedNil, "/seal", "<t:seal xsi:nil='true'/>", "is nil"),
        ("<t:weight> </t:weight>", TakenAsAbsent, "/weight", "<t:weight> </t:weight>", "is not a valid int"),
        ("<t:weight>12.0</t:weight>", Respelled, "/weight", "12.0", "\"12.0\" is not a valid"),
        ("<t:size>huge</t:size>", UnlistedValue, "/size", "huge", "is not a value of"),
        ("<t:place xsi:type='t:Shelf'><t:aisle>1</t:aisle></t:place>", IgnoredType, "/place/@type", "t:Shelf", "Shelf"),
        ("<t:weight>2</t:weight><t:label/>", OutOfOrder, "/label", "<t:label/>", "label is not allowed"),
        ("<weight>2</weight>", WrongName, "/weight", "<weight>2</weight>", "element weight is not allowed"),
        (
            "<t:seal>1</t:seal><t:seal>2</t:seal><t:seal>3</t:seal>",
            WrongCount,
            "/seal",
            "<t:seal>3</t:seal>",
            "seal is not allowed",
        ),
    ] {
        let body = with_xsi(success(fields));
        let reply = swap(200, body.as_str()).unwrap();
        let found: Vec<_> = reply.deviations().iter().map(|it| (it.kind(), it.path(), it.text())).collect();
        assert_eq!(found, [(kind, &*format!("/Envelope/Body/Crate{path}"), text)]);
        assert_eq!(Envelope::decode(body.as_bytes(), &SCHEMA).unwrap().deviations(), reply.deviations());
        assert_fails(swap_at(strict(), Response::new(200, body)), refusal);
    }
    assert_eq!(swap(200, success("<t:weight>2</t:weight><t:seal>1</t:seal>")).unwrap().deviations(), []);
}

#[test]
fn nothing_in_an_optional_value_is_absent_unless_it_is_a_string() {
    let fields = "<t:label/><t:weight/><t:size> </t:size><t:packed>0000-00-00 00:00:00</t:packed><t:due>0000-00-00</t:due><t:seal/>";
    let reply = swap(200, success(fields).replace("<t:Crate", "<t:Crate fragile='' checked='0000-00-00'")).unwrap();
    assert_eq!(reply.output(), &Crate { label: Some(String::new()), ..Crate::new(1) });
    assert_eq!(kinds(reply.deviations()), [TakenAsAbsent; 7]);
    assert_fails(swap(200, success("").replace("<t:id>1", "<t:id>")), "is not a valid int, in /Envelope/Body/Crate/id");
}

#[test]
fn attributes_and_fault_details_are_forgiven_alike() {
    let reply = swap(200, success("").replace("<t:Crate", "<t:Crate fragile='True'")).unwrap();
    assert_eq!((reply.output().fragile, reply.deviations()[0].path()), (Some(true), "/Envelope/Body/Crate/@fragile"));
    let error = swap(500, fault(Soap11, "", "<t:Jammed><t:belt>7.0</t:belt><t:retry/></t:Jammed>")).unwrap_err();
    assert_eq!(error.declared(), Some(&SwapFault::Jammed(Jammed::new(7).into())));
    assert_eq!(kinds(error.fault().unwrap().deviations()), [Respelled, TakenAsAbsent]);
    let error = swap(500, fault(Soap11, "", "<t:Jammed><t:retry>TRUE</t:retry></t:Jammed>")).unwrap_err();
    assert_eq!(kinds(error.fault().unwrap().deviations()), [KeptRaw]);
}

#[test]
fn the_list_and_its_texts_are_capped() {
    let reply = swap(200, success(&format!("<new>{}</new>", "é".repeat(500)).repeat(250))).unwrap();
    let (last, listed) = reply.deviations().split_last().unwrap();
    assert_eq!((listed.len(), last.kind(), last.text()), (100, Omitted, "150"));
    assert!(listed.iter().all(|it| it.text().len() == 255 && !it.to_string().contains('é')));
    let reply = swap(200, success(&format!("<t:label>{}</t:label><new/>", "& ".repeat(250)))).unwrap();
    assert_eq!((reply.deviations().len(), reply.deviations()[100].text()), (101, "151"));
}

#[test]
fn a_mandatory_header_that_is_not_understood_is_reported_or_refused() {
    let response = |attributes: &str| {
        Response::new(200, success("").replace("<s:Header>", &format!("<s:Header><t:Lock {attributes}/>")))
    };
    let mandatory = response("s:mustUnderstand='1'");
    let reply = swap_at(Endpoint::new(""), mandatory.clone()).unwrap();
    assert_eq!(
        (kinds(reply.deviations()), reply.deviations()[0].path()),
        (vec![NotUnderstood], "/Envelope/Header/Lock")
    );
    assert_fails(swap_at(strict(), mandatory.clone()), "Lock");
    assert_eq!(swap_at(strict().with_understood_header("{urn:shop}Lock"), mandatory).unwrap().deviations(), []);
    assert_eq!(swap_at(strict(), response("s:mustUnderstand='1' s:actor='urn:proxy'")).unwrap().deviations(), []);
    let addressed =
        "<s:Header><Action xmlns='http://www.w3.org/2005/08/addressing' s:mustUnderstand='1'>urn:a</Action>";
    let reply = swap_at(strict(), Response::new(200, success("").replace("<s:Header>", addressed))).unwrap();
    assert_eq!((reply.headers().len(), reply.deviations()), (1, &[][..]));
}

#[test]
fn raw_xml_can_be_nil() {
    let body =
        with_xsi(envelope(Soap11, "", "<Phone xsi:nil='true'/><Fax xsi:nil='false'/><Row><Name xsi:nil='1'/></Row>"));
    let envelope = Envelope::decode(body.as_bytes(), &Schema::EMPTY).unwrap();
    assert_eq!(envelope.body().iter().map(|element| element.is_nil()).collect::<Vec<_>>(), [true, false, false]);
    assert!(envelope.body()[2].as_raw().unwrap().children().iter().all(RawElement::is_nil));
}

/// Gives a crate back with the deviations of the request as its label, or jams if it is fragile.
struct Echo;

impl Service for Echo {
    async fn swap(&self, input: Crate, context: &Context) -> Result<Crate, Failure<SwapFault>> {
        if input.fragile == Some(true) {
            return Err(SwapFault::Jammed(Jammed { trace: Some("secret".into()), ..Jammed::new(7) }.into()).into());
        }
        Ok(Crate { label: Some(context.deviations().iter().map(ToString::to_string).collect()), ..input })
    }

    async fn clear(&self, done: Done, _: &Context) -> Result<Done, Failure<ClearFault>> {
        Ok(done)
    }

    async fn last_report(&self, _: &Context) -> Result<Report, Failure<LastReportFault>> {
        Ok(Report::new(""))
    }

    async fn report(&self, _: Report, _: &Context) -> Result<(), Failure<ReportFault>> {
        Ok(())
    }
}

#[tokio::test]
async fn a_handler_sees_the_deviations_of_its_request() {
    let answer = post(&mount(Server::new(routes(Echo))).await, Soap11, "", "<t:Crate><t:id>1.0</t:id></t:Crate>").await;
    assert!(answer.body.contains(">respelled a value, in /Envelope/Body/Crate/id<"), "{}", answer.body);
}

#[tokio::test]
async fn a_value_that_breaks_its_facets_can_be_sent_back_with_the_checks_off() {
    let read = swap(200, success("<t:code>too long</t:code>")).unwrap().into_output();
    let unchecked = Endpoint::new(mount(Server::new(routes(Echo)).with_facet_checks(false)).await);
    let client = Client::new(AsyncClient::new(unchecked.clone()).unwrap());
    assert_fails(client.swap(&read).await, "length of at most 4");
    assert_eq!(client.swap(&read).with_facet_checks(false).await.unwrap().code, read.code);

    let checked = unchecked.with_facet_checks(false).with_address(mount(Server::new(routes(Echo))).await);
    let client = Client::new(AsyncClient::new(checked).unwrap());
    assert_eq!(client.swap(&read).await.unwrap_err().fault().unwrap().reason(), "Internal error");
    assert_fails(
        client.swap(&Crate { label: Some("\0".into()), ..read }).await,
        "cannot write the request: XML cannot carry",
    );
}

#[tokio::test]
async fn a_field_that_redaction_hides_does_not_leave_in_the_reason() {
    type Hook = fn(wsdl_runtime::soap::Fault) -> wsdl_runtime::soap::Fault;
    let hooks: [(Hook, &str); 4] = [
        (|fault| fault, "Jammed: belt = 7, trace = \"secret\""),
        (
            |mut fault| {
                fault.details_mut()[0].downcast_mut::<Jammed>().unwrap().trace = None;
                fault
            },
            "Jammed: belt = 7",
        ),
        (
            |mut fault| {
                fault.details_mut().clear();
                fault
            },
            "Jammed",
        ),
        (|fault| wsdl_runtime::soap::Fault::sender(format!("Sorry: {}", fault.reason())), "Sorry: Jammed"),
    ];
    for (hook, reason) in hooks {
        let address = mount(Server::new(routes(Echo)).with_redaction(move |fault, _| hook(fault))).await;
        let answer = post(&address, Soap11, "", "<t:Crate fragile='1'><t:id>1</t:id></t:Crate>").await;
        assert_eq!((answer.fault().reason(), answer.body.contains("secret")), (reason, reason.contains("secret")));
    }
}
