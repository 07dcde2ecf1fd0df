//! Checked-in output is what the compiler gives today. `UPDATE_SNAPSHOTS=1` rewrites it.

use wsdl_codegen::Config;
use wsdl_tests::workspace;

#[test]
fn checked_in_output_is_current() {
    for (contract, output, faults_only) in [
        ("tests/contracts/binding/constructs.xsd", "tests/snapshots/constructs.rs", false),
        ("tests/contracts/binding/names.xsd", "tests/snapshots/names.rs", false),
        ("tests/contracts/binding/scenario.wsdl", "tests/snapshots/scenario.rs", false),
        ("examples/macro/library.wsdl", "examples/checked-in/src/library.rs", true),
    ] {
        let generated = Config::new().faults_only(faults_only).generate([workspace().join(contract)]).unwrap();
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            generated.write(workspace().join(output)).unwrap();
        }
        assert!(generated.is_written_at(workspace().join(output)), "{output} is out of date; set UPDATE_SNAPSHOTS=1");
    }
}

#[test]
fn the_macros_explain_their_errors() {
    trybuild::TestCases::new().compile_fail("macro-errors/*.rs");
}

#[test]
#[ignore = "the wording around our notes is that of CI's rustc"]
fn the_error_for_a_usual_slip_names_the_mend() {
    trybuild::TestCases::new().compile_fail("macro-errors/slips/*.rs");
}

#[test]
fn a_missing_serde_feature_is_reported_once() {
    let contract = wsdl_tests::workspace().join("tests/contracts/calls/fleet.wsdl");
    let source = wsdl_codegen::Config::new().serde(true).generate([contract]).unwrap();
    let consumer = wsdl_tests::Consumer::with_runtime("without-serde", &[]);
    let output = consumer.write("src/lib.rs", source.source()).cargo(&["build"]).output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert!(errors.contains(r#"features = ["serde"]"#) && errors.contains("due to 1 previous error"), "{errors}");
}
