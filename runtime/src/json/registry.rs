//! Every schema in the program. `Deserialize` takes no argument, so a `Fault` or an `Element` finds its types here.

use std::cell::Cell;

use crate::value::{Declarations, Schema};

/// One generated file's entry.
pub struct Registration(pub &'static Declarations);

thread_local! {
    static CHOSEN: Cell<Schema> = const { Cell::new(Schema::EMPTY) };
}

impl Schema {
    /// Runs `read`, in which a `Fault`, an `Envelope` or an `Element` that is deserialized gets this schema's types.
    /// That matters only where a program has generated one namespace more than once.
    pub fn prefer<T>(&self, read: impl FnOnce() -> T) -> T {
        struct Restore(Schema);
        impl Drop for Restore {
            fn drop(&mut self) {
                CHOSEN.set(self.0);
            }
        }
        let _restore = Restore(CHOSEN.replace(*self));
        read()
    }
}

/// What `look` finds in `preferred`, or else in the user's choice, or else in any schema, with the schema that had it.
pub(super) fn find<T>(preferred: Schema, look: impl Fn(&Schema) -> Option<T>) -> Option<(T, Schema)> {
    let registered = platform::registrations().map(|registration| registration.0.schema());
    [preferred, CHOSEN.get()].into_iter().chain(registered).find_map(|schema| Some((look(&schema)?, schema)))
}

#[cfg(not(any(
    target_family = "wasm",
    target_os = "haiku",
    target_os = "nto",
    target_os = "redox",
    target_os = "vxworks"
)))]
pub mod platform {
    pub use linkme;

    use super::Registration;

    /// The linker knows it by this name alone, which must therefore differ between versions.
    #[linkme::distributed_slice]
    pub static WSDL_RUNTIME_0_1_SCHEMAS: [Registration];

    pub(super) fn registrations() -> impl Iterator<Item = &'static Registration> {
        WSDL_RUNTIME_0_1_SCHEMAS.iter()
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __register {
        ($declarations:ident) => {
            #[$crate::__private::json::linkme::distributed_slice($crate::__private::json::WSDL_RUNTIME_0_1_SCHEMAS)]
            #[linkme(crate = $crate::__private::json::linkme)]
            static REGISTRATION: $crate::__private::json::Registration =
                $crate::__private::json::Registration(&$declarations);
        };
    }
}

#[cfg(any(target_family = "wasm", target_os = "haiku", target_os = "nto", target_os = "redox", target_os = "vxworks"))]
pub mod platform {
    pub use inventory;

    use super::Registration;

    inventory::collect!(Registration);

    pub(super) fn registrations() -> impl Iterator<Item = &'static Registration> {
        inventory::iter::<Registration>.into_iter()
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __register {
        ($declarations:ident) => {
            $crate::__private::json::inventory::submit!($crate::__private::json::Registration(&$declarations));
        };
    }
}
