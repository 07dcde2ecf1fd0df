//! The rules that can be reported, and which of them the user allows.

use crate::diagnostic::{Diagnostic, Report, Severity, closest};
use crate::options::Options;

const MUST: &[&str] = &[
    "R1000", "R1001", "R1005", "R1006", "R1008", "R1009", "R1011", "R1013", "R1014", "R1032", "R2001", "R2002",
    "R2003", "R2004", "R2005", "R2007", "R2010", "R2011", "R2022", "R2023", "R2027", "R2028", "R2029", "R2101",
    "R2102", "R2105", "R2110", "R2111", "R2113", "R2201", "R2203", "R2204", "R2205", "R2206", "R2210", "R2303",
    "R2304", "R2305", "R2306", "R2401", "R2701", "R2702", "R2705", "R2706", "R2710", "R2716", "R2717", "R2718",
    "R2720", "R2721", "R2723", "R2726", "R2749", "R2754", "R2801", "R2803", "R4003", "R4004", "R9980", "BF1", "BF2",
    "BF3", "BF4", "BF5", "BF7", "BF8",
];

const SHOULD: &[&str] = &[
    "R1004", "R1031", "R1033", "R1034", "R2026", "R2112", "R2209", "R2711", "R2740", "R4005", "BF6", "SCOPE", "POLICY",
];

/// Whatever breaks the first rule breaks the second too, and is reported once.
const IMPLIED: [(&str, &str); 3] = [("R2002", "R2001"), ("R2723", "R2706"), ("R4005", "R1034")];

pub(super) fn severity(rule: &str) -> Severity {
    if SHOULD.contains(&rule) { Severity::Warning } else { Severity::Error }
}

pub(super) fn implied_by(rule: &str) -> Option<&'static str> {
    IMPLIED.iter().find(|(first, _)| *first == rule).map(|(_, second)| *second)
}

pub(crate) fn is_allowed(options: &Options, rule: &str) -> bool {
    let is_named = |rule: &str| options.allowed.iter().any(|allowed| allowed.eq_ignore_ascii_case(rule));
    is_named(rule) || implied_by(rule).is_some_and(is_named)
}

pub(crate) fn report_unknown(options: &Options, report: &mut Report) {
    let known = || MUST.iter().chain(SHOULD).copied();
    for allowed in options.allowed.iter().filter(|allowed| !known().any(|rule| rule.eq_ignore_ascii_case(allowed))) {
        let help = match closest(allowed, known()) {
            Some(rule) => format!("did you mean `{rule}`?"),
            None => "give the id that a finding shows, such as `R2205`".into(),
        };
        let message = format!("the option `allow` names `{allowed}`, and no such rule is checked");
        report.add(Diagnostic::error(message).help(help));
    }
}
