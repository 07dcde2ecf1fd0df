//! ONVIF cameras, which speak SOAP 1.2 and tell their faults apart by subcodes.

use wsdl_runtime::soap::Code::{self, Receiver, Sender};
use wsdl_runtime::soap::Fault;

use crate::{replaying, undeclared};

mod device {
    include!("generated/onvif-device.rs");
}

mod event {
    include!("generated/onvif-event.rs");
}

mod media {
    include!("generated/onvif-media.rs");
}

fn codes(fault: Fault) -> (Code, String) {
    (fault.code().unwrap(), fault.subcodes().map(|subcode| subcode.local()).collect::<Vec<_>>().join("/"))
}

pub fn check_device() {
    let client = |name| device::device::Client::new(replaying("onvif-device", name));
    let information = |name| client(name).get_device_information(&Default::default()).call();
    for (name, code, subcodes) in [
        ("fault-not-implemented", Sender, "ActionNotSupported/NotImplemented"),
        ("fault-not-authorized", Sender, "NotAuthorized"),
        ("fault-action-not-supported", Receiver, "ActionNotSupported"),
    ] {
        assert_eq!(codes(undeclared(information(name))), (code, subcodes.into()));
    }
    assert_eq!(information("response-get-device-information").unwrap().model, "MS-C8165-PE");
    let clock = client("response-get-system-date-and-time").get_system_date_and_time(&Default::default()).call();
    assert_eq!(clock.unwrap().system_date_and_time.utc_date_time.unwrap().time.hour, 19);
    let protocols = client("response-get-network-protocols").get_network_protocols(&Default::default()).call();
    assert_eq!(protocols.unwrap().network_protocols[2].port, [554]);
}

pub fn check_events() {
    let client = |name| event::event_port_type::Client::new(replaying("onvif-event", name));
    let created =
        client("response-create-pull-point-subscription").create_pull_point_subscription(&Default::default()).call();
    assert!(created.unwrap().subscription_reference.address.value.ends_with("PullSubManager_20250415T164937Z_0"));
    assert!(
        client("response-get-event-properties")
            .get_event_properties(&Default::default())
            .call()
            .unwrap()
            .fixed_topic_set
    );
    let subscription = event::pull_point_subscription::Client::new(replaying("onvif-event", "response-pull-messages"));
    let pulled = subscription.pull_messages(&Default::default()).call().unwrap();
    assert_eq!(pulled.notification_message[0].topic.as_ref().unwrap().text.joined(), "tns1:VideoSource/MotionAlarm");
}

pub fn check_media() {
    let client = |name| media::media::Client::new(replaying("onvif-media", name));
    let overlays = |name| client(name).get_os_ds(&Default::default()).call();
    for (name, code, subcodes) in [
        ("fault-no-profile", Sender, "InvalidArgVal/NoProfile"),
        ("fault-action-not-supported", Receiver, "ActionNotSupported"),
        ("fault-no-config", Sender, "InvalidArgVal/NoConfig"),
        ("fault-audio-not-supported", Receiver, "ActionNotSupported/AudioNotSupported"),
        ("fault-osd-no-config", Sender, "InvalidArgVal/NoConfig"),
        ("fault-max-osds", Receiver, "Action/MaxOSDs"),
        ("fault-invalid-parameter", Sender, "InvalidArgVal/InvalidParameter"),
    ] {
        assert_eq!(codes(undeclared(overlays(name))), (code, subcodes.into()));
    }
    assert_eq!(overlays("response-get-osds").unwrap().os_ds[0].token, "OsdToken_101");
    let client = client("response-get-video-encoder-configuration-options");
    assert_eq!(
        client.get_video_encoder_configuration_options(&Default::default()).call().unwrap().options.quality_range.max,
        6
    );
}
