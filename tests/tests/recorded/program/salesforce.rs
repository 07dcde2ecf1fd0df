//! Salesforce, whose operations all have headers.

use crate::{declared, replaying, undeclared};
use contract::fault::ExceptionCode;
use contract::partner_connection::{Client, LoginFault, QueryFault};
use contract::*;

mod contract {
    include!("generated/salesforce-partner.rs");
}

pub fn check() {
    let client = |name| Client::new(replaying("salesforce-partner", name));
    let query = QueryInput { session_header: Some(SessionHeader::new("id")), ..QueryInput::new(Query::new("SELECT")) };

    let error = declared(client("fault-invalid-login").login(&Default::default()).call());
    assert!(matches!(error, LoginFault::LoginFault(fault) if fault.exception_code == ExceptionCode::InvalidLogin));
    let error = declared(client("fault-invalid-session").query(&query).call());
    let QueryFault::UnexpectedErrorFault(fault) = error else { panic!("{error:?}") };
    assert_eq!(fault.exception_code, ExceptionCode::InvalidSessionId);
    assert!(
        undeclared(client("fault-invalid-session-no-detail").query(&query).call()).has_subcode("INVALID_SESSION_ID")
    );

    let found = client("response-query").query(&query).call().unwrap().body.result;
    assert_eq!((found.size, found.records[1].as_ref().unwrap().id.as_deref()), (2, Some("006A000000LaF4xIAF")));
    let create = |name| client(name).create(&Default::default()).call().unwrap().body.result.remove(0);
    assert_eq!(create("response-create").id.as_deref(), Some("006A000000LbiizIAB"));
    let failed = create("response-create-failure");
    assert_eq!(
        (&failed.id, &failed.errors[0].status_code),
        (&None, &StatusCode::InsufficientAccessOnCrossReferenceEntity)
    );
    let results = client("response-upsert").upsert(&Default::default()).call().unwrap().body.result;
    assert_eq!(results.iter().map(|result| result.created).collect::<Vec<_>>(), [true, false]);
}
