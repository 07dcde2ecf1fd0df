//! A contract with the option `serde`, and a document of it.

wsdl_macros::wsdl! { path = "contracts/binding/office.wsdl", serde = true, secret = ["Desk.password", "DeskChoice.Alias"] }

pub const DESK: &str = r#"<Desk xmlns="urn:office" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:x="urn:x">
  <password> hunter2 </password><folder i:type="Calendar" id="7"><id>main</id></folder><state>lost</state><zip>00123</zip>
  <rent i:nil="true"/><size>1.5</size><size>INF</size><key>00FF</key><x:Note>x:urgent</x:Note><x:Gone i:nil="true"/></Desk>"#;

pub fn desk() -> Desk {
    SCHEMA.decode_as(DESK.as_bytes()).unwrap()
}

pub fn full() -> Full {
    use wsdl_runtime::BaseFault;
    Full::new(10).with_timestamp("2026-03-01T12:00:00Z".parse().unwrap())
}
