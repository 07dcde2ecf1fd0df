//! Collects the findings of the rules.
//!
//! A rule that reads XML may find a mistake that already stopped the compiler, such as an undeclared prefix. The rule
//! then claims the compiler's diagnostic at that place, so that one mistake is reported once.

use std::collections::{HashMap, HashSet};

use super::rules;
use crate::diagnostic::{Diagnostic, Report, Severity, Span};
use crate::options::Options;

pub(super) struct Findings<'c> {
    options: &'c Options,
    found: Report,
    /// The compiler's diagnostics that no rule has claimed, by their main place.
    unclaimed: HashMap<Span, Vec<Diagnostic>>,
    claimed: HashSet<Span>,
    reported: HashSet<(&'static str, Span)>,
}

/// A finding with the severity of its rule.
pub(super) fn finding(rule: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
    let mut message = message.into();
    message.extend(rules::implied_by(rule).map(|other| format!(" (also {other})")));
    Diagnostic::new(rules::severity(rule), message).breaks(rule).at(span)
}

impl<'c> Findings<'c> {
    pub fn new(options: &'c Options, compiler: Report) -> Self {
        let (found, unclaimed, claimed, reported) = Default::default();
        let mut findings = Self { options, found, unclaimed, claimed, reported };
        for diagnostic in compiler.into_distinct() {
            match diagnostic.span() {
                Some(span) => findings.unclaimed.entry(span).or_default().push(diagnostic),
                None => findings.add(diagnostic),
            }
        }
        findings
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        if !diagnostic.rule().is_some_and(|rule| rules::is_allowed(self.options, rule)) {
            self.found.add(diagnostic);
        }
    }

    /// Adds a diagnostic as a finding of `rule`, with the severity of that rule.
    pub fn add_under(&mut self, rule: &'static str, diagnostic: Diagnostic) {
        self.add(diagnostic.breaks(rule).with_severity(rules::severity(rule)));
    }

    pub fn report(&mut self, rule: &'static str, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.add(finding(rule, span, message).help(help));
    }

    /// Reports a problem that the compiler may have reported at the same place, in which case its wording is kept.
    pub fn report_or_claim(
        &mut self,
        rule: &'static str,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        if !self.claim(rule, span) {
            self.report(rule, span, message, help);
        }
    }

    /// Puts the compiler's gravest diagnostic at `span` under `rule`, and tells whether there was one.
    pub fn claim(&mut self, rule: &'static str, span: Span) -> bool {
        let Some(diagnostic) = self.take(span) else { return false };
        self.claimed.insert(span);
        // Allowing a rule does not make a contract compile.
        if diagnostic.severity() == Severity::Error && rules::is_allowed(self.options, rule) {
            self.found.add(diagnostic);
        } else {
            self.add_under(rule, diagnostic);
        }
        true
    }

    /// Removes the compiler's gravest diagnostic at `span`.
    pub fn take(&mut self, span: Span) -> Option<Diagnostic> {
        let there = self.unclaimed.get_mut(&span).filter(|there| !there.is_empty())?;
        Some(there.remove(there.iter().position(|diagnostic| diagnostic.severity() == Severity::Error).unwrap_or(0)))
    }

    pub fn has_error_at(&self, span: Span) -> bool {
        self.unclaimed.get(&span).into_iter().flatten().any(|diagnostic| diagnostic.severity() == Severity::Error)
    }

    pub fn is_claimed(&self, span: Span) -> bool {
        self.claimed.contains(&span)
    }

    /// Whether `rule` is asked about `span` for the first time. A message is checked wherever it is used.
    pub fn is_first(&mut self, rule: &'static str, span: Span) -> bool {
        self.reported.insert((rule, span))
    }

    pub fn into_report(mut self) -> Report {
        std::mem::take(&mut self.unclaimed).into_values().flatten().for_each(|diagnostic| self.add(diagnostic));
        self.found
    }
}
