use wsdl_runtime::call::BlockingClient;

wsdl_macros::wsdl! {
    inline = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:t="urn:t" targetNamespace="urn:t">
  <message name="Empty"/>
  <portType name="Bell"><operation name="Ring"><input message="t:Empty"/></operation></portType>
  <binding name="Soap" type="t:Bell">
    <binding xmlns="http://schemas.xmlsoap.org/wsdl/soap/" transport="http://schemas.xmlsoap.org/soap/http"/>
    <operation name="Ring"><input/></operation>
  </binding>
</definitions>"#
}

fn forgets_call(client: bell::Client<BlockingClient>) {
    client.ring().unwrap();
}

async fn awaits_a_blocking_client(client: bell::Client<BlockingClient>) {
    drop(client.ring().await);
}

fn gives_an_address_for_a_client() {
    drop(bell::Client::new("http://bell.example/").ring().call());
}

fn main() {}
