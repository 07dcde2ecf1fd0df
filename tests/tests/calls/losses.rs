//! A success never holds a wrong value, and says what it lost.

use wsdl_runtime::call::Response;
use wsdl_runtime::soap::Envelope;
use wsdl_runtime::{DecodeOptions, DeviationKind, ErrorKind};

use crate::accounts::*;
use crate::packaging::{chunks, gzip};

const FAULT_PARTS: &str = "<faultcode>s:Server</faultcode><faultstring>Gone</faultstring>";

#[track_caller]
fn assert_statement(content: &str, expected: &str) {
    assert_body("Statement", &format!("<t:Statement>{content}</t:Statement>"), expected);
}

/// `result` is the rest of the start tag of `return`, and its content.
#[track_caller]
fn assert_result(operation: &str, result: &str, expected: &str) {
    let body = format!("<t:{operation}Response><return {result}</return></t:{operation}Response>");
    assert_body(operation, &body, expected);
}

fn owner(name: &str) -> String {
    envelope("", &format!("<t:Statement><t:owner>{name}</t:owner></t:Statement>"))
}

fn fault() -> String {
    envelope("", &format!("<s:Fault>{FAULT_PARTS}</s:Fault>"))
}

#[test]
fn a_loss_is_told_from_a_respelling() {
    for (content, expected) in [
        ("<t:year>12.0</t:year><t:owner>Ada</t:owner><t:rate/>", "Ok Ada"),
        ("<t:owner xsi:nil='true'/>", "Ok owner: None"),
        ("<t:owner>Ada</t:owner><t:branch>north</t:branch>", "Lossy Ada"),
        ("<t:owner title='Dr'>Ada</t:owner>", "Lossy Ada"),
        ("junk<t:owner>Ada</t:owner>", "Lossy Ada"),
        ("<t:year>1</t:year><t:year xsi:nil='true'/><t:year>3</t:year>", "Lossy [1, 3]"),
        ("<t:rate unit='percent'/>", "Lossy rate: None"),
        ("<t:rate>1e39</t:rate>", "Lossy inf"),
        ("<t:rate>1e-60</t:rate>", "Lossy 0.0"),
        ("<t:rate>0e5</t:rate>", "Ok 0.0"),
        ("<t:rate>INF</t:rate>", "Ok inf"),
        ("<t:owner>A&#1;</t:owner>", "Lossy A\u{FFFD}"),
        ("<t:owner>&#xD83D;&#xDE00;</t:owner>", "Ok 😀"),
        ("<t:entry id='a'><t:payee>Ada</t:payee></t:entry><t:entry href='#a'/>", "Ok Ada"),
    ] {
        assert_statement(content, expected);
    }
    let unreached = "<t:Statement><t:owner>Ada</t:owner></t:Statement><a id='a'>1<b href='#a'/></a>";
    assert_body("Statement", unreached, "Lossy Ada");
    assert_result("words", "e:arrayType='xs:string[9]'><i e:position='[4]'>a</i>", "Lossy [\"a\"]");
}

#[test]
fn a_loss_past_the_cap_of_the_list_is_still_a_loss() {
    let content = "<t:year>1.0</t:year>".repeat(150);
    assert_statement(&content, "Ok");
    assert_statement(&(content + "<t:branch/>"), "Lossy");
}

#[test]
fn lossless_reading_names_the_place_in_documents_and_envelopes_too() {
    let lossless = DecodeOptions::new().lossless(true);
    let xml = "<Statement xmlns='urn:shop'>\n<branch>north</branch></Statement>";
    let error = SCHEMA.decode_with(xml.as_bytes(), &lossless).unwrap_err();
    assert_eq!(
        (error.kind(), error.path(), error.position()),
        (ErrorKind::Unexpected, "/Statement/branch", Some((2, 1)))
    );
    let error = Envelope::decode_with(envelope("", xml).as_bytes(), &SCHEMA, &lossless).unwrap_err();
    assert_eq!(error.path(), "/Envelope/Body/Statement/branch");
    assert_body("Statement", &format!("<s:Fault>junk{FAULT_PARTS}</s:Fault><beside/>"), "Fault Gone");
}

#[test]
fn a_second_value_for_something_single_is_an_error() {
    for content in [
        "<t:owner>a</t:owner><owner>b</owner>",
        "<o:owner>a</o:owner><t:owner>b</t:owner>",
        "<owner>a</owner><o:owner>b</o:owner>",
        "<t:open>a</t:open><frozen>b</frozen>",
    ] {
        assert_statement(content, "Decode one too many");
    }
    assert_body("Statement", "<t:Statement/><o:Statement/>", "Decode one too many");
    assert_body("close", "<t:closeResponse/><t:closeResponse/>", "Decode one too many");
    assert_body(
        "balance",
        "<t:balanceResponse><return>1</return><t:return>2</t:return></t:balanceResponse>",
        "Decode one too many",
    );
    assert_body("Statement", "<t:Statement/></s:Body><s:Body><t:Statement/>", "Decode second Body");
    for second in ["<t:Session/>", "<Session/>", "</s:Header><s:Header><t:Session/>"] {
        let reply = envelope(&format!("<t:Session/>{second}"), "<t:Statement/>");
        assert_response("Statement", Response::new(200, reply), "Decode one too many");
    }
    let parts = format!("--b\r\n\r\n{}\r\n{}--b--", owner("Ada"), "--b\r\nContent-ID: <a>\r\n\r\nx\r\n".repeat(2));
    let response = Response::new(200, parts).with_header("Content-Type", "multipart/related; boundary=b");
    assert_response("Statement", response, "Decode Content-ID \"a\"");
}

#[test]
fn a_value_of_another_shape_is_an_error() {
    assert_statement("database is down", "Decode not the text");
    assert_statement("<t:entry>Acme <b>Inc</b></t:entry>", "Decode /Statement/entry");
    assert_statement("<t:entry xsi:type='xs:string'/>", "Decode of the type \"string\"");
    assert_body("close", "<t:closeResponse>down</t:closeResponse>", "Decode not the text");
    assert_body("close", "down", "Decode is missing");
    for (operation, result, expected) in [
        ("words", ">Invalid key", "Decode not the text"),
        ("words", "xsi:type='xs:boolean'>", "Decode of the type"),
        ("entry", "xsi:type='e:string'>", "Decode of the type"),
        ("words", "><code>7</code><message>Down</message>", "Decode a struct came"),
        ("words", "><error>Down</error>", "Decode a struct came"),
        ("words", "xsi:type='t:Entry'><payee>Ada</payee>", "Decode a struct came"),
        ("entries", "><payee>Ada</payee>", "Decode not the text"),
        ("grid", "e:arrayType='xs:int[2]'><i>1</i><i>2</i>", "Decode not the text"),
        ("word", "e:arrayType='xs:string[0]'>", "Decode not an array"),
        ("word", "xsi:type='t:Entry'>", "Decode not an empty"),
        ("word", "xsi:type='t:AccessDeniedException'>", "Decode not an empty"),
        ("words", "e:arrayType='t:Entry[2]'><i/><i/>", "Decode not an empty"),
        ("word", "xsi:type='xs:int'>", "Ok \"\""),
        ("entry", "xsi:type='t:AccessDeniedException'><message>no</message>", "Decode none of its fields"),
        ("entry", "xmlns:a='http://xml.apache.org/xml-soap' xsi:type='a:Map'><item/>", "Decode none of its fields"),
        ("entry", "xsi:type='t:InvalidEntry'><payee>Ada</payee>", "Lossy Ada"),
        ("entries", "><row e:arrayType='t:Entry[0]'/>", "Decode an array itself"),
        ("words", "><item0>a</item0><item1>b</item1>", "Ok [\"a\", \"b\"]"),
        ("words", "e:arrayType='xs:string[2]'><x>a</x><y>b</y>", "Ok [\"a\", \"b\"]"),
        ("words", "xsi:type='e:Array'>", "Ok []"),
    ] {
        assert_result(operation, result, expected);
    }
}

#[test]
fn an_output_of_which_nothing_was_read_must_not_hide_its_fields_or_a_failure() {
    for (content, expected) in [
        ("<t:Error><t:Code>401</t:Code></t:Error>", "Decode speaks of failure"),
        ("<t:Status><t:AccessDenied>yes</t:AccessDenied></t:Status>", "Decode speaks of failure"),
        ("<t:Result><t:Page><t:entry/></t:Page></t:Result>", "Decode /Result/Page/entry"),
        ("<t:OWNER>Ada</t:OWNER>", "Decode wrong place or case"),
        ("<t:entry><t:Payee>Ada</t:Payee></t:entry>", "Decode /entry/Payee"),
        ("<t:total>0</t:total>", "Lossy entry: []"),
        ("<t:defaults><t:errors>0</t:errors></t:defaults>", "Lossy entry: []"),
        ("<t:owner>Ada</t:owner><t:errorMode>strict</t:errorMode>", "Lossy Ada"),
    ] {
        assert_statement(content, expected);
    }
    assert_body("Statement", "<t:Statement error='denied'/>", "Decode speaks of failure");
    assert_body("Statement", "<t:Statement/><Unauthorized/>", "Decode speaks of failure");
    assert_body("close", "<t:closeResponse><error>locked</error></t:closeResponse>", "Decode speaks of failure");
}

#[test]
fn an_rpc_reply_that_belongs_to_something_else_is_an_error() {
    let reply = |wrapper: &str, result: &str| format!("<t:{wrapper}><{result}>3</{result}></t:{wrapper}>");
    for (wrapper, result) in [("BalanceOut", "x"), ("Response", "x"), ("Answer", "return"), ("balanceResponse", "x")] {
        assert_body("balance", &reply(wrapper, result), "Ok 3");
    }
    for (wrapper, result) in [
        ("Unauthorized", "status"),
        ("Answer", "x"),
        ("balance", "key"),
        ("balanceError", "return"),
        ("balanceDueResponse", "return"),
        ("balanceDueResult", "return"),
        ("splitResponse", "return"),
        ("balanceResponse", "errorCode"),
    ] {
        assert_body("balance", &reply(wrapper, result), "Decode is missing");
    }
    assert_body("lastError", &reply("lastErrorResult", "lastErrorReturn"), "Ok \"3\"");
    assert_body("lastError", &reply("lastErrorResponse", "lastErrorFault"), "Decode is missing");
    assert_body("close", "<t:closeResult/>", "Ok ()");
    assert_body("close", "<o:AccessDenied/>", "Decode is missing");
    assert_body("close", "<o:Queued/>", "Decode is missing");
}

#[test]
fn the_result_of_an_rpc_comes_first_under_any_name() {
    let strictly =
        |body: &str| outcome("split", DecodeOptions::new().strict(true), Response::new(200, envelope("", body)));
    let body = "<t:splitResponse><return>3</return><rest>1</rest></t:splitResponse>";
    assert_body("split", body, "Ok share: 3, rest: 1");
    assert!(strictly(body).contains("share: 3, rest: 1"), "{}", strictly(body));
    assert_body(
        "split",
        "<t:splitResponse><rest>1</rest><return>3</return></t:splitResponse>",
        "Decode `share` is missing",
    );
    let named = "<result xmlns='http://www.w3.org/2003/05/soap-rpc'>o:x</result><rest>1</rest><o:x>3</o:x>";
    assert_body("split", &format!("<t:splitResponse>{named}</t:splitResponse>"), "Ok share: 3, rest: 1");
}

#[test]
fn a_reference_that_cannot_be_followed_gives_no_empty_value() {
    for operation in ["word", "words", "entry"] {
        for href in ["id0", "http://127.0.0.1:1/value"] {
            assert_result(operation, &format!("href='{href}'>"), "Decode cannot be followed");
        }
    }
    assert_statement("<t:owner href='id0'/>", "Decode cannot be followed");
    assert_result("word", "e:href='#a'>", "Decode fits no element");
}

#[test]
fn the_name_of_a_shared_value_counts() {
    for (operation, shared, expected) in [
        ("blob", "<e:hexBinary id='a'>0102</e:hexBinary>", "Ok [1, 2]"),
        ("word", "<e:base64 e:id='a'>SGk=</e:base64>", "Ok \"Hi\""),
        ("word", "<e:Array id='a'/>", "Decode not an empty"),
        ("word", "<Error id='a'>401</Error>", "Decode speaks of failure"),
    ] {
        let body = format!("<t:{operation}Response><return href='#a'/></t:{operation}Response>{shared}");
        assert_body(operation, &body, expected);
    }
}

#[test]
fn binary_text_is_decoded_by_the_type_that_came() {
    assert_result("word", "xsi:type='xs:base64Binary'>Y2Fmw6k=", "Ok café");
    assert_result("word", "xsi:type='e:base64'>/w==", "Decode not UTF-8");
    assert_result("blob", "xsi:type='xs:hexBinary'>0102", "Ok [1, 2]");
    assert_result("words", "e:arrayType='xs:hexBinary[1]'><i>41</i>", "Ok [\"A\"]");
    assert_statement("<t:owner xsi:type='xs:hexBinary'>416461</t:owner>", "Ok \"Ada\"");
}

#[test]
fn a_wrong_namespace_loses_nothing() {
    assert_statement("<year>1</year><t:year>2</t:year><o:year>3</o:year><t:year>4</t:year>", "Ok [1, 2, 3, 4]");
    let header = |block| Response::new(200, envelope(block, "<t:Statement/>"));
    assert_response("Statement", header("<o:Session><o:token>k</o:token></o:Session>"), "Ok token: Some(\"k\")");
    assert_response("Statement", header("<o:Session/><t:Session><t:token>k</t:token></t:Session>"), "Ok Some(\"k\")");
    assert_body("Profile", "<o:Profile><o:owner>Ada</o:owner></o:Profile>", "Ok owner: Some(\"Ada\"), any: []");
    assert_body("Profile", "<t:Profile><o:owner>Ada</o:owner></t:Profile>", "Ok owner: None");
}

#[test]
fn the_attributes_of_a_referring_element_are_kept() {
    let body = |own| {
        format!(
            "<t:Statement><t:entry><t:amount href='#m' currency='EUR'/></t:entry></t:Statement><m id='m' {own}>5</m>"
        )
    };
    assert_body("Statement", &body(""), "Ok EUR");
    assert_body("Statement", &body("currency='EUR'"), "Ok EUR");
    assert_body("Statement", &body("currency='GBP'"), "Decode one too many");
}

#[test]
fn a_typed_data_set_gives_its_wildcard_the_data() {
    let table = |content: &str| {
        format!(
            "<t:Table><xs:schema/><d:diffgram xmlns:d='urn:schemas-microsoft-com:xml-diffgram-v1'>{content}</d:diffgram></t:Table>"
        )
    };
    let rows = "<t:Statement><t:entry d:id='entry1'><t:payee>Ada</t:payee></t:entry></t:Statement>";
    assert_body("Table", &table(rows), "Ok payee: Some(\"Ada\")");
    assert_body("Table", &table(&format!("{rows}<d:before/>")), "Lossy Ada");
    assert_body("Table", &table(""), "Ok diffgram");
}

#[test]
fn chunk_sizes_never_end_up_in_a_value() {
    let (name, whole) = ("x".repeat(120), owner(&"x".repeat(120)));
    let framed = chunks(whole.as_bytes());
    let after = |preamble: &str| Response::new(200, [preamble.as_bytes(), &framed].concat());
    assert_response("Statement", after("\r\n"), &format!("Ok {name}"));
    assert_response("Statement", after("HTTP/1.1 200 OK\r\nServer: a\r\n\r\n"), &format!("Lossy {name}"));
    assert_response("Statement", Response::new(200, gzip(&framed)), &format!("Ok {name}"));
    let broken = format!("junk\r\n9\r\n{}\r\n0\r\n\r\n", owner("La\r\n38\r\nmp"));
    assert_response("Statement", Response::new(200, broken), "Decode still in chunks");
}

#[test]
fn the_declaration_outranks_a_default_charset() {
    let reply = |encoding: &str, name: &[u8]| {
        let (before, after) = owner("@").split_once('@').map(|(a, b)| (a.to_owned(), b.to_owned())).unwrap();
        let body = [format!("<?xml version='1.0' encoding='{encoding}'?>{before}").as_bytes(), name, after.as_bytes()]
            .concat();
        Response::new(200, body).with_header("Content-Type", "text/xml; charset=ISO-8859-1")
    };
    assert_response("Statement", reply("windows-1251", b"\xC0\xE4\xE0"), "Ok Ада");
    assert_response("Statement", reply("utf-8", b"K\xF6ln"), "Ok Köln");
    assert_response("Statement", reply("klingon", b"K\xF6ln"), "Decode klingon");
}

#[test]
fn a_start_that_names_no_part_is_a_deviation() {
    let response = Response::new(200, format!("--b\r\nContent-ID: <a>\r\n\r\n{}\r\n--b--", owner("Ada")));
    let envelope =
        response.with_header("Content-Type", "multipart/related; boundary=b; start=c").decode(&SCHEMA).unwrap();
    assert_eq!(Vec::from_iter(envelope.deviations().iter().map(|it| it.kind())), [DeviationKind::Packaging]);
}

#[test]
fn a_fault_is_found_wherever_it_is() {
    let (success, fault) = (owner("Ada"), fault());
    for body in [
        [gzip(&success), fault.clone().into()].concat(),
        [gzip(&success), b"\n".into(), gzip(&fault)].concat(),
        [b"\r\n".into(), gzip(&fault)].concat(),
        [chunks(success.as_bytes()), fault.clone().into()].concat(),
        format!("--b\r\nContent-Type: text/xml\r\n\r\n{success}\r\n--b--\r\n{fault}").into(),
        envelope(&format!("<s:Fault>{FAULT_PARTS}</s:Fault>"), "<t:Statement/>").into(),
    ] {
        assert_response("Statement", Response::new(200, body), "Fault Gone");
    }
    assert_statement(&format!("<t:owner>Ada</t:owner><Fault>{FAULT_PARTS}</Fault>"), "Fault Gone");
    assert_statement(FAULT_PARTS, "Fault Gone");
    for operation in ["words", "grid", "entries"] {
        for name in ["s:Fault", "Fault"] {
            assert_result(
                operation,
                &format!("e:arrayType='xs:anyType[1]'><{name}>{FAULT_PARTS}</{name}>"),
                "Fault Gone",
            );
        }
    }
}

#[test]
fn the_parts_of_a_fault_may_be_references() {
    let parts =
        "<faultcode href='#c'/><faultstring href='#r'/><detail href='#d'/><detail>two</detail><faultactor href='#no'/>";
    let shared = "<m id='c'>s:Client</m><m id='r'>Gone</m><m id='d'>one<t:Session><t:token>k</t:token></t:Session></m>";
    let response = Response::new(500, envelope("", &format!("<s:Fault>{parts}</s:Fault>{shared}")));
    let error = response.decode_with(&SCHEMA, &DecodeOptions::new().strict(true)).unwrap_err();
    let fault = error.fault().unwrap();
    assert_eq!(
        (fault.code_name().local(), fault.reason(), &*fault.detail_text().joined()),
        ("Client", "Gone", "one\ntwo")
    );
    assert_eq!(fault.details()[0].downcast_ref::<Session>().unwrap().token.as_deref(), Some("k"));
    assert_eq!(fault.other_children()[0].attributes().get("href"), Some("#no"));
}

#[test]
fn strict_reading_refuses_text_around_the_parts_and_a_short_array() {
    for (operation, body, reason) in [
        ("Statement", "junk<t:Statement/>", "\"junk\" is not allowed"),
        ("balance", "<t:balanceResponse>junk<return>3</return></t:balanceResponse>", "\"junk\" is not allowed"),
        (
            "words",
            "<t:wordsResponse><return e:arrayType='xs:string[2]'><i>a</i></return></t:wordsResponse>",
            "do not fill",
        ),
    ] {
        let strict = outcome(operation, DecodeOptions::new().strict(true), Response::new(200, envelope("", body)));
        assert!(strict.starts_with("Decode") && strict.contains(reason), "{strict}");
    }
}
