//! vSphere, whose faults are refinements of what its operations declare.

use crate::{declared, replaying};
use contract::vim25::vim_port_type::{CancelTaskFault, Client, LoginFault, PowerOnVmTaskFault};
use contract::vim25::*;

mod contract {
    include!("generated/vim25.rs");
}

pub fn check() {
    let client = |name| Client::new(replaying("vim25", name));

    let error = declared(client("fault-invalid-login").login(&Default::default()).call());
    assert!(matches!(error, LoginFault::InvalidLoginFault(_)));
    let error = declared(client("fault-managed-object-not-found").cancel_task(&Default::default()).call());
    let CancelTaskFault::RuntimeFault(fault) = error else { panic!("{error:?}") };
    assert_eq!(fault.downcast_ref::<ManagedObjectNotFound>().unwrap().obj.value, "task-190543");
    let error = declared(client("fault-no-permission").power_on_vm_task(&Default::default()).call());
    let PowerOnVmTaskFault::RuntimeFault(fault) = error else { panic!("{error:?}") };
    assert_eq!(fault.downcast_ref::<NoPermission>().unwrap().privilege_id, "VirtualMachine.Interact.PowerOn");

    let content = client("response-retrieve-service-content").retrieve_service_content(&Default::default()).call();
    assert_eq!(content.unwrap().returnval.about.api_version, "8.0.2.0");
    assert_eq!(client("response-login").login(&Default::default()).call().unwrap().returnval.user_name, "my_user");
    let tasks = client("response-read-next-tasks").read_next_tasks(&Default::default()).call().unwrap();
    assert_eq!(tasks.returnval[0].reason.downcast_ref::<TaskReasonUser>().unwrap().user_name, "REDACTED");
    let view = client("response-create-container-view").create_container_view(&Default::default()).call().unwrap();
    assert_eq!(view.returnval.r#type.as_deref(), Some("ContainerView"));
    let updates = client("response-wait-for-updates").wait_for_updates_ex(&Default::default()).call().unwrap();
    assert_eq!(updates.returnval.unwrap().filter_set[0].object_set[0].kind, ObjectUpdateKind::Modify);

    let property = |name| {
        let request = RetrievePropertiesRequestType::new(
            Default::default(),
            vec![PropertyFilterSpec::new(vec![Default::default()], vec![Default::default()])],
        );
        client(name).retrieve_properties(&request).call().unwrap().returnval[0].prop_set[0].val.clone()
    };
    let config = property("response-retrieve-properties-vm-config");
    assert_eq!(config.downcast_ref::<VirtualMachineConfigInfo>().unwrap().name, "Web-2");
    let unknown = property("response-retrieve-properties-unknown-type");
    assert_eq!(unknown.type_name().unwrap().local(), "UnknownConfigSpec");
}
