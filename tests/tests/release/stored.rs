//! Source that the first release generated. The files under `released/` are never regenerated:
//! if this stops compiling, the runtime has broken every user who checked theirs in.

#[path = "program/mod.rs"]
mod program;
pub mod v2;

mod alarm {
    include!("../../released/alarm.rs");
}
mod bank {
    include!("../../released/bank.rs");
}
mod branch {
    include!("../../released/branch.rs");
}
pub mod constructs {
    include!("../../released/constructs.rs");
}
mod deep {
    include!("../../released/deep.rs");
}
pub mod library {
    include!("../../released/library.rs");
}
mod words {
    include!("../../released/words.rs");
}
