//! Input past a limit is refused, and input that is merely large stays cheap.

use wsdl_runtime::{DecodeOptions, ErrorKind, Limits, Schema};

#[test]
fn each_limit_can_be_moved() {
    let xml = b"<a b='1'><c/></a>";
    let read = |limits: Limits| {
        Schema::EMPTY.decode_with(xml, &DecodeOptions::new().limits(limits)).map_err(|error| error.kind())
    };
    assert_eq!(
        read(Limits::new().max_size(xml.len()).max_depth(2).max_nodes(3)),
        Ok(Schema::EMPTY.decode(xml).unwrap())
    );
    for limits in [
        Limits::new().max_size(xml.len() - 1),
        Limits::new().max_depth(1),
        Limits::new().max_nodes(2),
        Limits::new().max_name_length(0),
    ] {
        assert_eq!(read(limits), Err(ErrorKind::Limit));
    }
}

/// Runs the test below in a process that the kernel stops at 1 GiB or a minute of processor time.
/// Any of its inputs would pass both if its cost were quadratic or its limit not kept.
#[test]
#[cfg(target_os = "linux")]
fn hostile_input_stays_within_a_cap_on_memory_and_time() {
    let mut capped = std::process::Command::new("sh");
    capped.args(["-c", r#"ulimit -v 1048576 && ulimit -t 60 && exec "$0" --ignored --exact limits::hostile_input"#]);
    let output = capped.arg(std::env::current_exe().unwrap()).output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && report.contains("1 passed"), "{}\n{report}", output.status);
}

#[test]
#[ignore = "run under a cap by the test above"]
fn hostile_input() {
    const MANY: usize = 50_000;
    let each = |piece: fn(usize) -> String| (0..MANY).map(piece).collect::<String>();
    let refusal = |xml: String| Schema::EMPTY.decode(xml.as_bytes()).unwrap_err().kind();
    assert_eq!(refusal("<a>".repeat(10_000_000)), ErrorKind::Limit);
    assert_eq!(refusal(" ".repeat(129 << 20)), ErrorKind::Limit);
    assert_eq!(
        refusal(format!("<!DOCTYPE a [<!ENTITY e '{}'>]><a>{}</a>", "x".repeat(MANY), "&e;".repeat(MANY))),
        ErrorKind::Syntax
    );

    let declarations = each(|n| format!(" xmlns:p{n}='urn:{n}'"));
    let typed = "xmlns:s='http://www.w3.org/2001/XMLSchema' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:type='s:anyType'";
    for xml in [
        format!("<a{}/>", each(|n| format!(" b{n}=''"))),
        format!("<a{declarations}{}/>", each(|n| format!(" p{n}:b=''"))),
        format!("<a {typed}{declarations}>{}</a>", each(|n| format!("<p{n}:b>p{n}:c</p{n}:b>"))),
        format!("<a xmlns:p='urn:{}'>{}</a>", "x".repeat(2000), "<p:b/>".repeat(MANY)),
        format!("<a>{}</a>", "x<!---->&amp;".repeat(MANY * 4)),
        format!("<a {typed}>{}</a>", "<b i:type='s:int'>malformed</b>".repeat(MANY)),
    ] {
        let written = Schema::EMPTY.decode(xml.as_bytes()).unwrap().to_xml().unwrap();
        assert!(written.len() < 3 * xml.len());
    }
}

#[test]
fn a_prefix_may_have_any_length() {
    for length in 252..258 {
        let prefix = "p".repeat(length);
        let start = format!("<{prefix}:a xmlns:{prefix}='urn:x'>\n<{prefix}:b/>");
        let element = Schema::EMPTY.decode(format!("{start}</{prefix}:a>").as_bytes()).unwrap();
        assert_eq!(element.as_raw().unwrap().children()[0].name().to_string(), "{urn:x}b");
        let other = format!("{start}</q{}:a>", &prefix[1..]);
        assert_eq!(Schema::EMPTY.decode(other.as_bytes()).unwrap_err().kind(), ErrorKind::Syntax);
    }
}
