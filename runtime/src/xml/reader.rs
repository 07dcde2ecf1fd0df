//! Reads a [`Document`] with xmlparser, which takes all of XML and explains what is wrong with the rest.

use std::borrow::Cow;

use xmlparser::{ElementEnd, StrSpan, Token, Tokenizer};

use super::builder::{Builder, Step, Written, syntax};
use super::references::Context;
use super::tree::{Span, Tree};
use super::{Document, decode_text, position, scanner, trim};
use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::xml::{DecodeOptions, Limits};

/// What to do about a document type declaration.
#[derive(Debug, Clone, Copy)]
pub enum Doctype {
    /// Refuse it, as SOAP requires.
    Refuse,
    /// Expand its internal text entities, to at most this many bytes.
    #[cfg(feature = "__compiler")]
    Expand(usize),
}

impl<'a> Document<'a> {
    /// Reads a message.
    pub fn read(bytes: &'a [u8], options: &DecodeOptions) -> Result<Self> {
        check_size(bytes.len(), options.limits)?;
        let decoded = decode_text(bytes, options.charset.as_deref())?;
        Self::parse(decoded.text, options.limits, Doctype::Refuse)
    }

    /// Parses text that is already decoded.
    pub fn parse(mut source: Cow<'a, str>, limits: Limits, doctype: Doctype) -> Result<Self> {
        // No encoding grows more than threefold on its way to UTF-8.
        check_size(source.len() / 3, limits)?;
        // Blank lines before the declaration are common, and the tokenizer wants a space after `<?xml`.
        let start = source.len() - source.trim_start_matches(super::is_space).len();
        let mut spaced = None;
        if let [b'<', b'?', b'x', b'm', b'l', space @ (b'\t' | b'\n' | b'\r'), ..] = source.as_bytes()[start..] {
            source.to_mut().replace_range(start + 5..start + 6, " ");
            spaced = Some(char::from(space));
        }
        let scanned = matches!(doctype, Doctype::Refuse).then(|| scanner::scan(&source, start, limits)).flatten();
        let outcome = scanned.map_or_else(|| tokenize(&source, start, limits, doctype), Ok);
        if let Some(space) = spaced {
            source.to_mut().replace_range(start + 5..start + 6, space.encode_utf8(&mut [0; 4]));
        }
        match outcome {
            Ok(tree) => Ok(Self::new(source, tree, limits)),
            Err((offset, error)) => {
                let before = &source.as_bytes()[..offset.min(source.len())];
                Err(error.at(position::advance((1, 1), before)))
            }
        }
    }
}

fn check_size(size: usize, limits: Limits) -> Result<()> {
    if size > limits.size {
        let message = format!("the document is larger than the limit of {} bytes", limits.size);
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(())
}

/// The tree of the document that starts at `base`.
#[inline(never)]
pub(super) fn tokenize(source: &str, base: usize, limits: Limits, doctype: Doctype) -> Step<Tree> {
    Reader { source, base, doctype, builder: Builder::new(source, limits) }.read()
}

struct Reader<'a> {
    source: &'a str,
    /// Where the tokenizer's input starts in the source.
    base: usize,
    doctype: Doctype,
    builder: Builder<'a>,
}

impl<'a> Reader<'a> {
    #[inline]
    fn span(&self, text: StrSpan<'_>) -> Span {
        Span::new(self.base + text.start()..self.base + text.end())
    }

    /// Moves past a DOCTYPE that has an internal subset. The tokenizer knows too little of what one may hold.
    #[cfg(feature = "__compiler")]
    fn read_subset(&mut self) -> Step {
        let prolog = Tokenizer::from(&self.source[self.base..]).map_while(Result::ok);
        for token in prolog.take_while(|token| !matches!(token, Token::ElementStart { .. })) {
            self.prolog(token)?;
            if let Token::DtdStart { span, .. } = token {
                match super::subset::read(
                    &self.source[self.base + span.end()..],
                    self.builder.entities.get_or_insert_default(),
                ) {
                    Ok(rest) => self.base = self.source.len() - rest.trim_ascii_start().len(),
                    Err(rest) => return syntax(self.source.len() - rest.len(), "the DOCTYPE is malformed"),
                }
                break;
            }
        }
        Ok(())
    }

    fn read(mut self) -> Step<Tree> {
        #[cfg(feature = "__compiler")]
        if matches!(self.doctype, Doctype::Expand(_)) {
            self.read_subset()?;
        }
        let input = &self.source[self.base..];
        for token in Tokenizer::from(input) {
            match token {
                Ok(Token::ElementStart { local, span, .. }) => {
                    self.builder.start(self.span(span).start + 1, self.span(local))?;
                }
                Ok(Token::Attribute { local, value, span, .. }) => {
                    self.builder.attribute(
                        self.span(span),
                        self.span(local),
                        self.written(value, Context::Attribute),
                    )?;
                }
                Ok(Token::ElementEnd { end: ElementEnd::Open, .. }) => self.builder.finish_start_tag()?,
                Ok(Token::ElementEnd { end: ElementEnd::Empty, .. }) => {
                    self.builder.finish_start_tag()?;
                    self.builder.close();
                }
                Ok(Token::ElementEnd { end: ElementEnd::Close(_, local), span }) => self.end(local, span)?,
                Ok(Token::Text { text }) => self.text(text, Context::Text)?,
                Ok(Token::Cdata { text, .. }) => self.text(text, Context::Cdata)?,
                Ok(other) => self.prolog(other)?,
                Err(error) => return self.malformed(error),
            }
        }
        match self.builder.open_name() {
            Some(open) => {
                let name = Excerpt(&self.source[open.range()]);
                syntax(self.source.len(), format!("the document ends before the element {name} is closed"))
            }
            None if trim(input).is_empty() => syntax(0, "the document is empty"),
            None if self.builder.tree.elements.is_empty() => syntax(self.source.len(), "the document has no element"),
            None => Ok(self.builder.tree),
        }
    }

    #[cold]
    fn prolog(&mut self, token: Token<'a>) -> Step {
        let offset = self.base + token.span().start();
        match token {
            Token::Declaration { version, .. } => self.builder.tree.version = self.span(version),
            Token::ProcessingInstruction { target, .. } if target.eq_ignore_ascii_case("xml") => {
                return syntax(offset, "the XML declaration must come first, in lower case");
            }
            Token::ProcessingInstruction { .. } => {
                self.builder.tree.instruction = self.builder.tree.instruction.or(Some(offset))
            }
            Token::DtdStart { name, .. } | Token::EmptyDtd { name, .. } => match self.doctype {
                _ if name.eq_ignore_ascii_case("html") => return syntax(offset, HTML_PAGE),
                Doctype::Refuse => return syntax(offset, "a message must not have a DTD"),
                #[cfg(feature = "__compiler")]
                _ if self.source[..self.base].contains('>') => return syntax(offset, "there is a second DOCTYPE"),
                #[cfg(feature = "__compiler")]
                Doctype::Expand(budget) => self.builder.entities.get_or_insert_default().budget = budget.min(256 << 20),
            },
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn end(&mut self, local: StrSpan<'a>, tag: StrSpan<'a>) -> Step {
        let offset = self.base + tag.start();
        let found = &self.source[offset + 2..self.base + local.end()];
        let expected = self.builder.open_name().map_or("", |name| &self.source[name.range()]);
        if found != expected {
            let message =
                format!("the end tag {} does not close the open element {}", Excerpt(found), Excerpt(expected));
            return syntax(offset, if self.looks_like_html() { HTML_PAGE.into() } else { message });
        }
        self.builder.close();
        Ok(())
    }

    #[inline]
    fn text(&mut self, text: StrSpan<'a>, context: Context) -> Step {
        self.builder.text(self.written(text, context), trim(&text).is_empty(), context)
    }

    #[inline]
    fn written(&self, text: StrSpan<'a>, context: Context) -> Written {
        Written { span: self.span(text), is_literal: context.keeps(&text) }
    }

    fn looks_like_html(&self) -> bool {
        let head = &self.source.as_bytes()[self.base..];
        [&b"<html"[..], b"<!doctype html"]
            .iter()
            .any(|start| head.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start)))
    }

    #[cold]
    fn malformed<T>(&self, error: xmlparser::Error) -> Step<T> {
        let input = &self.source[self.base..];
        let position = error.pos();
        let mut rest = input;
        for _ in 1..position.row {
            rest = rest.split_once('\n').map_or("", |(_, next_line)| next_line);
        }
        let column = rest.char_indices().nth(position.col as usize - 1).map_or(rest.len(), |(column, _)| column);
        let offset = input.len() - rest.len() + column;
        let text = error.to_string();
        // xmlparser's own positions are relative to its input, so they are cut from its wording.
        let (what, cause) = text.split_once(" cause ").unwrap_or((&text, ""));
        let (what, cause) = (without_position(what), without_position(cause));
        let message = match cause {
            _ if self.looks_like_html() => HTML_PAGE.into(),
            "" if !input.starts_with('<') => format!("this is not XML: it starts with {}", Excerpt(input)),
            "" if self.builder.open_name().is_none() && !self.builder.tree.elements.is_empty() => {
                "there is content after the document element".into()
            }
            _ if !input[offset..].contains('>') || cause == "unexpected end of stream" => {
                "the document ends in the middle of a tag".into()
            }
            "" if self.builder.open_name().is_none() && !input[offset..].starts_with('<') => {
                "there is text before the document element".into()
            }
            "" => format!("unexpected {}", Excerpt(input[offset..].lines().next().unwrap_or_default())),
            _ => format!("{what}: {cause}"),
        };
        syntax(self.base + offset, message)
    }
}

const HTML_PAGE: &str = "this is an HTML page, not XML; a login or error page may have come in its place";

fn without_position(text: &str) -> &str {
    let is_position = |rest: &str| rest.bytes().all(|byte| byte.is_ascii_digit() || byte == b':');
    text.rsplit_once(" at ").filter(|(_, rest)| is_position(rest)).map_or(text, |(before, _)| before)
}
