//! Decoding inverts encoding, for seeded random values.

use fastrand::Rng;
use wsdl_runtime::soap::{Envelope, Fault, Version};
use wsdl_runtime::{BaseFault, DateTime, Decimal, Duration, Element, QName, Schema, XmlType};

use crate::generations::{self, DraftFault, IbmFault, OneFault, TwoFault};

fn text(random: &mut Rng) -> String {
    const PIECES: [&str; 16] = [
        " ",
        "\t",
        "\n",
        "\r",
        "\r\n",
        "&",
        "<",
        "]]>",
        "\"",
        "'",
        "a",
        "ns1:",
        "&#10;",
        "é",
        "\u{FFFD}",
        "\u{10FFFF}",
    ];
    (0..random.usize(..8)).map(|_| PIECES[random.usize(..PIECES.len())]).collect()
}

fn date_time(random: &mut Rng) -> DateTime {
    let year = if random.bool() { random.i32(..) } else { random.i32(-50..2100) };
    let date =
        DateTime::new(year, random.u8(1..=12), random.u8(1..=28), random.u8(..24), random.u8(..60), random.u8(..60));
    let offset = random.bool().then(|| random.i16(-840..=840));
    date.unwrap().with_nanosecond(random.u32(..1_000_000_000)).unwrap().with_offset_minutes(offset).unwrap()
}

fn survives<T: XmlType + Clone + PartialEq + std::fmt::Debug>(value: T) {
    let xml = Element::new("v", value.clone()).to_xml().unwrap();
    let element = Schema::EMPTY.decode(xml.as_bytes()).unwrap();
    assert_eq!((element.downcast_ref(), element.to_xml().unwrap()), (Some(&value), xml));
}

#[test]
fn scalars_survive() {
    let random = &mut Rng::with_seed(7);
    for _ in 0..1000 {
        survives(text(random));
        survives(date_time(random));
        survives(random.i64(..));
        survives(Decimal::new(random.i128(..) >> random.u32(..128), random.u8(..60)));
        survives(Some(f64::from_bits(random.u64(..))).filter(|value| !value.is_nan()).unwrap_or(f64::INFINITY));
        survives(Some(f32::from_bits(random.u32(..))).filter(|value| !value.is_nan()).unwrap_or(f32::MIN_POSITIVE));
        survives(-Duration::new(
            random.u32(..3) * random.u32(..99),
            std::time::Duration::from_nanos(random.u64(..) >> random.u32(..64)),
        ));
        survives((0..random.usize(..9)).map(|_| random.u8(..)).collect::<Vec<_>>());
        survives(QName::new(&text(random), "local"));
    }
}

fn chain<F: BaseFault + XmlType>(random: &mut Rng, new: fn(i32) -> F, depth: usize) -> F {
    let mut fault = new(random.i32(..)).with_timestamp(date_time(random));
    for _ in 0..random.usize(..3) {
        fault = fault.with_description_in(["en", "fr"][random.usize(..2)], text(random));
    }
    if random.bool() {
        fault = fault.with_error_code("urn:d", text(random));
    }
    (0..random.usize(..=depth.min(3))).fold(fault, |fault, _| fault.with_cause(chain(random, new, depth - 1)))
}

#[test]
fn fault_chains_survive_in_both_versions_of_soap() {
    let random = &mut Rng::with_seed(11);
    for round in 0..200 {
        let detail: Element = match round % 4 {
            0 => chain(random, IbmFault::new, 4).into(),
            1 => chain(random, DraftFault::new, 4).into(),
            2 => chain(random, OneFault::new, 4).into(),
            _ => chain(random, TwoFault::new, 4).into(),
        };
        let (reason, version) = (text(random), [Version::Soap11, Version::Soap12][random.usize(..2)]);
        let xml = Envelope::from_fault(version, Fault::sender(&*reason).with_detail(detail.clone())).to_xml().unwrap();
        // A hop that knows no types must pass everything on as well.
        let relayed = Envelope::decode(xml.as_bytes(), &Schema::EMPTY).unwrap().to_xml().unwrap();
        for xml in [xml, relayed] {
            let fault = Envelope::decode(xml.as_bytes(), &generations::SCHEMA).unwrap().into_result().unwrap_err();
            assert_eq!((fault.reason(), fault.details()), (&*reason, std::slice::from_ref(&detail)));
        }
    }
}
