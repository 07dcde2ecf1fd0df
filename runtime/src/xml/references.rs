//! Expands references and normalises line ends.

use std::collections::HashMap;

use xmlparser::XmlCharExt;

use crate::error::{Error, ErrorKind, Excerpt, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    Text = 1,
    Cdata = 2,
    Attribute = 4,
}

impl Context {
    /// Whether `text` stands for itself.
    #[inline]
    pub fn keeps(self, text: &str) -> bool {
        self.next_change(text).is_none()
    }

    #[inline]
    fn next_change(self, text: &str) -> Option<usize> {
        const CHANGES: [u8; 256] = {
            let mut table = [0; 256];
            table[b'&' as usize] = Context::Text as u8 | Context::Attribute as u8;
            table[b'\r' as usize] = u8::MAX;
            table[b'\n' as usize] = Context::Attribute as u8;
            table[b'\t' as usize] = Context::Attribute as u8;
            table
        };
        super::find_marked(text, &CHANGES, self as u8)
    }
}

/// The general entities of a contract's DOCTYPE. `None` is an external one, which is never read.
#[derive(Default)]
pub(super) struct Entities<'a> {
    pub declared: HashMap<&'a str, Option<&'a str>>,
    /// The bytes that references to them may still produce.
    pub budget: usize,
}

impl Entities<'_> {
    const DEEPEST: usize = 16;

    /// Appends what `text` stands for. An error comes with its offset in `text`.
    pub fn expand(&mut self, text: &str, context: Context, out: &mut String) -> Result<(), (usize, Error)> {
        self.expand_nested(text, context, out, 0)
    }

    fn expand_nested(
        &mut self,
        text: &str,
        context: Context,
        out: &mut String,
        depth: usize,
    ) -> Result<(), (usize, Error)> {
        let mut rest = text;
        while let Some(found) = context.next_change(rest) {
            out.push_str(&rest[..found]);
            rest = &rest[found..];
            let length = if rest.starts_with('&') {
                let offset = text.len() - rest.len();
                self.reference(rest, context, out, depth).map_err(|error| (offset, error))?
            } else {
                out.push(if context == Context::Attribute { ' ' } else { '\n' });
                if rest.starts_with("\r\n") { 2 } else { 1 }
            };
            rest = &rest[length..];
        }
        out.push_str(rest);
        Ok(())
    }

    /// Expands the reference that starts `text`, and returns its length.
    fn reference(&mut self, text: &str, context: Context, out: &mut String, depth: usize) -> Result<usize> {
        let end = text.bytes().position(|byte| byte == b';');
        let name = end.map_or("", |end| &text[1..end]);
        match name {
            "amp" => out.push('&'),
            "lt" => out.push('<'),
            "gt" => out.push('>'),
            "quot" => out.push('"'),
            "apos" => out.push('\''),
            _ if name.starts_with('#') => out.push(character(&name[1..])?),
            _ if super::is_name(name) => self.entity(name, context, out, depth)?,
            _ => return Err(syntax("`&` must start a reference; write `&amp;`".into())),
        }
        Ok(name.len() + 2)
    }

    fn entity(&mut self, name: &str, context: Context, out: &mut String, depth: usize) -> Result<()> {
        let refused = |why: &str| syntax(format!("the entity {} {why}", Excerpt(name)));
        let value = match self.declared.get(name) {
            Some(Some(value)) if value.contains('<') => return Err(refused("holds markup; only text is expanded")),
            Some(&Some(value)) => value,
            Some(None) => return Err(refused("is external, and those are never read")),
            None => return Err(refused("is not declared")),
        };
        match self.budget.checked_sub(value.len() + 1) {
            Some(left) if depth < Self::DEEPEST => self.budget = left,
            _ => {
                let message = format!("the entity {} expands past the limit on entity expansion", Excerpt(name));
                return Err(Error::new(ErrorKind::Limit, message));
            }
        }
        self.expand_nested(value, context, out, depth + 1).map_err(|(_, error)| error)
    }
}

fn character(number: &str) -> Result<char> {
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
    code.and_then(char::from_u32)
        .filter(XmlCharExt::is_xml_char)
        .ok_or_else(|| syntax(format!("{} is not a character of XML", Excerpt(&format!("&#{number};")))))
}

fn syntax(message: String) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

/// Appends what well-formed text stands for. In a CDATA section, comment or instruction, only line ends change.
#[cfg(feature = "security")]
pub fn expand_text(text: &str, is_literal: bool, out: &mut String) -> Result<()> {
    let context = if is_literal { Context::Cdata } else { Context::Text };
    Entities::default().expand(text, context, out).map_err(|(_, error)| error)
}
