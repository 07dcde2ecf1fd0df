//! Which operations become calls, and under what names.

use wsdl_codegen::{Config, Generated};
use wsdl_runtime::call::Endpoint;

mod awkward {
    wsdl_macros::include_wsdl!("contracts/calls/awkward.wsdl");
}

fn generate(config: Config, edit: impl Fn(&str) -> String) -> Generated {
    config.generate_from_text(&edit(include_str!("../../contracts/calls/shop.wsdl")), "shop.wsdl").unwrap()
}

fn warnings(generated: &Generated) -> Vec<&str> {
    generated.warnings().iter().map(|warning| warning.message()).filter(|it| it.contains("left out")).collect()
}

#[test]
fn an_encoded_operation_is_generated_and_only_its_method_has_a_default() {
    let generated = generate(Config::new(), |it| it.replacen("namespace=\"urn:till\"", "use=\"encoded\"", 1));
    assert!(warnings(&generated).is_empty() && generated.source().contains("fn divide"));
    assert_eq!(generated.source().matches("not_implemented(").count(), 1);
}

#[test]
fn without_a_binding_or_with_faults_only_there_are_only_fault_enums() {
    let unbound = generate(Config::new(), |it| format!("{}</definitions>", it.split("<binding").next().unwrap()));
    for generated in [unbound, generate(Config::new().faults_only(true), str::to_owned)] {
        let has = |text| generated.source().contains(text);
        assert!(has("enum OrderFault") && !has("Client") && !has("Service") && !has("DivideInput"));
        assert!(warnings(&generated).is_empty());
    }
}

#[test]
fn keeping_one_operation_keeps_only_its_messages() {
    let generated = generate(Config::new().keep_operation("Balance"), str::to_owned);
    let has = |text| generated.source().contains(text);
    assert!(has("struct BalanceInput") && has("struct Session ") && !has("DivideInput") && !has("fn order"));
}

#[test]
fn any_name_can_be_an_operation() {
    let client = awkward::client::Client::new(Endpoint::new(""));
    let requests = [
        client.new_2().request(),
        client.r#type().request(),
        client.clone().request(),
        client.into_iter().request(),
        client.self_(&awkward::SelfInputMessage::new("a", vec![1], awkward::SelfInput::default())).request(),
        client.self_2().request(),
    ];
    for (request, name) in requests.into_iter().zip(["new", "type", "clone", "IntoIter", "Self", "self"]) {
        let body = request.unwrap().body().to_owned();
        let document = roxmltree::Document::parse(&body).unwrap();
        assert!(document.descendants().any(|node| node.has_tag_name(("urn:awkward", name))), "{body}");
    }
}

#[test]
fn a_binding_with_other_messages_has_a_module_of_its_own() {
    let request = awkward::moved::Client::new(Endpoint::new("")).new_2().request().unwrap();
    assert!(request.body().contains("urn:elsewhere"));
}
