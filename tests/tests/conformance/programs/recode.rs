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

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, contract, root, is_valid, path] = &std::env::args().collect::<Vec<_>>()[..] else { panic!("four arguments") };
    let schema = SCHEMAS.iter().find(|(name, _)| name == contract).map_or(&Schema::EMPTY, |(_, schema)| schema);
    let bytes = std::fs::read(path)?;
    let (is_typed, code, xml) = recode(schema, root, &bytes, false)?;
    if is_valid == "true" {
        for (what, input) in [("the document", &bytes[..]), ("what was written", xml.as_bytes())] {
            let (is_typed, ..) = recode(schema, root, input, true).map_err(|error| format!("reading {what} strictly: {error}"))?;
            assert!(is_typed, "reading {what} strictly keeps it raw");
        }
    }
    print!("{is_typed}\n{code}\n{xml}");
    Ok(())
}
