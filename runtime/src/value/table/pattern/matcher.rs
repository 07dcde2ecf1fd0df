//! Matches text against a pattern, by following every state of an automaton at once.

use std::collections::HashMap;

use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, HirKind};

use super::syntax::{Class, Expression, parse};

const MATCHED: usize = 0;

pub(crate) struct Matcher {
    states: Vec<State>,
    classes: Vec<ClassUnicode>,
    start: usize,
}

/// Each number but `class` is that of another state.
#[derive(Clone, Copy)]
enum State {
    Matched,
    Take { class: usize, next: usize },
    Either(usize, usize),
}

struct Builder {
    matcher: Matcher,
    /// The copies of a repeated class share one set.
    class_numbers: HashMap<*const Class, usize>,
}

impl Matcher {
    /// `None` for a pattern that the compiler has warned about.
    pub fn new(pattern: &str) -> Option<Self> {
        let expression = parse(pattern).ok()?;
        let matcher = Self { states: vec![State::Matched], classes: Vec::new(), start: MATCHED };
        let mut builder = Builder { matcher, class_numbers: HashMap::new() };
        let start = builder.build(&expression, MATCHED);
        Some(Self { start, ..builder.matcher })
    }

    pub fn is_match(&self, text: &str) -> bool {
        // For each state, the last step that reached it.
        let mut reached = vec![0; self.states.len()];
        let (mut pending, mut following, mut chars) = (vec![self.start], Vec::new(), text.chars());
        for step in 1_usize.. {
            let c = chars.next();
            while let Some(state) = pending.pop() {
                match self.states[state] {
                    _ if std::mem::replace(&mut reached[state], step) == step => {}
                    State::Matched if c.is_none() => return true,
                    State::Take { class, next } if c.is_some_and(|c| contains(&self.classes[class], c)) => {
                        following.push(next)
                    }
                    State::Either(first, second) => pending.extend([first, second]),
                    State::Matched | State::Take { .. } => {}
                }
            }
            if following.is_empty() {
                break;
            }
            std::mem::swap(&mut pending, &mut following);
        }
        false
    }
}

impl Builder {
    fn add(&mut self, state: State) -> usize {
        self.matcher.states.push(state);
        self.matcher.states.len() - 1
    }

    /// The state that matches `expression`, and then goes on to `next`.
    fn build(&mut self, expression: &Expression, next: usize) -> usize {
        match expression {
            Expression::One(class) => {
                let classes = &mut self.matcher.classes;
                let class = *self.class_numbers.entry(class).or_insert_with(|| {
                    classes.push(characters(class));
                    classes.len() - 1
                });
                self.add(State::Take { class, next })
            }
            Expression::Sequence(parts) => parts.iter().rfold(next, |next, part| self.build(part, next)),
            Expression::Choice(branches) => {
                let starts: Vec<_> = branches.iter().map(|branch| self.build(branch, next)).collect();
                starts.into_iter().reduce(|first, second| self.add(State::Either(first, second))).unwrap_or(next)
            }
            Expression::Repeat { inner, min, max } => {
                let optional = match max {
                    Some(max) => (*min..*max).fold(next, |rest, _| {
                        let once_more = self.build(inner, rest);
                        self.add(State::Either(once_more, next))
                    }),
                    None => {
                        let fork = self.add(State::Matched);
                        let once_more = self.build(inner, fork);
                        self.matcher.states[fork] = State::Either(once_more, next);
                        fork
                    }
                };
                (0..*min).fold(optional, |rest, _| self.build(inner, rest))
            }
        }
    }
}

pub(super) fn contains(class: &ClassUnicode, c: char) -> bool {
    class.ranges().get(class.ranges().partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
}

pub(super) fn characters(class: &Class) -> ClassUnicode {
    match class {
        // The blocks of surrogates hold no character.
        Class::Range(first, last) => ClassUnicode::new(
            char::from_u32(*first).zip(char::from_u32(*last)).map(|(first, last)| ClassUnicodeRange::new(first, last)),
        ),
        Class::Category(name) => category(name),
        Class::Union(members) => {
            ClassUnicode::new(members.iter().flat_map(|member| characters(member).ranges().to_vec()))
        }
        Class::Not(inner) => {
            let mut set = characters(inner);
            set.negate();
            set
        }
        Class::Difference(whole, taken) => {
            let mut set = characters(whole);
            set.difference(&characters(taken));
            set
        }
    }
}

fn category(name: &str) -> ClassUnicode {
    match regex_syntax::parse(&format!(r"\p{{gc={name}}}")).map(hir::Hir::into_kind) {
        Ok(HirKind::Class(hir::Class::Unicode(set))) => set,
        // A category of one character, such as `Zl`, comes as a literal.
        Ok(HirKind::Literal(literal)) => {
            ClassUnicode::new(String::from_utf8_lossy(&literal.0).chars().map(|c| ClassUnicodeRange::new(c, c)))
        }
        _ => ClassUnicode::empty(),
    }
}
