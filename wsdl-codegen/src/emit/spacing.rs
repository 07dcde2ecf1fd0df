//! Writes tokens on one line, spaced as rustfmt would for the few forms that rows have.

use std::fmt::Write;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

pub(super) fn spelled(tokens: TokenStream) -> String {
    let mut text = String::new();
    write_tokens(tokens, &mut text);
    text
}

pub(super) fn write_tokens(tokens: TokenStream, out: &mut String) {
    let (mut follows_word, mut is_joined, mut is_space_due) = (false, false, false);
    for token in tokens {
        let is_word = matches!(token, TokenTree::Ident(_) | TokenTree::Literal(_));
        if is_space_due || (is_word && (follows_word || out.ends_with('>'))) {
            out.push(' ');
        }
        is_space_due = false;
        match token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket if follows_word => (" [", "]"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => (" { ", " }"),
                    Delimiter::None => ("", ""),
                };
                // Once the group is gone, its tokens are moved and not cloned.
                let inside = group.stream();
                drop(group);
                out.push_str(open);
                write_tokens(inside, out);
                out.push_str(close);
            }
            TokenTree::Punct(punct) => {
                let (c, is_joint) = (punct.as_char(), matches!(punct.spacing(), Spacing::Joint));
                let is_alone = !is_joint && !is_joined;
                let starts_path =
                    c == ':' && is_joint && follows_word && (out.ends_with(" impl") || out.ends_with("&'a"));
                if (matches!(c, '=' | '+') && is_alone) || starts_path {
                    out.push(' ');
                }
                out.push(c);
                is_space_due = matches!(c, ',' | ';') || (is_alone && matches!(c, '=' | ':' | '+'));
                is_joined = is_joint;
            }
            TokenTree::Ident(word) => drop(write!(out, "{word}")),
            TokenTree::Literal(word) => drop(write!(out, "{word}")),
        }
        follows_word = is_word;
    }
}
