//! The options that the build script, the macro and the command share.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, Error};
use crate::fault_tree::FaultTree;
use crate::load::Input;
use crate::options::Options;
use crate::output::Generated;
use crate::pipeline;

/// How to compile a contract. An option that matches nothing in the contract is an error.
///
/// Options name a type by its XML name, as `local` or `{namespace}local`, or by the Rust name that
/// it gets by default.
///
/// ```no_run
/// wsdl_codegen::Config::new()
///     .catalog("catalog.xml")
///     .module("urn:example:billing:v2", "billing")
///     .keep_operation("Put")
///     .compile("storage.wsdl")?;
/// # Ok::<(), wsdl_codegen::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Config {
    pub(crate) options: Options,
    out_file: Option<PathBuf>,
}

impl Config {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an OASIS XML catalog that maps import locations and namespaces to local files.
    /// A `catalog.xml` beside an input is used without this.
    pub fn catalog(mut self, path: impl AsRef<Path>) -> Self {
        self.options.catalogs.push(path.as_ref().to_owned());
        self
    }

    /// Generates only the fault types, what they contain, and each operation's fault enum.
    pub fn faults_only(mut self, faults_only: bool) -> Self {
        self.options.faults_only = faults_only;
        self
    }

    /// Names the module of a namespace.
    pub fn module(mut self, namespace: impl Into<String>, name: impl Into<String>) -> Self {
        self.options.modules.push((namespace.into(), name.into()));
        self
    }

    /// Uses the code that was generated elsewhere for a namespace, at a path such as `::api::storage`.
    ///
    /// The namespaces that its types need are expected in their usual modules below that path,
    /// unless they are mapped too.
    pub fn extern_path(mut self, namespace: impl Into<String>, path: impl Into<String>) -> Self {
        self.options.extern_paths.push((namespace.into(), path.into()));
        self
    }

    /// Renames a type, or with `Type.member` one of its fields or variants.
    pub fn rename(mut self, item: impl Into<String>, name: impl Into<String>) -> Self {
        self.options.renames.push((item.into(), name.into()));
        self
    }

    /// Adds derives, separated by commas, to a struct or enum, or with `*` to all. A fault enum gets them only by its name.
    pub fn derive(mut self, item: impl Into<String>, derives: impl Into<String>) -> Self {
        self.options.derives.push((item.into(), derives.into()));
        self
    }

    /// Adds an attribute such as `#[non_exhaustive]` to a struct or enum, with `*` to all, or with
    /// `Type.member` to a field or variant.
    pub fn attribute(mut self, item: impl Into<String>, attribute: impl Into<String>) -> Self {
        self.options.attributes.push((item.into(), attribute.into()));
        self
    }

    /// Gives every generated type and fault enum `Serialize` and `Deserialize`. That needs the runtime's feature `serde`.
    pub fn serde(mut self, serde: bool) -> Self {
        self.options.serde = serde;
        self
    }

    /// Keeps a value out of errors, logs and `Debug`: that of `Type.field`, of `*.field` in every type, of every field of
    /// a `Type`, or of a global element wherever it stands.
    pub fn secret(mut self, field: impl Into<String>) -> Self {
        self.options.secrets.push(field.into());
        self
    }

    /// Lets a required field be absent, for a service that omits or refuses it: `Type.field`, every field of a `Type`,
    /// or with `*` every field. It becomes an `Option`, or a list that may be empty.
    pub fn optional(mut self, field: impl Into<String>) -> Self {
        self.options.optional.push(field.into());
        self
    }

    /// Keeps an operation, named `Operation` or `PortType.Operation`, and all that it needs.
    /// Once anything is kept, the rest is left out.
    pub fn keep_operation(mut self, name: impl Into<String>) -> Self {
        self.options.operations.push(name.into());
        self
    }

    /// Keeps a type or global element, and all that it needs. Once anything is kept, the rest is left out.
    pub fn keep_type(mut self, name: impl Into<String>) -> Self {
        self.options.types.push(name.into());
        self
    }

    /// Keeps a type or global element with all its descendants, also under [`prune_subtypes`](Self::prune_subtypes).
    pub fn keep_with_subtypes(mut self, name: impl Into<String>) -> Self {
        let name = name.into();
        self.options.types_with_subtypes.push(name.clone());
        self.keep_type(name)
    }

    /// With a `keep_` option, keeps a descendant of a kept type only if it is named, or if a kept operation declares it.
    /// Any other is read as its nearest kept ancestor, with the rest in `unknown_refinement()`.
    pub fn prune_subtypes(mut self, prune_subtypes: bool) -> Self {
        self.options.prune_subtypes = prune_subtypes;
        self
    }

    /// Makes `Option<Nillable<T>>` an `Option<T>`, and a wrapper around one repeated element a `Vec<T>`. Nil and absent
    /// then read alike, and `None` and an empty list are written as absent where the schema allows that.
    pub fn plain(mut self, plain: bool) -> Self {
        self.options.plain = plain;
        self
    }

    /// Under [`plain`](Self::plain), keeps the shape of `Type.field`, or of every field of a `Type`, for a service to
    /// which nil or an empty list means "clear this".
    pub fn exact(mut self, field: impl Into<String>) -> Self {
        self.options.exact.push(field.into());
        self
    }

    /// Gives each struct a method `with_field(value)` for each optional or repeated field, inherited ones included.
    pub fn setters(mut self, setters: bool) -> Self {
        self.options.setters = setters;
        self
    }

    /// Drops the version from module names, so that `messages_2023_2` is `messages` in every release of the contract.
    pub fn unversioned_modules(mut self, unversioned_modules: bool) -> Self {
        self.options.unversioned_modules = unversioned_modules;
        self
    }

    /// Makes a SOAP-encoded array of several dimensions, such as `int[,]`, a `Vec` of rows, which keeps its sizes.
    /// Without this it is one flat `Vec`.
    pub fn array_rows(mut self, array_rows: bool) -> Self {
        self.options.array_rows = array_rows;
        self
    }

    /// Puts the text of the contract and of all that it imports in a static `CONTRACT`, for a server to publish at `?wsdl`.
    pub fn embed_contract(mut self, embed_contract: bool) -> Self {
        self.options.embed_contract = embed_contract;
        self
    }

    /// Accepts what breaks a rule such as `R2205`, and so silences its findings and warnings.
    ///
    /// With `R2027`, code is generated even though the contract requires an extension that is not
    /// understood. No rule lets through what cannot be compiled.
    pub fn allow(mut self, rule: impl Into<String>) -> Self {
        self.options.allowed.push(rule.into());
        self
    }

    /// Makes every warning an error, for those who own their contract and can fix it.
    pub fn deny_warnings(mut self, deny_warnings: bool) -> Self {
        self.options.deny_warnings = deny_warnings;
        self
    }

    /// The largest file that is read, in bytes. The default is 128 MiB, and the most 512 MiB.
    pub fn max_file_size(mut self, bytes: usize) -> Self {
        self.options.limits.file_size = bytes;
        self
    }

    /// How many files a contract may have. The default is 10,000.
    pub fn max_files(mut self, count: usize) -> Self {
        self.options.limits.files = count;
        self
    }

    /// How deep elements, and groups within groups, may nest. The default is 512, and the most 10,000.
    pub fn max_depth(mut self, levels: usize) -> Self {
        self.options.limits.depth = levels.min(10_000);
        self
    }

    /// How many bytes the entities of one file's DOCTYPE may expand to. The default is 8 MiB.
    pub fn max_entity_expansion(mut self, bytes: usize) -> Self {
        self.options.limits.entity_expansion = bytes;
        self
    }

    /// Where [`compile`](Self::compile) writes, relative to `$OUT_DIR`. The default is the first
    /// input's name with `.rs`.
    pub fn out_file(mut self, path: impl AsRef<Path>) -> Self {
        self.out_file = Some(path.as_ref().to_owned());
        self
    }

    /// Compiles a contract from a build script: writes the output if it has changed, and tells
    /// Cargo about the warnings and about every file that was read.
    pub fn compile(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.compile_all([path])
    }

    /// Compiles several contracts into one output, in which they share their types.
    pub fn compile_all(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<(), Error> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        let generated = self.generate(&paths)?;
        let named_after_input = || Path::new(paths.first()?.file_name()?).with_extension("rs").into();
        generated.deliver_to_cargo(&self.out_file.clone().or_else(named_after_input).unwrap_or_default())
    }

    /// Generates source without writing or printing anything. The first input's namespace is at the root.
    pub fn generate(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Generated, Error> {
        pipeline::generate(&self.options, &Input::files(paths))
    }

    /// Generates source from the text of a contract, as if it were the file at `path`.
    pub fn generate_from_text(&self, text: &str, path: impl AsRef<Path>) -> Result<Generated, Error> {
        pipeline::generate(&self.options, &[Input { path: path.as_ref().to_owned(), text: Some(text) }])
    }

    /// Checks a contract against WS-I Basic Profile 1.1 and WS-BaseFaults, or captured SOAP messages
    /// against the Profile. It gives the warnings or, if a MUST is broken, an error with every finding.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("reply.xml");
    /// let message = r#"<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body/><Trailer/></Envelope>"#;
    /// std::fs::write(&path, message)?;
    /// let error = wsdl_codegen::Config::new().check([&path]).unwrap_err();
    /// assert_eq!(error.diagnostics()[0].rule(), Some("R1011"));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn check(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<Diagnostic>, Error> {
        pipeline::check(&self.options, &Input::files(paths))
    }

    /// Finds the fault hierarchy of a contract, under the Rust names that these options give.
    /// [`keep_operation`](Self::keep_operation) narrows it to what those operations can raise.
    pub fn faults(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<FaultTree, Error> {
        pipeline::faults(&self.options, &Input::files(paths))
    }
}
