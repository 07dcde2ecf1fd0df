//! What the server demands of WS-Addressing headers.

use wsdl_runtime::soap::Version::Soap11;
use wsdl_runtime::soap::addressing::AddressingVersion::V1_0;

use crate::fixtures::{Shop, envelope, mount, order, request, send};

#[tokio::test]
async fn a_request_needs_its_own_action_and_an_id() {
    let shop = Shop::default();
    let address = mount(shop.server()).await;
    let block = |local: &str, text: &str| format!("<{local} xmlns='{}'>{text}</{local}>", V1_0.namespace());
    let (action, id) = (block("Action", "urn:shop/Order"), block("MessageID", "urn:1"));
    for (header, soap_action, expected) in [
        (block("Action", "urn:shop:Shop:BalanceRequest") + &id, "", "ActionNotSupported"),
        (action.clone() + &id, "urn:other", "ActionMismatch"),
        (action.clone(), "urn:shop/Order", "MessageAddressingHeaderRequired"),
    ] {
        let post = request(&address, Soap11.content_type(), envelope(Soap11, &header, &order("tea")));
        let fault = send(post.header("SOAPAction", soap_action)).await.fault();
        assert!(fault.has_subcode(expected), "{fault}");
        assert_eq!(fault.action().unwrap(), V1_0.fault_action());
    }
    assert!(shop.seen().is_empty());
}
