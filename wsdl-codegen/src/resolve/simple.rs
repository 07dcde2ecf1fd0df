//! Simple types and their facets.

use super::literals::Owner;
use super::{Resolver, Within, literal};
use crate::diagnostic::Diagnostic;
use crate::load::Tag;
use crate::load::vocabulary::misplaced;
use crate::model::{Bound, Count, Facets, Place, TypeId, TypeKind, WhiteSpace};

impl<'a> Resolver<'a, '_> {
    pub(super) fn simple_type(&mut self, tag: Tag<'a>, within: Within<'a, '_>) -> TypeKind {
        let body = tag.own_children().find(|child| child.local() != "annotation");
        let inner = |this: &mut Self, body: Tag<'a>, attribute: &str, step: &str| {
            this.type_of(body, attribute, within.at(&within.step(step)), Place::Nested).unwrap_or_else(|| {
                let error = Diagnostic::error(format!("this `{}` names no type", body.local())).at(body.span());
                this.report.add(error.help(format!("add a `{attribute}` attribute, or a `simpleType` inside it")));
                TypeId::STRING
            })
        };
        match body.map(|body| (body, body.local())) {
            Some((body, "restriction")) => {
                let base = inner(self, body, "base", "Base");
                TypeKind::Restriction { base, facets: self.facets(body, base, &["simpleType"]) }
            }
            Some((body, "list")) => TypeKind::List(inner(self, body, "itemType", "Item")),
            Some((body, "union")) => self.union(body, within),
            other => {
                self.report.add(other.map_or_else(
                    || {
                        Diagnostic::error("this `simpleType` is empty")
                            .at(tag.span())
                            .help("give it a `restriction`, a `list` or a `union`")
                    },
                    |(body, _)| misplaced(body),
                ));
                TypeKind::Restriction { base: TypeId::STRING, facets: Facets::default() }
            }
        }
    }

    fn union(&mut self, tag: Tag<'a>, within: Within<'a, '_>) -> TypeKind {
        let names = tag.attribute("memberTypes").unwrap_or_default().split_ascii_whitespace();
        let mut members: Vec<_> =
            names.map(|name| self.type_named(tag, "memberTypes", name, within.definition)).collect();
        let path = within.step("Member");
        members
            .extend(tag.named("simpleType").map(|member| self.anonymous_type(member, within.at(&path), Place::Nested)));
        if members.is_empty() {
            self.report.add(
                Diagnostic::error("this `union` has no members").at(tag.span()).help("name them in `memberTypes`"),
            );
            members.push(TypeId::STRING);
        }
        TypeKind::Union(members)
    }

    /// The facets of a restriction, whose other children may have the names in `others`.
    pub(super) fn facets(&mut self, restriction: Tag<'a>, base: TypeId, others: &[&str]) -> Facets {
        self.literals.push((Owner::Restriction(base), restriction));
        let mut facets = Facets::default();
        for tag in
            restriction.own_children().filter(|tag| tag.local() != "annotation" && !others.contains(&tag.local()))
        {
            let value = tag.literal("value").unwrap_or_default();
            let mut count = |facet: Count| match value.trim() {
                digits
                    if !digits.is_empty()
                        && digits.trim_start_matches('+').bytes().all(|byte| byte.is_ascii_digit()) =>
                {
                    facets.counts.push((facet, digits.parse().unwrap_or(u64::MAX)));
                }
                _ => {
                    let warning =
                        Diagnostic::warning(format!("`{value}` is not a count, so this `{}` is ignored", tag.local()));
                    self.report.add(warning.at(tag.attribute_span("value")).help("write a whole number"));
                }
            };
            let mut bound = |facet: Bound| facets.bounds.push((facet, value.trim().to_owned()));
            match tag.local() {
                "length" => count(Count::Length),
                "minLength" => count(Count::MinLength),
                "maxLength" => count(Count::MaxLength),
                "totalDigits" | "precision" => count(Count::TotalDigits),
                "fractionDigits" | "scale" => count(Count::FractionDigits),
                "minInclusive" => bound(Bound::MinInclusive),
                "maxInclusive" => bound(Bound::MaxInclusive),
                "minExclusive" => bound(Bound::MinExclusive),
                "maxExclusive" => bound(Bound::MaxExclusive),
                "enumeration" => facets.enumeration.push((literal(tag, value), tag.documentation())),
                "pattern" => facets.patterns.push(value.to_owned()),
                "whiteSpace" if value.trim() == "collapse" => facets.white_space = Some(WhiteSpace::Collapse),
                "whiteSpace" if value.trim() == "replace" => facets.white_space = Some(WhiteSpace::Replace),
                "whiteSpace" => {}
                _ => self.report.add(misplaced(tag)),
            }
        }
        facets
    }
}
