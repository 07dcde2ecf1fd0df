//! Decodes, encodes, clones, compares and prints through every kind of entry in a large contract's listing.

use wsdl_runtime::{DecodeOptions, Element, ErrorKind, Extends, Poly, QName, RawElement, Schema};

use super::fleet::{
    Fuel, Link0, Link7, Link33, Pad147, Place, SCHEMA, Sign, Truck, TruckChoice, TruckSequence, Vehicle,
};
use super::garage;

const NAMESPACES: &str = r#"xmlns="urn:fleet" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

fn read(name: &str, attributes: &str, content: &str) -> Result<Element, wsdl_runtime::Error> {
    let xml = format!("<{name} {NAMESPACES} {attributes}>{content}</{name}>");
    SCHEMA.decode_with(xml.as_bytes(), &DecodeOptions::new().strict(true))
}

#[test]
fn every_kind_of_field_is_read_and_written() {
    let content = "<plate>A-1</plate><seats>2</seats><fuel>diesel</fuel><fuel>electric</fuel>\
        <home><x>1</x><y>2</y></home><seen><x>3</x><y>4</y></seen>\
        <stop><x>5</x><y>6</y></stop><stop><x>7</x><y>8</y></stop>";
    let vehicle = Vehicle {
        plate: "A-1".into(),
        seats: Some(2),
        fuel: vec![Fuel::Diesel, Fuel::Electric],
        home: Place::new(1, 2),
        seen: Some(Place::new(3, 4)),
        stop: vec![Place::new(5, 6), Place::new(7, 8)],
        year: Some(2020),
    };
    assert_eq!(read("vehicle", r#"year="2020""#, content).unwrap().downcast_ref(), Some(&vehicle));
    let expected = format!(r#"<vehicle xmlns="urn:fleet" year="2020">{content}</vehicle>"#);
    assert_eq!(RawElement::parse(&Element::from(vehicle).to_xml().unwrap()), RawElement::parse(&expected));
}

#[test]
fn the_bounds_of_each_kind_of_field_hold() {
    let (plate, home) = ("<plate>A-1</plate>", "<home><x>1</x><y>2</y></home>");
    let least = read("vehicle", "", &format!("{plate}{home}")).unwrap();
    assert_eq!(least.downcast_ref(), Some(&Vehicle::new("A-1", Place::new(1, 2))));
    for (content, kind, subject) in [
        (home.to_owned(), ErrorKind::Unexpected, "plate"),
        (plate.to_owned(), ErrorKind::Missing, "home"),
        (format!("{plate}<seats>10</seats>{home}"), ErrorKind::Value, "at most 9"),
        (format!("{plate}<seats>1</seats><seats>1</seats>{home}"), ErrorKind::Unexpected, "seats"),
        (format!("{plate}{home}{}", home.replace("home", "seen").repeat(2)), ErrorKind::Unexpected, "seen"),
    ] {
        let error = read("vehicle", "", &content).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        assert!(error.to_string().contains(subject), "{error}");
    }
}

#[test]
fn a_described_struct_keeps_its_details_and_its_element() {
    assert_eq!(read("place", "", "<y>2</y><x>1</x>").unwrap().downcast_ref(), Some(&Place::new(1, 2)));
    assert!(read("place", r#"xsi:nil="true""#, "").unwrap().is_nil());
    assert_eq!(Element::from(Place::new(1, 2)).name(), &QName::new("urn:fleet", "place"));
}

#[test]
fn a_listed_struct_extends_its_bases() {
    let content = "<plate>T-1</plate><home><x>1</x><y>2</y></home><pallets>8</pallets><stacked>true</stacked>";
    let truck = Truck::new("T-1", Place::new(1, 2), TruckChoice::Pallets(TruckSequence::new(8, true)));
    let element = read("vehicle", r#"xsi:type="Truck""#, content).unwrap();
    assert_eq!((element.downcast_ref(), element.downcast_ref()), (Some(&truck), Some(&truck.base)));

    let element = read("link", r#"xsi:type="Link33" id="4""#, "").unwrap();
    let deepest: &Link33 = element.downcast_ref().unwrap();
    assert_eq!(Extends::<Link0>::upcast(deepest).id, 4);
    assert_eq!(Extends::<Link7>::upcast(deepest), &Link7::new(4));
}

#[test]
fn a_struct_on_a_late_page_has_its_own_table() {
    assert_eq!(Poly::<Pad147>::new(Pad147 {}).type_name(), Some(QName::new("urn:fleet", "Pad147")));
}

#[test]
fn a_listed_struct_extends_source_of_the_first_release() {
    let element = read("sign", "", r#"<label xmlns="">Stop</label><sides>8</sides>"#).unwrap();
    assert_eq!(element.downcast_ref::<Sign>().unwrap().sides, 8);
    let shape = element.downcast_ref::<crate::stored::constructs::other::Shape>().unwrap();
    assert_eq!(shape.label.as_deref(), Some("Stop"));
}

#[test]
fn a_refinement_extends_a_stored_listed_struct() {
    use crate::stored::v2::fleet::{Place, SCHEMA, Vehicle};
    static BOTH: Schema = Schema::combine(&[&SCHEMA, &garage::SCHEMA]);
    let bus = garage::Bus::new("B-1", Place::new(1, 2), Place::new(3, 4));
    let element = BOTH.decode(Element::from(bus.clone()).to_xml().unwrap().as_bytes()).unwrap();
    assert_eq!(element.downcast_ref(), Some(&bus));
    assert_eq!(element.downcast_ref::<Vehicle>().unwrap().plate, "B-1");
}

#[test]
fn traits_that_come_by_table_act_as_derived_ones() {
    let place = Place::new(1, 2);
    assert_eq!(format!("{:?}", place.clone()), "Place { x: 1, y: 2 }");

    let vehicle = Vehicle { fuel: vec![Fuel::Diesel], ..Vehicle::new("A-1", place) };
    let expected = "Vehicle { plate: \"A-1\", seats: None, fuel: [Diesel], home: Place { x: 1, y: 2 }, seen: None, \
        stop: [], year: None }";
    assert_eq!(format!("{:?}", vehicle.clone()), expected);
    assert_eq!(vehicle.clone(), vehicle);
    assert_ne!(Vehicle { year: Some(2020), ..vehicle.clone() }, vehicle);
}
