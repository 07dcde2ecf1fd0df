//! Builds a [`Document`] from xmlparser's tokens, with the checks that a tokenizer leaves out.

use std::borrow::Cow;
use std::sync::OnceLock;

use xmlparser::{ElementEnd, StrSpan, Token, Tokenizer};

use super::references::{Context, Entities};
use super::tree::{AttributeData, Binding, ElementData, NO_NAMESPACE, NONE, Span, Tree};
use super::{Document, XML, XMLNS, XSI, decode_text, position, subset, trim};
use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::xml::{DecodeOptions, Limits};

/// What to do about a document type declaration.
#[derive(Debug, Clone, Copy)]
pub enum Doctype {
    /// Refuse it, as SOAP requires.
    Refuse,
    /// Expand its internal text entities, to at most this many bytes.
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
        let outcome = Reader::new(&source, start, limits, doctype).read();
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

/// An error with its byte offset in the source.
type Step<T = ()> = Result<T, (usize, Error)>;

#[cold]
fn syntax<T>(offset: usize, message: impl Into<String>) -> Step<T> {
    Err((offset, Error::new(ErrorKind::Syntax, message)))
}

struct Reader<'a> {
    source: &'a str,
    /// Where the tokenizer's input starts in the source.
    base: usize,
    limits: Limits,
    doctype: Doctype,
    entities: Option<Entities<'a>>,
    tree: Tree,
    open: u32,
    depth: usize,
    /// The element that closed last, while text still belongs to its tail.
    closed: u32,
    /// The bindings before those of the start tag being read.
    earlier_bindings: usize,
}

impl<'a> Reader<'a> {
    fn new(source: &'a str, base: usize, limits: Limits, doctype: Doctype) -> Self {
        let mut tree = Tree::default();
        tree.elements.reserve((source.len() / 48).min(1 << 16) + 4);
        Self {
            source,
            base,
            limits,
            doctype,
            entities: None,
            tree,
            open: NONE,
            depth: 0,
            closed: NONE,
            earlier_bindings: 0,
        }
    }

    #[inline]
    fn span(&self, text: StrSpan<'_>) -> Span {
        Span::new(self.base + text.start()..self.base + text.end())
    }

    /// Moves past a DOCTYPE that has an internal subset. The tokenizer knows too little of what one may hold.
    fn read_subset(&mut self) -> Step {
        let prolog = Tokenizer::from(&self.source[self.base..]).map_while(Result::ok);
        for token in prolog.take_while(|token| !matches!(token, Token::ElementStart { .. })) {
            self.prolog(token)?;
            if let Token::DtdStart { span, .. } = token {
                match subset::read(&self.source[self.base + span.end()..], self.entities.get_or_insert_default()) {
                    Ok(rest) => self.base = self.source.len() - rest.trim_ascii_start().len(),
                    Err(rest) => return syntax(self.source.len() - rest.len(), "the DOCTYPE is malformed"),
                }
                break;
            }
        }
        Ok(())
    }

    fn read(mut self) -> Step<Tree> {
        if matches!(self.doctype, Doctype::Expand(_)) {
            self.read_subset()?;
        }
        let input = &self.source[self.base..];
        for token in Tokenizer::from(input) {
            match token {
                Ok(Token::ElementStart { local, span, .. }) => self.start(local, span)?,
                Ok(Token::Attribute { prefix, local, value, span }) => self.attribute(prefix, local, value, span)?,
                Ok(Token::ElementEnd { end: ElementEnd::Open, .. }) => self.finish_start_tag()?,
                Ok(Token::ElementEnd { end: ElementEnd::Empty, .. }) => {
                    self.finish_start_tag()?;
                    self.close();
                }
                Ok(Token::ElementEnd { end: ElementEnd::Close(_, local), span }) => self.end(local, span)?,
                Ok(Token::Text { text }) => self.text(text, Context::Text)?,
                Ok(Token::Cdata { text, .. }) => self.text(text, Context::Cdata)?,
                Ok(other) => self.prolog(other)?,
                Err(error) => return self.malformed(error),
            }
        }
        match self.tree.elements.get(self.open as usize) {
            Some(open) => {
                let name = Excerpt(self.written_name(open));
                syntax(self.source.len(), format!("the document ends before the element {name} is closed"))
            }
            None if trim(input).is_empty() => syntax(0, "the document is empty"),
            None if self.tree.elements.is_empty() => syntax(self.source.len(), "the document has no element"),
            None => Ok(self.tree),
        }
    }

    #[cold]
    fn prolog(&mut self, token: Token<'a>) -> Step {
        let offset = self.base + token.span().start();
        match token {
            Token::Declaration { version, .. } => self.tree.version = self.span(version),
            Token::ProcessingInstruction { target, .. } if target.eq_ignore_ascii_case("xml") => {
                return syntax(offset, "the XML declaration must come first, in lower case");
            }
            Token::ProcessingInstruction { .. } => self.tree.instruction = self.tree.instruction.or(Some(offset)),
            Token::DtdStart { name, .. } | Token::EmptyDtd { name, .. } => match self.doctype {
                _ if name.eq_ignore_ascii_case("html") => return syntax(offset, HTML_PAGE),
                Doctype::Refuse => return syntax(offset, "a message must not have a DTD"),
                _ if self.source[..self.base].contains('>') => return syntax(offset, "there is a second DOCTYPE"),
                Doctype::Expand(budget) => self.entities.get_or_insert_default().budget = budget.min(256 << 20),
            },
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn count_node(&self, offset: usize) -> Step {
        let Tree { elements, attributes, bindings, .. } = &self.tree;
        if elements.len() + attributes.len() + bindings.len() >= self.limits.nodes {
            return past_limit(offset, "the document has more elements and attributes than", self.limits.nodes);
        }
        Ok(())
    }

    #[inline]
    fn start(&mut self, local: StrSpan<'a>, tag: StrSpan<'a>) -> Step {
        let offset = self.base + tag.start();
        self.count_node(offset)?;
        self.depth += 1;
        if self.depth > self.limits.depth {
            return past_limit(offset, "elements nest deeper than", self.limits.depth);
        }
        let first_attribute = self.tree.attributes.len();
        let element = ElementData {
            name_start: offset as u32 + 1,
            local: self.span(local),
            binding: NO_NAMESPACE,
            scope: self.tree.elements.get(self.open as usize).map_or(NONE, |parent| parent.scope),
            parent: self.open,
            end: 0,
            attributes: Span::new(first_attribute..first_attribute),
            text: Span::default(),
            tail: Span::default(),
            has_text: false,
        };
        (self.open, self.closed) = (self.tree.elements.len() as u32, NONE);
        self.earlier_bindings = self.tree.bindings.len();
        self.tree.elements.push(element);
        Ok(())
    }

    fn attribute(&mut self, prefix: StrSpan<'a>, local: StrSpan<'a>, value: StrSpan<'a>, whole: StrSpan<'a>) -> Step {
        let source = self.span(whole);
        self.count_node(source.start as usize)?;
        let value = self.unescape(Span::default(), value, Context::Attribute)?;
        match (prefix.as_str(), local.as_str()) {
            ("xmlns", _) => self.declare(self.span(local), value, source),
            ("", "xmlns") => self.declare(Span::new(source.start as usize..source.start as usize), value, source),
            _ => {
                self.tree.attributes.push(AttributeData {
                    source,
                    local: self.span(local),
                    binding: NO_NAMESPACE,
                    value,
                });
                Ok(())
            }
        }
    }

    fn declare(&mut self, prefix: Span, uri: Span, source: Span) -> Step {
        let problem = match (&self.source[prefix.range()], self.tree.text(self.source, uri)) {
            ("xml", XML) => None,
            ("xml" | "xmlns", _) | (_, XML | XMLNS) => {
                Some("the prefixes `xml` and `xmlns` and their namespaces are reserved")
            }
            (prefix, "") if !prefix.is_empty() => Some("a prefix cannot be bound to the empty namespace"),
            _ => None,
        };
        if let Some(problem) = problem {
            return syntax(source.start as usize, problem);
        }
        let is_instance = self.tree.text(self.source, uri) == XSI;
        self.tree.bindings.push(Binding { prefix, uri, is_instance, shared: OnceLock::new() });
        Ok(())
    }

    /// Resolves the names of a start tag, now that all its declarations are known.
    #[inline]
    fn finish_start_tag(&mut self) -> Step {
        let index = self.open as usize;
        if self.tree.bindings.len() > self.earlier_bindings {
            self.open_scope()?;
        }
        let ElementData { name_start, local, scope, attributes, .. } = self.tree.elements[index];
        let binding = self.resolve(scope, name_start, local.start)?;
        let attributes = attributes.start as usize..self.tree.attributes.len();
        let element = &mut self.tree.elements[index];
        (element.binding, element.attributes) = (binding, Span::new(attributes.clone()));
        for index in attributes.clone() {
            let AttributeData { source, local, .. } = self.tree.attributes[index];
            if source.start != local.start {
                self.tree.attributes[index].binding = self.resolve(scope, source.start, local.start)?;
            }
        }
        if attributes.len() > 1 { self.refuse_duplicates(&self.tree.attributes[attributes]) } else { Ok(()) }
    }

    #[inline]
    fn resolve(&self, scope: u32, name_start: u32, local_start: u32) -> Step<u32> {
        let (start, end) = (name_start as usize, local_start as usize);
        let prefix = match end - start {
            0 => "",
            1 => return syntax(start, "a name cannot start with a colon"),
            _ => &self.source[start..end - 1],
        };
        match self.tree.lookup(self.source, scope, prefix) {
            Some(binding) => Ok(binding),
            None => syntax(start, format!("the prefix {} is not declared", Excerpt(prefix))),
        }
    }

    fn open_scope(&mut self) -> Step {
        let source = self.source;
        let range = self.earlier_bindings..self.tree.bindings.len();
        let own = &mut self.tree.bindings[range.clone()];
        let prefix = |binding: &Binding| &source[binding.prefix.range()];
        own.sort_unstable_by_key(prefix);
        if let Some(pair) = own.windows(2).find(|pair| prefix(&pair[0]) == prefix(&pair[1])) {
            let offset = pair[0].prefix.start.max(pair[1].prefix.start) as usize;
            return syntax(offset, format!("the prefix {} is declared twice", Excerpt(prefix(&pair[0]))));
        }
        let element = &mut self.tree.elements[self.open as usize];
        let parent = std::mem::replace(&mut element.scope, self.tree.scopes.len() as u32);
        self.tree.add_scope(source, parent, Span::new(range));
        Ok(())
    }

    fn refuse_duplicates(&self, attributes: &[AttributeData]) -> Step {
        let local = |attribute: &AttributeData| &self.source.as_bytes()[attribute.local.range()];
        let uri = |attribute: &AttributeData| self.tree.uri(self.source, attribute.binding);
        let duplicate = if attributes.len() <= 8 {
            let repeats = |(index, a): &(usize, &AttributeData)| {
                attributes[..*index].iter().any(|b| local(a) == local(b) && uri(a) == uri(b))
            };
            attributes.iter().enumerate().find(repeats).map(|(_, attribute)| attribute)
        } else {
            // Sorting reads a namespace only to settle a tie, where hashing would read it for each attribute.
            let order =
                |a: &&AttributeData, b: &&AttributeData| local(a).cmp(local(b)).then_with(|| uri(a).cmp(uri(b)));
            let mut sorted: Vec<_> = attributes.iter().collect();
            sorted.sort_by(order);
            sorted.windows(2).find(|pair| order(&pair[0], &pair[1]).is_eq()).map(|pair| pair[1])
        };
        duplicate.map_or(Ok(()), |attribute| {
            let name = Excerpt(&self.source[attribute.local.range()]);
            syntax(attribute.source.start as usize, format!("the attribute {name} is given twice"))
        })
    }

    fn written_name(&self, element: &ElementData) -> &'a str {
        &self.source[element.name_start as usize..element.local.end as usize]
    }

    #[inline]
    fn end(&mut self, local: StrSpan<'a>, tag: StrSpan<'a>) -> Step {
        let offset = self.base + tag.start();
        let found = &self.source[offset + 2..self.base + local.end()];
        let expected = self.tree.elements.get(self.open as usize).map_or("", |open| self.written_name(open));
        if found != expected {
            let message =
                format!("the end tag {} does not close the open element {}", Excerpt(found), Excerpt(expected));
            return syntax(offset, if self.looks_like_html() { HTML_PAGE.into() } else { message });
        }
        self.close();
        Ok(())
    }

    #[inline]
    fn close(&mut self) {
        let end = self.tree.elements.len() as u32;
        if let Some(element) = self.tree.elements.get_mut(self.open as usize) {
            element.end = end;
            (self.closed, self.open) = (self.open, element.parent);
            self.depth -= 1;
        }
    }

    #[inline]
    fn text(&mut self, text: StrSpan<'a>, context: Context) -> Step {
        self.tree.elements[self.open as usize].has_text |= text.bytes().any(|byte| byte > b' ');
        if self.closed == NONE {
            let index = self.open as usize;
            self.tree.elements[index].text = self.unescape(self.tree.elements[index].text, text, context)?;
        } else {
            let index = self.closed as usize;
            self.tree.elements[index].tail = self.unescape(self.tree.elements[index].tail, text, context)?;
        }
        Ok(())
    }

    /// The span of `earlier` followed by what `text` stands for.
    #[inline]
    fn unescape(&mut self, earlier: Span, text: StrSpan<'a>, context: Context) -> Step<Span> {
        if earlier.is_empty() && context.keeps(&text) {
            return Ok(self.span(text));
        }
        self.expand(earlier, text, context)
    }

    #[inline(never)]
    fn expand(&mut self, earlier: Span, text: StrSpan<'a>, context: Context) -> Step<Span> {
        let (shift, out) = (self.source.len(), &mut self.tree.unescaped);
        let mut start = shift + out.len();
        if (earlier.start as usize) < shift {
            out.push_str(&self.source[earlier.range()]);
        } else if !earlier.is_empty() {
            // Nothing was unescaped since, so the earlier part is still the last.
            start = earlier.start as usize;
        }
        match self.entities.get_or_insert_default().expand(&text, context, out) {
            Ok(()) => Ok(Span::new(start..shift + out.len())),
            Err((offset, error)) => Err((self.base + text.start() + offset, error)),
        }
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
        let line_start: usize = input.split_inclusive('\n').take(position.row as usize - 1).map(str::len).sum();
        let column: usize = input[line_start..].chars().take(position.col as usize - 1).map(char::len_utf8).sum();
        let offset = line_start + column;
        let text = error.to_string();
        // xmlparser's own positions are relative to its input, so they are cut from its wording.
        let (what, cause) = text.split_once(" cause ").unwrap_or((&text, ""));
        let (what, cause) = (without_position(what), without_position(cause));
        let message = match cause {
            _ if self.looks_like_html() => HTML_PAGE.into(),
            "" if !input.starts_with('<') => format!("this is not XML: it starts with {}", Excerpt(input)),
            "" if self.open == NONE && !self.tree.elements.is_empty() => {
                "there is content after the document element".into()
            }
            _ if !input[offset..].contains('>') || cause == "unexpected end of stream" => {
                "the document ends in the middle of a tag".into()
            }
            "" if self.open == NONE && !input[offset..].starts_with('<') => {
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

#[cold]
fn past_limit(offset: usize, what: &str, limit: usize) -> Step {
    Err((offset, Error::new(ErrorKind::Limit, format!("{what} the limit of {limit}"))))
}
