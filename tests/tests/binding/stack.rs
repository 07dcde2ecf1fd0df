//! Nothing overflows a 2 MB stack, at the default limit on depth or far beyond it.

use wsdl_runtime::soap::Fault;
use wsdl_runtime::{BaseFault, DecodeOptions, Element, ErrorKind, Limits, RawElement, Schema};

use crate::generations::{self, IbmFault, TwoFault};
use crate::{c, document};

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

fn nested(root: &str, open: &str, close: &str, innermost: &str, levels: usize) -> String {
    document(&format!("<{root}>{}{innermost}{}</{root}>", open.repeat(levels), close.repeat(levels)))
}

/// Clones, compares, prints, writes and drops.
fn exercise(element: Element, schema: &Schema, options: &DecodeOptions) {
    assert!(element.clone() == element);
    assert!(format!("{element:?}{element:#?}").len() > 100);
    assert!(schema.decode_with(element.to_xml().unwrap().as_bytes(), options).unwrap() == element);
}

#[test]
fn documents_at_the_default_limit_fit() {
    on_small_stack(|| {
        let options = DecodeOptions::new();
        for xml in [
            nested("tree", "<left>", "</left>", "", 511),
            nested("tree", "<child>", "</child>", "", 511),
            nested(
                "tree",
                "<sum>",
                "</sum>",
                &format!("{}<number>1</number>{}", "<negated>".repeat(509), "</negated>".repeat(509)),
                1,
            ),
            nested("open", "<open>", "</open>", "", 511),
            nested("open", "<anything><open>", "</open></anything>", "", 255),
            nested("unknown", "<a xmlns:p='urn:p'>", "</a>", "p:x", 511),
        ] {
            let element = c::SCHEMA.decode(xml.as_bytes()).unwrap();
            if let Some(tree) = element.downcast_ref::<c::Tree>() {
                assert!(tree.clone() == *tree && format!("{tree:?}").len() > 100);
            }
            exercise(element, &c::SCHEMA, &options);
        }
        let error = c::SCHEMA.decode(nested("tree", "<left>", "</left>", "", 512).as_bytes()).unwrap_err();
        assert_eq!((error.kind(), error.message()), (ErrorKind::Limit, "elements nest deeper than the limit of 512"));
    });
}

#[test]
fn chains_that_a_program_builds_may_be_of_any_length() {
    on_small_stack(|| {
        let options = DecodeOptions::new().limits(Limits::new().max_depth(usize::MAX));
        let typed = (0..10_000).fold(IbmFault::new(-1), |cause, step| IbmFault::new(step).with_cause(cause));
        let wrapped = (0..5_000).fold(TwoFault::new(-1), |cause, step| TwoFault::new(step).with_cause(cause));
        let raw = (0..10_000).fold(RawElement::new("a"), |child, _| RawElement::new("a").with_child(child));
        assert!(Fault::from_detail(typed.clone()).find::<TwoFault>().is_none());
        for element in [typed.into(), wrapped.into(), raw.into()] {
            exercise(element, &generations::SCHEMA, &options);
        }
    });
}

mod descendant {
    wsdl_macros::include_wsdl!("contracts/binding/descendant.xsd");
}

#[test]
fn a_type_that_holds_a_distant_descendant_has_a_finite_blank_value() {
    let element =
        descendant::SCHEMA.decode(b"<t:root xmlns:t='urn:t'><deeper><leaf>1</leaf></deeper></t:root>").unwrap();
    assert!(element.to_xml().unwrap().contains("<deeper><leaf>1</leaf></deeper>"));
}
