//! Recorded replies of real services, served from a mock to the clients generated for their contracts.
//!
//! The contracts are not in the repository, so the files under `program/` are built as a crate of their own.

use std::collections::BTreeSet;
use std::process::Command;

use wsdl_codegen::Config;
use wsdl_tests::{Consumer, rows, shared, workspace};

/// Each contract, with the operations that the program calls.
const CONTRACTS: [(&str, &str); 6] = [
    (
        "vim25",
        "Login CancelTask PowerOnVM_Task RetrieveServiceContent ReadNextTasks CreateContainerView WaitForUpdatesEx RetrieveProperties",
    ),
    ("salesforce-partner", "login query create upsert"),
    ("ews", "GetFolder CreateItem GetServerTimeZones SyncFolderItems"),
    ("onvif-device", "GetDeviceInformation GetSystemDateAndTime GetNetworkProtocols"),
    ("onvif-event", "CreatePullPointSubscription PullMessages GetEventProperties"),
    ("onvif-media", "GetOSDs GetVideoEncoderConfigurationOptions"),
];

#[test]
#[ignore = "needs the corpus"]
fn each_recorded_reply_gives_its_typed_result_or_its_fault() {
    let (corpus, consumer) = (shared("corpus"), Consumer::with_runtime("recorded", &["blocking"]));
    let contracts = rows(&corpus.join("contracts.tsv"));
    for (name, operations) in CONTRACTS {
        let entry = &contracts.iter().find(|row| row["name"] == name).unwrap()["entry"];
        let config =
            operations.split(' ').fold(Config::new().catalog(corpus.join("catalog.xml")), Config::keep_operation);
        // Only an `xs:anyType` leads to this type, so no operation keeps it.
        let config = if name == "vim25" { config.keep_type("VirtualMachineConfigInfo") } else { config };
        consumer.write(&format!("src/generated/{name}.rs"), config.generate([corpus.join(entry)]).unwrap().source());
    }
    for file in workspace().join("tests/tests/recorded/program").read_dir().unwrap().map(Result::unwrap) {
        consumer.write(&format!("src/{}", file.file_name().display()), &std::fs::read_to_string(file.path()).unwrap());
    }

    let output = Command::new(consumer.build()).current_dir(&corpus).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let served: BTreeSet<_> = String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect();
    let messages = rows(&corpus.join("messages.tsv"));
    let recorded = messages.iter().filter(|row| CONTRACTS.iter().any(|(name, _)| row["contract"] == *name));
    assert_eq!(served, recorded.map(|row| row["file"].clone()).collect());
}
