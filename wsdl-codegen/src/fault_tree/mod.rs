//! The fault hierarchy of a contract.

mod build;
mod mermaid;
mod text;

pub(crate) use build::build;

use crate::diagnostic::Diagnostic;
use crate::model::Name;

/// The result of [`Config::faults`](crate::Config::faults). It displays as an indented tree.
///
/// ```no_run
/// let tree = wsdl_codegen::Config::new().faults(["storage.wsdl"])?;
/// println!("{tree}");
/// std::fs::write("faults.mmd", tree.to_mermaid())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct FaultTree {
    /// Each type before its descendants, and siblings by name.
    nodes: Vec<Node>,
    /// The port type and name of each operation.
    operations: Vec<(String, String)>,
    /// The Rust paths of the fault enums, if the tree is narrowed to some operations.
    enums: Vec<String>,
    warnings: Vec<Diagnostic>,
}

#[derive(Debug, Clone)]
struct Node {
    name: Name,
    rust_path: String,
    parent: Option<usize>,
    depth: usize,
    is_last_child: bool,
    is_fault: bool,
    is_abstract: bool,
    fields: Vec<FaultField>,
    /// Indexes of operations, ascending.
    declared_by: Vec<usize>,
}

impl FaultTree {
    /// Every type, each before its descendants.
    pub fn types(&self) -> impl ExactSizeIterator<Item = FaultType<'_>> {
        (0..self.nodes.len()).map(|index| FaultType { tree: self, index })
    }

    /// The rules that the contract breaks without keeping it from being read.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The tree as a Mermaid class diagram.
    pub fn to_mermaid(&self) -> String {
        mermaid::render(self)
    }

    fn qualified(&self, operation: usize) -> String {
        let (port_type, name) = &self.operations[operation];
        format!("{port_type}.{name}")
    }
}

/// One type of a [`FaultTree`].
///
/// ```no_run
/// for fault in wsdl_codegen::Config::new().faults(["storage.wsdl"])?.types() {
///     println!("{} comes from {}", fault.rust_path(), fault.raised_by().join(", "));
/// }
/// # Ok::<(), wsdl_codegen::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct FaultType<'a> {
    tree: &'a FaultTree,
    index: usize,
}

impl<'a> FaultType<'a> {
    fn node(self) -> &'a Node {
        &self.tree.nodes[self.index]
    }

    /// Its local name in the schema. An anonymous or simple type has that of its fault element.
    pub fn name(self) -> &'a str {
        &self.node().name.local
    }

    /// Its namespace, empty for none.
    pub fn namespace(self) -> &'a str {
        &self.node().name.namespace
    }

    /// Its path from the module that holds the generated code, such as `wsbf::BaseFaultType`.
    pub fn rust_path(self) -> &'a str {
        &self.node().rust_path
    }

    /// The type that it derives from.
    pub fn parent(self) -> Option<Self> {
        self.node().parent.map(|index| Self { index, ..self })
    }

    /// False for a type that is in the tree only because faults inherit its fields.
    pub fn is_fault(self) -> bool {
        self.node().is_fault
    }

    /// Whether only its descendants can be sent.
    pub fn is_abstract(self) -> bool {
        self.node().is_abstract
    }

    /// Its own fields, without those that it inherits.
    pub fn fields(self) -> &'a [FaultField] {
        &self.node().fields
    }

    /// The operations that declare a fault of exactly this type, as `PortType.Operation`.
    pub fn declared_by(self) -> Vec<String> {
        self.node().declared_by.iter().map(|&operation| self.tree.qualified(operation)).collect()
    }

    /// The operations that declare it or an ancestor, since a service may send any refinement of a fault.
    pub fn raised_by(self) -> Vec<String> {
        self.raisers().into_iter().map(|operation| self.tree.qualified(operation)).collect()
    }

    fn ancestry(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |fault| fault.parent())
    }

    fn raisers(self) -> Vec<usize> {
        let mut all: Vec<_> = self.ancestry().flat_map(|fault| &fault.node().declared_by).copied().collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}

impl std::fmt::Debug for FaultType<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("FaultType").field(&self.rust_path()).finish()
    }
}

/// A field of a [`FaultType`].
///
/// ```no_run
/// let tree = wsdl_codegen::Config::new().faults(["storage.wsdl"])?;
/// for field in tree.types().flat_map(|fault| fault.fields()).filter(|field| field.is_required()) {
///     println!("{}: {}", field.rust_name(), field.type_name());
/// }
/// # Ok::<(), wsdl_codegen::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct FaultField {
    name: String,
    rust_name: String,
    type_name: String,
    is_attribute: bool,
    is_required: bool,
    is_repeated: bool,
}

impl FaultField {
    /// Its local name in XML. A choice, wildcard or value has none, and gives its Rust name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its name in the generated struct.
    pub fn rust_name(&self) -> &str {
        &self.rust_name
    }

    /// The local name of its type in the schema or, of an anonymous type, the name in Rust.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }

    /// Whether it is an attribute.
    pub fn is_attribute(&self) -> bool {
        self.is_attribute
    }

    /// Whether it must occur.
    pub fn is_required(&self) -> bool {
        self.is_required
    }

    /// Whether it may occur more than once.
    pub fn is_repeated(&self) -> bool {
        self.is_repeated
    }

    /// Its type, with a DTD's sign for how often it occurs.
    fn type_with_occurrence(&self) -> String {
        let sign = match (self.is_required, self.is_repeated) {
            (true, false) => "",
            (false, false) => "?",
            (true, true) => "+",
            (false, true) => "*",
        };
        format!("{}{sign}", self.type_name)
    }
}
