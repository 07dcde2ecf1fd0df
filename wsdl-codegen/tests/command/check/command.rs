//! What `check` prints, and how it exits.

use serde_json::json;

use crate::support::{Folder, SHOP, edited};

const MUST: (&str, &str) = (r#"<soap:fault name="SoldOut""#, r#"<soap:fault name="Gone""#);
const SHOULD: (&str, &str) = (r#"name="item""#, r#"name="ArrayOfItem""#);

#[test]
fn a_must_fails_and_a_should_does_when_warnings_are_denied() {
    let code = |edits, flags: &[&str]| Folder::with_shop(edits).run(&[&["check", "shop.wsdl"], flags].concat()).code;
    assert_eq!(code(&[], &["--deny", "warnings"]), 0);
    assert_eq!(code(&[MUST], &[]), 1);
    assert_eq!(code(&[MUST], &["--format", "json"]), 1);
    assert_eq!(code(&[MUST], &["--allow", "r2754"]), 0);
    assert_eq!(code(&[MUST], &["--allow", "R2112"]), 1);
    assert_eq!(code(&[SHOULD], &[]), 0);
    assert_eq!(code(&[SHOULD], &["--deny", "warnings"]), 1);
    assert_eq!(code(&[MUST, SHOULD], &["--deny", "warnings", "--allow", "R2754,R2112"]), 0);
    assert_eq!(code(&[], &["--allow", "R9999"]), 1);
}

#[test]
fn text_shows_each_finding_and_a_summary() {
    let out = Folder::with_shop(&[MUST, SHOULD]).run(&["check", "shop.wsdl"]).out;
    let expected = r#"error[R2754]: the SOAP fault `Gone` is inside the WSDL fault `SoldOut`
  --> shop.wsdl:55:41
   |
55 |       <fault name="SoldOut"><soap:fault name="Gone" use="literal"/></fault><!--bound faults-->
   |                                         ^^^^^^^^^^^
   |
   = help: write `name="SoldOut"`

1 error, 1 warning (R2112: 1, R2754: 1)
"#;
    assert!(out.starts_with("warning[R2112]") && out.ends_with(expected), "{out}");
    assert_eq!(Folder::with_shop(&[]).run(&["check", "shop.wsdl"]).out, "0 errors, 0 warnings\n");
}

#[test]
fn json_has_every_part_of_a_finding() {
    let folder = Folder::with_shop(&[(r#"element="s:Cancel""#, r#"element="s:Order""#)]);
    let expected = json!({ "errors": 1, "warnings": 0, "findings": [{
        "rule": "R2710",
        "severity": "error",
        "message": "the requests of `Order` and `Cancel` both have the body element `Order`",
        "help": "give each operation its own request element, so that a server can tell them apart",
        "file": "shop.wsdl", "line": 57, "column": 5,
        "source": r#"    <operation name="Cancel"><input><soap:body parts="cancel"/></input></operation>"#,
        "related": [{
            "label": "the first", "file": "shop.wsdl", "line": 48, "column": 5, "source": r#"    <operation name="Order">"#,
        }],
    }]});
    assert_eq!(folder.run(&["check", "shop.wsdl", "--format", "json"]).json(), expected);
    let unreadable = folder.run(&["check", "absent.wsdl", "--format", "json"]).json();
    assert_eq!((&unreadable["errors"], &unreadable["findings"][0]["rule"]), (&json!(1), &json!(null)));
}

#[test]
fn allowing_a_rule_hides_nothing_that_stops_the_compiler() {
    let folder = Folder::with_shop(&[(r#"element="s:Cancel""#, r#"element="s:Cancle""#)]);
    assert!(folder.run(&["check", "shop.wsdl"]).out.starts_with("error[R2206]: there is no element `Cancle`"));
    let allowed = folder.run(&["check", "shop.wsdl", "--allow", "R2206"]);
    assert!(allowed.code == 1 && allowed.out.starts_with("error: there is no element `Cancle`"), "{allowed:?}");
}

#[test]
fn a_finding_that_breaks_two_rules_names_both_and_is_allowed_by_either() {
    let declaration = r#"xmlns:xml="http://www.w3.org/XML/1998/namespace" xmlns:x="#;
    let folder = Folder::with_shop(&[("xmlns:x=", declaration)]);
    let out = folder.run(&["check", "shop.wsdl"]).out;
    assert!(out.starts_with("warning[R4005]: the prefix `xml` is declared (also R1034)"), "{out}");
    folder.run(&["check", "shop.wsdl", "--deny", "warnings", "--allow", "R1034"]).succeeds();
}

#[test]
fn wsdl_2_gets_one_warning() {
    let folder = Folder::new();
    let types =
        r#"<types><schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="ArrayOfA"/></schema></types>"#;
    folder.write(
        "new.wsdl",
        format!(r#"<description xmlns="http://www.w3.org/ns/wsdl" targetNamespace="urn:a">{types}</description>"#),
    );
    assert!(folder.run(&["check", "new.wsdl"]).succeeds().out.ends_with("0 errors, 1 warning (SCOPE: 1)\n"));
}

#[test]
fn a_contract_with_any_line_or_attribute_missing_is_checked_without_a_panic() {
    let folder = Folder::new();
    let attributes =
        SHOP.split(['<', '>', ' ']).filter(|word| word.contains("=\"")).map(|word| word.trim_end_matches('/'));
    let mut failures = 0;
    for piece in SHOP.lines().chain(attributes) {
        let path = folder.write("shop.wsdl", edited(SHOP, &[(piece, "")]));
        let config = wsdl_codegen::Config::new().allow("R2028").allow("R2029").allow("R2206").allow("R2102");
        let (is_sound, is_readable) = (config.check([&path]).is_ok(), config.faults([&path]).is_ok());
        assert!(is_readable || !is_sound, "the check passes what does not compile without `{piece}`");
        failures += usize::from(!is_sound);
    }
    assert!(failures > 50);
}

/// `script` lends the command a terminal.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs `script` of util-linux"]
fn colour_follows_the_terminal_and_no_color() {
    let folder = Folder::with_shop(&[MUST]);
    let on_terminal = |no_color: &str| {
        let mut script = std::process::Command::new("script");
        script.args(["-qec", r#""$PROGRAM" check shop.wsdl"#, "/dev/null"]).current_dir(folder.join("."));
        script.env("PROGRAM", env!("CARGO_BIN_EXE_wsdl-codegen")).env("TERM", "xterm").env("NO_COLOR", no_color);
        let out = crate::support::Run::of(script).out;
        assert!(out.contains("R2754"), "{out}");
        out
    };
    assert!(on_terminal("").contains('\x1b'));
    assert!(!on_terminal("1").contains('\x1b'));
    assert!(!folder.run(&["check", "shop.wsdl"]).out.contains('\x1b'));
}
