//! The flags that stand for the options of [`Config`].

use std::path::PathBuf;
use std::process::ExitCode;

use wsdl_codegen::__private::{Explorer, explore};
use wsdl_codegen::{Config, Error};

use crate::terminal;

/// How to print a result.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

/// How to read a contract whose operations a subcommand works with, and the Rust paths to show for it.
#[derive(clap::Args)]
#[group(skip)]
pub struct Exploring {
    #[command(flatten)]
    reading: Reading,

    /// Let a required TYPE.FIELD be absent, as the option of generating does
    #[arg(long, value_name = "FIELD")]
    optional: Vec<String>,

    #[command(flatten)]
    naming: Naming,
}

impl Exploring {
    pub fn config(&self) -> Config {
        self.optional.iter().fold(self.naming.apply(self.reading.config()), Config::optional)
    }

    pub fn explore(
        &self,
        inputs: &[PathBuf],
        work: impl FnOnce(Explorer) -> Result<ExitCode, Error> + Send,
    ) -> Result<ExitCode, Error> {
        explore_with(&self.config(), inputs, work)
    }
}

/// Reads a contract, prints its warnings, and gives it to `work`.
pub fn explore_with(
    config: &Config,
    inputs: &[PathBuf],
    work: impl FnOnce(Explorer) -> Result<ExitCode, Error> + Send,
) -> Result<ExitCode, Error> {
    explore(config, inputs, |explorer, warnings| {
        terminal::report(warnings);
        work(explorer)
    })
}

/// How to read a contract.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// An OASIS XML catalog that maps imports to local files. One named catalog.xml beside a contract needs no flag
    #[arg(long, value_name = "FILE")]
    catalog: Vec<PathBuf>,

    /// Accept what breaks this rule. With R2027, generate despite a required extension that is not understood
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    allow: Vec<String>,

    /// Make every warning an error
    #[arg(long)]
    deny_warnings: bool,

    #[command(flatten)]
    limits: Limits,
}

impl Reading {
    pub fn config(&self) -> Config {
        let config = self.catalog.iter().fold(self.limits.config(), Config::catalog);
        self.allow.iter().fold(config.deny_warnings(self.deny_warnings), Config::allow)
    }
}

/// How large a contract may be.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// The largest file that is read [default: 128 MiB]
    #[arg(long, value_name = "BYTES")]
    max_file_size: Option<usize>,

    /// How many files a contract may have [default: 10000]
    #[arg(long, value_name = "COUNT")]
    max_files: Option<usize>,

    /// How deep elements and groups may nest [default: 512]
    #[arg(long, value_name = "LEVELS")]
    max_depth: Option<usize>,

    /// How far the entities of one DOCTYPE may expand [default: 8 MiB]
    #[arg(long, value_name = "BYTES")]
    max_entity_expansion: Option<usize>,
}

impl Limits {
    pub fn config(&self) -> Config {
        let config = self.max_file_size.into_iter().fold(Config::new(), Config::max_file_size);
        let config = self.max_files.into_iter().fold(config, Config::max_files);
        let config = self.max_depth.into_iter().fold(config, Config::max_depth);
        self.max_entity_expansion.into_iter().fold(config, Config::max_entity_expansion)
    }
}

/// What to generate.
#[derive(clap::Args)]
#[command(next_help_heading = "Generating")]
pub struct Binding {
    /// Generate only the fault types, what they contain, and each operation's fault enum
    #[arg(long)]
    faults_only: bool,

    /// Keep this operation and what it needs, and leave out the rest
    #[arg(long, value_name = "NAME")]
    keep_operation: Vec<String>,

    /// Keep this type or global element and what it needs, and leave out the rest
    #[arg(long, value_name = "NAME")]
    keep_type: Vec<String>,

    /// Keep this type with all its descendants, also under --prune-subtypes
    #[arg(long, value_name = "NAME")]
    keep_with_subtypes: Vec<String>,

    /// With a --keep option, leave out the subtypes that nothing names
    #[arg(long)]
    prune_subtypes: bool,

    /// Make Option<Nillable<T>> an Option<T>, and a list wrapper a Vec<T>
    #[arg(long)]
    plain: bool,

    /// Under --plain, keep the shape of TYPE.FIELD, or of all fields of a TYPE
    #[arg(long, value_name = "FIELD")]
    exact: Vec<String>,

    /// Give each optional or repeated field a method with_field(value)
    #[arg(long)]
    setters: bool,

    /// Let a required TYPE.FIELD be absent, or all fields of a TYPE, or with * all fields
    #[arg(long, value_name = "FIELD")]
    optional: Vec<String>,

    /// Make an encoded array such as int[,] a Vec of rows, not one flat Vec
    #[arg(long)]
    array_rows: bool,

    /// Embed the contract's text as CONTRACT, for a server to publish at ?wsdl
    #[arg(long)]
    embed_contract: bool,

    /// Give every type and fault enum Serialize and Deserialize
    #[arg(long)]
    serde: bool,

    /// Keep TYPE.FIELD, or all fields of a TYPE, out of Debug
    #[arg(long, value_name = "FIELD")]
    secret: Vec<String>,

    /// Add derives to a type, or with * to all
    #[arg(long, value_name = "ITEM=DERIVES", value_parser = at_last_sign)]
    derive: Vec<Pair>,

    /// Add an attribute to a type, field or variant, or with * to all types
    #[arg(long, value_name = "ITEM=#[…]", value_parser = before_attribute)]
    attribute: Vec<Pair>,

    #[command(flatten)]
    naming: Naming,
}

/// The Rust paths of what is generated.
#[derive(clap::Args)]
#[command(next_help_heading = "Naming")]
pub struct Naming {
    /// Name the module of a namespace
    #[arg(long, value_name = "NAMESPACE=NAME", value_parser = at_last_sign)]
    module: Vec<Pair>,

    /// Drop the version from module names such as messages_2023_2
    #[arg(long)]
    unversioned_modules: bool,

    /// Use code that was generated elsewhere for a namespace
    #[arg(long, value_name = "NAMESPACE=PATH", value_parser = at_last_sign)]
    extern_path: Vec<Pair>,

    /// Rename a type, or with TYPE.MEMBER a field or variant
    #[arg(long, value_name = "ITEM=NAME", value_parser = at_last_sign)]
    rename: Vec<Pair>,
}

type Pair = (String, String);

/// A namespace may hold `=`, and a Rust name cannot.
fn at_last_sign(text: &str) -> Result<Pair, &'static str> {
    text.rsplit_once('=')
        .map(|(key, value)| (key.into(), value.into()))
        .ok_or("expected two parts with `=` between them")
}

fn before_attribute(text: &str) -> Result<Pair, &'static str> {
    text.find("=#").map(|sign| (text[..sign].into(), text[sign + 1..].into())).ok_or("expected ITEM=#[attribute]")
}

impl Naming {
    pub fn apply(&self, config: Config) -> Config {
        let config = config.unversioned_modules(self.unversioned_modules);
        let config = self.module.iter().fold(config, |config, (key, value)| config.module(key, value));
        let config = self.extern_path.iter().fold(config, |config, (key, value)| config.extern_path(key, value));
        self.rename.iter().fold(config, |config, (key, value)| config.rename(key, value))
    }
}

impl Binding {
    pub fn apply(&self, config: Config) -> Config {
        let config = self.keep_operation.iter().fold(config.faults_only(self.faults_only), Config::keep_operation);
        let config = self.keep_type.iter().fold(config, Config::keep_type);
        let config =
            self.keep_with_subtypes.iter().fold(config.prune_subtypes(self.prune_subtypes), Config::keep_with_subtypes);
        let config = self.exact.iter().fold(config.plain(self.plain).setters(self.setters), Config::exact);
        let config = self.optional.iter().fold(config, Config::optional);
        let config = self.secret.iter().fold(config.serde(self.serde), Config::secret);
        let config = self.naming.apply(config.embed_contract(self.embed_contract).array_rows(self.array_rows));
        let config = self.derive.iter().fold(config, |config, (key, value)| config.derive(key, value));
        self.attribute.iter().fold(config, |config, (key, value)| config.attribute(key, value))
    }
}
