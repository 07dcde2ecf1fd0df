//! The ways of writing that only some services want, as PHP reads them.

use wsdl_runtime::call::{BlockingClient, Endpoint};
use wsdl_runtime::server::{Context, Failure, Server};
use wsdl_runtime::soap::Version;
use wsdl_tests::workspace;

use crate::our_server::with_server_at;
use crate::peers::{self, PhpServer};

mod contract {
    wsdl_macros::wsdl! { path = "contracts/interop/meter.wsdl", array_rows = true, embed_contract = true }
}
use contract::meter::{Client, ReportFault, Service, routes};
use contract::{Login, ReportInput, ReportOutput};

#[test]
#[ignore = "needs PHP"]
fn php_decodes_each_spelling_to_the_same_values() {
    let server = PhpServer::start("meter_server.php", workspace().join("tests/contracts/interop/meter.wsdl"));
    let input = ReportInput {
        names: vec!["é".into(), "日".into()],
        grid: vec![vec![1, 2, 3], vec![4, 5, 6]],
        at: "2026-03-01T12:00:27.300Z".parse().unwrap(),
        note: "<b>é €</b>".into(),
        login: Some(Login::new("t-1")),
    };
    let plain = Endpoint::new(&server.address);
    for endpoint in [
        plain.clone(),
        plain.clone().with_version(Version::Soap12),
        plain.clone().with_cdata(true),
        plain.clone().with_iso_8859_1(true),
        plain.with_gzip(true).with_iso_8859_1(true),
    ] {
        let output = Client::new(BlockingClient::new(endpoint).unwrap()).report(&input).call().unwrap();
        assert_eq!(
            output.receipt,
            r#"["t-1","name",["é","日"],[[1,2,3],[4,5,6]],"2026-03-01T12:00:27.300Z","<b>é €</b>"]"#
        );
    }
}

struct Meter;

impl Service for Meter {
    async fn report(&self, input: ReportInput, context: &Context) -> Result<ReportOutput, Failure<ReportFault>> {
        let coding = &context.http().headers["content-encoding"];
        Ok(ReportOutput::new(format!("{:?} {:?} {} {coding:?}", input.names, input.grid, input.at)))
    }
}

fn server(address: &str) -> Server {
    Server::new(routes(Meter)).with_contract(&contract::CONTRACT, address)
}

#[test]
#[ignore = "needs PHP"]
fn php_calls_in_soap_12_with_gzip_and_finds_the_result() {
    let printed = with_server_at(server, |address| peers::run(peers::php("meter_client.php").arg(address + "?wsdl")));
    assert_eq!(printed, [r#"["a"] [[1, 2], [3, 4]] 2026-03-01T12:00:27.300Z "gzip""#, "receipt"]);
}

#[test]
#[ignore = "needs zeep"]
fn zeep_loads_an_encoded_contract_from_our_host_alone() {
    let printed = with_server_at(server, |address| peers::run(peers::python("zeep_load.py").arg(address + "?wsdl")));
    assert_eq!(printed, ["report"]);
}
