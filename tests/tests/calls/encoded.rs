//! Operations with `use="encoded"`.

use wsdl_runtime::DeviationKind::{DroppedNil, WrongCount};
use wsdl_runtime::call::{AsyncClient, CallError, Endpoint, Reply, Response};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::Version::{Soap11, Soap12};
use wsdl_runtime::{DecodeOptions, RawElement};
use wsdl_tests::assert_fails;

use crate::depot::{kinds, strict};
use crate::fixtures::{envelope, mount, post};

mod contract {
    wsdl_macros::include_wsdl!("contracts/interop/archive.wsdl");
}
use contract::archive::*;
use contract::*;

const ENCODING_11: &str = "http://schemas.xmlsoap.org/soap/encoding/";
const ENCODING_12: &str = "http://www.w3.org/2003/05/soap-encoding";

fn response(status: u16, body: &str) -> Response {
    let prefixes = format!(
        "<s:Envelope xmlns:a='urn:archive' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' \
         xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:e='{ENCODING_11}' xmlns:e12='{ENCODING_12}'"
    );
    Response::new(status, envelope(Soap11, "", body).replace("<s:Envelope", &prefixes))
}

fn find(endpoint: Endpoint, status: u16, body: &str) -> Result<Reply<FindOutput>, CallError<FindFault>> {
    Client::new(endpoint).find(&FindInput::new("")).read(response(status, body))
}

fn grid(attributes: &str, items: &str) -> Result<Reply<TurnOutput>, CallError<TurnFault>> {
    let body = format!("<a:turnResponse><turned {attributes}>{items}</turned></a:turnResponse>");
    Client::new(Endpoint::new("")).turn(&TurnInput { grid: Vec::new() }).read(response(200, &body))
}

fn book() -> Book {
    Book { title: "Notes".into(), author: Some(Author::new("Ada", 1815)), tags: vec!["x".into()] }
}

/// Each element from `raw` down, with the local name of its `xsi:type`.
fn types(raw: &RawElement) -> Vec<String> {
    let ty = raw.attributes().get_qname("{http://www.w3.org/2001/XMLSchema-instance}type");
    let own = format!("{}:{}", raw.name().local(), ty.as_ref().map_or("", |ty| ty.local()));
    [own].into_iter().chain(raw.children().iter().flat_map(types)).collect()
}

#[test]
fn a_request_has_its_style_a_type_on_every_value_and_the_size_of_each_array() {
    let input = ShelveInput { books: vec![book()], shelf: 7 };
    for (version, style, size, expected) in
        [(Soap11, ENCODING_11, "arrayType", ":Book[1]"), (Soap12, ENCODING_12, "arraySize", "1")]
    {
        let request = Client::new(Endpoint::new("").with_version(version)).shelve(&input).request().unwrap();
        let root = RawElement::parse(request.body()).unwrap();
        let call = &root.children()[0].children()[0];
        let written_style = call.attributes().get(&format!("{{{}}}encodingStyle", root.name().namespace()));
        assert_eq!(written_style, Some(style));
        assert_eq!(
            types(call).join(" "),
            "shelve: books:Array item:Book title:string author:Author name:string born:int tags:Array item:string \
             shelf:int"
        );
        assert!(call.children()[0].attributes().get(&format!("{{{style}}}{size}")).unwrap().ends_with(expected));
    }
}

#[test]
fn what_the_encoding_allows_is_no_deviation_and_passes_strict_reading() {
    let body = "<multiRef id='n' e:root='0' xsi:type='e:int'>1815</multiRef>\
        <a:findResponse s:encodingStyle='urn:any'><book href='#b'/></a:findResponse>\
        <multiRef id='b' e:root='0' xsi:type='e:Struct'>\
          <tags xsi:type='e:Array' e:arrayType='e:string[1]'><any xsi:nil='false'>x</any></tags>\
          <author id='a'><born href='#n'/><a:name xsi:type='e:string'>Ada</a:name></author><title>Notes</title>\
        </multiRef>";
    for endpoint in [Endpoint::new(""), strict()] {
        let reply = find(endpoint, 200, body).unwrap();
        assert_eq!((&reply.output().book, reply.deviations()), (&book(), &[][..]));
    }
    assert_fails(find(strict(), 200, &body.replace("<title>", "<new/><title>")), "new is not allowed");
}

#[test]
fn a_null_may_be_left_out_and_a_null_array_is_empty() {
    let body = "<a:findResponse><book><title>b</title><tags xsi:nil='1'/></book></a:findResponse>";
    let reply = find(Endpoint::new(""), 200, body).unwrap();
    assert_eq!(reply.output().book, Book { title: "b".into(), author: None, tags: Vec::new() });
    assert_eq!(kinds(reply.deviations()), [DroppedNil]);
    assert_fails(find(Endpoint::new(""), 200, &body.replace("<title>b</title>", "")), "`title` is missing");
}

#[test]
fn arrays_of_every_shape_give_their_items_in_order() {
    let four = "<i>1</i><i>2</i><i>3</i><i>4</i>";
    for (attributes, items, expected, deviations) in [
        ("e:arrayType='xs:int[][2]'", "<r><i>1</i></r><r/>", vec![vec![1], vec![]], vec![]),
        ("e:arrayType='xs:int[2,2]'", four, vec![vec![1, 2], vec![3, 4]], vec![]),
        ("e12:itemType='xs:int' e12:arraySize='* 2'", four, vec![vec![1, 2], vec![3, 4]], vec![]),
        ("e:arrayType='xs:int[2,3]' e:offset='[0,2]'", four, vec![vec![1], vec![2, 3, 4]], vec![WrongCount]),
        (
            "e:arrayType='xs:int[4000000000,4000000000]'",
            "<i e:position='[3999999999,1]'>2</i><i e:position='[7,2]'>1</i>",
            vec![vec![1], vec![2]],
            vec![WrongCount],
        ),
        ("", "<r><i>1</i><i xsi:nil='true'/><i>2</i></r>", vec![vec![1, 2]], vec![DroppedNil]),
    ] {
        let reply = grid(attributes, items).unwrap();
        assert_eq!((&reply.output().turned, kinds(reply.deviations())), (&expected, deviations), "{attributes}");
    }
    for (attributes, items, reason) in [
        ("e:arrayType='xs:int[2,0]'", four, "how long its rows are"),
        ("e:arrayType='xs:int[,]'", four, "how long its rows are"),
        ("e:arrayType='xs:int[2,2]'", "<i e:position='[0,2]'>1</i>", "not a valid position"),
        ("e:arrayType='xs:int[2,2]' e:offset='[x]'", four, "not a valid offset"),
        ("", "<r e:position='[1]'/><r e:position='[1]'/>", "the same position"),
    ] {
        assert_fails(grid(attributes, items), reason);
    }
}

#[test]
fn the_type_of_a_detail_chooses_among_parts_of_one_name() {
    let lost = "<multiRef id='f' xsi:type='a:Lost'><shelf href='#n'/><why>moved</why></multiRef><v id='n'>3</v>";
    let trouble = "<multiRef id='f' xsi:type='a:Trouble'><why>moved</why></multiRef>";
    for name in ["fault", "a:fault", "a:org.example.Exception"] {
        let detail = format!("<detail><{name} href='#f'/><t:hostname xsi:type='xs:string'>app-1</t:hostname></detail>");
        let fault = format!("<s:Fault><faultcode>s:Server</faultcode><faultstring/>{detail}</s:Fault>");
        for (value, expected) in [
            (lost, FindFault::Lost(Lost::new("moved", 3).into())),
            (trouble, FindFault::Trouble(Trouble::new("moved").into())),
        ] {
            let error = find(Endpoint::new(""), 500, &format!("{fault}{value}")).unwrap_err();
            assert_eq!(error.declared(), Some(&expected), "{name}");
        }
    }
}

struct Shelves;

impl Service for Shelves {
    async fn find(&self, input: FindInput, _: &Context) -> Result<FindOutput, Failure<FindFault>> {
        match input.title.as_str() {
            "Notes" => Ok(FindOutput { book: book() }),
            _ => Err(FindFault::Lost(Lost::new(input.title, 3).into()).into()),
        }
    }
}

#[tokio::test]
async fn a_server_answers_in_kind_and_a_method_that_it_lacks_is_a_fault() {
    let address = mount(Server::new(routes(Shelves)).with_decode_options(DecodeOptions::new().strict(true))).await;
    let client = Client::new(AsyncClient::new(strict().with_address(&address)).unwrap());
    assert_eq!(client.find(&FindInput::new("Notes")).await.unwrap().book, book());
    let error = client.turn(&TurnInput { grid: vec![vec![1]] }).await.unwrap_err();
    assert_eq!(error.fault().unwrap().reason(), "The operation turn is not implemented");

    let call = "<a:find xmlns:a='urn:archive'><title href='#t'/></a:find>";
    let answer = post(&address, Soap11, "", &format!("<v id='t' xmlns:e='{ENCODING_11}' e:root='0'>x</v>{call}")).await;
    let root = RawElement::parse(&answer.body).unwrap();
    let detail = root.children()[0].children()[0].child("detail").unwrap();
    assert_eq!(types(detail), ["detail:", "fault:Lost", "why:string", "shelf:int"]);
}
