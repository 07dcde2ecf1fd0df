#![deny(warnings)]

mod storage {
    include!(concat!(env!("OUT_DIR"), "/storage.rs"));
}
mod by_macro {
    wsdl_macros::include_wsdl!("storage.wsdl");
}
mod only_faults {
    wsdl_macros::wsdl! { path = "storage.wsdl", faults_only = true }
}

use std::error::Error;

use storage::storage::PutFault;
use storage::{DeviceFaultType, QuotaFaultType, SCHEMA, StorageFaultType, wsbf};
use wsdl_runtime::soap::{Envelope, OperationFault};
use wsdl_runtime::{BaseFault, Element, Extends, Poly, Schema};

fn volume(fault: &impl Extends<StorageFaultType>) -> &str {
    &fault.upcast().volume
}

fn is_shareable<T: Send + Sync + Clone + PartialEq + std::fmt::Debug + Error>(_: &T) {}

fn main() -> Result<(), Box<dyn Error>> {
    let bytes = std::fs::read("refined-small.xml")?;
    let element: Element = SCHEMA.decode(&bytes)?;
    assert!(element.is_typed() && !Schema::EMPTY.decode(&bytes)?.is_typed());
    assert_eq!(element.downcast_ref::<StorageFaultType>().map(volume), Some("archive-7"));
    assert_eq!(SCHEMA.decode(element.to_xml()?.as_bytes())?, element);
    assert_eq!(by_macro::SCHEMA.decode(&bytes)?.to_xml()?, element.to_xml()?);
    assert!(only_faults::SCHEMA.decode(&bytes)?.downcast_ref::<only_faults::QuotaFaultType>().is_some());

    let envelope = Envelope::decode(&std::fs::read("envelope.xml")?, &SCHEMA)?;
    let fault = envelope.fault().ok_or("no fault")?;
    assert!(envelope.body().is_empty());
    assert_eq!(fault.code_name().to_string(), "{http://schemas.xmlsoap.org/soap/envelope/}Server");
    assert_eq!(fault.details(), [element]);
    assert_eq!(fault.find::<DeviceFaultType>().map(|device| &*device.device), Some("/dev/nvme1n1"));

    let Some(PutFault::StorageFault(declared)) = PutFault::from_fault(fault) else { panic!("not the declared fault") };
    let quota = declared.downcast_ref::<QuotaFaultType>().ok_or("not refined")?;
    assert_eq!((quota.limit, quota.used, quota.causes().len()), (1 << 30, 1_073_745_920, 2));
    assert_eq!(quota.to_string(), "QuotaFaultType: The volume is over its quota");
    assert_eq!(quota.timestamp().to_string(), "2026-03-01T12:00:00Z");
    assert_eq!(quota.error_code().ok_or("no code")?.code(), "28");
    assert!(quota.source().is_some_and(|cause| cause.is::<DeviceFaultType>()));

    let raised = QuotaFaultType::new("v", 1, 2).with_description("full").with_cause(DeviceFaultType::new("sda"));
    is_shareable(&raised);
    let object: &dyn Extends<wsbf::BaseFaultType> = &raised;
    assert_eq!(object.upcast().descriptions().collect::<Vec<_>>(), ["full"]);
    let boxed: Poly<StorageFaultType> = Poly::new(QuotaFaultType { base: raised.base.clone(), limit: 1, used: 2 });
    assert_eq!((volume(&raised), &*boxed.volume, boxed.downcast_ref()), ("v", "v", Some(&raised)));
    Ok(())
}
