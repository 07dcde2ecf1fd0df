//! Complex types.

use super::{Resolver, Within};
use crate::diagnostic::Diagnostic;
use crate::index::Space;
use crate::load::Tag;
use crate::load::vocabulary::misplaced;
use crate::model::{Blocks, Complex, Derivation, Place, TypeId, TypeKind};

const ATTRIBUTE_TAGS: [&str; 3] = ["attribute", "attributeGroup", "anyAttribute"];

impl<'a> Resolver<'a, '_> {
    pub(super) fn complex_type(&mut self, tag: Tag<'a>, within: Within<'a, '_>) -> TypeKind {
        let blocks = Blocks::parse(tag.attribute("block").unwrap_or(within.container().block_default));
        let mut complex =
            Complex { blocks, is_abstract: tag.flag("abstract"), is_mixed: tag.flag("mixed"), ..Complex::default() };
        let Some(content) = tag.child("complexContent").or_else(|| tag.child("simpleContent")) else {
            self.content(tag, within, &mut complex);
            return TypeKind::Complex(Box::new(complex));
        };
        if content.attribute("mixed").is_some() {
            complex.is_mixed = content.flag("mixed");
        }
        let extension = content.child("extension").map(|body| (Derivation::Extension, body));
        let derived = extension.or_else(|| Some((Derivation::Restriction, content.child("restriction")?)));
        let Some((derivation, body, name)) =
            derived.and_then(|(derivation, body)| Some((derivation, body, body.attribute("base")?)))
        else {
            let error = Diagnostic::error(format!("this `{}` names no base type", content.local())).at(content.span());
            self.report.add(error.help("give it an `extension` or a `restriction` with a `base` attribute"));
            return TypeKind::Complex(Box::new(complex));
        };
        let base = self.type_named(body, "base", name, within.definition);
        if base == TypeId::ARRAY {
            return TypeKind::Array(self.array(body, within));
        }
        complex.base = Some((derivation, base)).filter(|&base| base != (Derivation::Restriction, TypeId::ANY));
        if content.local() == "simpleContent" && derivation == Derivation::Restriction {
            complex.value = Some(self.restricted_value(body, base, within));
            complex.attributes = self.attributes(body, within);
        } else {
            // Linking replaces the base with the type of its value.
            complex.value = (content.local() == "simpleContent").then_some(base);
            self.content(body, within, &mut complex);
        }
        // Some generators close the content before they declare the attributes.
        let misplaced_attributes = self.attributes(tag, within);
        for stray in tag.own_children().filter(|child| child.local() != "annotation" && child.id() != content.id()) {
            if !ATTRIBUTE_TAGS.contains(&stray.local()) {
                self.report.add(misplaced(stray));
                continue;
            }
            // Taking the wildcard would add a field to a struct that programs already construct.
            let outcome = match stray.local() {
                "anyAttribute" => ", and is ignored",
                "attributeGroup" if self.group_has_wildcard(stray, within) => ", and its `anyAttribute` is ignored",
                _ => "",
            };
            let message = format!("this `{}` belongs inside the `{}`{outcome}", stray.local(), body.local());
            let warning = Diagnostic::warning(message).at(stray.span());
            self.report.add(match outcome {
                "" => warning,
                _ => warning.help("move it there, or reading skips the attributes that it would take"),
            });
        }
        complex.attributes.declared.extend(misplaced_attributes.declared);
        TypeKind::Complex(Box::new(complex))
    }

    fn group_has_wildcard(&mut self, reference: Tag<'a>, within: Within<'a, '_>) -> bool {
        let position = self.definition_named(Space::AttributeGroup, reference, "ref", within.definition);
        position.is_some_and(|position| self.attribute_set(position).wildcard.is_some())
    }

    fn content(&mut self, body: Tag<'a>, within: Within<'a, '_>, complex: &mut Complex) {
        let others =
            body.own_children().filter(|tag| tag.local() != "annotation" && !ATTRIBUTE_TAGS.contains(&tag.local()));
        let mut particles: Vec<_> = others.filter_map(|tag| self.particle(tag, within)).collect();
        complex.particle = if particles.len() > 1 {
            let warning =
                Diagnostic::warning("a type has one content model; these are read as a sequence").at(body.span());
            self.report.add(warning.help("put them inside one `sequence`"));
            Some(self.sequence_of(particles, within.origin(body, Place::Nested), body))
        } else {
            particles.pop()
        };
        complex.attributes = self.attributes(body, within);
    }

    /// The type of the value in a restriction of simple content.
    fn restricted_value(&mut self, body: Tag<'a>, base: TypeId, within: Within<'a, '_>) -> TypeId {
        let path = within.step("Value");
        let base = self.type_of(body, "", within.at(&path), Place::Nested).unwrap_or(base);
        let facets = self.facets(body, base, &[&ATTRIBUTE_TAGS[..], &["simpleType"]].concat());
        if facets.is_empty() {
            return base;
        }
        self.add_type(within.at(&path).origin(body, Place::Nested), body, TypeKind::Restriction { base, facets })
    }
}
