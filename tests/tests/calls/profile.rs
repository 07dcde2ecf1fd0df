//! Basic Profile 1.1 and the HTTP binding of SOAP 1.2, on the wire.

use wsdl_runtime::DecodeOptions;
use wsdl_runtime::soap::Code::{MustUnderstand, Receiver, Sender, VersionMismatch};
use wsdl_runtime::soap::Version::{Soap11, Soap12};

use crate::fixtures::{Shop, VERSIONS, envelope, mount, order, post, request, send};

const MANDATORY: &str = "<x:New xmlns:x='urn:x' s:mustUnderstand='1'/>";

#[tokio::test]
async fn each_version_has_its_statuses_and_media_type() {
    let address = mount(Shop::default().server()).await;
    for (version, refused) in [(Soap11, 500), (Soap12, 400)] {
        for (item, status) in [("tea", 200), ("bread", 500), ("beer", refused)] {
            let answer = post(&address, version, "", &order(item)).await;
            assert_eq!((answer.status, answer.content_type.as_str()), (status, version.content_type()));
            assert_eq!(answer.envelope().version(), version);
        }
        assert_eq!(post(&address, version, "", &order("panic")).await.outcome(), (500, Some(Receiver)));
        for (note, status) in [("hello", 202), ("rude", refused)] {
            let answer = post(&address, version, "", &format!("<t:Note>{note}</t:Note>")).await;
            assert_eq!((answer.status, answer.body.as_str()), (status, ""));
        }
    }
}

#[tokio::test]
async fn what_is_no_soap_request_gets_a_4xx_and_no_handler() {
    let shop = Shop::default();
    let address = mount(shop.server().with_versions(&[Soap11]).with_max_request_size(1000)).await;
    let good = envelope(Soap11, "", &order("tea"));
    let response = reqwest::Client::new().put(&address).body(good.clone()).send().await.unwrap();
    assert_eq!((response.status().as_u16(), &response.headers()["allow"]), (405, &"POST".parse().unwrap()));
    for (media, body, status) in [
        ("application/json", good.clone(), 415),
        ("", good.clone(), 415),
        ("text/xml; charset=klingon", good.clone(), 415),
        (Soap12.content_type(), envelope(Soap12, "", &order("tea")), 415),
        ("text/xml", String::new(), 400),
        ("text/xml", good[..good.len() - 1].to_owned(), 400),
        ("text/xml", format!("<!DOCTYPE s:Envelope [<!ENTITY e 'tea'>]>{good}"), 400),
        ("text/xml", format!("{good:1001}"), 413),
    ] {
        let answer = send(request(&address, media, body.clone())).await;
        assert_eq!(
            (answer.status, answer.content_type.as_str()),
            (status, "text/plain; charset=utf-8"),
            "{media} {body}"
        );
    }
    assert_eq!(send(request(&address, "text/xml", good).header("content-encoding", "br")).await.status, 415);
    assert!(shop.seen().is_empty());
}

#[tokio::test]
async fn version_mismatch_comes_before_must_understand_and_that_before_client() {
    let shop = Shop::default();
    let address = mount(shop.server()).await;
    for (version, refused) in [(Soap11, 500), (Soap12, 400)] {
        let good = order("tea");
        for (header, body, prolog) in [
            ("", "<t:Unknown/>".to_owned(), ""),
            ("", good.replace("t:Order", "Order"), ""),
            ("", good.replace(">2<", ">two<"), ""),
            ("", "<t:Order/>".into(), ""),
            ("", good.repeat(2), ""),
            ("", format!("{good}</s:Body><s:Body>"), ""),
            ("", good.clone(), "<?style sheet?>"),
            ("<t:Session/>", "<t:Account/>".into(), ""),
        ] {
            let outcome = async |xml: String| send(request(&address, version.content_type(), xml)).await.outcome();
            let invalid = format!("{prolog}{}", envelope(version, header, &body));
            let mandatory = invalid.replace("<s:Header>", &format!("<s:Header>{MANDATORY}"));
            assert_eq!(
                outcome(mandatory.replace(version.namespace(), "urn:soap9")).await,
                (500, Some(VersionMismatch))
            );
            assert_eq!(outcome(mandatory).await, (500, Some(MustUnderstand)), "{body}");
            assert_eq!(outcome(invalid).await, (refused, Some(Sender)), "{body}");
        }
        assert_eq!(post(&address, version, MANDATORY, &good).await.outcome(), (500, Some(MustUnderstand)));
    }
    assert_eq!(send(request(&address, "text/xml", "<Order/>")).await.outcome(), (500, Some(Sender)));
    assert!(shop.seen().is_empty());
}

#[tokio::test]
async fn soap_12_names_what_it_supports_and_what_it_does_not_understand() {
    let address = mount(Shop::default().server().with_versions(&[Soap12])).await;
    let answer = send(request(&address, Soap12.content_type(), envelope(Soap11, "", ""))).await;
    assert_eq!((answer.envelope().version(), answer.outcome()), (Soap11, (500, Some(VersionMismatch))));
    let supported = answer.fault().headers()[0].as_raw().unwrap().children()[0].attributes().get_qname("qname");
    assert!(supported.unwrap().is(Soap12.namespace(), "Envelope"));

    let fault = post(&address, Soap12, MANDATORY, &order("tea")).await.fault();
    let block = fault.headers()[0].as_raw().unwrap();
    assert_eq!(
        (block.name().local(), block.attributes().get_qname("qname")),
        ("NotUnderstood", Some("{urn:x}New".into()))
    );
}

#[tokio::test]
async fn a_mandatory_block_passes_if_it_is_understood_or_for_another_node() {
    let address = mount(Shop::default().server().with_understood_header("{urn:x}Known")).await;
    let session = "<t:Session s:mustUnderstand='1'><t:id>1</t:id></t:Session>";
    for header in [
        MANDATORY.replace("New", "Known"),
        MANDATORY.replace("'1'", "'0'"),
        MANDATORY.replace("/>", " s:actor='urn:proxy' s:role='urn:proxy'/>"),
        session.into(),
    ] {
        for version in VERSIONS {
            assert_eq!(post(&address, version, &header, "<t:Account/>").await.status, 200, "{header}");
        }
    }
    assert_eq!(post(&address, Soap11, session, &order("tea")).await.outcome(), (500, Some(MustUnderstand)));
}

#[tokio::test]
async fn the_body_picks_the_operation_and_an_action_only_breaks_a_tie() {
    let shop = Shop::default();
    let address = mount(shop.server()).await;
    let with_action = |action: &str, body: &str| {
        send(request(&address, "text/xml", envelope(Soap11, "", body)).header("soapaction", action))
    };
    assert_eq!(with_action("\"close\"", &order("tea")).await.status, 200);
    assert_eq!(with_action("\"urn:shop/Order\"", "<t:Other/>").await.outcome(), (500, Some(Sender)));
    assert!(with_action("\"\"", "").await.fault().reason().starts_with("Several operations take an empty body"));
    assert_eq!(with_action("close", "").await.status, 200);
    assert_eq!(shop.seen(), ["tea", "closed"]);
}

#[tokio::test]
async fn other_encodings_are_read_and_strictness_is_a_choice() {
    let (shop, strict) =
        (Shop::default(), Shop::default().server().with_decode_options(DecodeOptions::new().strict(true)));
    let (address, xml) = (mount(shop.server()).await, envelope(Soap11, "", &order("thé")));
    let utf16: Vec<u8> = format!("\u{feff}{xml}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    send(request(&address, "text/xml; charset=utf-16", utf16)).await;
    send(request(&address, "TEXT/XML; charset=iso-8859-1", xml.chars().map(|c| c as u8).collect::<Vec<_>>())).await;
    assert_eq!(shop.seen(), ["thé", "thé"]);

    let extended = order("tea").replace("</t:Order>", "<t:gift/></t:Order>");
    assert_eq!(post(&address, Soap11, "", &extended).await.status, 200);
    assert_eq!(post(&mount(strict).await, Soap11, "", &extended).await.outcome(), (500, Some(Sender)));
}
