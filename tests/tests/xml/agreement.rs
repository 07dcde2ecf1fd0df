//! Our reader and roxmltree agree on what is well-formed, and on what it says.

use fastrand::Rng;
use roxmltree::{Document, Node};
use wsdl_runtime::RawElement;

const NAMES: [&str; 6] = ["a", "b", "p:a", "q:b", "é", "xml:lang"];
const TEXTS: [&str; 14] =
    ["x", " ", "\t", "\r\n", "\r", "\n", "&amp;", "&lt;", "&#13;", "&#x1F600;", "é", ">", "]]", "p:a"];
const MARKUP: [&str; 4] = ["<![CDATA[<&\r\n]]>", "<![CDATA[]]>", "<!-- c -->", "<?pi x?>"];
const DAMAGE: [&str; 20] = [
    "",
    "<",
    ">",
    "&",
    "\"",
    "/",
    " ",
    "=",
    "]]>",
    "--",
    "&x;",
    "&#0;",
    "&#x;",
    "\u{1}",
    "\u{FFFF}",
    "</a>",
    "<a>",
    " a=\"\"",
    "z:",
    "<!DOCTYPE a>",
];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn element(random: &mut Rng, depth: usize) -> String {
    let name = pick(random, &NAMES[..5]);
    let mut xml = format!("<{name}");
    for prefix in ["xmlns", "xmlns:p", "xmlns:q"] {
        if depth == 0 || random.u8(..4) == 0 {
            xml += &format!(" {prefix}=\"{}\"", pick(random, &["urn:1", "urn:2", "urn:&#51;"]));
        }
    }
    for _ in 0..random.usize(..3) {
        xml += &format!(" {}=\"{}{}\"", pick(random, &NAMES), pick(random, &TEXTS), pick(random, &TEXTS));
    }
    let content = |random: &mut Rng| match random.u8(..5) {
        0 if depth < 3 => element(random, depth + 1),
        1 => pick(random, &MARKUP).to_owned(),
        _ => pick(random, &TEXTS).to_owned(),
    };
    match random.usize(..7) {
        0 => xml + "/>",
        count => format!("{xml}>{}</{name} >", (0..count).map(|_| content(random)).collect::<String>()),
    }
}

fn ours(element: &RawElement) -> String {
    let attributes: Vec<_> =
        element.attributes().iter().map(|(name, value)| (name.namespace(), name.local(), value)).collect();
    let (texts, children): (Vec<_>, Vec<_>) =
        (element.mixed_text().runs().collect(), element.children().iter().map(ours).collect());
    format!(
        "{} {} {attributes:?} {texts:?} [{}]",
        element.name().namespace(),
        element.name().local(),
        children.join(", ")
    )
}

fn theirs(element: Node) -> String {
    let attributes: Vec<_> = element
        .attributes()
        .map(|attribute| (attribute.namespace().unwrap_or_default(), attribute.name(), attribute.value()))
        .collect();
    let (mut texts, mut children): (Vec<(usize, String)>, _) = (Vec::new(), Vec::new());
    for child in element.children() {
        match (child.text().filter(|text| child.is_text() && !text.is_empty()), texts.last_mut()) {
            (Some(text), Some(last)) if last.0 == children.len() => last.1.push_str(text),
            (Some(text), _) => texts.push((children.len(), text.to_owned())),
            (None, _) => children.extend(child.is_element().then(|| theirs(child))),
        }
    }
    let name = element.tag_name();
    format!(
        "{} {} {attributes:?} {texts:?} [{}]",
        name.namespace().unwrap_or_default(),
        name.name(),
        children.join(", ")
    )
}

#[test]
fn random_documents_and_their_damaged_copies_read_alike() {
    let random = &mut Rng::with_seed(3);
    let mut well_formed = 0;
    for round in 0..20_000 {
        let mut xml = element(random, 0);
        if round % 2 == 1 {
            let places: Vec<_> = xml.char_indices().map(|(place, _)| place).chain([xml.len()]).collect();
            let start = random.usize(..places.len());
            xml.replace_range(
                places[start]..places[(start + random.usize(..2)).min(places.len() - 1)],
                pick(random, &DAMAGE),
            );
        }
        // XML defines line ends as normalised before parsing, and roxmltree misses one after a reference.
        let normalised = xml.replace("\r\n", "\n").replace('\r', "\n");
        let (our_reading, their_reading) = (RawElement::parse(&xml), Document::parse(&normalised));
        // roxmltree takes `p:xmlns` for a declaration, and lets these rules be broken; the table below has them.
        if xml.contains(":xmlns")
            || our_reading.as_ref().is_err_and(|error| {
                ["colon", "empty namespace", "declared twice"].iter().any(|rule| error.message().contains(rule))
            })
        {
            continue;
        }
        assert_eq!(
            our_reading.as_ref().ok().map(ours),
            their_reading.as_ref().ok().map(|document| theirs(document.root_element())),
            "{xml:?}\n{our_reading:?}"
        );
        if let Ok(element) = our_reading {
            well_formed += 1;
            assert_eq!(
                theirs(Document::parse(&element.to_xml().unwrap()).unwrap().root_element()),
                ours(&element),
                "{xml:?}"
            );
        }
    }
    assert!((5_000..15_000).contains(&well_formed), "{well_formed}");
}

#[test]
fn each_kind_of_malformed_document_is_refused_with_its_place() {
    for (xml, complaint, position) in [
        ("<a>\n<b></c></a>", "does not close", (2, 4)),
        ("<a><b>", "ends before", (1, 7)),
        ("<a b='1' b='2'/>", "given twice", (1, 10)),
        ("<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>", "given twice", (1, 35)),
        ("<a b='' c='' d='' e='' f='' g='' h='' i='' c=''/>", "given twice", (1, 44)),
        ("<a xmlns='u' xmlns='v'/>", "declared twice", (1, 14)),
        ("<a xmlns:p=''/>", "empty namespace", (1, 4)),
        ("<:a/>", "colon", (1, 2)),
        ("<p:a/>", "not declared", (1, 2)),
        ("<a>é&nbsp;</a>", "not declared", (1, 5)),
        ("<a>&#xD800;</a>", "not a character", (1, 4)),
        ("<a>R&D</a>", "&amp;", (1, 5)),
        ("<a/><b/>", "after the document element", (1, 5)),
        ("\n\n<!DOCTYPE a><a/>", "must not have a DTD", (3, 1)),
        ("\n<?xml version='1.0'?>\n<a b=c/>", "invalid attribute", (3, 3)),
    ] {
        let error = RawElement::parse(xml).unwrap_err();
        assert!(error.message().contains(complaint) && error.position() == Some(position), "{xml}: {error}");
    }
}
