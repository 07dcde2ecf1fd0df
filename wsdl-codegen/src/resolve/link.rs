//! What can be settled only once every definition is read: cycles, and what types inherit.

use super::Resolver;
use crate::diagnostic::{Diagnostic, Severity, Span};
use crate::graph::{components, is_cycle};
use crate::model::{
    Complex, Compositor, Contract, Derivation, ElementId, Facets, GroupId, Origin, Particle, Term, TypeId, TypeKind,
};

impl Resolver<'_, '_> {
    pub(super) fn link(&mut self) {
        self.link_groups();
        self.link_substitutions();
        self.link_types();
        self.check_lists();
        let Contract { attributes, types, .. } = &mut self.contract;
        // A use of such an attribute is an error, and a wildcard takes it unchecked.
        attributes.retain(|it| {
            it.ty != TypeId::ANY && !matches!(types[it.ty.0].kind, TypeKind::Complex(_) | TypeKind::Array(_))
        });
    }

    fn report_at(&mut self, span: Option<Span>, diagnostic: Diagnostic) {
        self.report.add(match span {
            Some(span) => diagnostic.at(span),
            None => diagnostic,
        });
    }

    fn report_cycle(&mut self, origin: Origin, noun: &str, verb: &str) {
        let error = Diagnostic::error(format!("the {noun} `{}` {verb} itself", origin.name.local));
        self.report_at(origin.span, error.help("remove the reference that closes the circle"));
    }

    fn link_groups(&mut self) {
        let nested = |particle: &Particle| if let Term::Group(group) = particle.term { Some(group.0) } else { None };
        let edges: Vec<Vec<_>> =
            self.contract.groups.iter().map(|group| group.particles.iter().filter_map(nested).collect()).collect();
        let mut depths = vec![0; edges.len()];
        for component in components(&edges) {
            let id = GroupId(component.iter().copied().min().unwrap_or_default());
            depths[id.0] = 1 + edges[id.0].iter().map(|&inner| depths[inner]).max().unwrap_or(0);
            if is_cycle(&component, &edges) {
                self.report_cycle(self.contract[id].origin.clone(), "group", "contains");
                component.iter().for_each(|&member| self.contract.groups[member].particles.clear());
            } else if depths[id.0] == self.options.limits.depth + 1 {
                let error =
                    Diagnostic::error(format!("groups nest deeper than the limit of {}", self.options.limits.depth));
                self.report_at(self.contract[id].origin.span, error.help("raise `max_depth`"));
            }
            let group = &self.contract[id];
            let is_emptiable = |particle: &Particle| {
                particle.min == 0 || nested(particle).is_some_and(|inner| self.contract.groups[inner].is_emptiable)
            };
            let is_emptiable = match group.compositor {
                Compositor::Choice => group.particles.is_empty() || group.particles.iter().any(is_emptiable),
                _ => group.particles.iter().all(is_emptiable),
            };
            let has_no_elements = group
                .particles
                .iter()
                .all(|particle| nested(particle).is_some_and(|inner| self.contract.groups[inner].has_no_elements));
            (self.contract[id].is_emptiable, self.contract[id].has_no_elements) = (is_emptiable, has_no_elements);
        }
    }

    fn link_substitutions(&mut self) {
        let mut edges = vec![Vec::new(); self.contract.elements.len()];
        let mut has_own_type = vec![true; edges.len()];
        for &(member, head, has_type) in &self.substitutions {
            edges[member.0].push(head.0);
            has_own_type[member.0] = has_type;
        }
        for component in components(&edges) {
            let member = ElementId(component[0]);
            if is_cycle(&component, &edges) {
                let element = &self.contract[member];
                let error = Diagnostic::error(format!("the element `{}` substitutes for itself", element.name.local));
                self.report.add(error.at(element.span).help("remove the `substitutionGroup` that closes the circle"));
            } else if let Some(head) = edges[member.0].first().copied().map(ElementId) {
                self.contract[head].substitutes.push(member);
                if !has_own_type[member.0] {
                    self.contract[member].ty = self.contract[head].ty;
                }
            }
        }
    }

    fn link_types(&mut self) {
        let needs = |kind: &TypeKind| match kind {
            TypeKind::Builtin => Vec::new(),
            TypeKind::Restriction { base: ty, .. } | TypeKind::List(ty) => vec![ty.0],
            TypeKind::Array(array) => vec![array.item.0],
            TypeKind::Union(members) => members.iter().map(|member| member.0).collect(),
            TypeKind::Complex(complex) => {
                complex.base.map(|(_, base)| base).into_iter().chain(complex.value).map(|ty| ty.0).collect()
            }
        };
        let edges: Vec<_> = self.contract.types.iter().map(|ty| needs(&ty.kind)).collect();
        for component in components(&edges) {
            let id = TypeId(component.iter().copied().min().unwrap_or_default());
            if is_cycle(&component, &edges) {
                self.report_cycle(self.contract[id].origin.clone(), "type", "derives from");
                for &member in &component {
                    self.contract.types[member].kind =
                        TypeKind::Restriction { base: TypeId::STRING, facets: Facets::default() };
                }
            }
            let kind = std::mem::replace(&mut self.contract[id].kind, TypeKind::Builtin);
            self.contract[id].kind = self.inherit(id, kind);
            self.contract.derivation_order.extend(component.into_iter().map(TypeId));
        }
        for id in (0..self.contract.types.len()).map(TypeId) {
            let count = self.contract[id].complex().map_or(0, |complex| complex.attributes.declared.len());
            for index in 0..count {
                let ty =
                    self.contract[id].complex().map_or(TypeId::STRING, |complex| complex.attributes.declared[index].ty);
                let simple = self.simple_of(ty, id);
                if let TypeKind::Complex(complex) = &mut self.contract[id].kind {
                    complex.attributes.declared[index].ty = simple;
                }
            }
        }
    }

    /// A list of lists is illegal, and its Rust type grows with each level.
    fn check_lists(&mut self) {
        const DEEPEST: usize = 8;
        let mut depths = vec![0; self.contract.types.len()];
        for id in self.contract.derivation_order.clone() {
            depths[id.0] = match self.contract[id].kind {
                TypeKind::Restriction { base, .. } => depths[base.0],
                TypeKind::List(item) => depths[item.0] + 1,
                _ => 0,
            };
            let (origin, depth) = (&self.contract[id].origin, depths[id.0]);
            if matches!(self.contract[id].kind, TypeKind::List(_)) && (depth == 2 || depth == DEEPEST + 1) {
                let severity = if depth > DEEPEST { Severity::Error } else { Severity::Warning };
                let message = format!(
                    "`{}` is a list of lists, {depth} deep, which XML Schema does not allow",
                    origin.name.local
                );
                self.report_at(
                    origin.span,
                    Diagnostic::new(severity, message).help("make it a list of the innermost items"),
                );
            }
        }
    }

    /// Settles a type whose base, items and members are settled.
    fn inherit(&mut self, id: TypeId, kind: TypeKind) -> TypeKind {
        match kind {
            TypeKind::Restriction { base, facets } => TypeKind::Restriction { base: self.simple_of(base, id), facets },
            TypeKind::List(item) => TypeKind::List(self.simple_of(item, id)),
            TypeKind::Union(members) => {
                TypeKind::Union(members.into_iter().map(|member| self.simple_of(member, id)).collect())
            }
            TypeKind::Complex(complex) => self.inherit_complex(id, complex),
            TypeKind::Builtin | TypeKind::Array(_) => kind,
        }
    }

    fn inherit_complex(&mut self, id: TypeId, mut complex: Box<Complex>) -> TypeKind {
        complex.value = complex.value.map(|value| self.simple_of(value, id));
        let Some((derivation, base)) = complex.base else { return TypeKind::Complex(complex) };
        let is_extension = derivation == Derivation::Extension;
        let inherited = match &self.contract[base].kind {
            TypeKind::Array(array) => return TypeKind::Array(array.clone()),
            TypeKind::Complex(parent) => {
                complex.is_mixed |= is_extension && parent.is_mixed;
                parent.value
            }
            _ => {
                complex.is_mixed |= base == TypeId::ANY;
                Some(base).filter(|&base| base != TypeId::ANY)
            }
        };
        complex.value = complex.value.or(inherited);
        let has_elements =
            |particle: &Particle| !matches!(particle.term, Term::Group(group) if self.contract[group].has_no_elements);
        if complex.value.is_some() {
            let particle = complex.particle.take();
            if particle.as_ref().is_some_and(has_elements) {
                let origin = &self.contract[id].origin;
                let error =
                    Diagnostic::error(format!("`{}` has both a simple value and child elements", origin.name.local));
                self.report_at(
                    origin.span,
                    error.help("derive it from a type with element content, and set `mixed` if it needs text"),
                );
            }
            complex.is_mixed = false;
        }
        TypeKind::Complex(complex)
    }

    /// The simple type that `ty` stands for where `user` needs one.
    fn simple_of(&mut self, ty: TypeId, user: TypeId) -> TypeId {
        match &self.contract[ty].kind {
            _ if ty == TypeId::ANY => TypeId::ANY_SIMPLE,
            TypeKind::Complex(complex) if complex.value.is_some() || complex.is_mixed => {
                complex.value.unwrap_or(TypeId::STRING)
            }
            TypeKind::Complex(_) | TypeKind::Array(_) => {
                let (name, user) = (&self.contract[ty].origin.name.local, &self.contract[user].origin);
                let error = Diagnostic::error(format!(
                    "`{}` needs a simple type, and `{name}` is a complex one",
                    user.name.local
                ));
                self.report_at(
                    user.span,
                    error.help("attributes, lists, unions and simple content take only simple types"),
                );
                TypeId::STRING
            }
            _ => ty,
        }
    }
}
