//! A contract's documentation as rustdoc that shows the same text, and runs or links nothing.

use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn attributes(text: &str) -> TokenStream {
    let lines = lines(text);
    quote!(#(#[doc = #lines])*)
}

/// A paragraph and a list, to follow other documentation. Nothing if there are no items.
pub(super) fn list(heading: &str, items: &[impl AsRef<str>]) -> TokenStream {
    let rows = items.iter().map(|item| format!(" -{}", lines(&item.as_ref().replace('`', "")).concat()));
    let all =
        [String::new(), format!(" {heading}"), String::new()].into_iter().chain(rows).filter(|_| !items.is_empty());
    quote!(#(#[doc = #all])*)
}

/// The lines of a doc comment, each with its leading space.
pub(super) fn lines(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for line in text.lines().map(without_controls) {
        // Without its indentation, a line cannot start a code block.
        match line.split_whitespace().collect::<Vec<_>>().join(" ").as_str() {
            "" if lines.last().is_none_or(String::is_empty) => {}
            "" => lines.push(String::new()),
            line => lines.push(escape(line)),
        }
    }
    lines.pop_if(|last| last.is_empty());
    lines
}

/// rustc refuses the controls of text direction in comments, and a line break would end one.
pub(super) fn without_controls(text: &str) -> String {
    text.replace(
        |c: char| {
            c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
        },
        " ",
    )
}

fn escape(line: &str) -> String {
    let list_number = line.bytes().take_while(u8::is_ascii_digit).count();
    let mut escaped = String::from(" ");
    for (index, c) in line.char_indices() {
        let (before, after) = (&line[..index], &line[index + c.len_utf8()..]);
        let is_markup = match c {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '~' | '&' => true,
            '_' => !before.ends_with(char::is_alphanumeric) || !after.starts_with(char::is_alphanumeric),
            '#' | '-' | '+' | '=' => index == 0,
            '.' | ')' => index == list_number && index > 0,
            ':' => index == 0 || after.starts_with("//"),
            _ => false,
        };
        escaped.extend(is_markup.then_some('\\').into_iter().chain([c]));
    }
    escaped
}

#[cfg(test)]
mod tests {
    #[test]
    fn markdown_stays_text() {
        let text = "\n  See [this] and `that` */\n\n\n        panic!();\n```\n1. first\n- a_b _c_ http://example.org\n";
        let expected = [
            r" See \[this\] and \`that\` \*/",
            "",
            " panic!();",
            r" \`\`\`",
            r" 1\. first",
            r" \- a_b \_c\_ http\://example.org",
        ];
        assert_eq!(super::lines(text), expected);
    }
}
