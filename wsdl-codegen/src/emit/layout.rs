//! Formats tokens as source.
//!
//! What a contract has thousands of, such as fields and the rows of tables, goes one row to a line. The rest goes through
//! syn and prettyplease, which take several times as long.

use proc_macro2::TokenStream;
use quote::quote;

use super::paths::checked_source;
use super::spacing::{spelled, write_tokens};
use super::{docs, parallel};
use crate::output::ModuleFile;

#[derive(Default)]
pub(super) struct Source {
    text: String,
    depth: usize,
    /// The next piece belongs to the last one, or opens a block.
    is_tight: bool,
    /// The comment that starts each file.
    heading: String,
    /// The path of the open module, with a slash after it.
    folder: String,
    /// The modules that are finished, if each gets a file.
    files: Option<Vec<ModuleFile>>,
}

impl Source {
    pub fn new(heading: &str, has_file_per_module: bool) -> Self {
        let heading = format!("// {}\n", docs::without_controls(heading));
        Self { text: heading.clone(), heading, files: has_file_per_module.then(Vec::new), ..Self::default() }
    }

    /// The source of the root, and the files of its modules.
    pub fn finish(self) -> (String, Vec<ModuleFile>) {
        (self.text, self.files.unwrap_or_default())
    }

    fn indent(&mut self) {
        // Blocks nest five deep at most.
        self.text.push_str(&"                                "[..4 * self.depth.min(8)]);
    }

    pub fn line(&mut self, line: &str) {
        if !line.is_empty() {
            self.indent();
        }
        self.text.push_str(line);
        self.text.push('\n');
    }

    /// Sets what follows apart by a blank line.
    pub fn begin_piece(&mut self) {
        if !std::mem::take(&mut self.is_tight) {
            self.text.push('\n');
        }
    }

    /// Leaves no blank line before the next piece.
    pub fn tight(&mut self) -> &mut Self {
        self.is_tight = true;
        self
    }

    /// Lets `write` add pieces for each job, on several threads if there are many.
    pub fn each<J: Sync>(&mut self, jobs: &[J], write: impl Fn(&J, &mut Self) + Sync) {
        let depth = self.depth;
        let texts = parallel::map(jobs, |job| {
            let mut own = Self { text: String::with_capacity(1024), depth, is_tight: true, ..Self::default() };
            write(job, &mut own);
            own.text
        });
        for text in texts.into_iter().filter(|text| !text.is_empty()) {
            self.begin_piece();
            self.text.push_str(&text);
        }
    }

    /// Any items.
    pub fn items(&mut self, tokens: TokenStream) {
        self.begin_piece();
        pretty(tokens).lines().for_each(|line| self.line(line));
    }

    pub fn docs(&mut self, text: &str) {
        if !text.is_empty() {
            docs::lines(text).iter().for_each(|line| self.line(&format!("///{line}")));
        }
    }

    /// A user's attributes, which may hold any tokens.
    pub fn attributes(&mut self, attributes: &[String]) {
        for attribute in attributes {
            let attribute = checked_source(attribute);
            let text = pretty(quote!(#attribute struct Carrier;));
            text.trim_end().trim_end_matches("struct Carrier;").lines().for_each(|line| self.line(line));
        }
    }

    pub fn module(&mut self, name: &str, documentation: &str, content: impl FnOnce(&mut Self)) {
        self.begin_piece();
        self.docs(documentation);
        self.line("#[allow(clippy::module_inception)]");
        let stem = name.trim_start_matches("r#");
        let path = format!("{}{stem}", self.folder);
        let outer_folder = std::mem::replace(&mut self.folder, format!("{path}/"));
        if self.files.is_some() && can_name_a_file(stem) {
            self.line(&format!("pub mod {name};"));
            let outer = (std::mem::replace(&mut self.text, self.heading.clone()), std::mem::take(&mut self.depth));
            content(self);
            let text = std::mem::replace(&mut self.text, outer.0);
            self.depth = outer.1;
            self.files.get_or_insert_default().push((path, text));
        } else {
            self.block(&format!("pub mod {name} {{"), "}", content);
        }
        self.folder = outer_folder;
    }

    fn block(&mut self, open: &str, close: &str, content: impl FnOnce(&mut Self)) {
        self.line(open);
        self.depth += 1;
        content(self.tight());
        (self.depth, self.is_tight) = (self.depth - 1, false);
        self.line(close);
    }

    /// `head`, and then braces around what `content` writes.
    pub fn braces(&mut self, head: TokenStream, content: impl FnOnce(&mut Self)) {
        let mut empty_at = None;
        self.block(&(spelled(head) + " {"), "}", |source| {
            let start = source.text.len();
            content(source);
            empty_at = (source.text.len() == start).then_some(start);
        });
        if let Some(start) = empty_at {
            self.text.replace_range(start - 1.., "}\n");
        }
    }

    /// A function that returns `Self { .. }` with these fields, and those of `rest`.
    pub fn constructor(
        &mut self,
        head: TokenStream,
        parameters: Vec<TokenStream>,
        fields: Vec<TokenStream>,
        rest: Option<TokenStream>,
    ) {
        self.list(&(spelled(head) + "("), parameters, None, ") -> Self {");
        self.depth += 1;
        self.list("Self { ", fields, rest, " }");
        self.depth -= 1;
        self.line("}");
    }

    /// A function whose body is one expression, or that has none.
    pub fn function(
        &mut self,
        head: TokenStream,
        parameters: Vec<TokenStream>,
        output: TokenStream,
        body: Option<TokenStream>,
    ) {
        let end = [") -> ", &spelled(output), if body.is_some() { " {" } else { ";" }].concat();
        self.list(&(spelled(head) + "("), parameters, None, &end);
        if let Some(body) = body {
            self.depth += 1;
            self.row(body);
            self.depth -= 1;
            self.line("}");
        }
    }

    /// Entries on one line if they fit, or else on a line each. No comma may follow `last`.
    fn list(&mut self, open: &str, entries: Vec<TokenStream>, last: Option<TokenStream>, close: &str) {
        const WIDTH: usize = 88;
        let with_comma = entries.len();
        let entries: Vec<_> = entries.into_iter().chain(last).map(spelled).collect();
        let line = [open, &entries.join(", "), close].concat();
        if line.len() <= WIDTH {
            return self.line(&line);
        }
        self.block(open.trim_end(), close.trim_start(), |source| {
            for (index, entry) in entries.into_iter().enumerate() {
                source.line(&if index < with_comma { entry + "," } else { entry });
            }
        });
    }

    /// One line.
    pub fn row(&mut self, tokens: TokenStream) {
        self.indent();
        write_tokens(tokens, &mut self.text);
        self.text.push('\n');
    }

    /// An invocation of one of the runtime's macros. prettyplease would run its rows together.
    pub fn table(&mut self, name: &str, rows: impl IntoIterator<Item = TokenStream>) {
        self.begin_piece();
        self.block(&format!("::wsdl_runtime::__private::{name}! {{"), "}", |source| {
            rows.into_iter().for_each(|row| source.row(row))
        });
    }

    /// The same, on one line.
    pub fn row_macro(&mut self, name: &str, tokens: TokenStream) {
        self.begin_piece();
        self.indent();
        self.text.extend(["::wsdl_runtime::__private::", name, "!("]);
        write_tokens(tokens, &mut self.text);
        self.text.push_str(");\n");
    }

    /// A static whose value is one of the runtime's macros over what `lists` writes. `declaration` ends with its type.
    pub fn static_lists(&mut self, documentation: &str, declaration: &str, name: &str, lists: impl FnOnce(&mut Self)) {
        self.begin_piece();
        self.docs(documentation);
        self.line("#[allow(dead_code)]");
        self.block(&format!("{declaration} = ::wsdl_runtime::__private::{name}! {{"), "};", lists);
    }

    /// One of those lists.
    pub fn labelled_list<J: Sync>(&mut self, label: &str, jobs: &[J], entry: impl Fn(&J) -> TokenStream + Sync) {
        let entries = parallel::map(jobs, |job| spelled(entry(job)) + ",");
        self.block(&format!("{label}: ["), "]", |source| entries.iter().for_each(|entry| source.line(entry)));
    }

    /// One of those lists, in pages of this many jobs. Each job gives several rows.
    pub fn paged_list<J: Sync>(
        &mut self,
        label: &str,
        jobs: &[J],
        per_page: usize,
        rows: impl Fn(&J, &mut Self) + Sync,
    ) {
        let pages: Vec<_> = jobs.chunks(per_page).collect();
        self.block(&format!("{label}: ["), "]", |source| {
            source.each(&pages, |page, source| {
                source.block("[", "]", |source| page.iter().for_each(|job| rows(job, source)))
            })
        });
    }
}

fn pretty(tokens: TokenStream) -> String {
    // Tokens that do not parse are a bug here, which then stops the user's build with a message and not with a panic.
    syn::parse2(tokens).map_or_else(|error| error.to_compile_error().to_string(), |file| prettyplease::unparse(&file))
}

/// Rust and Windows each reserve a few names, and two must not differ only in case.
fn can_name_a_file(stem: &str) -> bool {
    let is_device = matches!(stem.as_bytes(), [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']);
    let is_reserved = is_device || matches!(stem, "lib" | "main" | "mod" | "aux" | "con" | "nul" | "prn");
    !is_reserved && stem.len() <= 100 && !stem.contains(|c: char| c.is_ascii_uppercase())
}
