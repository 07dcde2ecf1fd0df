//! Usage: `codec CONTRACT FILE`. Prints `name microseconds` lines.
//!
//! run.py generates the modules into the folder that `GENERATED` names.

mod storage {
    include!(concat!(env!("GENERATED"), "/storage.rs"));
}
mod crowded {
    include!(concat!(env!("GENERATED"), "/crowded.rs"));
}
mod addressed {
    include!(concat!(env!("GENERATED"), "/addressed.rs"));
}
mod orders {
    include!(concat!(env!("GENERATED"), "/orders.rs"));
}
mod vim25 {
    include!(concat!(env!("GENERATED"), "/vim25.rs"));
}
mod ews {
    include!(concat!(env!("GENERATED"), "/ews.rs"));
}
#[allow(warnings, clippy::all)]
mod peer {
    include!(concat!(env!("GENERATED"), "/peer.rs"));
}

use std::hint::black_box;
use std::time::{Duration, Instant};

use wsdl_runtime::Schema;
use wsdl_runtime::call::Response;
use wsdl_runtime::soap::Envelope;
use xsd_parser_types::quick_xml::{DeserializeSync, SerializeSync, SliceReader, Writer};

/// The best of several batches. Dropping the result is part of the work.
fn time<T>(name: &str, mut work: impl FnMut() -> T) {
    let mut batch = || {
        let (start, mut runs) = (Instant::now(), 0);
        while start.elapsed() < Duration::from_millis(20) {
            black_box(work());
            runs += 1;
        }
        start.elapsed().as_secs_f64() * 1e6 / f64::from(runs)
    };
    println!("{name} {}", (0..15).map(|_| batch()).fold(f64::INFINITY, f64::min));
}

fn documents(schema: &Schema, xml: &str) -> Result<(), Box<dyn std::error::Error>> {
    let element = schema.decode(xml.as_bytes())?;
    assert!(element.is_typed());
    time("decode", || schema.decode(black_box(xml.as_bytes())));
    time("encode", || black_box(&element).to_xml());
    Ok(())
}

fn envelopes(schema: &Schema, xml: &str) -> Result<(), Box<dyn std::error::Error>> {
    let envelope = Envelope::decode(xml.as_bytes(), schema)?;
    assert!(envelope.body()[0].is_typed() && envelope.to_xml().is_ok());
    time("decode", || Envelope::decode(black_box(xml.as_bytes()), schema));
    time("encode", || black_box(&envelope).to_xml());
    Ok(())
}

/// Any response, however broken.
fn replies(xml: &str) {
    let decode = || Response::new(200, black_box(xml)).decode(&addressed::SCHEMA);
    // A header block that the schema does not know would only be copied.
    assert!(decode().iter().flat_map(Envelope::headers).all(|block| block.is_typed() || block.error().is_some()));
    time("decode", decode);
}

fn peer(xml: &str) {
    let decode = || peer::tns::StorageFault::deserialize(&mut SliceReader::new(black_box(xml)));
    if let Ok(value) = decode() {
        time("peer-decode", decode);
        time("peer-encode", || black_box(&value).serialize("tns:StorageFault", &mut Writer::new(Vec::new())));
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, contract, file] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: codec CONTRACT FILE".into());
    };
    let xml = std::fs::read_to_string(file)?;
    match contract.as_str() {
        "storage" => documents(&storage::SCHEMA, &xml).map(|()| peer(&xml))?,
        "storage-alone" => documents(&storage::SCHEMA, &xml)?,
        "reply" => replies(&xml),
        "crowded" => documents(&crowded::SCHEMA, &xml)?,
        "orders" => envelopes(&orders::SCHEMA, &xml)?,
        "orders-once" => return Ok(assert!(Envelope::decode(xml.as_bytes(), &orders::SCHEMA)?.body()[0].is_typed())),
        "vim25" => envelopes(&vim25::SCHEMA, &xml)?,
        _ => envelopes(&ews::SCHEMA, &xml)?,
    }
    time("tokens", || xmlparser::Tokenizer::from(black_box(&*xml)).map(black_box).count());
    Ok(())
}
