//! What is generated today from the second release's contracts, with the options that the release was given.

#[path = "../program_v2/mod.rs"]
mod program;

mod archive {
    wsdl_macros::include_wsdl!("released/v2/contracts/archive.wsdl");
}
mod fleet {
    wsdl_macros::wsdl! {
        path = "released/v2/contracts/fleet.wsdl",
        serde = true,
        secret = "Hire.pin",
        optional = "Hire.driver",
        extern_path = { "urn:c:other" => "crate::stored::constructs::other" },
    }
}
// The macro cannot write a crate. `crates` builds today's.
mod gallery {
    wsdl_macros::wsdl! {
        path = "released/v2/contracts/gallery.wsdl",
        embed_contract = true,
        module = { "urn:gallery" => "studio" },
    }
}
mod garage {
    wsdl_macros::wsdl! {
        path = "released/v2/contracts/garage.xsd",
        optional = "Hire.driver",
        extern_path = {
            "urn:fleet" => "crate::stored::v2::fleet",
            "urn:c:other" => "crate::stored::constructs::other",
        },
    }
}
mod records {
    wsdl_macros::wsdl! {
        path = "released/v2/contracts/records.wsdl",
        serde = true,
        secret = ["Login.password", "LoginChoice.Pin"],
        optional = "Login.realm",
    }
}
mod strict {
    wsdl_macros::include_wsdl!("released/v2/contracts/strict.xsd");
}
