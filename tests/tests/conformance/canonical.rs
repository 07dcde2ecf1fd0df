//! Our canonical forms against libxml2's, for every document at hand and for seeded subtrees.

use base64::prelude::{BASE64_STANDARD, Engine};
use wsdl_runtime::__private::xml::Document;
use wsdl_security::__private::canonical_form;
use wsdl_security::Canonicalization::{Exclusive, Inclusive};
use wsdl_tests::{Folder, python, rows, shared};

/// libxml2 has no canonical form for a namespace that is a relative URI, so each such gets a scheme. The copy is UTF-8,
/// and has no XML declaration to say otherwise.
fn with_absolute_namespaces(xml: &str) -> String {
    let xml = xml.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>")).map_or(xml, |(_, rest)| rest);
    let with_scheme = |piece: &str| {
        let (name, rest) = piece.split_at(piece.find(['"', '\''])? + 1);
        let namespace = rest.split(['"', '\'']).next()?;
        let is_relative =
            name.contains('=') && !name.contains('>') && !namespace.is_empty() && !namespace.contains(':');
        is_relative.then(|| format!("{name}urn:{rest}"))
    };
    let pieces = xml.split("xmlns").enumerate();
    Vec::from_iter(pieces.map(|(index, piece)| with_scheme(piece).filter(|_| index > 0).unwrap_or(piece.into())))
        .join("xmlns")
}

#[test]
#[ignore = "needs WSDL_SHARED and lxml"]
fn both_canonical_forms_equal_those_of_libxml2() {
    let indexes = [
        ("corpus", "messages.tsv", "file"),
        ("xsdtests", "cases.tsv", "instance"),
        ("xsdtests-invalid", "cases.tsv", "instance"),
    ];
    let (mut random, mut jobs, copies) = (fastrand::Rng::with_seed(14), Vec::new(), Folder::with(&[]));
    for (folder, index, column) in indexes {
        for path in rows(&shared(folder).join(index)).iter().map(|row| shared(folder).join(&row[column])) {
            let text = with_absolute_namespaces(&crate::text_of(&path));
            let path = copies.write(&path.strip_prefix(shared("")).unwrap().to_string_lossy(), &text);
            // SOAP forbids a document type, so nothing with one is ever signed.
            if !text.contains("<!DOCTYPE") {
                let count = Document::read(text.as_bytes(), &Default::default())
                    .map_or(1, |it| it.root().descendants().count());
                jobs.extend(
                    [None, Some(random.usize(..count)), Some(random.usize(..count))].map(|it| (path.clone(), it)),
                );
            }
        }
    }
    let lines = jobs
        .iter()
        .map(|(path, index)| format!("{}{}\n", path.display(), index.map_or(String::new(), |it| format!("\t{it}"))));
    let output = python("canonical.py").arg(copies.write("jobs", lines.collect::<String>())).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    // libxml2 also refuses a namespace that is no URI at all.
    let results = jobs.iter().zip(printed.lines()).filter(|(_, line)| *line != "-").map(|((path, index), line)| {
        let forms = [(Exclusive, false), (Exclusive, true), (Inclusive, false), (Inclusive, true)];
        let result = forms.into_iter().zip(line.split(' ')).try_for_each(|((form, has_comments), theirs)| {
            let ours =
                canonical_form(&crate::text_of(path), *index, form, has_comments).map_err(|it| it.to_string())?;
            let [ours, theirs] =
                [ours, BASE64_STANDARD.decode(theirs).unwrap()].map(|it| String::from_utf8(it).unwrap());
            (ours == theirs).then_some(()).ok_or_else(|| format!("{form:?}:\n{ours}\n{theirs}"))
        });
        (format!("{} {index:?}", path.display()), result)
    });
    let results: Vec<_> = results.collect();
    assert!(results.len() * 100 > jobs.len() * 99, "libxml2 has forms for only {} of {}", results.len(), jobs.len());
    println!("libxml2 has no form for {} of {} documents and subtrees", jobs.len() - results.len(), jobs.len());
    crate::conclude("canonical forms", results);
}
