//! Builds a [`Tree`] from the pieces of a document, with the checks that a tokenizer leaves out.

use std::sync::OnceLock;

use super::references::{Context, Entities};
use super::tree::{AttributeData, Binding, ElementData, NO_NAMESPACE, NONE, Span, Tree, prefix_key};
use super::{Limits, XML, XMLNS, drafts};
use crate::error::{Error, ErrorKind, Excerpt, Result};

/// An error with its byte offset in the source.
pub(super) type Step<T = ()> = Result<T, (usize, Error)>;

#[cold]
pub(super) fn syntax<T>(offset: usize, message: impl Into<String>) -> Step<T> {
    Err((offset, Error::new(ErrorKind::Syntax, message)))
}

/// Text or the value of an attribute, as it is written.
#[derive(Clone, Copy)]
pub(super) struct Written {
    pub span: Span,
    /// Whether it stands for itself, with no reference to expand and no line end to normalise.
    pub is_literal: bool,
}

pub(super) struct Builder<'a> {
    pub source: &'a str,
    pub entities: Option<Entities<'a>>,
    pub tree: Tree,
    limits: Limits,
    /// How many more elements, attributes and declarations the limit allows.
    nodes_left: usize,
    open: u32,
    /// The scope of the open element.
    scope: u32,
    depth: usize,
    /// The element that closed last, while text still belongs to its tail.
    closed: u32,
    /// The bindings before those of the start tag being read.
    earlier_bindings: usize,
    /// Where its name starts.
    name_start: u32,
}

impl<'a> Builder<'a> {
    pub fn new(source: &'a str, limits: Limits) -> Self {
        let mut tree = Tree::default();
        let expected = (source.len() / 48).min(1 << 16) + 4;
        (tree.elements, tree.ends) = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        Self {
            source,
            entities: None,
            tree,
            limits,
            nodes_left: limits.nodes,
            open: NONE,
            scope: NONE,
            depth: 0,
            closed: NONE,
            earlier_bindings: 0,
            name_start: 0,
        }
    }

    #[inline]
    pub fn is_inside(&self) -> bool {
        self.open != NONE
    }

    /// The name of the innermost open element, prefix included.
    #[inline]
    pub fn open_name(&self) -> Option<Span> {
        let open = self.tree.elements.get(self.open as usize)?;
        Some(Span { start: open.name_start(self.source), end: open.local.end })
    }

    #[inline]
    fn count_node(&mut self, offset: u32) -> Step {
        if self.nodes_left == 0 {
            return past_limit(offset, "the document has more elements and attributes than", self.limits.nodes);
        }
        self.nodes_left -= 1;
        Ok(())
    }

    #[inline(always)]
    fn check_length(&self, name_start: u32, local: Span) -> Step {
        if (local.end - name_start) as usize > self.limits.name {
            return past_limit(name_start, "a name has more bytes than", self.limits.name);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn start(&mut self, name_start: u32, local: Span) -> Step {
        self.count_node(name_start - 1)?;
        self.check_length(name_start, local)?;
        self.depth += 1;
        if self.depth > self.limits.depth {
            return past_limit(name_start - 1, "elements nest deeper than", self.limits.depth);
        }
        let element = ElementData {
            local,
            prefix_length: (local.start - name_start).min(u8::MAX.into()) as u8,
            binding: NO_NAMESPACE,
            scope: self.scope,
            first_attribute: self.tree.attributes.len() as u32,
            text: Span::default(),
            has_text: false,
            has_children: false,
            has_attributes: false,
        };
        // Until an element is closed, the place for its end holds its parent.
        self.tree.ends.push(self.open);
        (self.open, self.closed, self.name_start) = (self.tree.elements.len() as u32, NONE, name_start);
        self.tree.elements.push(element);
        Ok(())
    }

    /// `source` is all of `name="value"`.
    #[inline(always)]
    pub fn attribute(&mut self, source: Span, local: Span, value: Written) -> Step {
        self.count_node(source.start)?;
        self.check_length(source.start, local)?;
        let value = self.unescape(Span::default(), value, Context::Attribute)?;
        match self.source.as_bytes()[source.start as usize..local.end as usize].strip_prefix(b"xmlns") {
            Some([]) => self.declare(Span { start: source.start, end: source.start }, value, source),
            Some([b':', ..]) => self.declare(local, value, source),
            _ => {
                self.tree.attributes.push(AttributeData { source, local, binding: NO_NAMESPACE, value });
                Ok(())
            }
        }
    }

    #[inline(never)]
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
        } else if uri.range().len() > self.limits.name {
            return past_limit(source.start, "a namespace has more bytes than", self.limits.name);
        }
        let is_instance = drafts::is_instance(self.tree.text(self.source, uri));
        let key = prefix_key(self.source.as_bytes(), prefix.range());
        self.tree.bindings.push(Binding { prefix, key, uri, is_instance, shared: OnceLock::new(), equal_at: 0.into() });
        Ok(())
    }

    /// Resolves the names of a start tag, now that all its declarations are known.
    #[inline(always)]
    pub fn finish_start_tag(&mut self) -> Step {
        if self.tree.bindings.len() > self.earlier_bindings {
            self.open_scope()?;
        }
        let index = self.open as usize;
        let element = &self.tree.elements[index];
        let first_attribute = element.first_attribute as usize;
        self.tree.elements[index].binding = self.resolve(self.name_start, element.local.start)?;
        if self.tree.attributes.len() > first_attribute { self.finish_attributes() } else { Ok(()) }
    }

    #[inline(never)]
    fn finish_attributes(&mut self) -> Step {
        let element = &mut self.tree.elements[self.open as usize];
        element.has_attributes = true;
        let attributes = element.first_attribute as usize..self.tree.attributes.len();
        for index in attributes.clone() {
            let AttributeData { source, local, .. } = self.tree.attributes[index];
            if source.start != local.start {
                self.tree.attributes[index].binding = self.resolve(source.start, local.start)?;
            }
        }
        if attributes.len() > 1 { self.refuse_duplicates(&self.tree.attributes[attributes]) } else { Ok(()) }
    }

    #[inline(always)]
    fn resolve(&self, name_start: u32, local_start: u32) -> Step<u32> {
        let start = name_start as usize;
        let prefix = match local_start - name_start {
            0 => start..start,
            1 => return syntax(start, "a name cannot start with a colon"),
            _ => start..local_start as usize - 1,
        };
        match self.tree.lookup(self.source, self.scope, self.source, prefix.clone()) {
            Some(binding) => Ok(binding),
            None => undeclared(start, &self.source[prefix]),
        }
    }

    #[inline(never)]
    fn open_scope(&mut self) -> Step {
        let source = self.source;
        let range = self.earlier_bindings..self.tree.bindings.len();
        let own = &mut self.tree.bindings[range.clone()];
        let prefix = |binding: &Binding| &source[binding.prefix.range()];
        own.sort_by(|a, b| prefix(a).cmp(prefix(b)));
        if let Some(pair) = own.windows(2).find(|pair| prefix(&pair[0]) == prefix(&pair[1])) {
            let offset = pair[0].prefix.start.max(pair[1].prefix.start) as usize;
            return syntax(offset, format!("the prefix {} is declared twice", Excerpt(prefix(&pair[0]))));
        }
        let parent = std::mem::replace(&mut self.scope, self.tree.scopes.len() as u32);
        (self.tree.elements[self.open as usize].scope, self.earlier_bindings) = (self.scope, range.end);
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
            let uri = |attribute: &AttributeData| (uri(attribute).len(), uri(attribute));
            let order =
                |a: &&AttributeData, b: &&AttributeData| local(a).cmp(local(b)).then_with(|| uri(a).cmp(&uri(b)));
            let mut sorted: Vec<_> = attributes.iter().collect();
            sorted.sort_by(order);
            sorted.windows(2).find(|pair| order(&pair[0], &pair[1]).is_eq()).map(|pair| pair[1])
        };
        duplicate.map_or(Ok(()), |attribute| {
            let name = Excerpt(&self.source[attribute.local.range()]);
            syntax(attribute.source.start as usize, format!("the attribute {name} is given twice"))
        })
    }

    /// Closes the innermost open element.
    #[inline]
    pub fn close(&mut self) {
        let end = self.tree.elements.len() as u32;
        if let Some(element) = self.tree.elements.get_mut(self.open as usize) {
            element.has_children = end > self.open + 1;
            (self.closed, self.open) = (self.open, std::mem::replace(&mut self.tree.ends[self.open as usize], end));
            self.scope = self.tree.elements.get(self.open as usize).map_or(NONE, |parent| parent.scope);
            self.depth -= 1;
        }
    }

    /// Adds text inside the open element.
    #[inline(always)]
    pub fn text(&mut self, text: Written, is_blank: bool, context: Context) -> Step {
        self.tree.elements[self.open as usize].has_text |= !is_blank;
        if self.closed == NONE {
            let index = self.open as usize;
            self.tree.elements[index].text = self.unescape(self.tree.elements[index].text, text, context)?;
        } else {
            let index = self.closed as usize;
            if index >= self.tree.tails.len() {
                self.tree.tails.resize(self.tree.elements.capacity(), Span::default());
            }
            self.tree.tails[index] = self.unescape(self.tree.tails[index], text, context)?;
        }
        Ok(())
    }

    /// The span of `earlier` followed by what `text` stands for.
    #[inline]
    fn unescape(&mut self, earlier: Span, text: Written, context: Context) -> Step<Span> {
        if earlier.is_empty() && text.is_literal { Ok(text.span) } else { self.expand(earlier, text.span, context) }
    }

    #[inline(never)]
    fn expand(&mut self, earlier: Span, text: Span, context: Context) -> Step<Span> {
        let (shift, out) = (self.source.len(), &mut self.tree.unescaped);
        let mut start = shift + out.len();
        if earlier.start as usize >= shift && !earlier.is_empty() {
            // Nothing was unescaped since, so the earlier part is still the last.
            start = earlier.start as usize;
        } else if !earlier.is_empty() {
            out.push_str(&self.source[earlier.range()]);
        }
        match self.entities.get_or_insert_default().expand(&self.source[text.range()], context, out) {
            Ok(()) => Ok(Span::new(start..shift + out.len())),
            Err((offset, error)) => Err((text.start as usize + offset, error)),
        }
    }
}

#[cold]
fn undeclared<T>(offset: usize, prefix: &str) -> Step<T> {
    syntax(offset, format!("the prefix {} is not declared", Excerpt(prefix)))
}

#[cold]
fn past_limit(offset: u32, what: &str, limit: usize) -> Step {
    Err((offset as usize, Error::new(ErrorKind::Limit, format!("{what} the limit of {limit}"))))
}
