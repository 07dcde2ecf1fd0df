//! The options as plain data, which every stage may read. [`Config`](crate::Config) sets and documents them.

use std::path::PathBuf;

#[derive(Debug, Clone, Default)]
pub(crate) struct Options {
    pub catalogs: Vec<PathBuf>,
    pub faults_only: bool,
    pub modules: Vec<(String, String)>,
    pub extern_paths: Vec<(String, String)>,
    pub renames: Vec<(String, String)>,
    pub derives: Vec<(String, String)>,
    pub attributes: Vec<(String, String)>,
    /// The fields that may be absent, whatever the contract says.
    pub optional: Vec<String>,
    /// The operations to keep.
    pub operations: Vec<String>,
    /// The types and global elements to keep.
    pub types: Vec<String>,
    /// Those of them whose descendants are kept too, whatever `prune_subtypes` says.
    pub types_with_subtypes: Vec<String>,
    /// The fields that keep their shape under `plain`.
    pub exact: Vec<String>,
    /// The rules that the contract may break.
    pub allowed: Vec<String>,
    /// The fields that `Debug` does not show.
    pub secrets: Vec<String>,
    /// The user has asked for operations, but not by the option `keep_operation`.
    pub is_for_fault_tree: bool,
    pub serde: bool,
    pub embed_contract: bool,
    pub array_rows: bool,
    pub plain: bool,
    pub setters: bool,
    pub prune_subtypes: bool,
    pub unversioned_modules: bool,
    pub deny_warnings: bool,
    pub limits: Limits,
    pub layout: Layout,
}

/// How the generated source is laid out. Each front end chooses, not the user.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Layout {
    #[default]
    OneFile,
    /// For a crate of its own.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    FilePerModule,
    /// For a macro.
    Unformatted,
}

impl Options {
    /// Whether a `keep_` option says what is wanted.
    pub fn keeps_by_name(&self) -> bool {
        !self.operations.is_empty() || !self.types.is_empty()
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    pub file_size: usize,
    pub files: usize,
    pub depth: usize,
    pub entity_expansion: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { file_size: 128 << 20, files: 10_000, depth: 512, entity_expansion: 8 << 20 }
    }
}
