//! The command's main job.

use crate::support::{Edits, Folder, description, schema};

const BROKEN: Edits<'_> = &[(r#"type="s:Basket""#, r#"type="s:Baskit""#)];
const EXTRA: Edits<'_> = &[(
    "<!--schema-->",
    r#"<xs:import namespace="urn:extra" schemaLocation="extra.xsd"/>
       <xs:complexType name="Gift"><xs:sequence><xs:element name="wrap" type="x:Paper"/></xs:sequence></xs:complexType>"#,
)];

fn with_extra() -> Folder {
    let folder = Folder::with_shop(EXTRA);
    folder.write("extra.xsd", schema("urn:extra", r#"<xs:complexType name="Paper"/>"#));
    folder
}

#[test]
fn prints_what_the_library_generates() {
    let folder = Folder::with_shop(&[]);
    let run = folder.run(&["shop.wsdl"]).succeeds();
    assert_eq!(run.out, wsdl_codegen::Config::new().generate([folder.join("shop.wsdl")]).unwrap().source());
    assert!(run.out.contains("pub struct Basket"));
    assert_eq!(run.err, "");
}

#[test]
fn bad_input_exits_with_1() {
    let folder = Folder::new();
    folder.write("empty.wsdl", "");
    folder.write("login.wsdl", "<!DOCTYPE html><html><body>Sign in<br></body></html>");
    for (input, cause) in [("absent.wsdl", "cannot read"), ("empty.wsdl", "is empty"), ("login.wsdl", "HTML page")] {
        assert_eq!(folder.run(&[input]).fails_with(cause).out, "");
        assert_eq!(folder.run(&["faults", input]).fails_with(cause).out, "");
        let check = folder.run(&["check", input]);
        assert!(check.code == 1 && check.out.contains(cause), "{check:?}");
    }
}

#[test]
fn bad_usage_exits_with_2() {
    let folder = Folder::with_shop(&[]);
    let usages: [&[&str]; 12] = [
        &[],
        &["shop.wsdl", "--nonsense"],
        &["shop.wsdl", "--check"],
        &["shop.wsdl", "--rename", "Basket"],
        &["shop.wsdl", "--max-files", "many"],
        &["shop.wsdl", "--crate", "shop", "-o", "shop.rs"],
        &["--faults-only"],
        &["check"],
        &["check", "shop.wsdl", "--format", "mermaid"],
        &["check", "shop.wsdl", "--deny", "errors"],
        &["faults"],
        &["vendor", "--out", "here"],
    ];
    for arguments in usages {
        let run = folder.run(arguments);
        assert!(run.code == 2 && run.out.is_empty() && !run.err.is_empty(), "{arguments:?}: {run:?}");
    }
    assert!(folder.run(&["--help"]).succeeds().out.contains("vendor"));
    assert!(folder.run(&["--version"]).succeeds().out.contains(env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_output_is_written_only_when_it_changes() {
    let folder = Folder::with_shop(&[]);
    assert_eq!(folder.run(&["shop.wsdl", "-o", "src/shop.rs"]).succeeds().out, "");
    assert_eq!(folder.read("src/shop.rs"), folder.run(&["shop.wsdl"]).out);
    let is_written = folder.watch("src/shop.rs");
    folder.run(&["shop.wsdl", "-o", "src/shop.rs"]).succeeds();
    assert!(!is_written());
    folder.run(&["shop.wsdl", "-o", "src/shop.rs", "--faults-only"]).succeeds();
    assert!(is_written());
    assert_eq!(folder.names_in("src"), ["shop.rs"]);
}

#[test]
fn a_failure_leaves_the_output_as_it_was() {
    let folder = Folder::with_shop(BROKEN);
    folder.write("shop.rs", "// the last good one");
    folder.run(&["shop.wsdl", "-o", "shop.rs", "--deny-warnings"]).fails_with("Baskit");
    folder.run(&["shop.wsdl", "-o", "new.rs", "--deny-warnings"]).fails_with("Baskit");
    assert_eq!(folder.read("shop.rs"), "// the last good one");
    assert_eq!(folder.names_in("."), ["shop.rs", "shop.wsdl"]);
}

#[test]
fn an_output_that_cannot_or_must_not_be_written_is_an_error() {
    let folder = with_extra();
    let before = folder.read("extra.xsd");
    folder.run(&["shop.wsdl", "-o", "./extra.xsd"]).fails_with("is one of the inputs");
    folder.run(&["shop.wsdl", "-o", "extra.xsd/shop.rs"]).fails_with("cannot write");
    assert_eq!(folder.read("extra.xsd"), before);
}

#[test]
fn check_compares_and_never_writes() {
    let folder = Folder::with_shop(&[]);
    let arguments = ["shop.wsdl", "-o", "shop.rs", "--check"];
    folder.run(&arguments).fails_with("does not exist");
    assert_eq!(folder.names_in("."), ["shop.wsdl"]);
    folder.write("shop.rs", "// stale");
    folder.run(&arguments).fails_with("is out of date");
    assert_eq!(folder.read("shop.rs"), "// stale");
    folder.run(&arguments[..3]).succeeds();
    folder.run(&arguments).succeeds();
    folder.write("shop.rs", folder.read("shop.rs").replace('\n', "\r\n"));
    folder.run(&arguments).succeeds();
}

#[test]
fn every_run_and_every_place_gives_the_same_output() {
    for command in [&[][..], &["faults"], &["faults", "--format", "json"], &["faults", "--format", "mermaid"]] {
        let first = with_extra().run(&[command, &["shop.wsdl"]].concat()).succeeds().out;
        for _ in 0..5 {
            let folder = with_extra();
            let path = folder.join("shop.wsdl");
            assert_eq!(folder.run(&[command, &[path.to_str().unwrap()]].concat()).out, first);
        }
    }
}

#[test]
fn one_run_shows_every_problem_with_its_place_and_help() {
    let folder = Folder::with_shop(&[EXTRA[0], BROKEN[0], (r#"message="s:CancelIn""#, r#"message="q:CancelIn""#)]);
    folder
        .write("extra.xsd", schema("urn:extra", "\n  <xs:complexType name=\"Paper\"><xs:sequense/></xs:complexType>"));
    let run = folder.run(&["shop.wsdl", "--deny-warnings"]).fails_with("error");
    let expected = [
        ("there is no type `Baskit`", "shop.wsdl:25:32", r#"<xs:element name="Order" type="s:Baskit"/>"#, "`Basket`?"),
        ("the prefix `q` is not declared", "shop.wsdl:44:37", r#"<input message="q:CancelIn"/>"#, "xmlns:q"),
        ("`sequense` is not allowed", "extra.xsd:2:32", "<xs:sequense/>", "spelling"),
    ];
    let shown: Vec<_> = run.err.trim_end().split("\n\n").collect();
    assert_eq!(shown.len(), expected.len(), "{}", run.err);
    for (text, (message, place, line, help)) in shown.into_iter().zip(expected) {
        assert!(text.starts_with("error: ") && text.lines().next().unwrap().contains(message), "{text}");
        assert!(text.contains(&format!("--> {place}\n")) && text.contains(line), "{text}");
        assert!(text.split_once("= help: ").unwrap().1.contains(help), "{text}");
    }
    assert!(!run.err.contains('\x1b'));
}

#[test]
fn each_option_changes_the_output_as_it_says() {
    let folder = with_extra();
    let plain = folder.run(&["shop.wsdl"]).succeeds().out;
    // The flag, and text that it adds or removes.
    let options: [(&[&str], &str, bool); 10] = [
        (&["--faults-only"], "pub struct Basket", false),
        (&["--keep-operation", "Cancel"], "pub struct SoldOutType", false),
        (&["--keep-type", "Gift"], "pub struct Basket", false),
        (&["--optional", "Basket.item"], "pub item: Option<", true),
        (&["--module", "urn:extra=wrapping"], "pub mod wrapping", true),
        (&["--extern-path", "urn:extra=::gifts"], "::gifts::Paper", true),
        (&["--rename", "Basket=Cart"], "pub struct Cart", true),
        (&["--rename", "Basket.item=article"], "pub article:", true),
        (&["--derive", "Basket=Hash"], "Hash", true),
        (&["--attribute", r#"Basket=#[doc(alias = "Trolley")]"#], r#"#[doc(alias = "Trolley")]"#, true),
    ];
    for (flags, text, is_added) in options {
        let out = folder.run(&[&["shop.wsdl"], flags].concat()).succeeds().out;
        assert_eq!((plain.contains(text), out.contains(text)), (!is_added, is_added), "{flags:?}");
    }
}

#[test]
fn an_option_that_matches_nothing_is_an_error() {
    let folder = Folder::with_shop(&[]);
    for flags in [
        ["--keep-operation", "Nothing"],
        ["--keep-type", "Nothing"],
        ["--optional", "Nothing"],
        ["--module", "Nothing=a"],
        ["--extern-path", "Nothing=::a"],
        ["--rename", "Nothing=A"],
        ["--derive", "Nothing=Hash"],
        ["--attribute", "Nothing=#[must_use]"],
        ["--allow", "Nothing"],
    ] {
        folder.run(&["shop.wsdl", flags[0], flags[1]]).fails_with("`Nothing`");
    }
}

#[test]
fn each_limit_reaches_the_compiler() {
    let folder = with_extra();
    let entity = r#"<!DOCTYPE xs:schema [<!ENTITY name "Paper">]>"#;
    folder.write("extra.xsd", entity.to_owned() + &schema("urn:extra", r#"<xs:complexType name="&name;"/>"#));
    for (flag, low, enough) in [
        ("--max-file-size", "1000", "100000"),
        ("--max-files", "1", "2"),
        ("--max-depth", "4", "20"),
        ("--max-entity-expansion", "2", "100"),
    ] {
        folder.run(&["shop.wsdl", flag, low]).fails_with(&flag[2..].replace('-', "_"));
        folder.run(&["shop.wsdl", flag, enough]).succeeds();
    }
}

#[test]
fn a_catalog_is_named_or_lies_beside_the_contract() {
    let folder = Folder::with_shop(&[EXTRA[0], ("extra.xsd", "http://localhost/extra.xsd")]);
    folder.write("copies/paper.xsd", schema("urn:extra", r#"<xs:complexType name="Paper"/>"#));
    let catalog = |target: &str| {
        format!(
            r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
                 <system systemId="http://localhost/extra.xsd" uri="{target}"/></catalog>"#
        )
    };
    folder.write("copies/map.xml", catalog("paper.xsd"));
    folder.run(&["shop.wsdl"]).fails_with("wsdl-codegen vendor").fails_with("shop.wsdl:8:");
    for command in [&[][..], &["check"], &["faults"]] {
        folder.run(&[command, &["shop.wsdl", "--catalog", "copies/map.xml"]].concat()).succeeds();
    }
    folder.write("catalog.xml", catalog("copies/paper.xsd"));
    assert!(folder.run(&["shop.wsdl"]).succeeds().out.contains("pub struct Paper"));
}

#[test]
fn several_inputs_give_one_output() {
    let folder = Folder::with_shop(&[]);
    folder.write("check", schema("urn:more", r#"<xs:complexType name="More"/>"#));
    let out = folder.run(&["shop.wsdl", "./check"]).succeeds().out;
    assert!(out.contains("pub struct Basket") && out.contains("pub struct More"));
}

#[test]
fn a_broken_rule_is_at_most_a_warning_that_can_be_allowed() {
    let folder = Folder::with_shop(&[
        (r#"name="fault" element="s:SoldOut""#, r#"name="fault" type="s:SoldOutType""#),
        (r#" transport="http://schemas.xmlsoap.org/soap/http""#, ""),
    ]);
    let run = folder.run(&["shop.wsdl"]).succeeds();
    assert!(run.err.starts_with("warning[R2205]") && run.out.contains("pub enum OrderFault"), "{}", run.err);
    assert_eq!(folder.run(&["shop.wsdl", "--allow", "R2205"]).succeeds().err, "");
}

#[test]
fn a_required_extension_that_is_not_understood_must_be_waived() {
    let folder = Folder::with_shop(&[("<!--binding-->", r#"<x:Reliable wsdl:required="true"/>"#)]);
    folder.run(&["shop.wsdl"]).fails_with("error[R2027]: the extension `{urn:extra}Reliable`");
    assert_eq!(folder.run(&["shop.wsdl", "--allow", "R2027"]).succeeds().err, "");
    folder.run(&["faults", "shop.wsdl"]).succeeds();

    let folder = Folder::with_shop(&[("<!--imports-->", r#"<import namespace="urn:extra" location="more.wsdl"/>"#)]);
    let policy = r#"<Policy xmlns="urn:policy" xmlns:w="http://schemas.xmlsoap.org/wsdl/" w:required="1"/>"#;
    folder.write("more.wsdl", description("urn:extra", policy));
    folder.run(&["shop.wsdl"]).fails_with("more.wsdl:1:");

    for harmless in [
        r#"<x:Reliable wsdl:required="false"/>"#,
        r#"<x:Reliable required="true"/>"#,
        r#"<UsingAddressing xmlns="http://www.w3.org/2006/05/addressing/wsdl" wsdl:required="true"/>"#,
        r#"<documentation><x:Example wsdl:required="true"/></documentation>"#,
    ] {
        Folder::with_shop(&[("<!--binding-->", harmless)]).run(&["shop.wsdl"]).succeeds();
    }
}
