//! Every schema in the program. `Deserialize` takes no argument, so a `Fault` or an `Element` finds its types here.

use std::cell::Cell;

use crate::value::{Declarations, Schema};

/// One generated file's entry.
pub struct Registration(pub &'static Declarations);

inventory::collect!(Registration);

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
    let registered = inventory::iter::<Registration>.into_iter().map(|registration| registration.0.schema());
    [preferred, CHOSEN.get()].into_iter().chain(registered).find_map(|schema| Some((look(&schema)?, schema)))
}

#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($declarations:ident) => {
        $crate::__private::json::inventory::submit!($crate::__private::json::Registration(&$declarations));
    };
}
