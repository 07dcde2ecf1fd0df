//! Parses a pattern.

use std::str::Chars;

use super::blocks::BLOCKS;

/// Together these bound the stack that parsing takes, and the states of a matcher.
const DEEPEST: usize = 100;
const LARGEST: u64 = 1_000_000;

const CATEGORIES: &str =
    "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn Cs";
const SPACES: &[(u32, u32)] = &[(0x9, 0xA), (0xD, 0xD), (0x20, 0x20)];
const LINE_ENDS: &[(u32, u32)] = &[(0xA, 0xA), (0xD, 0xD)];
const NAME_STARTS: &[(u32, u32)] = &[
    (0x3A, 0x3A),
    (0x41, 0x5A),
    (0x5F, 0x5F),
    (0x61, 0x7A),
    (0xC0, 0xD6),
    (0xD8, 0xF6),
    (0xF8, 0x2FF),
    (0x370, 0x37D),
    (0x37F, 0x1FFF),
    (0x200C, 0x200D),
    (0x2070, 0x218F),
    (0x2C00, 0x2FEF),
    (0x3001, 0xD7FF),
    (0xF900, 0xFDCF),
    (0xFDF0, 0xFFFD),
    (0x10000, 0xEFFFF),
];
const NAME_RESTS: &[(u32, u32)] = &[(0x2D, 0x2E), (0x30, 0x39), (0xB7, 0xB7), (0x300, 0x36F), (0x203F, 0x2040)];

pub(super) enum Expression {
    One(Class),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Repeat { inner: Box<Expression>, min: u32, max: Option<u32> },
}

/// A set of characters.
pub(super) enum Class {
    /// By its first and last code point.
    Range(u32, u32),
    /// A general category of Unicode, such as `Lu`.
    Category(&'static str),
    Union(Vec<Class>),
    Not(Box<Class>),
    Difference(Box<Class>, Box<Class>),
}

type Parsed<T> = Result<T, String>;

pub(super) fn parse(pattern: &str) -> Parsed<Expression> {
    let mut parser = Parser { rest: pattern.chars(), depth: 0 };
    let expression = parser.choice()?;
    match parser.rest.next() {
        Some(_) => Err("a `)` closes nothing".into()),
        None if expression.size() > LARGEST => Err("its counts are too large".into()),
        None => Ok(expression),
    }
}

impl Expression {
    /// How many parts it has once its repetitions are written out.
    fn size(&self) -> u64 {
        match self {
            Self::One(_) => 1,
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().map(Self::size).fold(1, u64::saturating_add),
            Self::Repeat { inner, min, max } => {
                inner.size().saturating_add(1).saturating_mul(u64::from(max.unwrap_or(*min)) + 1)
            }
        }
    }
}

impl Class {
    fn of(c: char) -> Self {
        Self::Range(c.into(), c.into())
    }

    fn of_ranges<'a>(ranges: impl IntoIterator<Item = &'a (u32, u32)>) -> Self {
        Self::Union(ranges.into_iter().map(|&(first, last)| Self::Range(first, last)).collect())
    }

    fn negated_if(self, is_negated: bool) -> Self {
        if is_negated { Self::Not(Box::new(self)) } else { self }
    }

    fn single(&self) -> Option<u32> {
        if let Self::Range(first, last) = *self { (first == last).then_some(first) } else { None }
    }
}

struct Parser<'a> {
    rest: Chars<'a>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn is_at(&self, text: &str) -> bool {
        self.rest.as_str().starts_with(text)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.as_str().strip_prefix(text).map(|rest| self.rest = rest.chars()).is_some()
    }

    /// What stands between the braces that come next.
    fn braced(&mut self) -> Option<&'a str> {
        let (inside, rest) = self.rest.as_str().strip_prefix('{')?.split_once('}')?;
        self.rest = rest.chars();
        Some(inside)
    }

    /// Reads something, and then the bracket that closes it.
    fn nested<T>(&mut self, read: fn(&mut Self) -> Parsed<T>, closer: &str) -> Parsed<T> {
        self.depth += 1;
        let inner = if self.depth > DEEPEST { Err("it nests too deeply".into()) } else { read(self) }?;
        self.depth -= 1;
        if self.eat(closer) { Ok(inner) } else { Err(format!("a `{closer}` is missing")) }
    }

    fn choice(&mut self) -> Parsed<Expression> {
        let mut branches = Vec::new();
        while branches.is_empty() || self.eat("|") {
            let mut pieces = Vec::new();
            while let Some(atom) = self.atom()? {
                pieces.push(self.quantified(atom)?);
            }
            branches.push(Expression::Sequence(pieces));
        }
        Ok(Expression::Choice(branches))
    }

    /// `None` at the end of a branch.
    fn atom(&mut self) -> Parsed<Option<Expression>> {
        let next = if self.is_at("|") || self.is_at(")") { None } else { self.rest.next() };
        Ok(Some(Expression::One(match next {
            None => return Ok(None),
            Some('(') => return self.nested(Self::choice, ")").map(Some),
            Some('[') => self.nested(Self::class, "]")?,
            Some('\\') => self.escape()?,
            Some('.') => Class::of_ranges(LINE_ENDS).negated_if(true),
            Some(c @ ('?' | '*' | '+' | '{')) => return Err(format!("a `{c}` follows nothing that can repeat")),
            Some(c) => Class::of(c),
        })))
    }

    fn quantified(&mut self, atom: Expression) -> Parsed<Expression> {
        let (min, max) = match () {
            () if self.eat("?") => (0, Some(1)),
            () if self.eat("*") => (0, None),
            () if self.eat("+") => (1, None),
            () if self.is_at("{") => self.braced().and_then(counts).ok_or("a count in braces is malformed")?,
            () => return Ok(atom),
        };
        // Perl's lazy form matches the same texts.
        self.eat("?");
        Ok(Expression::Repeat { inner: Box::new(atom), min, max })
    }

    /// What stands between `[` and `]`. A `-` that can be no range is itself.
    fn class(&mut self) -> Parsed<Class> {
        let (is_negated, mut members) = (self.eat("^"), Vec::new());
        while members.is_empty() || !(self.is_at("]") || self.is_at("-[")) {
            let member = self.member()?;
            let first = member.single().filter(|_| !self.is_at("-]") && !self.is_at("-[") && self.eat("-"));
            let Some(first) = first else {
                members.push(member);
                continue;
            };
            let end = self.member()?;
            match end.single() {
                Some(last) if last < first => return Err("a range runs backwards".into()),
                Some(last) => members.push(Class::Range(first, last)),
                None => members.extend([member, Class::of('-'), end]),
            }
        }
        let class = Class::Union(members).negated_if(is_negated);
        Ok(if self.eat("-[") {
            Class::Difference(Box::new(class), Box::new(self.nested(Self::class, "]")?))
        } else {
            class
        })
    }

    fn member(&mut self) -> Parsed<Class> {
        match self.rest.next() {
            None => Err("a `]` is missing".into()),
            Some(c @ ('[' | ']')) => Err(format!("a `{c}` in a class needs a `\\` before it")),
            Some('\\') => self.escape(),
            Some(c) => Ok(Class::of(c)),
        }
    }

    fn escape(&mut self) -> Parsed<Class> {
        let c = self.rest.next().ok_or("it ends with a `\\`")?;
        let class = match c {
            'n' => Class::of('\n'),
            'r' => Class::of('\r'),
            't' => Class::of('\t'),
            's' | 'S' => Class::of_ranges(SPACES),
            'i' | 'I' => Class::of_ranges(NAME_STARTS),
            'c' | 'C' => Class::of_ranges(NAME_STARTS.iter().chain(NAME_RESTS)),
            'd' | 'D' => Class::Category("Nd"),
            'w' | 'W' => Class::Union(["P", "Z", "C"].map(Class::Category).into()).negated_if(true),
            'p' | 'P' => property(self.braced().unwrap_or_default())?,
            _ if c.is_ascii_alphanumeric() => return Err(format!("XML Schema has no `\\{c}`")),
            _ => Class::of(c),
        };
        Ok(class.negated_if(c.is_ascii_uppercase()))
    }
}

fn counts(text: &str) -> Option<(u32, Option<u32>)> {
    let (min, max) = text.split_once(',').unwrap_or((text, text));
    let min = min.trim().parse().ok()?;
    if max.is_empty() {
        Some((min, None))
    } else {
        Some((min, Some(max.trim().parse().ok().filter(|&max| max >= min)?)))
    }
}

fn property(name: &str) -> Parsed<Class> {
    let rows = BLOCKS.iter().filter(|(block, ..)| name.strip_prefix("Is") == Some(block));
    let ranges: Vec<_> = rows.map(|&(_, first, last)| Class::Range(first, last)).collect();
    match CATEGORIES.split(' ').find(|category| *category == name) {
        Some(category) => Ok(Class::Category(category)),
        None if ranges.is_empty() => {
            Err(format!("`{name}` is no category or block of Unicode that XML Schema 1.0 knows"))
        }
        None => Ok(Class::Union(ranges)),
    }
}
