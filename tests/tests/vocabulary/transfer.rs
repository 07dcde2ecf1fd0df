//! The 14 faults of WS-ResourceTransfer, against XML written out from its tables.

use std::time::Duration;

use wsdl_runtime::RawElement;
use wsdl_runtime::soap::transfer::{InvalidExpressions, SideEffects, TransferFault};
use wsdl_runtime::soap::{CodedFault, Retry, Version};

use crate::xml::{WSA, WSRT, assert_same, read, soap11, soap12, write};

const FRAGMENT: &str = r#"<wsrt:Fragment Mode="Insert"><wsrt:Expression>d:Volume</wsrt:Expression><wsrt:Value><d:Volume/></wsrt:Value></wsrt:Fragment>"#;

fn parse(xml: &str) -> RawElement {
    RawElement::parse(&format!(r#"<a xmlns:wsrt="{WSRT}" xmlns:d="urn:depot">{xml}</a>"#)).unwrap().children()[0]
        .clone()
}

fn fragment() -> Option<RawElement> {
    Some(parse(FRAGMENT))
}

/// One row of the tables, as both listings bind it.
struct Row<'a> {
    code: &'a str,
    subcode: &'a str,
    reason: &'a str,
    detail: &'a str,
}

impl Row<'_> {
    fn xml(&self, version: Version) -> String {
        let Self { code, subcode, reason, detail } = *self;
        let is_addressing = subcode.starts_with("wsa:");
        let action = format!("<wsa:Action>{}/fault</wsa:Action>", if is_addressing { WSA } else { WSRT });
        match version {
            Version::Soap12 => soap12(&action, &format!("s:{code} {subcode}"), reason, detail),
            _ if is_addressing && !detail.is_empty() => {
                soap11(&format!("{action}<wsa:FaultDetail>{detail}</wsa:FaultDetail>"), subcode, reason, "")
            }
            _ => soap11(&action, subcode, reason, detail),
        }
    }

    fn check(&self, version: Version, fault: &TransferFault) {
        let received = read(&self.xml(version));
        assert_eq!(TransferFault::from_fault(&received).as_ref(), Some(fault));
        assert_same(&write(version, fault.clone()), &self.xml(version));
        let other = if version == Version::Soap11 { Version::Soap12 } else { Version::Soap11 };
        assert_same(&write(other, received), &self.xml(other));
    }
}

macro_rules! rows {
    ($($test:ident: $code:literal $subcode:literal $reason:literal $(, $detail:expr => $fault:expr)+;)*) => {$(
        mod $test {
            use super::*;

            fn check(version: Version) {
                $(Row { code: $code, subcode: $subcode, reason: $reason, detail: &$detail }.check(version, &$fault);)+
            }

            #[test]
            fn in_soap11() {
                check(Version::Soap11);
            }

            #[test]
            fn in_soap12() {
                check(Version::Soap12);
            }
        }
    )*};
}

rows! {
    destination_unreachable: "Sender" "wsa:DestinationUnreachable" "No route can be determined to reach the destination",
        "" => TransferFault::DestinationUnreachable { address: None },
        "<wsa:ProblemIRI>urn:disk:7</wsa:ProblemIRI>"
            => TransferFault::DestinationUnreachable { address: Some("urn:disk:7".into()) };
    endpoint_unavailable: "Receiver" "wsa:EndpointUnavailable" "The endpoint is unable to process the message at this time",
        "" => TransferFault::EndpointUnavailable { retry_after: None },
        "<wsa:RetryAfter>2500</wsa:RetryAfter>"
            => TransferFault::EndpointUnavailable { retry_after: Some(Duration::from_millis(2500)) };
    concurrency: "Sender" "wsrt:ConcurrencyFault" "Could not access the resource due to concurrency or locking conditions.",
        "" => TransferFault::Concurrency;
    unsupported_dialect: "Sender" "wsrt:UnsupportedDialectFault" "The requested dialect is not supported.",
        "" => TransferFault::UnsupportedDialect { dialects: Vec::new() },
        "<wsrt:Dialect>urn:names</wsrt:Dialect><wsrt:Dialect>urn:paths</wsrt:Dialect>"
            => TransferFault::UnsupportedDialect { dialects: vec!["urn:names".into(), "urn:paths".into()] };
    invalid_expression: "Sender" "wsrt:InvalidExpressionFault" "The specified expression is not valid.",
        "" => TransferFault::InvalidExpression { expressions: None },
        "<wsrt:InvalidExpressionSyntax>
           <wsrt:Expression>d:Volume[</wsrt:Expression><wsrt:Expression>//</wsrt:Expression>
         </wsrt:InvalidExpressionSyntax>"
            => TransferFault::InvalidExpression { expressions: Some(InvalidExpressions::Syntax(vec![
                parse("<wsrt:Expression>d:Volume[</wsrt:Expression>"),
                parse("<wsrt:Expression>//</wsrt:Expression>"),
            ])) },
        "<wsrt:InvalidExpressionValue><wsrt:Expression><d:Path/></wsrt:Expression></wsrt:InvalidExpressionValue>"
            => TransferFault::InvalidExpression { expressions: Some(InvalidExpressions::Value(vec![
                parse("<wsrt:Expression><d:Path/></wsrt:Expression>"),
            ])) };
    get: "Receiver" "wsrt:GetFault" "Unable to process Get message.",
        "" => TransferFault::Get;
    resource_validity: "Sender" "wsrt:ResourceValidityFault" "The requested resource modification is not valid.",
        "" => TransferFault::ResourceValidity { fragment: None },
        FRAGMENT => TransferFault::ResourceValidity { fragment: fragment() };
    fragment_already_exists: "Sender" "wsrt:FragmentAlreadyExistsFault" "The fragment already exists.",
        "" => TransferFault::FragmentAlreadyExists { fragment: None },
        FRAGMENT => TransferFault::FragmentAlreadyExists { fragment: fragment() };
    put: "Receiver" "wsrt:PutFault" "Unable to process Put message.",
        "" => TransferFault::Put { fragment: None, side_effects: SideEffects::Unknown },
        "<wsrt:SideEffects>false</wsrt:SideEffects>" => TransferFault::Put { fragment: None, side_effects: SideEffects::No },
        format!("{FRAGMENT}<wsrt:SideEffects>true</wsrt:SideEffects>")
            => TransferFault::Put { fragment: fragment(), side_effects: SideEffects::Yes };
    put_mode_unsupported: "Sender" "wsrt:PutModeUnsupportedFault" "The Put mode is not supported.",
        "" => TransferFault::PutModeUnsupported;
    create: "Receiver" "wsrt:CreateFault" "Unable to process Create message.",
        "" => TransferFault::Create { fragment: None },
        FRAGMENT => TransferFault::Create { fragment: fragment() };
    invalid_metadata: "Sender" "wsrt:InvalidMetadataFault" "Resource metadata values not supported by resource.",
        "" => TransferFault::InvalidMetadata;
    multipart_limit_exceeded: "Sender" "wsrt:MultipartLimitExceededFault"
        "Access to multiple fragments exceeded the supported number of fragments in a single message.",
        "<wsrt:MultipartLimit>32</wsrt:MultipartLimit>"
            => TransferFault::MultipartLimitExceeded { limit: 32.try_into().unwrap() };
    invalid_put_syntax: "Sender" "wsrt:InvalidRemoveSyntaxFault" "Invalid syntax used for Put request.",
        "" => TransferFault::InvalidPutSyntax;
}

fn recognise(code: &str, detail: &str) -> Option<TransferFault> {
    TransferFault::from_fault(&read(&soap11("", code, "Any reason", detail)))
}

#[test]
fn other_spellings_are_read() {
    assert_eq!(recognise("wsrt:InvalidPutSyntaxFault", ""), Some(TransferFault::InvalidPutSyntax));
    let retry_after = Some(Duration::from_secs(1));
    for (code, detail) in [
        ("wsa:EndpointUnavailable", "<wsa:RetryAfter> 1000 </wsa:RetryAfter>"),
        ("old:EndpointUnavailable", "<old:RetryAfter>1000</old:RetryAfter>"),
    ] {
        assert_eq!(recognise(code, detail), Some(TransferFault::EndpointUnavailable { retry_after }));
    }
    assert_eq!(recognise("x:GetFault", ""), None);
}

#[test]
fn side_effects_that_cannot_be_read_are_unknown() {
    for (text, side_effects) in [("1", SideEffects::Yes), (" 0 ", SideEffects::No), ("no", SideEffects::Unknown)] {
        let fault = recognise("wsrt:PutFault", &format!("<wsrt:SideEffects>{text}</wsrt:SideEffects>"));
        assert_eq!(fault, Some(TransferFault::Put { fragment: None, side_effects }));
    }
}

#[test]
fn the_multipart_limit_is_required_and_positive() {
    for detail in ["", "<wsrt:MultipartLimit>0</wsrt:MultipartLimit>", "<wsrt:MultipartLimit>few</wsrt:MultipartLimit>"]
    {
        assert_eq!(recognise("wsrt:MultipartLimitExceededFault", detail), None);
    }
}

#[test]
fn a_fault_tells_whether_and_when_to_retry() {
    let wait = "<wsa:RetryAfter>1500</wsa:RetryAfter>";
    let after = Retry::After(Duration::from_millis(1500));
    for (xml, retry) in [
        (soap12("", "s:Receiver wsa:EndpointUnavailable", "", wait), after),
        (soap11(&format!("<wsa:FaultDetail>{wait}</wsa:FaultDetail>"), "wsa:EndpointUnavailable", "", ""), after),
        (soap11("", "old:EndpointUnavailable", "", "<old:RetryAfter>1500</old:RetryAfter>"), after),
        (soap12("", "s:Receiver x:Busy", "", wait), after),
        (soap12("", "s:Receiver x:Busy", "", "<x:RetryAfter>3</x:RetryAfter>"), Retry::Unknown),
        (soap12("", "s:Receiver wsa:EndpointUnavailable", "", ""), Retry::Unknown),
        (soap12("", "s:Sender wsrt:ConcurrencyFault", "", ""), Retry::Soon),
        (soap11("", "wsrt:ConcurrencyFault", "", ""), Retry::Soon),
        (soap11("", "wsrt:PutModeUnsupportedFault", "", ""), Retry::Never),
        (soap11("", "wsa:DestinationUnreachable", "", ""), Retry::Never),
        (soap11("", "s:Client", "", ""), Retry::Never),
        (soap11("", "s:MustUnderstand", "", ""), Retry::Never),
        (soap11("", "x:Own", "", ""), Retry::Unknown),
    ] {
        assert_eq!(read(&xml).retry(), retry, "{xml}");
    }
}

#[test]
fn a_delay_is_never_shortened() {
    let fault = TransferFault::EndpointUnavailable { retry_after: Some(Duration::from_micros(1001)) };
    assert_eq!(fault.to_fault().retry(), Retry::After(Duration::from_millis(2)));
}
