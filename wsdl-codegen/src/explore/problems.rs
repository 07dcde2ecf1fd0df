//! Turns the errors of strict reading into diagnostics, with a suggestion for a misspelt name and without echoes.

use std::collections::HashSet;

use wsdl_runtime::__private::loaded::Problem;
use wsdl_runtime::QName;

use super::saved::SavedMessage;
use crate::diagnostic::{Diagnostic, closest};

/// One error in a message.
pub struct Finding {
    pub diagnostic: Diagnostic,
    /// The local names from the root down to the place. Empty if the error has none.
    pub path: String,
    /// The name that was probably meant.
    pub suggestion: Option<String>,
}

impl Finding {
    pub(super) fn of(error: &wsdl_runtime::Error, message: &SavedMessage) -> Self {
        let place = if error.path().is_empty() { String::new() } else { format!(", in {}", error.path()) };
        let diagnostic = Diagnostic::error(format!("{}{place}", error.message()));
        let diagnostic =
            error.position().into_iter().fold(diagnostic, |it, position| it.located(message.locate(position)));
        Self { diagnostic, path: error.path().to_owned(), suggestion: None }
    }

    pub fn into_warning(self) -> Diagnostic {
        self.diagnostic.with_severity(crate::diagnostic::Severity::Warning)
    }

    pub(crate) fn without_place(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, path: String::new(), suggestion: None }
    }
}

/// The allowed name that a name which is not allowed most likely stands for.
fn suggestion(problem: &Problem) -> Option<&QName> {
    let found = problem.found.as_ref().filter(|found| !problem.allowed.contains(found))?;
    let named = |local: &str| problem.allowed.iter().find(|name| name.local() == local);
    named(found.local()).or_else(|| named(closest(found.local(), problem.allowed.iter().map(QName::local))?))
}

fn help(problem: &Problem) -> Option<String> {
    const MOST_LISTED: usize = 12;
    let (found, allowed) = (problem.found.as_ref()?, &problem.allowed);
    Some(match suggestion(problem) {
        Some(meant) if meant.local() != found.local() => format!("did you mean `{}`?", meant.local()),
        Some(meant) if meant.namespace().is_empty() => format!("`{}` must be in no namespace", meant.local()),
        Some(meant) => format!("`{}` must be in the namespace {}", meant.local(), meant.namespace()),
        None if allowed.contains(found) => "check the order of its siblings, and how often it occurs".to_owned(),
        None if allowed.is_empty() => "remove it".to_owned(),
        None => {
            let listed: Vec<_> = allowed.iter().take(MOST_LISTED).map(|name| format!("`{}`", name.local())).collect();
            format!("expected one of {}{}", listed.join(", "), if allowed.len() > MOST_LISTED { ", …" } else { "" })
        }
    })
}

/// In the order of the message.
pub(super) fn findings(problems: &[Problem], message: &SavedMessage) -> Vec<Finding> {
    // A field that a misspelt or early sibling has been blamed for is not reported as missing too.
    let meant = problems.iter().map(|it| (it.parent, suggestion(it).map(QName::local).or(it.due)));
    let explained: HashSet<_> = meant.filter(|(_, name)| name.is_some()).collect();
    let (mut seen, mut kept) = (HashSet::new(), Vec::new());
    for problem in problems.iter().filter(|it| !explained.contains(&(it.parent, it.missing))) {
        let is_about_name = problem.found.is_some() || problem.error.kind() == wsdl_runtime::ErrorKind::Unexpected;
        let is_new = seen.insert((problem.error.position(), if is_about_name { "" } else { problem.error.message() }));
        if is_new {
            kept.push(problem);
        }
    }
    kept.sort_by_key(|problem| problem.error.position());
    let finding = |problem: &Problem| {
        let Finding { diagnostic, path, .. } = Finding::of(&problem.error, message);
        let diagnostic = help(problem).into_iter().fold(diagnostic, Diagnostic::help);
        Finding { diagnostic, path, suggestion: suggestion(problem).map(ToString::to_string) }
    };
    kept.into_iter().map(finding).collect()
}
