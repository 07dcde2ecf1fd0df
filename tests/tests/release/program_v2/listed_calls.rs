//! Calls a large contract, and raises its faults through their own tables and through shared ones.

use std::error::Error;
use std::sync::Arc;

use wsdl_runtime::call::AsyncClient;
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::{BaseFault, Poly};

use super::fleet::rental::{self, HireFault, LocateFault, ParkFault, WashFault};
use super::fleet::{Breakdown, Hire, ParkInput, ParkOutput, Place, Refusal, Taken, Truck, TruckChoice, Vehicle};
use crate::loopback::serve;

struct Desk;

fn truck() -> Truck {
    Truck::new("T-1", Place::new(1, 2), TruckChoice::Tons(7))
}

fn taken() -> Taken {
    let mut taken = Taken::new("Hired out", 3);
    taken.cause = Some(Refusal::new("High season").into());
    taken
}

impl rental::Service for Desk {
    async fn hire(&self, request: Hire, _: &Context) -> Result<Poly<Vehicle>, Failure<HireFault>> {
        if request.pin == 1234 { Ok(Poly::new(truck())) } else { Err(Failure::raise(HireFault::Refusal, taken())) }
    }

    async fn locate(&self, plate: String, _: &Context) -> Result<Poly<Vehicle>, Failure<LocateFault>> {
        if plate.is_empty() {
            return Err(Failure::raise(LocateFault::Unknown, taken()));
        }
        let breakdown = Breakdown::new("radio").with_description("No signal").with_cause(Breakdown::new("fuse"));
        Err(Failure::raise(LocateFault::Broken, breakdown))
    }

    async fn park(&self, request: ParkInput, _: &Context) -> Result<ParkOutput, Failure<ParkFault>> {
        Ok(ParkOutput::new(request.x + 1, request.y))
    }

    async fn wash(&self, _: &Context) -> Result<(), Failure<WashFault>> {
        Ok(())
    }
}

async fn connect(server: Server) -> rental::Client<AsyncClient> {
    rental::Client::new(AsyncClient::new(serve(server).await.as_str()).unwrap())
}

#[tokio::test]
async fn a_service_is_served_by_itself_and_in_an_arc() {
    for routes in [rental::routes(Desk), rental::routes(Arc::new(Desk))] {
        let client = connect(Server::new(routes)).await;
        assert_eq!(client.hire(&Hire::new("T-1", 1234)).await.unwrap().downcast_ref(), Some(&truck()));
        assert_eq!(client.park(&ParkInput::new(1, 2)).await.unwrap(), ParkOutput::new(2, 2));
        client.wash().await.unwrap();
    }
}

#[tokio::test]
async fn enums_that_share_a_table_catch_their_own_variants() {
    let client = connect(Server::new(rental::routes(Desk))).await;
    let refused = client.hire(&Hire::new("T-1", 0)).await.unwrap_err();
    assert_eq!(refused.declared(), Some(&HireFault::Refusal(Poly::new(taken()))));
    let unknown = client.locate(&String::new()).await.unwrap_err();
    assert_eq!(unknown.declared(), Some(&LocateFault::Unknown(Poly::new(taken()))));

    let error = client.locate(&"T-1".into()).await.unwrap_err();
    let Some(LocateFault::Broken(breakdown)) = error.declared() else { panic!("{error:?}") };
    assert_eq!((&*breakdown.part, error.fault().unwrap().reason()), ("radio", "No signal"));
    assert_eq!(breakdown.source().unwrap().downcast_ref::<Breakdown>().unwrap().part, "fuse");
}

#[test]
fn listed_faults_are_errors() {
    assert_eq!(taken().to_string(), "Taken: Hired out");
    assert_eq!(taken().source().unwrap().to_string(), "Refusal: High season");
    assert_eq!(Breakdown::new("radio").with_description("No signal").to_string(), "Breakdown: No signal");
}

#[test]
fn a_fault_enum_clones_compares_and_prints_by_its_table() {
    let unknown = LocateFault::Unknown(Refusal::new("No such plate").into());
    assert_eq!(format!("{:?}", unknown.clone()), r#"Unknown(Refusal { message: "No such plate", cause: None })"#);
    assert_eq!(unknown.to_string(), "Refusal: No such plate");
    assert_eq!(unknown.clone(), unknown);
    assert_ne!(LocateFault::Unknown(Poly::new(taken())), unknown);
    assert_ne!(LocateFault::Broken(Breakdown::new("radio").into()), unknown);
}
