//! Reads a macro's arguments into the compiler's options.

use std::path::PathBuf;

use proc_macro::{Delimiter, Span, TokenStream, TokenTree};
use wsdl_codegen::Config;

pub struct Failure {
    pub span: Span,
    pub message: String,
}

fn fail<T>(token: Option<&TokenTree>, message: impl Into<String>) -> Result<T, Failure> {
    Err(Failure { span: token.map_or_else(Span::call_site, TokenTree::span), message: message.into() })
}

pub struct Arguments {
    pub config: Config,
    pub paths: Vec<PathBuf>,
    pub inline: Option<String>,
    /// Where the contract is named, and so where its errors are shown.
    pub span: Span,
}

const OPTIONS: &str = "path, inline, catalog, faults_only, keep_operation, keep_type, keep_with_subtypes, prune_subtypes, \
                       plain, exact, setters, optional, module, unversioned_modules, extern_path, rename, derive, \
                       attribute, serde, secret, array_rows, embed_contract, allow, deny_warnings, max_file_size, \
                       max_files, max_depth, max_entity_expansion";

impl Arguments {
    pub fn from_path(input: TokenStream) -> Result<Self, Failure> {
        match entries(input).as_slice() {
            [entry] if entry.len() == 1 => Ok(Self {
                config: Config::new(),
                paths: vec![in_crate(string(&entry[0])?)],
                inline: None,
                span: entry[0].span(),
            }),
            entries => fail(entries.iter().flatten().nth(1), "expected one path in quotes; `wsdl!` takes options"),
        }
    }

    pub fn from_options(input: TokenStream) -> Result<Self, Failure> {
        let mut arguments = Self { config: Config::new(), paths: Vec::new(), inline: None, span: Span::call_site() };
        let mut seen = Vec::new();
        for entry in entries(input) {
            let (name, value) = match entry.as_slice() {
                [name @ TokenTree::Ident(_), TokenTree::Punct(sign), value] if *sign == '=' => (name, value),
                _ => return fail(entry.first(), "expected `option = value`, such as `path = \"service.wsdl\"`"),
            };
            if seen.contains(&name.to_string()) {
                return fail(Some(name), format!("`{name}` is given twice"));
            }
            seen.push(name.to_string());
            arguments.set(name, value)?;
        }
        match (arguments.paths.is_empty(), &arguments.inline) {
            (true, None) => fail(None, "name the contract with `path = \"…\"`, or give its text with `inline = \"…\"`"),
            (false, Some(_)) => fail(None, "give either `path` or `inline`, not both"),
            _ => Ok(arguments),
        }
    }

    fn set(&mut self, name: &TokenTree, value: &TokenTree) -> Result<(), Failure> {
        let config = std::mem::take(&mut self.config);
        let with_pairs = |config: Config, set: fn(Config, String, String) -> Config| {
            Ok(pairs(value)?.into_iter().fold(config, |config, (key, value)| set(config, key, value)))
        };
        self.config = match name.to_string().as_str() {
            "path" => {
                (self.paths, self.span) = (strings(value)?.into_iter().map(in_crate).collect(), value.span());
                config
            }
            "inline" => {
                (self.inline, self.span) = (Some(string(value)?), name.span());
                config
            }
            "catalog" => strings(value)?.into_iter().map(in_crate).fold(config, Config::catalog),
            "faults_only" => config.faults_only(flag(value)?),
            "keep_operation" => strings(value)?.into_iter().fold(config, Config::keep_operation),
            "keep_type" => strings(value)?.into_iter().fold(config, Config::keep_type),
            "keep_with_subtypes" => strings(value)?.into_iter().fold(config, Config::keep_with_subtypes),
            "prune_subtypes" => config.prune_subtypes(flag(value)?),
            "plain" => config.plain(flag(value)?),
            "exact" => strings(value)?.into_iter().fold(config, Config::exact),
            "setters" => config.setters(flag(value)?),
            "unversioned_modules" => config.unversioned_modules(flag(value)?),
            "optional" => strings(value)?.into_iter().fold(config, Config::optional),
            "allow" => strings(value)?.into_iter().fold(config, Config::allow),
            "deny_warnings" => config.deny_warnings(flag(value)?),
            "array_rows" => config.array_rows(flag(value)?),
            "embed_contract" => config.embed_contract(flag(value)?),
            "serde" => config.serde(flag(value)?),
            "secret" => strings(value)?.into_iter().fold(config, Config::secret),
            "module" => with_pairs(config, Config::module)?,
            "extern_path" => with_pairs(config, Config::extern_path)?,
            "rename" => with_pairs(config, Config::rename)?,
            "derive" => with_pairs(config, Config::derive)?,
            "attribute" => with_pairs(config, Config::attribute)?,
            "max_file_size" => config.max_file_size(number(value)?),
            "max_files" => config.max_files(number(value)?),
            "max_depth" => config.max_depth(number(value)?),
            "max_entity_expansion" => config.max_entity_expansion(number(value)?),
            _ => return fail(Some(name), format!("there is no option `{name}`; the options are {OPTIONS}")),
        };
        Ok(())
    }
}

fn in_crate(path: String) -> PathBuf {
    // A URL stays as it is, so that the compiler can say what to do about it.
    if path.contains("://") { path.into() } else { crate::manifest_directory().join(path) }
}

/// The runs of tokens between commas.
fn entries(input: TokenStream) -> Vec<Vec<TokenTree>> {
    let tokens: Vec<_> = input.into_iter().collect();
    let entries = tokens.split(|token| matches!(token, TokenTree::Punct(comma) if *comma == ','));
    entries.filter(|entry| !entry.is_empty()).map(<[_]>::to_vec).collect()
}

fn literal<T: syn::parse::Parse>(token: &TokenTree, expected: &str) -> Result<T, Failure> {
    syn::parse_str(&token.to_string()).or_else(|_| fail(Some(token), format!("expected {expected}")))
}

fn string(token: &TokenTree) -> Result<String, Failure> {
    Ok(literal::<syn::LitStr>(token, "a string in quotes")?.value())
}

fn flag(token: &TokenTree) -> Result<bool, Failure> {
    Ok(literal::<syn::LitBool>(token, "`true` or `false`")?.value)
}

fn number(token: &TokenTree) -> Result<usize, Failure> {
    literal::<syn::LitInt>(token, "a number")?.base10_parse().or_else(|_| fail(Some(token), "this number is too large"))
}

fn strings(token: &TokenTree) -> Result<Vec<String>, Failure> {
    match token {
        TokenTree::Group(list) if list.delimiter() == Delimiter::Bracket => {
            entries(list.stream()).iter().flatten().map(string).collect()
        }
        _ => Ok(vec![string(token)?]),
    }
}

fn pairs(token: &TokenTree) -> Result<Vec<(String, String)>, Failure> {
    const EXPECTED: &str = "expected `{ \"key\" => \"value\" }`";
    let pair = |entry: &Vec<TokenTree>| match entry.as_slice() {
        [key, TokenTree::Punct(equals), TokenTree::Punct(tip), value] if *equals == '=' && *tip == '>' => {
            Ok((string(key)?, string(value)?))
        }
        _ => fail(entry.first(), EXPECTED),
    };
    match token {
        TokenTree::Group(map) if map.delimiter() == Delimiter::Brace => {
            entries(map.stream()).iter().map(pair).collect()
        }
        _ => fail(Some(token), EXPECTED),
    }
}
