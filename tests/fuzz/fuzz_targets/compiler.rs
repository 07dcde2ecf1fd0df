//! Any contract gives Rust that parses, or errors that can be shown.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The folder does not exist, so relative imports find nothing.
    match wsdl_codegen::Config::new().generate_from_text(text, "nowhere/input.wsdl") {
        Ok(generated) => {
            drop(syn::parse_file(generated.source()).unwrap_or_else(|error| panic!("{error}\n{}", generated.source())))
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
