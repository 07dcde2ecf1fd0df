//! What bindings and their policies ask for.

use wsdl_codegen::{Config, Generated};

use crate::{assert_has, shop, warnings};

const ADDRESSING: &str =
    "<a:Addressing xmlns:a='http://www.w3.org/2007/05/addressing/metadata'><wsp:Policy/></a:Addressing>";
const TOKEN: &str = "<SignedSupportingTokens xmlns='http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702'>\
    <wsp:Policy><UsernameToken/></wsp:Policy></SignedSupportingTokens>";

fn generate(changes: &[(&str, &str)]) -> Generated {
    Config::new().generate_from_text(&shop(changes), "shop.wsdl").unwrap_or_else(|error| panic!("{error}"))
}

fn with_policy(assertions: &str) -> Generated {
    generate(&[("<!--binding-->", &format!("<wsp:Policy>{assertions}</wsp:Policy>"))])
}

fn addressed(generated: &Generated) -> usize {
    generated.source().matches(".addressed(Soap11, V1_0)").count()
}

#[test]
fn a_policy_is_found_however_it_is_attached_and_in_either_namespace() {
    let top =
        format!("<wsp:UsingPolicy w:required='true'/><wsp:Policy xml:id='P' Name='urn:p'>{ADDRESSING}</wsp:Policy>");
    for namespace in ["http://www.w3.org/ns/ws-policy", "http://schemas.xmlsoap.org/ws/2004/09/policy"] {
        for (change, operations) in [
            (("<!--binding-->", "<wsp:PolicyReference URI='#P'/>"), 2),
            (("<!--binding-->", "<wsp:Policy><wsp:All><wsp:PolicyReference URI='urn:p'/></wsp:All></wsp:Policy>"), 2),
            (("<portType ", "<portType wsp:PolicyURIs='#P' "), 2),
            (("<soap:address", "<wsp:PolicyReference URI='shop.wsdl#P'/><soap:address"), 2),
            (("<input><soap:body/>", "<wsp:PolicyReference URI='#P'/><input><soap:body/>"), 1),
            (("<!--binding-->", ""), 0),
        ] {
            let generated = generate(&[("http://www.w3.org/ns/ws-policy", namespace), ("<!--top-->", &top), change]);
            assert_eq!((addressed(&generated), warnings(&generated)), (operations, vec![]), "{change:?}");
        }
    }
}

#[test]
fn addressing_is_required_only_where_it_is_not_optional() {
    let using = |namespace: &str, more: &str| format!("<UsingAddressing xmlns='{namespace}' {more}/>");
    let extension = |more| generate(&[("<!--binding-->", &using("http://www.w3.org/2006/05/addressing/wsdl", more))]);
    assert_eq!((addressed(&extension("w:required='true'")), addressed(&extension(""))), (2, 0));
    assert_eq!(addressed(&with_policy(&ADDRESSING.replace("<a:Addressing", "<a:Addressing wsp:Optional='true'"))), 0);
    assert_eq!(addressed(&with_policy(&format!("<wsp:ExactlyOne>{ADDRESSING}<wsp:All/></wsp:ExactlyOne>"))), 0);
    let older = with_policy(&using("http://schemas.xmlsoap.org/ws/2004/08/addressing/policy", ""));
    assert_has(older.source(), &[".addressed(Soap11, V2004_08)"]);
}

#[test]
fn what_the_user_must_add_is_one_warning_and_stands_in_the_docs() {
    let assertions = format!(
        "{TOKEN}<Gold xmlns='urn:x'/><Silver xmlns='urn:x' wsp:Optional='1'/><wsp:PolicyReference URI='#Gone'/>"
    );
    let generated = with_policy(&assertions);
    let [warning] = warnings(&generated)[..] else { panic!("{:?}", warnings(&generated)) };
    assert_has(warning, &["with_username_token", "{urn:x}Gold", "`#Gone`"]);
    assert_has(generated.source(), &["/// - a UsernameToken (UsernameToken::text and Endpoint::with_username_token)"]);
    assert!(!warning.contains("Silver"));

    let simplest = with_policy(&format!("<wsp:ExactlyOne><wsp:All>{assertions}</wsp:All>{TOKEN}</wsp:ExactlyOne>"));
    assert!(
        warnings(&simplest)[0]
            .ends_with("with_username_token`). A server checks the token only with `Server::with_token_verifier`")
    );
    assert_has(simplest.source(), &[".token()", "Without `Server::with_token_verifier`, every caller is admitted."]);
    let text = shop(&[("<!--binding-->", &format!("<wsp:Policy>{TOKEN}</wsp:Policy>"))]);
    let allowed = Config::new().allow("POLICY").deny_warnings(true).generate_from_text(&text, "shop.wsdl").unwrap();
    assert_has(allowed.source(), &["/// - a UsernameToken"]);
}

#[test]
fn policies_that_refer_to_each_other_end() {
    let policy = |number: usize| {
        let reference = format!("<wsp:PolicyReference URI='#P{}'/>", (number + 1) % 30);
        format!("<wsp:Policy xml:id='P{number}'>{reference}{reference}{ADDRESSING}</wsp:Policy>")
    };
    let ring: String = (0..30).map(policy).collect();
    assert_eq!(
        addressed(&generate(&[("<!--top-->", &ring), ("<!--binding-->", "<wsp:PolicyReference URI='#P0'/>")])),
        2
    );
}

#[test]
fn http_goes_before_other_transports_and_each_port_has_its_address() {
    let text = shop(&[]);
    let http = &text[text.find("<binding name").unwrap()..text.find("<service").unwrap()];
    let tcp = (http.replace("\"ShopSoap\"", "'Tcp' xmlns:soap='http://schemas.xmlsoap.org/wsdl/soap12/'"))
        .replace("http://schemas.xmlsoap.org/soap/http", "http://schemas.microsoft.com/soap/tcp")
        .replace("<!--binding-->", &format!("<wsp:Policy>{ADDRESSING}{TOKEN}</wsp:Policy>"));
    let port = (
        "<!--ports-->",
        "<port name='NetTcp' binding='t:Tcp'><soap:address location='net.tcp://shop.example/'/></port>",
    );
    let generated = generate(&[("<!--bindings-->", &tcp), port]);
    let constants =
        [" ADDRESS: &str = \"http://", "MAIN_ADDRESS: &str = \"http://", "NET_TCP_ADDRESS: &str = \"net.tcp://"];
    assert_has(generated.source(), &constants);
    assert_has(generated.source(), &["[Soap11, Soap12]"]);
    assert!(!generated.source().contains(".addressed(") && generated.warnings().is_empty());

    let unlike = tcp.replace("<input><soap:body/>", "<soap:operation soapAction='other'/><input><soap:body/>");
    let generated = generate(&[("<!--bindings-->", &unlike), port]);
    let (first, second) = generated.source().split_once("pub use self::shop as shop_soap;").unwrap();
    assert_has(first, &constants[..2]);
    assert_has(second, &["pub mod tcp", "a transport for"]);
}

const SECURITY: &str = "xmlns='http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702'";

#[test]
fn an_alternative_that_can_be_met_goes_before_one_that_asks_less() {
    let secure = format!("<wsp:All><HttpsToken {SECURITY}/>{TOKEN}{ADDRESSING}</wsp:All>");
    let generated = with_policy(&format!("<wsp:ExactlyOne><SymmetricBinding {SECURITY}/>{secure}</wsp:ExactlyOne>"));
    assert_has(warnings(&generated)[0], &["HTTPS", "`UsernameToken::text`"]);
    assert_eq!(addressed(&generated), 2);
}

#[test]
fn the_policies_of_the_service_and_of_every_port_are_read() {
    let policy = format!("<wsp:Policy>{ADDRESSING}{TOKEN}</wsp:Policy>");
    assert_eq!(addressed(&generate(&[("<!--ports-->", &policy)])), 2);
    let port = format!(
        "<port name='Safe' binding='t:ShopSoap'>{policy}<soap:address location='https://s/'/></port></service>"
    );
    let generated = generate(&[("</service>", &port)]);
    assert_has(warnings(&generated)[0], &["at the port `Safe` also a UsernameToken", "`Endpoint::with_addressing`"]);
    assert_eq!(addressed(&generated), 0);
}

#[test]
fn a_hashed_password_and_the_mtom_of_the_w3c_are_understood() {
    let hashed = with_policy(
        &TOKEN.replace("<UsernameToken/>", "<UsernameToken><wsp:Policy><HashPassword/></wsp:Policy></UsernameToken>"),
    );
    assert_has(warnings(&hashed)[0], &["`UsernameToken::digest`"]);
    let mtom = with_policy("<MTOM xmlns='http://www.w3.org/2007/08/soap12-mtom-policy'/>");
    assert_eq!((mtom.source().matches(".mtom(Soap11)").count(), warnings(&mtom)), (2, vec![]));
}

#[test]
fn a_port_with_binary_encoding_comes_after_one_with_text() {
    let binary = "<wsp:Policy><BinaryEncoding xmlns='http://schemas.microsoft.com/ws/06/2004/mspolicy/netbinary1'/></wsp:Policy>";
    let port =
        format!("<port name='Fast' binding='t:ShopSoap'>{binary}<soap:address location='http://binary/'/></port>");
    assert_has(generate(&[("<!--ports-->", &port)]).source(), &["const ADDRESS: &str = \"http://shop.example/\""]);
    assert_has(warnings(&generate(&[("<!--binding-->", binary)]))[0], &["binary encoding, which is not supported"]);
}
