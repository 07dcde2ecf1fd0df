//! Places each module: inside its parent's source, or in a file of its own.

use super::layout::Source;
use crate::options::Layout;
use crate::output::ModuleFile;

pub(super) struct Files {
    /// The comment that starts each file.
    heading: String,
    layout: Layout,
    /// The path of the open module, with a slash after it.
    folder: String,
    finished: Vec<ModuleFile>,
}

impl Files {
    pub fn new(heading: String, layout: Layout) -> Self {
        Self { heading, layout, folder: String::new(), finished: Vec::new() }
    }

    pub fn new_source(&self) -> Source {
        Source::new(&self.heading, self.layout != Layout::Unformatted)
    }

    /// Declares a module in `parent`, with what `content` writes.
    pub fn module(
        &mut self,
        parent: &mut Source,
        name: &str,
        documentation: &str,
        content: impl FnOnce(&mut Self, &mut Source),
    ) {
        parent.preamble(documentation, "clippy::module_inception");
        let stem = name.trim_start_matches("r#");
        let path = format!("{}{stem}", self.folder);
        let outer_folder = std::mem::replace(&mut self.folder, format!("{path}/"));
        if self.layout == Layout::FilePerModule && can_name_a_file(stem) {
            parent.line(&format!("pub mod {name};"));
            let mut own = self.new_source();
            content(self, &mut own);
            self.finished.push((path, own.finish()));
        } else {
            parent.block(&format!("pub mod {name} {{"), "}", |source| content(self, source));
        }
        self.folder = outer_folder;
    }

    /// The modules that have files of their own.
    pub fn finish(self) -> Vec<ModuleFile> {
        self.finished
    }
}

/// Rust and Windows each reserve a few names, and two must not differ only in case.
fn can_name_a_file(stem: &str) -> bool {
    let is_device = matches!(stem.as_bytes(), [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']);
    let is_reserved = is_device || matches!(stem, "lib" | "main" | "mod" | "aux" | "con" | "nul" | "prn");
    !is_reserved && stem.len() <= 100 && !stem.contains(|c: char| c.is_ascii_uppercase())
}
