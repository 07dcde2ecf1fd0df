//! zeep, PHP and a generated client call the command's mock of real contracts, and catch the fault that it raises.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use wsdl_codegen::Config;
use wsdl_tests::{Consumer, command, shared};

use crate::peers::{php, python, run};

struct Case {
    contract: &'static str,
    operation: &'static str,
    /// The path of the generated client, and its method.
    client: (&'static str, &'static str),
    /// In JSON: an object for a wrapped document, and a list for rpc.
    arguments: &'static str,
    fault: &'static str,
}

const CASES: [Case; 5] = [
    Case {
        contract: "salesforce-partner/partner.wsdl",
        operation: "login",
        client: ("partner_connection", "login"),
        arguments: r#"{"username": "ada", "password": "p"}"#,
        fault: "InvalidIdFault",
    },
    Case {
        contract: "jira/jira.wsdl",
        operation: "login",
        client: ("jira_soap_service", "login"),
        arguments: r#"["ada", "p"]"#,
        fault: "RemoteAuthenticationException",
    },
    Case {
        contract: "google-admanager-pql/PublisherQueryLanguageService.wsdl",
        operation: "select",
        client: ("publisher_query_language_service_interface", "select"),
        arguments: r#"{"selectStatement": {"query": "q"}}"#,
        fault: "ApiException",
    },
    Case {
        contract: "wcf-rio2/rio2.wsdl",
        operation: "EndSession",
        client: ("i_security_service", "end_session"),
        arguments: "{}",
        fault: "ServiceFault",
    },
    Case {
        contract: "vim25/vimService.wsdl",
        operation: "Logout",
        client: ("vim25::vim_port_type", "logout"),
        arguments: r#"{"_this": {"_": "SessionManager", "type": "SessionManager"}}"#,
        fault: "NotImplemented",
    },
];

struct Mock(Child, String);

impl Mock {
    fn start(case: &Case, flags: &[&str]) -> Self {
        let mut command = command();
        command.arg("mock").arg(shared("corpus/contracts").join(case.contract)).args(flags);
        command.arg("--catalog").arg(shared("corpus/catalog.xml"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(child.stdout.as_mut().unwrap()).lines().next().expect("it prints its address");
        Self(child, address.unwrap())
    }
}

impl Drop for Mock {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).expect("the mock was started");
    }
}

fn generated_client() -> std::path::PathBuf {
    let (consumer, mut modules, mut arms) =
        (Consumer::with_runtime("mocked", &["blocking"]), String::new(), String::new());
    for (index, case) in CASES.iter().enumerate() {
        let config = Config::new().catalog(shared("corpus/catalog.xml")).keep_operation(case.operation);
        consumer.write(
            &format!("src/m{index}.rs"),
            config.generate([shared("corpus/contracts").join(case.contract)]).unwrap().source(),
        );
        let (port, method) = case.client;
        modules += &format!("mod m{index};\n");
        arms += &format!(
            "{:?} => show(m{index}::{port}::Client::new(transport).{method}(&blank()).call()),\n",
            case.contract
        );
    }
    consumer.write("src/main.rs", &(modules + &include_str!("programs/mocked.rs").replace("ARMS", &arms))).build()
}

#[test]
#[ignore = "needs WSDL_SHARED, zeep and PHP"]
fn three_clients_call_the_mock_and_catch_its_fault() {
    let program = generated_client();
    for case in &CASES {
        let mocks =
            [Mock::start(case, &[]), Mock::start(case, &["--fault", &format!("{}={}", case.operation, case.fault)])];
        for mut client in [python("zeep_mocked.py"), php("mocked.php"), Command::new(&program)] {
            let printed = run(client.args([case.contract, case.operation, case.arguments, &mocks[0].1, &mocks[1].1]));
            let is_right = matches!(&printed[..], [ok, fault] if ok == "ok" && fault.starts_with("fault") && fault.contains(case.fault));
            assert!(is_right, "{client:?}: {printed:?}");
        }
    }
}
