//! Rust identifiers for XML names.
//!
//! They are ASCII, because rustc's lints on confusable scripts cannot be allowed inside a module.

use std::collections::HashMap;

use heck::{ToSnakeCase, ToUpperCamelCase};

const KEYWORDS: [&str; 49] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn", "else", "enum",
    "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod", "move",
    "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield", "_",
];

fn ascii(text: &str) -> std::borrow::Cow<'_, str> {
    deunicode::deunicode_with_tofu_cow(text, " ")
}

/// Whether it is ASCII letters, with a word starting at each capital. Most names are, and a build script, which is not
/// optimised, converts those several times as fast without heck.
fn has_plain_humps(text: &str) -> bool {
    let mut rest = text.as_bytes();
    loop {
        rest = match rest {
            [b'a'..=b'z', rest @ ..] | [b'A'..=b'Z', b'a'..=b'z', rest @ ..] => rest,
            _ => return rest.is_empty() && !text.is_empty(),
        };
    }
}

/// `CamelCase`, with an underscore where two numbers would otherwise run together.
fn camel(text: &str) -> String {
    if has_plain_humps(text) {
        let mut name = text.to_owned();
        name[..1].make_ascii_uppercase();
        return name;
    }
    let mut name = String::new();
    for word in ascii(text).split(|c: char| !c.is_ascii_alphanumeric()) {
        if name.ends_with(|c: char| c.is_ascii_digit()) && word.starts_with(|c: char| c.is_ascii_digit()) {
            name.push('_');
        }
        name.push_str(&word.to_upper_camel_case());
    }
    name
}

fn finish_camel(name: String, before_digit: &str, when_empty: &str) -> String {
    match name.as_str() {
        "" => when_empty.to_owned(),
        "Self" => "Self_".to_owned(),
        _ if name.starts_with(|c: char| c.is_ascii_digit()) => format!("{before_digit}{name}"),
        _ => name,
    }
}

pub(crate) fn type_name(text: &str) -> String {
    finish_camel(camel(text), "Type", "Unnamed")
}

/// The variant for a value of an enumeration. Signs are spelled out where they carry the meaning.
pub(crate) fn variant_name(value: &str) -> String {
    const LONGEST: usize = 80;
    let value = ascii(value.trim());
    let has_word = value.contains(|c: char| c.is_ascii_alphanumeric());
    let mut spelled = String::new();
    for (index, c) in value.char_indices().take(LONGEST) {
        let is_at_edge = index == 0 || index + 1 == value.len();
        let is_meaningful =
            !has_word || matches!(c, '+' | '<' | '>' | '=' | '%' | '*') || (matches!(c, '-' | '#' | '!') && is_at_edge);
        match sign_name(c).filter(|_| is_meaningful) {
            Some(word) => spelled.extend([" ", word, " "]),
            None => spelled.push(c),
        }
    }
    finish_camel(camel(&spelled), "V", "Empty")
}

fn sign_name(sign: char) -> Option<&'static str> {
    const SIGNS: &str = "+-*/\\<>=!?%&#@$^~|.,:;_'\"";
    const WORDS: &str = "Plus Minus Star Slash Backslash Less Greater Equal Not Question Percent And Hash At Dollar Caret Tilde Bar \
                         Dot Comma Colon Semicolon Underscore Apostrophe Quote";
    WORDS.split(' ').nth(SIGNS.find(sign)?)
}

/// `snake_case`. It may be a keyword, which [`escape`] then deals with.
pub(crate) fn snake_name(text: &str) -> String {
    if has_plain_humps(text) {
        let mut name = String::with_capacity(text.len() + 8);
        for &byte in text.as_bytes() {
            if byte <= b'Z' && !name.is_empty() {
                name.push('_');
            }
            name.push(char::from(byte.to_ascii_lowercase()));
        }
        return name;
    }
    match ascii(text).to_snake_case() {
        name if name.is_empty() => "unnamed".to_owned(),
        name if name.starts_with(|c: char| c.is_ascii_digit()) => format!("n{name}"),
        name => name,
    }
}

pub(crate) fn escape(name: String) -> String {
    match name.as_str() {
        "self" | "super" | "crate" => name + "_",
        keyword if KEYWORDS.contains(&keyword) => format!("r#{name}"),
        _ => name,
    }
}

/// Whether a user's choice can be an identifier, after [`escape`].
pub(crate) fn is_identifier(name: &str) -> bool {
    let is_word =
        name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') && name.starts_with(|c: char| !c.is_ascii_digit());
    is_word && !matches!(name, "_" | "Self")
}

/// The identifier that rustc sees for `name`, whether or not it has been through [`escape`].
fn unescaped_identifier(name: &str) -> &str {
    match name {
        "self" => "self_",
        "super" => "super_",
        "crate" => "crate_",
        _ => name.trim_start_matches("r#"),
    }
}

/// The names in one scope, each with the next number to try for it.
#[derive(Default)]
pub(crate) struct Names(HashMap<String, usize>);

impl Names {
    pub fn reserving(names: &[&str]) -> Self {
        Self(names.iter().map(|&name| (unescaped_identifier(name).to_owned(), 2)).collect())
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0.contains_key(unescaped_identifier(name))
    }

    /// `wanted`, or else the same with a number from 2 up.
    pub fn claim(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while self.contains(&name) {
            let number = self.0.entry(unescaped_identifier(&wanted).to_owned()).or_insert(2);
            let stem = wanted.trim_end_matches('_');
            let needs_separator =
                !stem.starts_with(|c: char| c.is_ascii_uppercase()) || stem.ends_with(|c: char| c.is_ascii_digit());
            name = format!("{stem}{}{number}", if needs_separator { "_" } else { "" });
            *number += 1;
        }
        self.0.insert(unescaped_identifier(&name).to_owned(), 2);
        name
    }

    /// `wanted`, or else the same with `qualifier` after it, or else that with a number.
    pub fn claim_or(&mut self, wanted: String, qualifier: &str) -> String {
        let is_qualified = self.contains(&wanted) && !qualifier.is_empty();
        self.claim(if is_qualified { format!("{}{qualifier}", wanted.trim_end_matches('_')) } else { wanted })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn enumeration_values_become_variants() {
        let values = ["", "1", "+", "-", "a b", "A_B", "Ü", "日本", "1.0", "-1", "C++", "<=", "Self", "en-US"];
        let variants = [
            "Empty",
            "V1",
            "Plus",
            "Minus",
            "AB",
            "AB",
            "U",
            "RiBen",
            "V1_0",
            "Minus1",
            "CPlusPlus",
            "LessEqual",
            "Self_",
            "EnUs",
        ];
        assert_eq!(values.map(variant_name), variants);
    }

    #[test]
    fn the_short_way_gives_the_names_that_heck_does() {
        let spell =
            |(length, bits): (u32, u32)| (0..length).map(|at| if bits >> at & 1 == 0 { 'a' } else { 'B' }).collect();
        let names: Vec<String> =
            (1..8).flat_map(|length| (0..1 << length).map(move |bits| (length, bits))).map(spell).collect();
        assert!(names.iter().filter(|name| has_plain_humps(name)).count() > 50);
        for name in names {
            assert_eq!((camel(&name), snake_name(&name)), (name.to_upper_camel_case(), name.to_snake_case()));
        }
    }

    #[test]
    fn clashes_are_numbered() {
        let mut names = Names::default();
        let claimed =
            ["Put", "Put", "Put2", "V1", "V1", "key", "key", "Self_", "Self_"].map(|name| names.claim(name.into()));
        assert_eq!(claimed, ["Put", "Put2", "Put2_2", "V1", "V1_2", "key", "key_2", "Self_", "Self2"]);
    }
}
