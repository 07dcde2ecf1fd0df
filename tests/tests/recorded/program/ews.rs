//! Exchange, which declares no fault and reports most failures inside a response.

use crate::{replaying, undeclared};
use contract::exchange_service_port_type::Client;
use contract::types::*;
use contract::{ArrayOfResponseMessagesTypeChoice as Message, *};

mod contract {
    include!("generated/ews.rs");
}

pub fn check() {
    let client = |name| Client::new(replaying("ews", name));
    let ids = NonEmptyArrayOfBaseFolderIdsType::new(vec![NonEmptyArrayOfBaseFolderIdsTypeChoice::FolderId(
        FolderIdType::new("AA"),
    )]);
    let get_folder =
        GetFolderInput::new(GetFolderType::new(FolderResponseShapeType::new(DefaultShapeNamesType::IdOnly), ids));

    for (name, code) in [
        ("fault-server-busy", "ErrorServerBusy"),
        ("fault-schema-validation", "ErrorSchemaValidation"),
        ("fault-schema-validation-attribute", "ErrorSchemaValidation"),
        ("fault-exceeded-connection-count", "ErrorExceededConnectionCount"),
    ] {
        let fault = undeclared(client(name).get_folder(&get_folder).call());
        assert!(fault.has_subcode(code));
        assert_eq!((fault.details().len(), fault.details()[0].text().trim()), (3, code));
    }

    let output = client("response-get-folder").get_folder(&get_folder).call().unwrap();
    assert_eq!(output.server_version_info.unwrap().major_build_number, Some(2507));
    let Message::GetFolderResponseMessage(message) = &output.body.response_messages.choice[0] else { panic!() };
    assert_eq!(message.response_class, ResponseClassType::Success);

    let mut create = CreateItemInput::default();
    create.body.items.choice.push(NonEmptyArrayOfAllItemsTypeChoice::Item(Default::default()));
    let messages = client("response-create-item").create_item(&create).call().unwrap().body.base.response_messages;
    assert!(matches!(
        messages.choice[..],
        [Message::CreateItemResponseMessage(_), Message::CreateItemResponseMessage(_)]
    ));

    let output = client("response-get-server-time-zones").get_server_time_zones(&Default::default()).call().unwrap();
    let Message::GetServerTimeZonesResponseMessage(message) = &output.body.response_messages.choice[0] else {
        panic!()
    };
    let zone = &message.time_zone_definitions.time_zone_definition[0];
    assert_eq!(zone.id.as_deref(), Some("W. Europe Standard Time"));

    let folder = TargetFolderIdType::new(TargetFolderIdTypeChoice::FolderId(FolderIdType::new("AA")));
    let sync = SyncFolderItemsType::new(ItemResponseShapeType::new(DefaultShapeNamesType::IdOnly), folder.into(), 1);
    let output =
        client("response-sync-folder-items").sync_folder_items(&SyncFolderItemsInput::new(sync)).call().unwrap();
    let Message::SyncFolderItemsResponseMessage(message) = &output.body.response_messages.choice[0] else { panic!() };
    assert_eq!(message.response_code, Some(ResponseCodeType::ErrorServerBusy));
}
