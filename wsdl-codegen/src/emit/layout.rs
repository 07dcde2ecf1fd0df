//! Formats tokens as source: items by prettyplease, and tables one row to a line.

use std::fmt::Write;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

use super::docs;

#[derive(Default)]
pub(super) struct Source {
    text: String,
    depth: usize,
    /// The next piece belongs to the last one, or opens a block.
    is_tight: bool,
}

impl Source {
    pub fn finish(self) -> String {
        self.text
    }

    fn line(&mut self, line: &str) {
        if !line.is_empty() {
            (0..self.depth).for_each(|_| self.text.push_str("    "));
        }
        self.text.push_str(line);
        self.text.push('\n');
    }

    fn begin_piece(&mut self) {
        if !std::mem::take(&mut self.is_tight) && !self.text.is_empty() {
            self.text.push('\n');
        }
    }

    /// Leaves no blank line before the next piece.
    pub fn tight(&mut self) -> &mut Self {
        self.is_tight = true;
        self
    }

    pub fn comment(&mut self, text: &str) {
        self.line(&format!("// {}", docs::without_controls(text)));
    }

    pub fn items(&mut self, tokens: TokenStream) {
        self.begin_piece();
        // Tokens that do not parse are a bug here, which rustc then explains better than a panic would.
        let text = syn::parse2(tokens.clone()).map_or_else(|_| tokens.to_string(), |file| prettyplease::unparse(&file));
        text.lines().for_each(|line| self.line(line));
    }

    pub fn module(&mut self, name: &str, documentation: &str, content: impl FnOnce(&mut Self)) {
        self.begin_piece();
        docs::lines(documentation).iter().for_each(|line| self.line(&format!("///{line}")));
        self.line("#[allow(clippy::module_inception)]");
        self.block(&format!("pub mod {name} {{"), "}", content);
    }

    pub fn block(&mut self, open: &str, close: &str, content: impl FnOnce(&mut Self)) {
        self.line(open);
        self.depth += 1;
        content(self.tight());
        (self.depth, self.is_tight) = (self.depth - 1, false);
        self.line(close);
    }

    /// One line of a table. prettyplease would run the rows of a macro together.
    pub fn row(&mut self, tokens: TokenStream) {
        let mut line = String::new();
        write_tokens(tokens, &mut line);
        self.line(&line);
    }

    /// An invocation of one of the runtime's macros.
    pub fn table(&mut self, name: &str, rows: impl IntoIterator<Item = TokenStream>) {
        self.begin_piece();
        self.block(&format!("::wsdl_runtime::__private::{name}! {{"), "}", |source| {
            rows.into_iter().for_each(|row| source.row(row))
        });
    }

    /// The same, on one line.
    pub fn row_macro(&mut self, name: &str, tokens: TokenStream) {
        self.begin_piece();
        let mut line = format!("::wsdl_runtime::__private::{name}!(");
        write_tokens(tokens, &mut line);
        self.line(&(line + ");"));
    }

    /// A static whose value is one of the runtime's macros over named lists. `declaration` ends with its type.
    pub fn static_lists<const N: usize>(
        &mut self,
        documentation: &str,
        declaration: &str,
        name: &str,
        lists: [(&str, Vec<TokenStream>); N],
    ) {
        self.begin_piece();
        docs::lines(documentation).iter().for_each(|line| self.line(&format!("///{line}")));
        self.line("#[allow(dead_code)]");
        self.block(&format!("{declaration} = ::wsdl_runtime::__private::{name}! {{"), "};", |source| {
            for (label, entries) in lists {
                source.block(&format!("{label}: ["), "]", |source| {
                    entries.into_iter().for_each(|entry| source.row(quote::quote!(#entry,)))
                });
            }
        });
    }
}

/// Tokens on one line.
#[cfg(feature = "cli")]
pub(super) fn spelled(tokens: TokenStream) -> String {
    let mut text = String::new();
    write_tokens(tokens, &mut text);
    text
}

/// Spaces tokens as rustfmt would, for the few forms that tables use.
fn write_tokens(tokens: TokenStream, out: &mut String) {
    let (mut follows_word, mut is_joined) = (false, false);
    for token in tokens {
        let is_word = matches!(token, TokenTree::Ident(_) | TokenTree::Literal(_));
        if is_word && follows_word {
            out.push(' ');
        }
        match token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket if follows_word => (" [", "]"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => (" { ", " }"),
                    Delimiter::None => ("", ""),
                };
                out.push_str(open);
                write_tokens(group.stream(), out);
                out.push_str(close);
            }
            TokenTree::Punct(punct) => {
                let is_alone = punct.spacing() == Spacing::Alone && !is_joined;
                match punct.as_char() {
                    '=' if is_alone => out.push_str(" = "),
                    c @ (',' | ';') => out.extend([c, ' ']),
                    ':' if is_alone => out.push_str(": "),
                    c => out.push(c),
                }
                is_joined = punct.spacing() == Spacing::Joint;
            }
            word => drop(write!(out, "{word}")),
        }
        follows_word = is_word;
    }
    out.truncate(out.trim_end_matches(' ').len());
}
