use fastrand::Rng;

use super::check_scanner;
use crate::xml::Limits;

const PROLOGS: [&str; 5] = [
    "",
    r#"<?xml version="1.0" encoding="UTF-8"?>"#,
    "<?xml version=\"1.0\" encoding=\"utf-8\"?>\r\n",
    "<?xml version='1.1' standalone='yes' ?>",
    " \n",
];
const PREFIXES: [&str; 5] = ["", "p:", "xml:", "seven-7:", "eight-88:"];
const LOCALS: [&str; 5] = ["a", "_b.1", "xmlnsx", "Eight-88", "aNameOfMoreThanSixteenBytes"];
const TEXTS: [&str; 16] = [
    "x", "seven..", "=%;?!", " ", "\t", "\r\n", "\n", "&amp;", "&#13;", "é", "\u{F000}", "\u{FFFD}", "😀", " >", "]]",
    "\u{7F}",
];
const MARKUP: [&str; 4] = ["<![CDATA[<&\r\n]]>", "<![CDATA[ ]]>", "<![CDATA[]]>", "<!-- c -->"];
const DAMAGE: [&str; 26] = [
    "",
    "<",
    ">",
    "&",
    "\"",
    "'",
    "/",
    " ",
    "=",
    ":",
    "1",
    "é",
    "]]>",
    "--",
    "&x;",
    "\0",
    "\u{B}",
    "\u{1F}",
    "\u{FFFE}",
    "\u{FFFF}",
    "\u{FEFF}",
    "</a>",
    "<a>",
    " a=''",
    "<?pi?>",
    "<!DOCTYPE a>",
];

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

fn text(random: &mut Rng) -> String {
    (0..random.usize(..5)).map(|_| pick(random, &TEXTS)).collect()
}

fn element(random: &mut Rng, depth: usize) -> String {
    let name = [pick(random, &PREFIXES), pick(random, &LOCALS)].concat();
    let mut xml = format!("<{name}");
    for prefix in ["", ":p", ":seven-7", ":eight-88"] {
        if depth == 0 || random.u8(..6) == 0 {
            xml += &format!(" xmlns{prefix}='{}'", pick(random, &["urn:1", "urn:2", "urn:&#51;"]));
        }
    }
    for local in &LOCALS[..random.usize(..4)] {
        let (space, quote) = (pick(random, &[" ", "\r\n\t"]), pick(random, &["\"", "'"]));
        xml += &format!("{space}{}{local}={quote}{}{quote}", pick(random, &PREFIXES), text(random));
    }
    let space = pick(random, &["", "", " "]);
    let content: String = (0..random.usize(..5))
        .map(|_| match random.u8(..4) {
            0 | 1 if depth < 3 => element(random, depth + 1),
            2 => pick(random, &MARKUP).to_owned(),
            _ => text(random),
        })
        .collect();
    if content.is_empty() && random.bool() {
        format!("{xml}{space}/>")
    } else {
        format!("{xml}{space}>{content}</{name}{space}>")
    }
}

fn document(random: &mut Rng) -> String {
    let prolog = pick(random, &PROLOGS[..4]);
    [prolog, &element(random, 0), pick(random, &["", PROLOGS[4]])].concat()
}

#[test]
fn a_plain_message_is_scanned_to_the_tree_that_xmlparser_gives() {
    let mut random = Rng::with_seed(1);
    for _ in 0..3000 {
        let xml = document(&mut random);
        assert!(check_scanner(&xml, Limits::default()), "{xml:?}");
    }
}

#[test]
fn a_damaged_message_is_scanned_only_if_xmlparser_agrees() {
    const CASES: usize = 20_000;
    let (mut random, mut scanned) = (Rng::with_seed(2), 0);
    for _ in 0..CASES {
        let mut chars: Vec<_> = document(&mut random).chars().collect();
        let start = random.usize(..=chars.len());
        let end = if random.u8(..20) == 0 { chars.len() } else { (start + random.usize(..3)).min(chars.len()) };
        chars.splice(start..end, pick(&mut random, &DAMAGE).chars());
        scanned += usize::from(check_scanner(&String::from_iter(chars), Limits::default()));
    }
    assert!((CASES / 20..CASES / 2).contains(&scanned), "{scanned}");
}

#[test]
fn each_character_is_judged_alike_at_each_place_in_a_word() {
    for c in ('\0'..'\u{100}').chain('\u{FFFC}'..='\u{10000}') {
        for padding in (0..10).map(|length| "x".repeat(length)) {
            let is_legal = crate::xml::is_char(c) && !matches!(c, '<' | '&');
            assert_eq!(check_scanner(&format!("<a>{padding}{c}</a>"), Limits::default()), is_legal, "{c:?}");
            assert_eq!(check_scanner(&format!("<a b='{padding}{c}'/>"), Limits::default()), is_legal && c != '\'');
            check_scanner(&format!("<{padding}{c}/>"), Limits::default());
        }
    }
}
