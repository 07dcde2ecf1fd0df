//! Generates Rust from WSDL and XSD in place. The generated code needs the crate `wsdl-runtime`.

#![warn(missing_docs)]

mod arguments;

use std::path::PathBuf;

use proc_macro::{Literal, Span, TokenStream};

use arguments::{Arguments, Failure};

/// Generates the items of a contract. The path is relative to the crate's `Cargo.toml`, and editing
/// any file of the contract rebuilds the crate.
///
/// ```
/// mod library {
///     wsdl_macros::include_wsdl!("../examples/macro/library.wsdl");
/// }
/// # fn main() {
/// assert_eq!(library::TitleFaultType::new("978-0").isbn, "978-0");
/// # }
/// ```
#[proc_macro]
pub fn include_wsdl(input: TokenStream) -> TokenStream {
    expand(input, Arguments::from_path)
}

/// Generates the items of a contract, with options.
///
/// ```
/// mod shop {
///     wsdl_macros::wsdl! {
///         inline = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema">
///             <complexType name="item"><attribute name="sku" type="string" use="required"/></complexType>
///         </schema>"#,
///         rename = { "item" => "Article" },
///         derive = { "*" => "Eq, Hash" },
///     }
/// }
/// # fn main() {
/// assert_eq!(shop::Article::new("A-1").sku, "A-1");
/// # }
/// ```
///
/// `path` or `inline` gives the contract. The other options are the methods of `wsdl_codegen::Config`:
///
/// | Options | Value |
/// |---|---|
/// | `path`, `catalog`, `keep_operation`, `keep_type`, `keep_with_subtypes`, `exact`, `optional`, `secret`, `allow` | `"a"` or `["a", "b"]` |
/// | `inline` | the text of a contract, whose imports are relative to `Cargo.toml` |
/// | `faults_only`, `prune_subtypes`, `plain`, `setters`, `unversioned_modules`, `serde`, `array_rows`, `embed_contract`, `deny_warnings` | `true` or `false` |
/// | `module`, `extern_path`, `rename`, `derive`, `attribute` | `{ "key" => "value", … }` |
/// | `max_file_size`, `max_files`, `max_depth`, `max_entity_expansion` | a number |
///
/// A macro cannot show warnings. The generated constant `LEFT_OUT` lists what is missing from the code, and
/// `deny_warnings = true` shows every warning as an error.
///
/// A contract that requires an extension which is not understood compiles only with `allow = "R2027"`:
///
/// ```
/// mod shop {
///     wsdl_macros::wsdl! {
///         inline = r#"<w:definitions xmlns:w="http://schemas.xmlsoap.org/wsdl/">
///             <Policy xmlns="urn:example:policy" w:required="true"/>
///         </w:definitions>"#,
///         allow = "R2027",
///     }
/// }
/// # fn main() {}
/// ```
#[proc_macro]
pub fn wsdl(input: TokenStream) -> TokenStream {
    expand(input, Arguments::from_options)
}

fn expand(input: TokenStream, read: fn(TokenStream) -> Result<Arguments, Failure>) -> TokenStream {
    // The compiler builds its tokens on a thread of its own, where rustc's are out of reach.
    proc_macro2::fallback::force();
    let outcome = read(input).map_err(|failure| vec![failure]).and_then(|arguments| generate(&arguments));
    outcome.unwrap_or_else(|failures| failures.iter().flat_map(compile_error).collect())
}

fn generate(arguments: &Arguments) -> Result<TokenStream, Vec<Failure>> {
    let config = wsdl_codegen::__private::without_formatting(arguments.config.clone());
    let generated = match &arguments.inline {
        Some(text) => config.generate_from_text(text, manifest_directory().join("<inline>")),
        None => config.generate(&arguments.paths),
    };
    let generated = generated.map_err(|error| {
        let errors =
            error.diagnostics().iter().filter(|diagnostic| diagnostic.severity() == wsdl_codegen::Severity::Error);
        errors
            .map(|diagnostic| Failure { span: arguments.span, message: for_rustc(&diagnostic.to_string()) })
            .collect::<Vec<_>>()
    })?;
    let mut source = generated.source().to_owned();
    for file in generated.files().iter().filter_map(|file| file.to_str()) {
        // This is how a macro tells Cargo which files it read.
        source.push_str(&format!("const _: &[u8] = ::core::include_bytes!({});\n", Literal::string(file)));
    }
    source.parse().map_err(|error| {
        vec![Failure { span: arguments.span, message: format!("the generated code does not parse: {error}") }]
    })
}

/// rustc writes its own `error:`, and paths read best from the crate.
fn for_rustc(diagnostic: &str) -> String {
    let directory = manifest_directory().join("");
    let message = diagnostic.strip_prefix("error: ").unwrap_or(diagnostic);
    let shortened = message.replace(&*directory.to_string_lossy(), "");
    if !message.starts_with("cannot read `") || shortened == message {
        return shortened;
    }
    format!(
        "{}\n = note: a macro's paths start from the folder of Cargo.toml, `{}`",
        shortened.trim_end(),
        directory.display()
    )
}

fn manifest_directory() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR")
        .map(PathBuf::from)
        .or_else(|| std::env::current_dir().ok())
        .unwrap_or_default()
}

fn compile_error(failure: &Failure) -> TokenStream {
    let call = format!("::core::compile_error! {{ {} }}", Literal::string(&failure.message));
    let at = |span: Span| {
        move |mut token: proc_macro::TokenTree| {
            token.set_span(span);
            token
        }
    };
    call.parse::<TokenStream>().unwrap_or_default().into_iter().map(at(failure.span)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_file_is_told_where_paths_start() {
        let path = manifest_directory().join("missing.wsdl");
        let message = for_rustc(&format!("error: cannot read `{}`: no such file\n", path.display()));
        let (first, note) = message.split_once('\n').unwrap();
        assert_eq!(first, "cannot read `missing.wsdl`: no such file");
        assert!(note.contains(&*manifest_directory().to_string_lossy()), "{note}");
    }
}
