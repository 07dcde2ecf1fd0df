//! Translates XML Schema's regular expressions into those of the regex crate.

use regex::{Regex, RegexBuilder};

const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\-.0-9\xB7\x{300}-\x{36F}\x{203F}\x{2040}";

/// `None` for a pattern that is malformed, too large, or names a Unicode block not listed here.
pub(super) fn compile(pattern: &str) -> Option<Regex> {
    let mut out = String::from(r"\A(?:");
    let mut classes = 0_usize;
    let mut chars = pattern.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '\\' => escape(&mut chars, &mut out)?,
            '[' => {
                // The inner brackets keep a negation from covering a subtraction too.
                classes += 1;
                out.push_str("[[");
                out.extend(chars.next_if_eq(&'^'));
            }
            '-' if classes > 0 && chars.peek() == Some(&'[') => out.push_str("]--"),
            '-' if classes > 0 && (chars.peek() == Some(&']') || out.ends_with(['[', '^', ']'])) => out.push_str(r"\-"),
            ']' if classes > 0 => {
                classes -= 1;
                out.push_str("]]");
                // A subtraction is the last thing in its class.
                while classes > 0 && chars.next_if_eq(&']').is_some() {
                    classes -= 1;
                    out.push(']');
                }
            }
            '.' if classes == 0 => out.push_str(r"[^\n\r]"),
            '(' if classes == 0 => out.push_str("(?:"),
            '^' | '$' | '&' | '~' => out.push_str(&format!(r"\x{:02X}", u32::from(c))),
            c => out.push(c),
        }
    }
    out.push_str(r")\z");
    RegexBuilder::new(&out).size_limit(64 << 20).build().ok()
}

fn escape(chars: &mut impl Iterator<Item = char>, out: &mut String) -> Option<()> {
    let c = chars.next()?;
    let negation = if c.is_ascii_uppercase() { "^" } else { "" };
    let class = match c {
        'i' | 'I' => format!("[{negation}{NAME_START}]"),
        'c' | 'C' => format!("[{negation}{NAME_START}{NAME_REST}]"),
        's' | 'S' => format!(r"[{negation} \t\n\r]"),
        'w' => r"[^\p{P}\p{Z}\p{C}]".into(),
        'W' => r"[\p{P}\p{Z}\p{C}]".into(),
        'p' | 'P' => {
            let name: String = chars.skip(1).take_while(|&c| c != '}').collect();
            match name.strip_prefix("Is") {
                Some(name) => {
                    block(name).map(|(first, last)| format!(r"[{negation}\x{{{first:X}}}-\x{{{last:X}}}]"))?
                }
                None => format!(r"\{c}{{{name}}}"),
            }
        }
        'd' | 'D' | 'n' | 'r' | 't' => format!(r"\{c}"),
        c => format!(r"\x{{{:X}}}", u32::from(c)),
    };
    out.push_str(&class);
    Some(())
}

fn block(name: &str) -> Option<(u32, u32)> {
    Some(match name {
        "BasicLatin" => (0, 0x7F),
        "Latin-1Supplement" => (0x80, 0xFF),
        "LatinExtended-A" => (0x100, 0x17F),
        "LatinExtended-B" => (0x180, 0x24F),
        "Greek" => (0x370, 0x3FF),
        "Cyrillic" => (0x400, 0x4FF),
        "Hebrew" => (0x590, 0x5FF),
        "Arabic" => (0x600, 0x6FF),
        "Thai" => (0xE00, 0xE7F),
        "LatinExtendedAdditional" => (0x1E00, 0x1EFF),
        "GeneralPunctuation" => (0x2000, 0x206F),
        "CurrencySymbols" => (0x20A0, 0x20CF),
        "Hiragana" => (0x3040, 0x309F),
        "Katakana" => (0x30A0, 0x30FF),
        "CJKUnifiedIdeographs" => (0x4E00, 0x9FFF),
        "HangulSyllables" => (0xAC00, 0xD7A3),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn patterns_follow_xml_schema() {
        for (pattern, good, bad) in [
            (r"\d{3}|x", "123", "1234"),
            (r"[a-z-[aeiou]]+", "xyz", "xaz"),
            (r"[^a-c-[x]]", "d", "x"),
            (r"^a$", "^a$", "a"),
            (r"[\i-[:]][\c-[:]]*", "a-1", "a:b"),
            (r"[+-]?[\s\d-]+", "-1 2-", "a"),
            (r"\p{IsBasicLatin}*", "abc", "äbc"),
            (r"a.c", "a c", "a\rc"),
            (r"[a&&b]", "&", "c"),
        ] {
            let regex = super::compile(pattern).unwrap();
            assert!(regex.is_match(good) && !regex.is_match(bad), "{pattern}");
        }
    }
}
