//! Writes a row of a table on one line. A row is not Rust syntax, so prettyplease cannot space it.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

pub(super) fn row_text(tokens: TokenStream) -> String {
    let mut text = String::new();
    let (mut follows_word, mut follows_joint, mut is_space_due) = (false, false, false);
    for token in tokens {
        let is_word = matches!(token, TokenTree::Ident(_) | TokenTree::Literal(_));
        if is_space_due || (is_word && follows_word) {
            text.push(' ');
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
                text.extend([open, &row_text(group.stream()), close]);
            }
            TokenTree::Punct(punct) => {
                let (c, is_joint) = (punct.as_char(), punct.spacing() == Spacing::Joint);
                let is_alone = !is_joint && !follows_joint;
                if c == '=' && is_alone {
                    text.push(' ');
                }
                text.push(c);
                is_space_due = matches!(c, ',' | ';') || (is_alone && matches!(c, '=' | ':'));
                follows_joint = is_joint;
            }
            word => text.push_str(&word.to_string()),
        }
        follows_word = is_word;
    }
    text
}
