use wsdl_runtime::soap::Envelope;
use wsdl_runtime::{DecodeOptions, Error, Schema};

/// Whether the payload is typed, the fault's code, and the XML that a clone writes.
fn recode(schema: &Schema, root: &str, bytes: &[u8], strict: bool) -> Result<(bool, String, String), Error> {
    let options = DecodeOptions::new().strict(strict);
    if root == "Element" {
        let element = schema.decode_with(bytes, &options)?;
        return Ok((element.is_typed(), String::new(), element.clone().to_xml()?));
    }
    let envelope = Envelope::decode_with(bytes, schema, &options)?;
    let payload = envelope.fault().map_or(envelope.body(), |fault| fault.details());
    let code = envelope.fault().map(|fault| format!("fault {}", fault.code_name())).unwrap_or_default();
    Ok((payload.first().is_some_and(|first| first.is_typed()), code, envelope.clone().to_xml()?))
}

/// JSON must bring back what was read.
fn expect_json_to_round_trip(schema: &Schema, root: &str, bytes: &[u8]) -> Result<(), Box<dyn std::error::Error>> {
    let envelope = match root {
        "Element" => Envelope::new(wsdl_runtime::soap::Version::Soap11).with_body(schema.decode(bytes)?),
        _ => Envelope::decode(bytes, schema)?,
    };
    let json = serde_json::to_string(&envelope)?;
    let back: Envelope = schema.prefer(|| serde_json::from_str(&json))?;
    // NaN does not equal itself.
    assert!(back == envelope || (json.contains("NaN") && format!("{back:?}") == format!("{envelope:?}")), "{json}\n{back:?}\n{envelope:?}");
    Ok(())
}

/// What is valid has nothing to forgive. Only an envelope reports that, so a document is put in one.
fn expect_no_deviations(schema: &Schema, root: &str, xml: &str) -> Result<(), Error> {
    let content = xml.split_once("?>").filter(|(before, _)| before.contains("<?xml ")).map_or(xml, |(_, rest)| rest);
    let wrapped = format!("<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body>{content}</s:Body></s:Envelope>");
    let envelope = Envelope::decode(if root == "Element" { wrapped.as_bytes() } else { xml.as_bytes() }, schema)?;
    assert_eq!(envelope.deviations(), []);
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, contract, root, validity, path] = &std::env::args().collect::<Vec<_>>()[..] else { panic!("four arguments") };
    let schema = SCHEMAS.iter().find(|(name, _)| name == contract).map_or(&Schema::EMPTY, |(_, schema)| schema);
    let bytes = std::fs::read(path)?;
    if validity == "Invalid" {
        let strictly = schema.decode_with(&bytes, &DecodeOptions::new().strict(true));
        print!("false\n\n{}", strictly.err().ok_or("strict reading takes it")?);
        return Ok(());
    }
    let (is_typed, code, xml) = recode(schema, root, &bytes, false)?;
    expect_json_to_round_trip(schema, root, &bytes)?;
    if validity == "Valid" {
        for (what, input) in [("the document", &bytes[..]), ("what was written", xml.as_bytes())] {
            let (is_typed, ..) = recode(schema, root, input, true).map_err(|error| format!("reading {what} strictly: {error}"))?;
            assert!(is_typed, "reading {what} strictly keeps it raw");
        }
        expect_no_deviations(schema, root, std::str::from_utf8(&bytes).unwrap_or(&xml))?;
    }
    print!("{is_typed}\n{code}\n{xml}");
    Ok(())
}
