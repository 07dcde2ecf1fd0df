//! What is generated today from the first release's contracts. A program written for that release works with it.

#[path = "program/mod.rs"]
mod program;
mod v2;

mod alarm {
    wsdl_macros::include_wsdl!("released/contracts/alarm.wsdl");
}
mod bank {
    wsdl_macros::include_wsdl!("released/contracts/bank.wsdl");
}
mod branch {
    wsdl_macros::wsdl! {
        path = "released/contracts/branch.xsd",
        extern_path = { "urn:example:library" => "crate::stored::library" },
    }
}
mod constructs {
    wsdl_macros::include_wsdl!("released/contracts/constructs.xsd");
}
mod deep {
    wsdl_macros::include_wsdl!("released/contracts/deep.wsdl");
}
mod library {
    wsdl_macros::include_wsdl!("released/contracts/library.wsdl");
}
mod words {
    wsdl_macros::include_wsdl!("released/contracts/words.xsd");
}
