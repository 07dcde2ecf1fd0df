//! A fault as a Rust error: one line for a log, a report for a person, and its chain of sources.

use std::error::Error;
use std::fmt::{self, Write};

use super::Fault;
use crate::error::OneLine;
use crate::fault::outline::Part;
use crate::fault::summary::{self, Bounds, is_said};
use crate::fault::view::{self, Subject};
use crate::fault::{Cause, probe, report};
use crate::value::Element;
use crate::ws::addressing;

fn short(text: &str) -> OneLine<'_> {
    OneLine { text, most_bytes: 200 }
}

impl Fault {
    /// `SOAP fault`, the code with its subcodes, and the reason.
    pub(crate) fn headline(&self) -> String {
        let code = self.code().and(self.code_name().local().split('.').next());
        let names = code.into_iter().chain(self.subcodes().map(|subcode| subcode.local())).take(Bounds::LINE.fields);
        let mut line = String::from("SOAP fault");
        for (index, name) in names.filter(|name| !name.is_empty()).enumerate() {
            let _ = write!(line, "{}{}", if index == 0 { " " } else { "/" }, short(name));
        }
        if !self.reason().trim().is_empty() {
            let _ = write!(line, ": {}", self.reason_in_one_line());
        }
        line
    }

    pub(crate) fn reason_in_one_line(&self) -> String {
        OneLine { text: self.reason(), most_bytes: Bounds::LINE.message }.to_string()
    }

    /// Appends to `line` what the details say and the line does not. `skipped` details at the start are left out.
    pub(crate) fn add_details(&self, line: &mut String, skipped: usize) {
        let text = self.detail_text().joined();
        let first_line = text.trim().lines().next().unwrap_or_default();
        if !first_line.is_empty() && !is_said(line, first_line) {
            let _ = write!(line, ": {}", OneLine { text: first_line, most_bytes: Bounds::LINE.message });
        }
        let details = addressing::all_details(self);
        let (mut shown, mut rest) = (Vec::new(), details.iter().skip(skipped));
        while shown.len() < Bounds::LINE.fields
            && let Some(detail) = rest.next()
        {
            shown.extend(news_in(detail, &format!("{line} {}", shown.join("; "))));
        }
        if rest.len() > 0 {
            shown.push(format!("and {} more", rest.len()));
        }
        if !shown.is_empty() {
            let _ = write!(line, " ({})", shown.join("; "));
        }
        if let Some(node) = self.node().filter(|node| !node.is_empty()) {
            let _ = write!(line, " (at {})", short(node));
        }
    }

    /// The lines of the report after the first.
    pub(crate) fn report(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let most = Bounds::REPORT.fields;
        report::line(f, 1, "code", &self.code_name().to_string())?;
        for subcode in self.0.subcodes.iter().take(most) {
            report::line(f, 1, "subcode", &subcode.to_string())?;
        }
        for (language, reason) in self.reasons().filter(|(_, reason)| !reason.trim().is_empty()).take(most) {
            report::line(f, 1, &language.map_or("reason".into(), |language| format!("reason ({language})")), reason)?;
        }
        for (label, uri) in [("node", self.node()), ("role", self.role())] {
            uri.map_or(Ok(()), |uri| report::line(f, 1, label, uri))?;
        }
        if !self.detail_text().is_blank() {
            report::line(f, 1, "detail", &self.detail_text().joined())?;
        }
        let details = addressing::all_details(self);
        details.iter().take(most).try_for_each(|detail| report::detail(f, "detail", detail))?;
        if details.len() > most {
            report::line(f, 1, "details", &format!("{} more", details.len() - most))?;
        }
        // Other header blocks may hold credentials.
        for block in self.headers().iter().filter(|block| is_fault_type(block)).take(most) {
            report::detail(f, "header", block.element())?;
        }
        let mut others = self.other_children().iter().take(most).cloned().map(Element::from);
        others.try_for_each(|other| report::detail(f, "other", &other))
    }

    /// What follows in a chain of errors once every detail is shown: the first cause, or why a detail is raw.
    pub(crate) fn source_after_details(&self) -> Option<&(dyn Error + 'static)> {
        let cause = self.details().iter().find_map(|detail| view::first_cause(detail));
        cause.or_else(|| Some(self.details().iter().find_map(Element::error)?))
    }

    /// The first detail, if it is the source and so no part of the line. Programs downcast a fault type from there.
    fn source_detail(&self) -> Option<&Element> {
        let first = self.details().first()?;
        let reason = self.reason_in_one_line();
        let repeats_reason = || {
            let is_whole = |part: Part<'_>| summary::content(&part, &reason) == summary::content(&part, "");
            reason.is_empty() || is_said(&first.to_string(), &reason) || !Part::of(first).is_none_or(is_whole)
        };
        // The reasons of WS-Addressing are fixed sentences, so only their details say what to change.
        let is_alone = self.details().len() == 1 && addressing::AddressingVersion::of(first.name()).is_none();
        (is_fault_type(first) || (is_alone && !repeats_reason())).then_some(first)
    }
}

fn is_fault_type(element: &Element) -> bool {
    Subject::of(element).is_some_and(Subject::is_fault)
}

/// A detail without what is `said`. `None` if nothing is left.
fn news_in(detail: &Element, said: &str) -> Option<String> {
    let (name, part) = (view::name_of(detail), Part::of(detail));
    let name = short(&name).to_string();
    if said.contains(&detail.to_string()) {
        return None;
    }
    match part.as_ref().and_then(|part| summary::content(part, said)) {
        Some(content) => Some(format!("{name}: {content}")),
        // The name of a fault says something by itself, and that of a repeated text does not.
        None => (!said.contains(&name) && part.is_none_or(|part| part.text().is_none_or(|it| it.trim().is_empty())))
            .then_some(name),
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = self.headline();
        if f.alternate() {
            f.write_str(&line)?;
            return self.report(f);
        }
        self.add_details(&mut line, usize::from(self.source_detail().is_some()));
        f.write_str(&line)
    }
}

impl Error for Fault {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        if probe::is_on() {
            return Some(self);
        }
        match self.source_detail() {
            Some(detail) => Cause::of(detail).map(Cause::as_error),
            None => self.source_after_details(),
        }
    }
}
