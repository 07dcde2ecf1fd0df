//! Seeded random schemas compile, and random valid documents of them round-trip.

use fastrand::Rng;
use wsdl_codegen::Config;
use wsdl_tests::Folder;

use crate::driver::{self, Case, Root};
use crate::infoset;

const TYPES: usize = 6;
const SCALARS: [(&str, &[&str]); 6] = [
    ("xs:string", &["", " a&amp;b "]),
    ("xs:int", &["-7", "+0"]),
    ("xs:boolean", &["1", "false"]),
    ("xs:dateTime", &["2026-01-01T00:00:00", "2026-01-01T00:00:00.5+01:00"]),
    ("xs:QName", &["t:a", "xsi:b"]),
    ("t:Words", &["type", "Self type"]),
];
const STEMS: [&str; 6] = ["type", "base", "self", "value", "choice", "Option"];

enum Term {
    Scalar { name: String, ty: usize, is_nillable: bool },
    Complex { name: String, ty: usize },
    Group { is_choice: bool, particles: Vec<Particle> },
}

struct Particle {
    min: usize,
    max: Option<usize>,
    term: Term,
}

struct Type {
    base: Option<usize>,
    content: Particle,
    attribute: usize,
}

struct Generator {
    random: Rng,
    names: usize,
}

impl Generator {
    /// Each element has a name of its own, so that every content model is deterministic. The
    /// names still clash once Rust has changed their case.
    fn name(&mut self) -> String {
        self.names += 1;
        format!("{}{}", STEMS[self.names % STEMS.len()], "_".repeat(self.names / STEMS.len()))
    }

    fn particle(&mut self, depth: usize) -> Particle {
        let (mut min, max) =
            [(1, Some(1)), (1, Some(1)), (0, Some(1)), (0, None), (1, None), (0, Some(3))][self.random.usize(..6)];
        let term = match self.random.usize(..6) {
            kind if depth == 0 || (kind < 2 && depth < 3) => {
                let particles = (0..self.random.usize(1..4)).map(|_| self.particle(depth + 1)).collect();
                Term::Group { is_choice: self.random.bool(), particles }
            }
            2 => {
                // Any type may come here, so it must be possible to stop.
                min = 0;
                Term::Complex { name: self.name(), ty: self.random.usize(..TYPES) }
            }
            _ => Term::Scalar {
                name: self.name(),
                ty: self.random.usize(..SCALARS.len()),
                is_nillable: self.random.u8(..4) == 0,
            },
        };
        Particle { min, max, term }
    }

    fn types(&mut self) -> Vec<Type> {
        let ty = |index: usize| Type {
            base: (index > 0 && self.random.bool()).then(|| self.random.usize(..index)),
            content: self.particle(0),
            attribute: self.random.usize(..SCALARS.len()),
        };
        (0..TYPES).map(ty).collect()
    }

    fn sample(&mut self, scalar: usize) -> &'static str {
        SCALARS[scalar].1[self.random.usize(..2)]
    }

    fn element(&mut self, types: &[Type], name: &str, declared: usize, depth: usize) -> String {
        let lineage = |ty: usize| std::iter::successors(Some(ty), |&ty| types[ty].base).collect::<Vec<_>>();
        let descendants: Vec<_> = (0..TYPES).filter(|&ty| lineage(ty).contains(&declared)).collect();
        let actual = descendants[self.random.usize(..descendants.len())];
        let (mut attributes, mut content) = (String::new(), String::new());
        for ty in lineage(actual).into_iter().rev() {
            attributes += &format!(r#" a{ty}="{}""#, self.sample(types[ty].attribute));
            content += &self.occurrences(types, &types[ty].content, depth);
        }
        format!(r#"<{name} xsi:type="t:T{actual}"{attributes}>{content}</{name}>"#)
    }

    fn occurrences(&mut self, types: &[Type], particle: &Particle, depth: usize) -> String {
        let most =
            if depth > 1 && matches!(particle.term, Term::Complex { .. }) { 0 } else { particle.max.unwrap_or(2) };
        let occurrence = |this: &mut Self| match &particle.term {
            Term::Scalar { name, is_nillable: true, .. } if this.random.bool() => {
                format!(r#"<{name} xsi:nil="true"/>"#)
            }
            Term::Scalar { name, ty, .. } => format!("<{name}>{}</{name}>", this.sample(*ty)),
            Term::Complex { name, ty } => this.element(types, name, *ty, depth + 1),
            Term::Group { is_choice: true, particles } => {
                let branch = this.random.usize(..particles.len());
                this.occurrences(types, &particles[branch], depth)
            }
            Term::Group { particles, .. } => {
                particles.iter().map(|inner| this.occurrences(types, inner, depth)).collect()
            }
        };
        (0..self.random.usize(particle.min..=most)).map(|_| occurrence(self)).collect()
    }
}

fn declaration(Particle { min, max, term }: &Particle) -> String {
    let occurs = format!(r#"minOccurs="{min}" maxOccurs="{}""#, max.map_or("unbounded".into(), |max| max.to_string()));
    match term {
        Term::Scalar { name, ty, is_nillable } => {
            format!(r#"<xs:element name="{name}" type="{}" nillable="{is_nillable}" {occurs}/>"#, SCALARS[*ty].0)
        }
        Term::Complex { name, ty } => format!(r#"<xs:element name="{name}" type="t:T{ty}" {occurs}/>"#),
        Term::Group { is_choice, particles } => {
            let tag = if *is_choice { "xs:choice" } else { "xs:sequence" };
            format!("<{tag} {occurs}>{}</{tag}>", particles.iter().map(declaration).collect::<String>())
        }
    }
}

fn schema(types: &[Type]) -> String {
    let definition = |(index, ty): (usize, &Type)| {
        let own = format!(
            r#"{}<xs:attribute name="a{index}" type="{}"/>"#,
            declaration(&ty.content),
            SCALARS[ty.attribute].0
        );
        let derived = |base: usize| {
            format!(r#"<xs:complexContent><xs:extension base="t:T{base}">{own}</xs:extension></xs:complexContent>"#)
        };
        format!("<xs:complexType name=\"T{index}\">{}</xs:complexType>\n", ty.base.map_or(own.clone(), derived))
    };
    format!(
        r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t"><xs:element name="root" type="t:T0"/>
        <xs:simpleType name="Words"><xs:list><xs:simpleType><xs:restriction base="xs:token">
        <xs:enumeration value="type"/><xs:enumeration value="Self"/></xs:restriction></xs:simpleType></xs:list></xs:simpleType>
        {}</xs:schema>"#,
        types.iter().enumerate().map(definition).collect::<String>()
    )
}

#[test]
fn random_schemas_compile_and_their_documents_round_trip() {
    let folder = Folder::with(&[]);
    let (mut schemas, mut cases, mut documents) = (Vec::new(), Vec::new(), Vec::new());
    for seed in 0..60 {
        let mut generator = Generator { random: Rng::with_seed(seed as u64), names: 0 };
        let types = generator.types();
        schemas.push(folder.write(&format!("{seed}.xsd"), schema(&types)));
        for number in 0..15 {
            let namespaces = r#" xmlns:t="urn:t" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" "#;
            let xml = generator.element(&types, "t:root", 0, 0).replacen(' ', namespaces, 1);
            cases.push(Case {
                contract: Some(seed),
                document: folder.write(&format!("{seed}-{number}.xml"), &xml),
                root: Root::Element,
                validity: driver::Validity::Valid,
            });
            documents.push(xml);
        }
    }
    let outcomes = driver::run("random", &Config::new(), &schemas, schemas.len(), &cases);
    let judge = |xml: &str, outcome: Result<driver::Outcome, String>| {
        infoset::compare(xml, &outcome?.xml, Root::Element, infoset::Children::InOrder)
    };
    let results = cases
        .iter()
        .zip(&documents)
        .zip(outcomes)
        .map(|((case, xml), outcome)| (format!("{:?}", case.document.file_name()), judge(xml, outcome)));
    crate::conclude("documents of random schemas", results.collect());
}
