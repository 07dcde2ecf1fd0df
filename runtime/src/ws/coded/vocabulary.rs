//! The table behind an enum of coded faults.

use std::cmp::Reverse;
use std::fmt;

use crate::soap::{Code, Fault};
use crate::value::Element;
use crate::xml::{QName, split_expanded};

/// The faults of one `coded_faults!` enum.
pub struct Vocabulary {
    namespace: &'static str,
    action: Option<&'static str>,
    definitions: &'static [Definition],
}

/// One variant of a `coded_faults!` enum.
pub struct Definition {
    variant: &'static str,
    code: Code,
    /// The subcodes that are written, then others that are only read.
    spellings: &'static [&'static [&'static str]],
    reason: &'static str,
    action: Option<&'static str>,
}

/// Whether a received subcode is the expected one. A name whose prefix was missing or unbound is in
/// no namespace, and only its local part can be compared.
fn is_same_code(received: &QName, expected: &QName) -> bool {
    received.local() == expected.local()
        && (received.namespace() == expected.namespace()
            || received.namespace().is_empty()
            || expected.namespace().is_empty())
}

/// How well a fault's subcodes fit a declared chain of them. The greatest is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Agreement {
    /// Where the chain's last subcode stands among the fault's, from 1.
    depth: usize,
    /// How many subcodes agree up to there.
    count: usize,
}

impl Agreement {
    pub const NONE: Self = Self { depth: 0, count: 0 };
}

/// SOAP 1.1 carries only one subcode, so either side may lack the general ones.
pub(crate) fn agreement(received: &[&QName], chain: &[QName]) -> Option<Agreement> {
    let agrees = |&depth: &usize| {
        let mut pairs = received[..depth].iter().rev().zip(chain.iter().rev());
        !chain.is_empty() && pairs.all(|(received, expected)| is_same_code(received, expected))
    };
    (1..=received.len()).rfind(agrees).map(|depth| Agreement { depth, count: depth.min(chain.len()) })
}

impl Vocabulary {
    /// A table without an action.
    pub const fn new(namespace: &'static str, definitions: &'static [Definition]) -> Self {
        Self { namespace, action: None, definitions }
    }

    /// Sets the action of the faults that have none of their own.
    pub const fn with_action(mut self, action: &'static str) -> Self {
        self.action = Some(action);
        self
    }

    /// Reads `{namespace}local`, or `local` in this vocabulary's namespace.
    pub fn name(&self, name: &'static str) -> QName {
        let (namespace, local) = if name.starts_with('{') { split_expanded(name) } else { (self.namespace, name) };
        QName::from_static(namespace, local)
    }

    /// The definition of a variant.
    pub fn definition(&self, variant: &str) -> &'static Definition {
        let found = self.definitions.iter().find(|definition| definition.variant == variant);
        found.expect("coded_faults! defines every variant")
    }

    fn chain(&self, spelling: &[&'static str]) -> Vec<QName> {
        spelling.iter().map(|name| self.name(name)).collect()
    }

    pub(crate) fn subcodes(&self, definition: &Definition) -> Vec<QName> {
        self.chain(definition.spellings.first().copied().unwrap_or_default())
    }

    pub(crate) fn action(&self, definition: &Definition) -> Option<&'static str> {
        definition.action.or(self.action)
    }

    /// The definitions that `fault` may stand for, best first. Servers disagree on the code that
    /// goes with a subcode, so the code only breaks a tie.
    pub(crate) fn candidates(&self, fault: &Fault) -> Vec<&'static Definition> {
        let received: Vec<_> = fault.subcodes().collect();
        let rank = |definition: &'static Definition| {
            let fits = definition.spellings.iter().filter_map(|spelling| agreement(&received, &self.chain(spelling)));
            Some((Reverse((fits.max()?, fault.code() == Some(definition.code))), definition))
        };
        let mut found: Vec<_> = self.definitions.iter().filter_map(rank).collect();
        found.sort_by_key(|entry| entry.0);
        found.into_iter().map(|(_, definition)| definition).collect()
    }

    /// The code and the more general subcodes that SOAP 1.1 leaves out before `subcode`.
    pub(crate) fn above(&self, subcode: &QName) -> Option<(Code, Vec<QName>)> {
        self.definitions.iter().find_map(|definition| {
            let mut chains = definition.spellings.iter().map(|spelling| self.chain(spelling));
            let mut chain = chains.find(|chain| chain.last() == Some(subcode))?;
            chain.pop();
            Some((definition.code, chain))
        })
    }
}

impl Definition {
    /// A fault with its vocabulary's action.
    pub const fn new(
        variant: &'static str,
        code: Code,
        spellings: &'static [&'static [&'static str]],
        reason: &'static str,
    ) -> Self {
        Self { variant, code, spellings, reason, action: None }
    }

    /// Gives it an action of its own.
    pub const fn with_action(mut self, action: &'static str) -> Self {
        self.action = Some(action);
        self
    }

    pub(crate) fn variant(&self) -> &'static str {
        self.variant
    }

    pub(crate) fn code(&self) -> Code {
        self.code
    }

    pub(crate) fn reason(&self) -> &'static str {
        self.reason
    }

    /// `Display` of the variant: its most specific subcode, its reason and its details.
    pub fn display(&self, details: &[Element], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subcode = self.spellings.first().and_then(|chain| chain.last()).unwrap_or(&self.variant);
        write!(f, "{}: {}", split_expanded(subcode).1, self.reason)?;
        for (index, detail) in details.iter().enumerate() {
            write!(f, "{}{detail}", if index == 0 { " (" } else { "; " })?;
        }
        f.write_str(if details.is_empty() { "" } else { ")" })
    }
}
