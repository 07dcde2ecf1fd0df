//! Errors and warnings, each with its place in a contract.

mod report;
mod spelling;

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

pub(crate) use report::Report;
pub(crate) use spelling::closest;

/// A loaded file, by the order of loading.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileId(pub usize);

/// Bytes of a loaded file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(file: FileId, Range { start, end }: Range<usize>) -> Self {
        Self { file, start, end }
    }
}

/// Whether a [`Diagnostic`] stops the work.
///
/// ```
/// let error = wsdl_codegen::Config::new().generate(["missing.wsdl"]).unwrap_err();
/// assert_eq!(error.diagnostics()[0].severity(), wsdl_codegen::Severity::Error);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The run goes on, and succeeds.
    Warning,
    /// The run fails.
    Error,
}

/// A place in a file. It displays as `path:line:column`.
///
/// ```
/// let error = wsdl_codegen::Config::new().generate_from_text("\n<html/>", "a.wsdl").unwrap_err();
/// let location = error.diagnostics()[0].location().expect("a place");
/// assert_eq!((location.line(), location.source_line()), (2, "<html/>"));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Location {
    path: PathBuf,
    line: u32,
    column: u32,
    /// The source line or, of a very long one, the stretch around the place.
    excerpt: String,
    marked: Range<usize>,
    is_cut: bool,
}

impl Location {
    pub(crate) fn new(path: &Path, text: &str, range: Range<usize>, (line, column): (u32, u32)) -> Self {
        const AROUND: usize = 400;
        let (before, after) = text.split_at_checked(range.start).unwrap_or((text, ""));
        let is_in_line = |c: &char| !matches!(c, '\n' | '\r');
        let lead: usize = before.chars().rev().take_while(is_in_line).take(AROUND).map(char::len_utf8).sum();
        let rest: usize = after.chars().take_while(is_in_line).take(AROUND).map(char::len_utf8).sum();
        let excerpt = text[before.len() - lead..before.len() + rest].to_owned();
        let end = (lead..=lead + range.len().min(rest)).rfind(|&end| excerpt.is_char_boundary(end)).unwrap_or(lead);
        let is_cut = excerpt[..lead].chars().count() + 1 != column as usize;
        Self { path: path.to_owned(), line, column, excerpt, marked: lead..end, is_cut }
    }

    /// The place at a line and column of `text`.
    pub(crate) fn at(path: &Path, text: &str, (line, column): (u32, u32)) -> Self {
        let line_start: usize = text.split_inclusive('\n').take(line as usize - 1).map(str::len).sum();
        let offset =
            line_start + text[line_start..].chars().take(column as usize - 1).map(char::len_utf8).sum::<usize>();
        Self::new(path, text, offset..offset + 1, (line, column))
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line, from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> u32 {
        self.column
    }

    /// The source line, cut around the place if it is very long.
    pub fn source_line(&self) -> &str {
        &self.excerpt
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.path.display(), self.line, self.column)
    }
}

/// One error or warning. It displays as rustc's do: with the source line, and what to do.
///
/// ```
/// let error = wsdl_codegen::Config::new().generate_from_text("<a>\n</b>", "a.wsdl").unwrap_err();
/// let location = error.diagnostics()[0].location().expect("a place");
/// assert_eq!(location.to_string(), "a.wsdl:2:1");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    severity: Severity,
    rule: Option<&'static str>,
    message: String,
    help: Option<String>,
    /// Places with their labels, the main one first. [`Self::placed`] moves them to `locations`.
    spans: Vec<(Span, &'static str)>,
    locations: Vec<(Location, &'static str)>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            rule: None,
            message: printable(&message.into()),
            help: None,
            spans: Vec::new(),
            locations: Vec::new(),
        }
    }

    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    pub(crate) fn at(self, span: Span) -> Self {
        self.also(span, "")
    }

    /// Adds a place with a label.
    pub(crate) fn also(mut self, span: Span, label: &'static str) -> Self {
        self.spans.push((span, label));
        self
    }

    /// Adds a place in a file that did not load.
    pub(crate) fn located(mut self, location: Location) -> Self {
        self.locations.push((location, ""));
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(printable(&help.into()));
        self
    }

    /// Continues its message.
    pub(crate) fn and(mut self, more: &str) -> Self {
        self.message.push_str(&printable(more));
        self
    }

    pub(crate) fn breaks(mut self, rule: &'static str) -> Self {
        self.rule = Some(rule);
        self
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Self {
        self.severity = severity;
        self
    }

    /// Turns its spans into locations, which can be shown without the loaded files.
    pub(crate) fn placed(mut self, locate: impl Fn(Span) -> Location) -> Self {
        self.locations.extend(self.spans.drain(..).map(|(span, label)| (locate(span), label)));
        self
    }

    pub(crate) fn has_label(&self, label: &str) -> bool {
        self.spans.iter().any(|(_, own)| *own == label)
    }

    /// Its main place, until the report is finished.
    pub(crate) fn span(&self) -> Option<Span> {
        self.spans.first().map(|&(span, _)| span)
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The rule that is broken, such as `R2205` of the WS-I Basic Profile.
    pub fn rule(&self) -> Option<&str> {
        self.rule
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn advice(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// Where it is. A problem with an option or a whole file has no place.
    pub fn location(&self) -> Option<&Location> {
        self.locations.first().map(|(location, _)| location)
    }

    /// The other places that it points to, each with a label such as "the first definition".
    pub fn related(&self) -> impl Iterator<Item = (&Location, &str)> {
        self.locations.iter().skip(1).map(|(location, label)| (location, *label))
    }

    pub(crate) fn one_line(&self) -> String {
        let place = self.location().map(|location| format!("{location}: ")).unwrap_or_default();
        format!("{place}{}{}", self.message, self.rule.map(|rule| format!(" [{rule}]")).unwrap_or_default())
    }

    /// The text that it displays as, with ANSI colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let title = level.primary_title(&self.message);
        let mut group = Group::with_title(match self.rule {
            Some(rule) => title.id(rule),
            None => title,
        });
        for (index, (location, label)) in self.locations.iter().enumerate() {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let mark = kind.span(location.marked.clone()).label(Some(*label).filter(|label| !label.is_empty()));
            let snippet = Snippet::source(&location.excerpt).line_start(location.line as usize).annotation(mark);
            // The renderer counts columns from the start of the excerpt, which is wrong for a cut line.
            group = match location.is_cut {
                false => group.element(snippet.path(location.path.to_string_lossy())),
                true => {
                    let origin = annotate_snippets::Origin::path(location.path.to_string_lossy());
                    group
                        .element(origin.line(location.line as usize).char_column(location.column as usize))
                        .element(snippet)
                }
            };
        }
        let group = group.elements(self.help.iter().map(|help| Level::HELP.message(help)));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// Whether a character would steer a terminal, or change the direction of the text around it.
pub fn is_steering(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Messages quote contracts, which must not reach a terminal as control codes or at any length.
pub(crate) fn printable(text: &str) -> String {
    const LONGEST: usize = 2000;
    let shown = text.chars().take(LONGEST).map(|c| if is_steering(c) { '\u{FFFD}' } else { c });
    shown.chain(text.chars().nth(LONGEST).map(|_| '…')).collect()
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

/// Why a contract could not be compiled, or failed a check: all the errors of one run, and its warnings.
///
/// `Debug` gives the same text as `Display`, so `?` in a build script's `main` prints it readably.
///
/// ```
/// let error = wsdl_codegen::Config::new().generate(["missing.wsdl"]).unwrap_err();
/// assert!(error.to_string().starts_with("error: cannot read `missing.wsdl`"));
/// ```
#[derive(Clone)]
pub struct Error {
    heading: &'static str,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Self { heading: "the contract could not be compiled", diagnostics }
    }

    /// Replaces the line that `Debug` starts with.
    pub(crate) fn headed(self, heading: &'static str) -> Self {
        Self { heading, ..self }
    }

    /// The errors and warnings, in the order of the files.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rendered: Vec<_> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&rendered.join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n\n{self}", self.heading)
    }
}

impl std::error::Error for Error {}
