//! Compares two documents by meaning, with an XML parser other than the product's.

use roxmltree::{Document, Node};
use wsdl_runtime::{DateTime, Decimal, Duration, Time};
use wsdl_tests::assert_fails;

use crate::driver::Root;

const XSD: &str = "http://www.w3.org/2001/XMLSchema";
const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// How far the children of an element may differ.
#[derive(Clone, Copy, PartialEq)]
pub enum Children {
    InOrder,
    /// For a schema with `xs:all`, whose elements are written in the order of their declarations.
    InAnyOrder,
    /// For a message that is not valid: in order, but all children of a name may be left out.
    WithoutUnknown,
}

/// `got` may add attributes and fill empty elements, since schemas have defaults.
pub fn compare(wanted: &str, got: &str, root: Root, children: Children) -> Result<(), String> {
    let wanted = Document::parse(wanted.trim_start()).map_err(|error| format!("the input: {error}"))?;
    let got = Document::parse(got).map_err(|error| format!("the output: {error}"))?;
    let (wanted, got) = (wanted.root_element(), got.root_element());
    if root == Root::Element {
        return compare_lists(vec![wanted], vec![got], children);
    }
    compare_lists(header_blocks(wanted), header_blocks(got), Children::InOrder)
        .map_err(|error| format!("/Header{error}"))?;
    compare_lists(payload(wanted), payload(got), children)
}

/// Whether a schema document has an `xs:all`.
pub fn has_all(schema: &str) -> bool {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    Document::parse_with_options(schema, options).unwrap().descendants().any(|node| node.has_tag_name((XSD, "all")))
}

fn elements<'a, 'i>(parent: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    parent.children().filter(Node::is_element).collect()
}

fn child<'a, 'i>(parent: Node<'a, 'i>, name: &str) -> Option<Node<'a, 'i>> {
    parent.children().find(|child| child.tag_name().name().eq_ignore_ascii_case(name))
}

fn header_blocks<'a, 'i>(envelope: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    child(envelope, "Header").map(elements).unwrap_or_default()
}

/// The children of the body, or the details of its fault.
fn payload<'a, 'i>(envelope: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    let body = child(envelope, "Body").expect("an envelope has a body");
    child(body, "Fault").map_or(Some(body), |fault| child(fault, "detail")).map(elements).unwrap_or_default()
}

fn compare_lists<'a, 'i>(
    mut wanted: Vec<Node<'a, 'i>>,
    mut got: Vec<Node<'a, 'i>>,
    children: Children,
) -> Result<(), String> {
    if children == Children::WithoutUnknown {
        wanted.retain(|node| got.iter().any(|kept| kept.tag_name() == node.tag_name()));
    }
    if wanted.len() != got.len() {
        return Err(format!(": wanted {} children, got {}", wanted.len(), got.len()));
    }
    if children == Children::InAnyOrder {
        [&mut wanted, &mut got].into_iter().for_each(|list| list.sort_by_key(|node| format!("{:?}", node.tag_name())));
    }
    let within = |node: Node, error: String| format!("/{}{error}", node.tag_name().name());
    wanted
        .into_iter()
        .zip(got)
        .try_for_each(|(wanted, got)| compare_elements(wanted, got, children).map_err(|error| within(wanted, error)))
}

fn compare_elements<'a, 'i>(wanted: Node<'a, 'i>, got: Node<'a, 'i>, children: Children) -> Result<(), String> {
    let name =
        |node: Node| (node.tag_name().namespace().unwrap_or_default().to_owned(), node.tag_name().name().to_owned());
    if name(wanted) != name(got) {
        return Err(format!(": got {:?}", got.tag_name()));
    }
    for attribute in wanted.attributes() {
        let found = got
            .attributes()
            .find(|other| (other.namespace(), other.name()) == (attribute.namespace(), attribute.name()));
        let is_needless = attribute.namespace() == Some(XSI)
            && (attribute.name() != "nil" || matches!(attribute.value().trim(), "false" | "0"));
        if !found.map_or(is_needless, |found| same_value((attribute.value(), wanted), (found.value(), got))) {
            return Err(format!(
                "/@{}: wanted {:?}, got {:?}",
                attribute.name(),
                attribute.value(),
                found.map(|found| found.value())
            ));
        }
    }
    let (wanted_texts, got_texts) = (texts(wanted), texts(got));
    if wanted_texts != [""] && !wanted_texts.iter().zip(&got_texts).all(|(a, b)| same_value((a, wanted), (b, got))) {
        return Err(format!(": wanted the text {wanted_texts:?}, got {got_texts:?}"));
    }
    compare_lists(elements(wanted), elements(got), children)
}

/// The text before, between and after the child elements.
fn texts(element: Node) -> Vec<String> {
    let mut runs = vec![String::new()];
    for child in element.children() {
        match child.text().filter(|_| child.is_text()) {
            Some(text) => runs.last_mut().unwrap().push_str(text),
            None => runs.extend(child.is_element().then(String::new)),
        }
    }
    runs
}

fn same_value((a, a_node): (&str, Node), (b, b_node): (&str, Node)) -> bool {
    let (a, b): (Vec<_>, Vec<_>) = (a.split_whitespace().collect(), b.split_whitespace().collect());
    let name = |word: &str, node: Node| {
        let (prefix, local) = word.split_once(':').map_or((None, word), |(prefix, local)| (Some(prefix), local));
        let namespace = node.lookup_namespace_uri(prefix).or(prefix.is_none().then_some(""))?;
        Some(format!("{{{namespace}}}{local}"))
    };
    let same_word =
        |(a, b): (&&str, &&str)| same_scalar(a, b) || name(a, a_node).is_some_and(|a| Some(a) == name(b, b_node));
    a.concat() == b.concat() || (a.len() == b.len() && a.iter().zip(&b).all(same_word))
}

fn same_scalar(a: &str, b: &str) -> bool {
    fn both<T: std::str::FromStr + PartialEq>(a: &str, b: &str) -> bool {
        a.parse::<T>().is_ok_and(|a| b.parse::<T>().is_ok_and(|b| a == b))
    }
    let canonical = |word: &str| match word {
        "true" => "1".to_owned(),
        "false" => "0".to_owned(),
        _ if word.bytes().all(|byte| byte.is_ascii_hexdigit()) => word.to_uppercase(),
        _ => word.replace("+00:00", "Z").replace("-00:00", "Z"),
    };
    // Only a float is written shorter than it came, or with another exponent.
    let is_float =
        a.contains(['e', 'E']) || b.contains('E') || b.parse::<f32>().is_ok_and(|value| value.to_string() == b);
    canonical(a) == canonical(b)
        || both::<Decimal>(a, b)
        || (is_float && (both::<f64>(a, b) || both::<f32>(a, b)))
        || both::<DateTime>(a, b)
        || both::<Time>(a, b)
        || both::<Duration>(a, b)
}

#[test]
fn differences_in_meaning_are_found() {
    let compare = |a: &str, b: &str| compare(a, b, Root::Element, Children::InOrder);
    assert_eq!(compare(r#"<a xmlns:p="u" n="+1.0">p:x true</a>"#, r#"<a xmlns:q="u" n="1">q:x 1</a>"#), Ok(()));
    for (changed, difference) in [
        (r#"<a n="2"><b/><c/>x</a>"#, r#"/a/@n: wanted "1", got Some("2")"#),
        ("<a><b/><c/>x</a>", r#"/a/@n: wanted "1", got None"#),
        (r#"<a n="1"><c/><b/>x</a>"#, "/a/b: got c"),
        (r#"<a n="1">x<b/><c/></a>"#, r#"/a: wanted the text ["", "", "x"], got ["x", "", ""]"#),
        (r#"<a n="1"><b/>x</a>"#, r#"/a: wanted the text ["", "", "x"], got ["", "x"]"#),
        (r#"<a n="1"><b/><c/>x<d/></a>"#, "/a: wanted 2 children, got 3"),
    ] {
        assert_fails(compare(r#"<a n="1"><b/><c/>x</a>"#, changed), difference);
    }
}

#[test]
fn a_changed_header_block_is_found() {
    let message = |id: u8| format!("<Envelope><Header><id>{id}</id></Header><Body><a/></Body></Envelope>");
    assert_eq!(compare(&message(1), &message(1), Root::Envelope, Children::InOrder), Ok(()));
    assert_fails(compare(&message(1), &message(2), Root::Envelope, Children::InOrder), "/Header/id: wanted the text");
}
