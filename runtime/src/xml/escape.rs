//! Escapes text for an element or an attribute.

use crate::error::{Error, Result};

pub(super) const IN_TEXT: u8 = 1;
pub(super) const IN_ATTRIBUTE: u8 = 2;

/// For each byte, the contexts in which it needs a closer look.
static SPECIAL: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = match byte as u8 {
            b'\t' | b'\n' | b'"' => IN_ATTRIBUTE,
            // 0xEF starts U+FFFE and U+FFFF.
            0..0x20 | b'<' | b'>' | b'&' | 0xEF => IN_TEXT | IN_ATTRIBUTE,
            _ => 0,
        };
        byte += 1;
    }
    table
};

#[inline]
pub(super) fn escape(out: &mut String, text: &str, context: u8) -> Result<()> {
    let mut rest = text;
    while let Some(found) = super::find_marked(rest, &SPECIAL, context) {
        out.push_str(&rest[..found]);
        let mut chars = rest[found..].chars();
        match chars.next().unwrap_or_default() {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '"' => out.push_str("&quot;"),
            '\t' => out.push_str("&#9;"),
            '\n' => out.push_str("&#10;"),
            '\r' => out.push_str("&#13;"),
            c @ ('\0'..' ' | '\u{FFFE}' | '\u{FFFF}') => {
                return Err(Error::value(format!("XML cannot carry the character U+{:04X}", u32::from(c))));
            }
            c => out.push(c),
        }
        rest = chars.as_str();
    }
    out.push_str(rest);
    Ok(())
}

/// Writes `text` as CDATA. What a section cannot hold stands between two: its own end, and a carriage return.
#[inline(never)]
pub(super) fn cdata(out: &mut String, text: &str) -> Result<()> {
    // Escaping is what finds the characters that XML cannot carry.
    escape(&mut String::new(), text, IN_TEXT)?;
    out.extend(["<![CDATA[", &text.replace("]]>", "]]]]><![CDATA[>").replace('\r', "]]>&#13;<![CDATA["), "]]>"]);
    Ok(())
}

/// `text` escaped for an element or an attribute, with what XML cannot carry replaced.
#[cfg(feature = "server")]
pub(crate) fn escaped(text: &str) -> String {
    let mut out = String::new();
    escape(&mut out, &super::replace_illegal(text), IN_ATTRIBUTE).map_or_else(|_| String::new(), |()| out)
}
