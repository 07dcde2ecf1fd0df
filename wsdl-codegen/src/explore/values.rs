//! A valid text for a simple type.

use wsdl_runtime::__private::xml::{Facet, keeps_facets, pattern_example};

use crate::model::{Bound, Builtin, Contract, Count, Facets, Literal, TypeId, TypeKind, Values};

/// No sample grows a text or a list beyond this.
const LONGEST: usize = 10_000;

pub(super) struct Sampled {
    /// A QName is `{namespace}local`.
    pub text: String,
    pub is_name: bool,
    /// `false` if nothing that was tried keeps all the facets.
    pub is_valid: bool,
}

/// The built-in type, list or union under all restrictions.
pub(super) fn root_of(contract: &Contract, ty: TypeId) -> TypeId {
    contract.ancestry(ty).last().unwrap_or(ty)
}

/// The text of a default or fixed value.
pub(super) fn of_literal(contract: &Contract, ty: TypeId, literal: &Literal) -> Sampled {
    let is_name = root_of(contract, ty).as_builtin().is_some_and(|builtin| builtin.values == Values::QName);
    let text = if is_name { literal.words_as_names.concat() } else { literal.text.clone() };
    Sampled { text, is_name, is_valid: true }
}

/// `serial` makes an `xs:ID` unique.
pub(super) fn of_type(contract: &Contract, ty: TypeId, serial: usize) -> Sampled {
    let facets_of = |ty: TypeId| match &contract[ty].kind {
        TypeKind::Restriction { facets, .. } => Some(facets),
        _ => None,
    };
    let (levels, root): (Vec<_>, _) = (contract.ancestry(ty).filter_map(facets_of).collect(), root_of(contract, ty));
    let listed = levels.iter().map(|facets| &facets.enumeration).find(|listed| !listed.is_empty());
    let mut listed = listed.into_iter().flatten().map(|(literal, _)| of_literal(contract, ty, literal));
    let counts = || levels.iter().flat_map(|facets| &facets.counts);
    let least = counts().filter(|(count, _)| matches!(count, Count::Length | Count::MinLength)).map(|&(_, it)| it);
    let least = usize::try_from(least.max().unwrap_or(0)).unwrap_or(LONGEST).min(LONGEST);
    let patterns = levels.iter().flat_map(|facets| &facets.patterns);
    let mut matching = patterns.flat_map(|pattern| {
        [least.max(1), least, least + 1]
            .into_iter()
            .flat_map(move |length| (0..4).filter_map(move |branch| pattern_example(pattern, branch, length)))
    });
    let plain = |text| Sampled { text, is_name: false, is_valid: true };
    let Some(builtin) = root.as_builtin() else {
        return listed.next().or_else(|| matching.next().map(plain)).unwrap_or_else(|| match &contract[root].kind {
            TypeKind::List(item) => {
                let item = of_type(contract, *item, serial);
                Sampled { text: vec![&*item.text; least.max(1)].join(" "), ..item }
            }
            TypeKind::Union(members) if !members.is_empty() => of_type(contract, members[0], serial),
            _ => plain(String::new()),
        });
    };
    let facets: Vec<_> = levels.iter().flat_map(|facets| for_runtime(facets)).collect();
    let near_bounds = levels.iter().flat_map(|facets| &facets.bounds).flat_map(|(_, bound)| near(bound));
    let candidates = candidate_texts(builtin, least, serial);
    let fallback = Sampled { text: candidates[0].clone(), is_name: builtin.values == Values::QName, is_valid: false };
    let is_name = fallback.is_name;
    let others =
        candidates.into_iter().chain(matching).chain(near_bounds).map(|text| Sampled { is_name, ..plain(text) });
    listed.chain(others).find(|it| keeps_facets(builtin.name, &facets, &it.text)).unwrap_or(fallback)
}

/// The runtime's tables are static, and the command ends soon.
fn for_runtime(facets: &Facets) -> Vec<Facet> {
    let counts = facets.counts.iter().map(|&(count, number)| match count {
        Count::Length => Facet::Length(number),
        Count::MinLength => Facet::MinLength(number),
        Count::MaxLength => Facet::MaxLength(number),
        Count::TotalDigits => Facet::TotalDigits(number),
        Count::FractionDigits => Facet::FractionDigits(number),
    });
    let bounds = facets.bounds.iter().map(|(bound, text)| match bound {
        Bound::MinInclusive => Facet::MinInclusive(text.clone().leak()),
        Bound::MaxInclusive => Facet::MaxInclusive(text.clone().leak()),
        Bound::MinExclusive => Facet::MinExclusive(text.clone().leak()),
        Bound::MaxExclusive => Facet::MaxExclusive(text.clone().leak()),
    });
    let pattern = (!facets.patterns.is_empty()).then(|| Facet::Pattern(facets.patterns.join("|").leak()));
    counts.chain(bounds).chain(pattern).collect()
}

/// A bound itself, and values on either side of it.
fn near(bound: &str) -> Vec<String> {
    let mut texts = vec![bound.to_owned()];
    if let Ok(number) = bound.parse::<i128>() {
        texts.extend([number.saturating_add(1), number.saturating_sub(1)].map(|it| it.to_string()));
    }
    if let Ok(number) = bound.parse::<f64>() {
        texts.extend([0.5, -0.5, 0.01, -0.01, 1e-6, -1e-6].map(|step| (number + step).to_string()));
    } else if let Some((Ok(year), rest)) = bound.split_at_checked(4).map(|(year, rest)| (year.parse::<i32>(), rest)) {
        texts.extend([year + 1, year - 1].map(|year| format!("{year:04}{rest}")));
    }
    texts
}

/// What to try for a built-in type, best first.
fn candidate_texts(builtin: &Builtin, length: usize, serial: usize) -> Vec<String> {
    let texts: &[&str] = match (builtin.name, builtin.values) {
        ("ID", _) => return vec![format!("id{serial}"), format!("i{serial:x<length$}")],
        ("anyURI", _) => return vec!["urn:example".into(), "x".repeat(length.max(1))],
        ("hexBinary", _) => return vec!["00".repeat(length.max(1)), String::new()],
        (_, Values::Bytes) => {
            let length = length.max(1);
            return vec!["AAAA".repeat(length / 3) + ["", "AA==", "AAA="][length % 3], String::new()];
        }
        ("language", _) => &["en"],
        (_, Values::Any | Values::String) => return vec!["string".into(), "x".repeat(length.max(1)), String::new()],
        (_, Values::Strings) => return vec![vec!["token"; length.max(1)].join(" ")],
        (_, Values::QName) => &["{urn:example}name"],
        (_, Values::Boolean) => &["false", "true"],
        (_, Values::Duration) => &["PT1M"],
        (_, Values::DateTime) => &["2000-01-01T00:00:00Z", "2000-01-01T00:00:00"],
        (_, Values::Date) => &["2000-01-01"],
        (_, Values::Time) => &["00:00:00"],
        (_, Values::GYear) => &["2000"],
        (_, Values::GYearMonth) => &["2000-01"],
        (_, Values::GMonth) => &["--01"],
        (_, Values::GMonthDay) => &["--01-01"],
        (_, Values::GDay) => &["---01"],
        _ => &["0", "1", "-1"],
    };
    texts.iter().map(|&text| text.to_owned()).collect()
}
