//! What one run has to say.

use std::collections::HashSet;

use super::{Diagnostic, Error, Location, Severity, Span, printable};

/// Collects the diagnostics of one run.
#[derive(Default, Clone)]
pub(crate) struct Report {
    diagnostics: Vec<Diagnostic>,
    /// What is not generated, each with the reason.
    left_out: Vec<String>,
}

impl Extend<Diagnostic> for Report {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        self.diagnostics.extend(diagnostics);
    }
}

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn note_left_out(&mut self, item: &str, reason: &str) {
        self.left_out.push(printable(&format!("{item}: {reason}")));
    }

    /// Notes `item` as not generated, with a warning.
    pub fn leave_out(&mut self, item: &str, reason: &str, span: Span, help: &str) {
        self.note_left_out(item, reason);
        self.add(Diagnostic::warning(format!("{item} is left out: {reason}")).at(span).help(help));
    }

    /// Each once.
    pub fn left_out(&self) -> Vec<String> {
        let mut seen = HashSet::new();
        self.left_out.iter().filter(|item| seen.insert(*item)).cloned().collect()
    }

    pub fn append(&mut self, other: Self) {
        self.diagnostics.extend(other.diagnostics);
        self.left_out.extend(other.left_out);
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Drops the warnings that `is_unwanted` picks.
    pub fn silence(&mut self, is_unwanted: impl Fn(&Diagnostic) -> bool) {
        self.diagnostics.retain(|diagnostic| diagnostic.severity == Severity::Error || !is_unwanted(diagnostic));
    }

    pub fn make_warnings_errors(&mut self) {
        self.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.severity = Severity::Error);
    }

    /// Every diagnostic once.
    pub fn into_distinct(self) -> impl Iterator<Item = Diagnostic> {
        let mut seen = HashSet::new();
        self.diagnostics.into_iter().filter(move |diagnostic| seen.insert(diagnostic.clone()))
    }

    /// Every diagnostic once, in the order of the files. If one is an error, so is the result.
    pub fn finish(self, locate: impl Fn(Span) -> Location) -> Result<Vec<Diagnostic>, Error> {
        let has_errors = self.has_errors();
        let mut diagnostics: Vec<_> = self.into_distinct().collect();
        diagnostics.sort_by_key(Diagnostic::span);
        let diagnostics = diagnostics.into_iter().map(|diagnostic| diagnostic.placed(&locate)).collect();
        if has_errors { Err(Error::new(diagnostics)) } else { Ok(diagnostics) }
    }
}
