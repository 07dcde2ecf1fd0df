//! The options `plain`, `exact`, `setters` and `prune_subtypes`.

use wsdl_runtime::call::{Endpoint, Response};
use wsdl_runtime::soap::Envelope;
use wsdl_runtime::soap::Version::Soap11;
use wsdl_runtime::{DecodeOptions, Nillable, Unlisted};

use crate::fixtures::envelope;

mod released {
    wsdl_macros::wsdl! { path = "contracts/calls/fleet.wsdl", setters = true }
}
mod plain {
    wsdl_macros::wsdl! { path = "contracts/calls/fleet.wsdl", plain = true, setters = true, serde = true }
}
mod exact {
    wsdl_macros::wsdl! { path = "contracts/calls/fleet.wsdl", plain = true, exact = "Vehicle.tags" }
}
mod pruned {
    wsdl_macros::wsdl! {
        path = "contracts/calls/fleet.wsdl", plain = true, keep_operation = "Register", keep_type = "Truck", prune_subtypes = true
    }
}
mod with_subtypes {
    wsdl_macros::wsdl! {
        path = "contracts/calls/fleet.wsdl", keep_operation = "Register", keep_with_subtypes = "Vehicle", prune_subtypes = true
    }
}

const NAMES: &str = "xmlns='urn:fleet' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'";

fn registered(content: &str) -> Response {
    Response::new(200, envelope(Soap11, "", &format!("<Registered {NAMES}>{content}</Registered>")))
}

fn refused(detail: &str) -> Response {
    let fault = format!("<s:Fault><faultcode>s:Client</faultcode><faultstring/><detail>{detail}</detail></s:Fault>");
    Response::new(500, envelope(Soap11, "", &fault))
}

macro_rules! call {
    ($module:ident, $input:expr) => {
        $module::fleet::Client::new(Endpoint::new("")).register(&$input)
    };
}

/// The request, which code without `plain` must read strictly.
fn read_strictly(request: wsdl_runtime::call::Request) -> released::Register {
    let envelope = Envelope::decode_with(request.bytes(), &released::SCHEMA, &DecodeOptions::new().strict(true));
    envelope.unwrap().body()[0].downcast_ref::<released::Register>().unwrap().clone()
}

#[test]
fn nil_and_absent_read_alike_and_a_nil_item_is_a_loss() {
    for (content, plates, losses) in [
        ("", vec![], 0),
        ("<Vehicles i:nil='true'/>", vec![], 0),
        (
            "<Vehicles><Vehicle><Plate>A</Plate></Vehicle><Vehicle><Plate i:nil='1'/></Vehicle></Vehicles>",
            vec![Some("A"), None],
            0,
        ),
        ("<Vehicles><Vehicle i:nil='true'/><Vehicle/></Vehicles>", vec![None], 1),
    ] {
        let reply = call!(plain, Default::default()).read(registered(content)).unwrap();
        assert_eq!(Vec::from_iter(reply.output().vehicles.iter().map(|it| it.plate.as_deref())), plates);
        assert_eq!(Vec::from_iter(reply.deviations().iter().map(|it| it.is_loss())), vec![true; losses], "{content}");
    }
}

#[test]
fn none_and_an_empty_list_are_absent_only_where_that_is_valid() {
    let sent = read_strictly(call!(plain, Default::default()).request().unwrap());
    assert!(sent.owner.is_none() && sent.notes.tag.is_empty() && sent.vehicles.is_none(), "{sent:?}");
    assert_eq!((sent.version, plain::Register::default().version), (7, 7));
}

#[test]
fn a_faults_errors_are_a_plain_list_also_in_json() {
    let detail = format!("<Refusal {NAMES}><Errors><Tag>a</Tag><Tag>b</Tag></Errors></Refusal>");
    let error = call!(plain, Default::default()).read(refused(&detail)).unwrap_err();
    let Some(plain::fleet::RegisterFault::Refusal(fault)) = error.declared() else { panic!("{error:?}") };
    assert_eq!(fault.errors, ["a", "b"]);
    let json = serde_json::to_value(&**fault).unwrap();
    assert_eq!(json["errors"], serde_json::json!(["a", "b"]), "{json}");
    assert_eq!(serde_json::from_value::<plain::Refusal>(json).unwrap(), **fault);
}

#[test]
fn an_exact_field_can_still_be_cleared() {
    let cleared = exact::Vehicle { tags: Some(Nillable::Nil), plate: Some("A".into()), ..Default::default() };
    let request = call!(exact, exact::Register { vehicles: vec![cleared.into()], ..Default::default() }).request();
    let vehicles = read_strictly(request.unwrap()).vehicles.unwrap().into_value().unwrap().vehicle;
    assert!(vehicles[0].value().unwrap().tags.as_ref().unwrap().is_nil());
}

#[test]
fn setters_wrap_their_values_and_keep_the_derived_type() {
    let truck: plain::Truck = plain::Truck::default().with_plate("A").with_tags("x").with_tags("y").with_axles(3);
    let request = call!(plain, plain::Register::default().with_owner("Ada").with_vehicles(truck)).request().unwrap();
    let tags = released::ArrayOfTag::default().with_tag("x").with_tag("y");
    let truck = released::Truck::default().with_plate("A").with_tags(tags).with_axles(3);
    let vehicles = released::ArrayOfVehicle::default().with_vehicle(truck);
    assert_eq!(read_strictly(request), released::Register::default().with_owner("Ada").with_vehicles(vehicles));
}

#[test]
fn a_value_that_the_vendor_added_can_be_sent() {
    let vehicle = plain::Vehicle::default().with_fuel(plain::Fuel::Unlisted(Unlisted::new("Hydrogen")));
    let request = call!(plain, plain::Register::default().with_vehicles(vehicle)).request().unwrap();
    assert!(request.body().contains(">Hydrogen</"), "{}", request.body());
}

const TANKER: &str = "<Vehicles><Vehicle i:type='Tanker'><Axles>3</Axles><Litres>9</Litres></Vehicle></Vehicles>";

#[test]
fn a_pruned_subtype_is_read_as_its_nearest_kept_ancestor_and_written_back_whole() {
    let vehicles = call!(pruned, Default::default()).read(registered(TANKER)).unwrap().into_output().vehicles;
    assert_eq!(vehicles[0].downcast_ref::<pruned::Truck>().unwrap().axles, Some(3));
    assert_eq!(vehicles[0].unknown_refinement().unwrap().type_name().local(), "Tanker");
    let sent = read_strictly(call!(pruned, pruned::Register { vehicles, ..Default::default() }).request().unwrap());
    let vehicles = sent.vehicles.unwrap().into_value().unwrap().vehicle;
    assert_eq!(vehicles[0].value().unwrap().downcast_ref::<released::Tanker>().unwrap().litres, 9);
}

#[test]
fn a_pruned_fault_is_caught_as_its_base() {
    let content = "<Errors><Tag>a</Tag></Errors><Tonnes>40</Tonnes>";
    for detail in [
        format!("<Refusal {NAMES} i:type='Overload'>{content}</Refusal>"),
        format!("<Overload {NAMES}>{content}</Overload>"),
    ] {
        let error = call!(pruned, Default::default()).read(refused(&detail)).unwrap_err();
        let Some(pruned::fleet::RegisterFault::Refusal(fault)) = error.declared() else { panic!("{error:?}") };
        assert!(fault.errors == ["a"] && format!("{:?}", fault.unknown_refinement().unwrap()).contains("40"));
    }
}

#[test]
fn a_type_can_be_kept_with_all_its_descendants() {
    let vehicles = call!(with_subtypes, Default::default()).read(registered(TANKER)).unwrap().into_output().vehicles;
    let vehicles = vehicles.unwrap().into_value().unwrap().vehicle;
    assert_eq!(vehicles[0].value().unwrap().downcast_ref::<with_subtypes::Tanker>().unwrap().litres, 9);
}

mod restricted {
    wsdl_macros::wsdl! {
        inline = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">
          <complexType name="Loose"><sequence><element name="a" type="int" minOccurs="0" nillable="true"/></sequence></complexType>
          <complexType name="Tight"><complexContent><restriction base="t:Loose">
            <sequence><element name="a" type="int" nillable="true"/></sequence>
          </restriction></complexContent></complexType>
          <element name="Holder"><complexType><sequence><element name="it" type="t:Loose"/></sequence></complexType></element>
        </schema>"#,
        plain = true, keep_type = "Holder", prune_subtypes = true,
    }
}

#[test]
fn a_restriction_still_gets_the_nil_that_it_requires() {
    let xml = "<t:Holder xmlns:t='urn:t' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'><it i:type='t:Tight'><a i:nil='1'/></it></t:Holder>";
    let written = restricted::SCHEMA.decode(xml.as_bytes()).unwrap().to_xml().unwrap();
    assert!(written.contains(r#"<a xsi:nil="true"/>"#), "{written}");
}

mod with_header {
    wsdl_macros::wsdl! {
        inline = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:s="http://schemas.xmlsoap.org/wsdl/soap/"
            xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">
          <types><x:schema targetNamespace="urn:t">
            <x:element name="Ids"><x:complexType><x:sequence><x:element name="id" type="x:int" maxOccurs="9"/></x:sequence></x:complexType></x:element>
            <x:element name="Key" type="x:string"/>
          </x:schema></types>
          <message name="In"><part name="body" element="t:Ids"/><part name="key" element="t:Key"/></message>
          <portType name="Bin"><operation name="Delete"><input message="t:In"/></operation></portType>
          <binding name="Soap" type="t:Bin"><s:binding transport="http://schemas.xmlsoap.org/soap/http"/>
            <operation name="Delete"><input><s:body parts="body"/><s:header message="t:In" part="key"/></input></operation>
          </binding>
        </definitions>"#,
        plain = true,
    }
}

#[test]
fn a_list_wrapper_can_be_the_body_beside_a_header() {
    let input = with_header::DeleteInput { body: vec![7], key: None };
    let request = with_header::bin::Client::new(Endpoint::new("")).delete(&input).request().unwrap();
    assert!(request.body().contains("Ids><id>7</id></"), "{}", request.body());
}
