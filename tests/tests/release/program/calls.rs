//! Calls and serves every form of an operation.

use wsdl_runtime::call::{AsyncClient, Endpoint};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::addressing::AddressingVersion;
use wsdl_runtime::soap::{Code, Version};
use wsdl_runtime::{Element, Poly, RawElement};

use super::alarm::alarm::{self, ArmFault};
use super::bank::bank::{self, EchoFault, KnockFault, LookFault, SplitFault, WithdrawFault};
use super::bank::{LookInput, LookOutput, Overdrawn, SplitInput, SplitOutput, Withdraw};

struct Branch;

impl bank::Service for Branch {
    async fn withdraw(&self, request: Withdraw, _: &Context) -> Result<i64, Failure<WithdrawFault>> {
        match request.amount {
            0 => Err(WithdrawFault::Closed("Sunday".into()).into()),
            amount @ 11.. => Err(WithdrawFault::Refusal(Poly::new(Overdrawn::new("Too much", amount - 10))).into()),
            amount => Ok((10 - amount).into()),
        }
    }

    async fn look(&self, request: LookInput, _: &Context) -> Result<LookOutput, Failure<LookFault>> {
        let session = request.session.ok_or(LookFault::Expired(60))?;
        Ok(LookOutput { body: request.body.len() as i64, session: Some(session + 1) })
    }

    async fn knock(&self, _: &Context) -> Result<(), Failure<KnockFault>> {
        Ok(())
    }

    async fn echo(&self, request: Element, _: &Context) -> Result<Element, Failure<EchoFault>> {
        Ok(request)
    }

    async fn split(&self, request: SplitInput, _: &Context) -> Result<SplitOutput, Failure<SplitFault>> {
        Ok(SplitOutput::new(request.amount / request.people))
    }
}

impl alarm::Service for Branch {
    async fn arm(&self, zone: i32, _: &Context) -> Result<(), Failure<ArmFault>> {
        match zone {
            1 => Ok(()),
            2 => Err(ArmFault::Busy("Testing".into()).into()),
            3 => Err(ArmFault::Foreign(RawElement::new("{urn:x}Cat").into()).into()),
            _ => Err(ArmFault::Unknown(zone).into()),
        }
    }
}

async fn serve() -> Endpoint {
    let server = Server::new(bank::routes(Branch)).with_routes(alarm::routes(Branch));
    Endpoint::new(crate::loopback::serve(server).await)
}

#[tokio::test]
async fn every_form_of_an_operation_is_called_and_served() {
    for version in [Version::Soap11, Version::Soap12] {
        let client = bank::Client::new(AsyncClient::new(serve().await.with_version(version)).unwrap());
        assert_eq!(client.withdraw(&Withdraw::new(3)).await.unwrap(), 7);
        let closed = client.withdraw(&Withdraw::new(0)).await.unwrap_err();
        assert_eq!(closed.declared(), Some(&WithdrawFault::Closed("Sunday".into())));

        let looked = client.look(&LookInput { body: "abc".into(), session: Some(4) }).await.unwrap();
        assert_eq!(looked, LookOutput { body: 3, session: Some(5) });
        assert_eq!(client.look(&LookInput::new("abc")).await.unwrap_err().declared(), Some(&LookFault::Expired(60)));

        client.knock().await.unwrap();
        let note = Element::from(RawElement::new("{urn:x}Note").with_text("hello"));
        assert_eq!(client.echo(&note).await.unwrap(), note);
        assert_eq!(client.split(&SplitInput::new(12, 4)).await.unwrap().share, 3);
    }
}

#[test]
fn requests_are_written_as_the_release_wrote_them() {
    let client = bank::Client::new(Endpoint::new(bank::ADDRESS));
    let expected = concat!(
        r#"<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/" xmlns:ns1="urn:sums"><soap:Body>"#,
        "<ns1:Split><amount>12</amount><people>4</people></ns1:Split></soap:Body></soap:Envelope>"
    );
    assert_eq!(client.split(&SplitInput::new(12, 4)).request().unwrap().body(), expected);
    let request = client.withdraw(&Withdraw::new(1)).request().unwrap();
    assert!(request.headers().any(|header| header == ("SOAPAction", "\"withdraw\"")));
}

#[tokio::test]
async fn stated_actions_are_sent() {
    let endpoint = serve().await.with_addressing(AddressingVersion::V1_0);
    let request = bank::Client::new(endpoint.clone()).withdraw(&Withdraw::new(1)).request().unwrap();
    assert!(request.body().contains(">urn:bank:take<"));

    let client = bank::Client::new(AsyncClient::new(endpoint).unwrap());
    let reply = client.withdraw(&Withdraw::new(1)).reply().await.unwrap();
    assert!(reply.headers().iter().any(|header| header.text() == "urn:bank:taken"));
    let error = client.withdraw(&Withdraw::new(12)).await.unwrap_err();
    assert_eq!(error.fault().unwrap().action().as_deref(), Some("urn:bank:refused"));
    assert_eq!(error.fault().unwrap().find::<Overdrawn>().unwrap().by, 2);
}

#[tokio::test]
async fn a_robust_one_way_operation_gives_faults_with_their_codes() {
    let client = alarm::Client::new(AsyncClient::new(serve().await).unwrap());
    client.arm(&1).await.unwrap();

    let busy = client.arm(&2).await.unwrap_err();
    assert_eq!(busy.declared(), Some(&ArmFault::Busy("Testing".into())));
    assert!(busy.fault().unwrap().has_subcode("{urn:alarm}Later"));
    let foreign = client.arm(&3).await.unwrap_err();
    assert_eq!(foreign.declared(), Some(&ArmFault::Foreign(RawElement::new("{urn:x}Cat").into())));
    let unknown = client.arm(&9).await.unwrap_err();
    assert_eq!(unknown.declared(), Some(&ArmFault::Unknown(9)));
    assert_eq!(unknown.fault().unwrap().code(), Some(Code::Sender));
}
