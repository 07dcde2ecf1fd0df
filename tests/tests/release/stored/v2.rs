//! Source that the second release generated, with the options in `current/v2.rs`. It is never regenerated either.

#[path = "../program_v2/mod.rs"]
mod program;

mod archive {
    include!("../../../released/v2/archive.rs");
}
pub mod fleet {
    include!("../../../released/v2/fleet.rs");
}
#[rustfmt::skip]
#[path = "../../../released/v2/gallery/src/lib.rs"]
mod gallery;
mod garage {
    include!("../../../released/v2/garage.rs");
}
mod records {
    include!("../../../released/v2/records.rs");
}
mod strict {
    include!("../../../released/v2/strict.rs");
}
