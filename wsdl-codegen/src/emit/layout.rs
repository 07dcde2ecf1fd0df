//! Formats tokens as source: items by prettyplease, and the tables inside macros one row to a line.

use proc_macro2::TokenStream;

use super::docs;
use super::rows::row_text;

pub(super) struct Source {
    text: String,
    depth: usize,
    /// The next piece belongs to the last one, or opens a block.
    is_tight: bool,
    /// The output of a macro is not formatted, since only rustc reads it.
    is_formatted: bool,
}

impl Source {
    /// A file that starts with the comment `heading`.
    pub fn new(heading: &str, is_formatted: bool) -> Self {
        Self { text: format!("// {}\n", docs::without_controls(heading)), depth: 0, is_tight: false, is_formatted }
    }

    pub fn finish(self) -> String {
        self.text
    }

    pub fn line(&mut self, line: &str) {
        if !line.is_empty() {
            self.text.extend(std::iter::repeat_n("    ", self.depth));
        }
        self.text.push_str(line);
        self.text.push('\n');
    }

    /// Sets what follows apart by a blank line.
    fn begin_piece(&mut self) {
        if !self.is_tight {
            self.text.push('\n');
        }
        self.is_tight = false;
    }

    /// Leaves no blank line before the next piece.
    pub fn tight(&mut self) -> &mut Self {
        self.is_tight = true;
        self
    }

    /// Any items.
    pub fn items(&mut self, tokens: TokenStream) {
        self.begin_piece();
        let text = if self.is_formatted { pretty(tokens) } else { tokens.to_string() };
        text.lines().for_each(|line| self.line(line));
    }

    /// The documentation and the allowed lint of an item that holds tables, which prettyplease cannot be given whole.
    pub fn preamble(&mut self, documentation: &str, allowed_lint: &str) {
        self.begin_piece();
        docs::lines(documentation).iter().for_each(|line| self.line(&format!("///{line}")));
        self.line(&format!("#[allow({allowed_lint})]"));
    }

    /// Indents what `content` writes, between two lines.
    pub fn block(&mut self, open: &str, close: &str, content: impl FnOnce(&mut Self)) {
        self.line(open);
        self.depth += 1;
        content(self.tight());
        (self.depth, self.is_tight) = (self.depth - 1, false);
        self.line(close);
    }

    /// One line of a table.
    pub fn row(&mut self, tokens: TokenStream) {
        self.line(&row_text(tokens));
    }

    /// An invocation of one of the runtime's macros. prettyplease would run its rows together.
    pub fn table(&mut self, name: &str, rows: impl IntoIterator<Item = TokenStream>) {
        self.begin_piece();
        self.block(&format!("::wsdl_runtime::__private::{name}! {{"), "}", |source| {
            rows.into_iter().for_each(|row| source.row(row))
        });
    }

    /// A table of one row.
    pub fn row_macro(&mut self, name: &str, tokens: TokenStream) {
        self.begin_piece();
        self.line(&format!("::wsdl_runtime::__private::{name}!({});", row_text(tokens)));
    }
}

fn pretty(tokens: TokenStream) -> String {
    // Tokens that do not parse are a bug here, which then stops the user's build with a message and not with a panic.
    syn::parse2(tokens).map_or_else(|error| error.to_compile_error().to_string(), |file| prettyplease::unparse(&file))
}
